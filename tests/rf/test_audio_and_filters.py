"""SINAD, the O.41 weighting, Annex B's filter and a superheterodyne's responses, against closed forms."""

import math

import numpy as np
import pytest

from pytest_qcvn.regulations.qcvn25.limits import ANNEX_B
from pytest_qcvn.rf import audio
from pytest_qcvn.rf.superheterodyne import Conversion, responses
from pytest_qcvn.rf.units import convert

RATE = 32_000
TIME = np.arange(2 * RATE) / RATE
O41 = (
    "16.66: -85, 50: -63, 100: -41, 200: -21, 300: -10.6, 400: -6.3, 500: -3.6, 600: -2, 700: -0.9, 800: 0, "
    "900: 0.6, 1000: 1, 1200: 0, 1400: -0.9, 1600: -1.7, 1800: -2.4, 2000: -3, 2500: -4.2, 3000: -5.6, "
    "3500: -8.5, 4000: -15, 4500: -25, 5000: -36, 6000: -43"
)
TABLE = [tuple(map(float, row.split(":"))) for row in O41.split(",")]


def tone(frequency, rms=1.0):
    return rms * math.sqrt(2) * np.sin(2 * np.pi * frequency * TIME + 0.3)


@pytest.mark.parametrize(("frequency", "weight"), TABLE)
def test_the_o41_table(frequency, weight):
    assert audio.psophometric(np.array([frequency]))[0] == pytest.approx(weight)
    if frequency not in (16.66, 1000):  # and as it acts on a second tone, raised to weigh a tenth of the first
        other = 10 ** ((1 - weight - 10) / 20)
        assert audio.sinad(tone(1000) + tone(frequency, other), RATE) == pytest.approx(10 * math.log10(11), abs=0.1)


@pytest.mark.parametrize("ratio", [0, 12, 20, 40])
@pytest.mark.parametrize("frequency", [1000, 1013.37])
def test_a_tone_in_known_noise(ratio, frequency):
    noise = np.random.default_rng(ratio).normal(0, 10 ** (-ratio / 20), len(TIME))
    found = audio.sinad(tone(frequency) + noise, RATE, frequency, weighted=False)
    assert found == pytest.approx(10 * math.log10(1 + 10 ** (ratio / 10)), abs=0.1)


def test_weighted_white_noise_has_the_tables_bandwidth():
    hertz, weights = np.array(TABLE).T
    bandwidth = np.trapezoid(10 ** (weights / 10), hertz)  # about 1.8 kHz
    noise = np.random.default_rng(1).normal(0, 0.1, len(TIME))
    expected = 10 * math.log10(1 + 10**0.1 / (0.01 * bandwidth / (RATE / 2)))
    assert audio.sinad(tone(1000) + noise, RATE) == pytest.approx(expected, abs=0.25)


def test_distortion_counts_and_another_tone_is_not_the_wanted_one():
    assert audio.sinad(tone(1000) + tone(2000, 0.1), RATE, weighted=False) == pytest.approx(20.04, abs=0.01)
    assert audio.sinad(tone(400), RATE) == pytest.approx(0, abs=0.01)
    assert audio.sinad(np.zeros(1000), RATE) == 0


def test_emf_against_dbm():
    """1 µV behind 50 Ω puts half of it across 50 Ω."""
    assert convert(0, "dBuVemf", "dBm") == pytest.approx(10 * math.log10(0.5e-6**2 / 50 / 1e-3))
    assert convert(-101.01, "dBm", "dBuVemf") == pytest.approx(12, abs=0.001)


@pytest.mark.parametrize(
    ("offset", "loss"), [(0, 0), (1500, 1), (-3000, 2), (4250, 6), (-5500, 26), (7500, 58), (12e3, 90)]
)
def test_a_line_through_annex_b(offset, loss):
    offsets = np.arange(-15e3, 15e3, 5.0)
    gaussian = -3.0103 * (2 * (offsets - offset) / 20) ** 2  # a line of 0 dBm in a 20 Hz filter
    assert ANNEX_B.power(offsets, np.maximum(gaussian, -300), 20) == pytest.approx(-loss, abs=0.05)


def test_calculated_responses():
    found = responses(27.185e6, [Conversion(10.695e6, above=False), Conversion(455e3, above=False)], 100e3, 1e9)
    # The oscillator is at 16.49 MHz: image, IFs, half IF, second image, and the 60th harmonic's lower response.
    assert {5.795e6, 10.695e6, 455e3, 21.8375e6, 26.275e6, 978.705e6} <= set(found)
    assert 100e3 <= found[0] < found[-1] <= 1e9
    assert 48.575e6 in responses(27.185e6, [Conversion(10.695e6, above=True)], 100e3, 1e9)
