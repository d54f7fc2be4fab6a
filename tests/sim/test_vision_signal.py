"""The simulated vision signal against figures worked out by hand."""

import math

import numpy as np
import pytest

from pytest_qcvn.sim.equipment import vision


def power_near(signal, offset, reach=50e3):
    """In dB from peak sync."""
    near = np.abs(signal.shape.offsets - offset) <= reach
    return 10 * math.log10(signal.shape.shares[near].sum() + 1e-30) + signal.level


def test_a_black_picture_is_2_5_db_below_its_sync():
    black, duty = vision.vision("black"), 4.7 / 64
    assert black.level == pytest.approx(10 * math.log10(duty + (1 - duty) * 0.73**2), abs=0.03)
    assert black.level + black.weighting("peak", 1e6) == pytest.approx(0, abs=0.05)
    assert black.weighting("rms", 1e6) == 0


def test_a_narrow_filter_loses_the_sync_pulses():
    assert vision.vision("black").weighting("peak", 3e3) == pytest.approx(0, abs=0.01)


def test_only_a_vestige_of_the_lower_sideband_is_left():
    picture = vision.vision("350mV")
    # One sideband has half the amplitude, which is half of blanking less white, for 52 µs in 64.
    expected = 10 * math.log10(((0.73 - 0.125) / 4) ** 2 * 52 / 64)
    assert power_near(picture, 4.4375e6, 500e3) == pytest.approx(expected, abs=0.1)
    assert power_near(picture, -500e3) == pytest.approx(power_near(picture, 500e3), abs=0.1)
    assert picture.shape.offsets[0] >= -1.25e6


def test_the_third_order_product_of_two_steady_carriers():
    """A cubic term c gives c·V²·S at twice the vision less the sound frequency, 9.25 MHz from the centre."""
    product = 20 * math.log10((1 - 10 ** (-1 / 20)) * 0.73**2) - 10
    output_filter = 10 * math.log10(1 + (9.25 / 5.5) ** 8)
    assert power_near(vision.shoulders("no-video", 1.0), -6.5e6) == pytest.approx(product - output_filter, abs=0.01)
