"""What a later reading may take back, and what a bound or the bench's own floor leaves of an excess."""

from dataclasses import replace

import numpy as np
import pytest
from drawn_traces import SCAN, finding, trace

from pytest_qcvn.rf.acquisition import Acquisition, Carrier, ScanFacts
from pytest_qcvn.rf.corrections import constant
from pytest_qcvn.rf.observation import Trace

PEAK, QUASI_PEAK = replace(SCAN, detector="peak"), replace(SCAN, detector="quasi-peak")
PRESCAN = trace({35e6: -20}, detector="peak", floor=-90, acquisition=Acquisition(attenuation=10))


def spot(level, detector="rms", rbw=100e3, at=35e6, reach=200e3, **more):
    covers = (at - reach, at + reach)
    x, raw = np.array([at]), np.array([float(level)])
    return Trace(x=x, raw=raw, raw_unit="dBm", rbw=rbw, detector=detector, stage="final", covers=covers, **more)


@pytest.mark.parametrize(
    ("scan", "finals", "verdict"),
    [
        (SCAN, [spot(-31)], "pass"),  # the crest of noise
        (SCAN, [spot(-60)], "inconclusive"),  # a path's loss left out, or an emission that has gone
        (SCAN, [spot(-21, "peak"), spot(-60)], "pass"),  # short pulses, seen to be there
        (SCAN, [spot(-50, "peak"), spot(-60)], "inconclusive"),
        (SCAN, [spot(-31, rbw=1e3)], "inconclusive"),  # a line would have read the same
        (QUASI_PEAK, [spot(-45, "quasi-peak")], "pass"),
        (QUASI_PEAK, [spot(-60, "quasi-peak")], "inconclusive"),
        (PEAK, [spot(-31, "peak")], "inconclusive"),
        (PEAK, [spot(-31, "peak", acquisition=Acquisition(attenuation=20))], "pass"),  # the mixer's own
        (PEAK, [spot(-60, "peak", corrections=(constant("bộ lọc thông cao", 0, "filter"),))], "pass"),
        (PEAK, [spot(-60, "peak", corrections=(constant("cable from filter rack", 0, "cable"),))], "inconclusive"),
    ],
)
def test_a_final_withdraws_only_what_it_explains(scan, finals, verdict):
    on_the_second_harmonic = ScanFacts(carriers=(Carrier(17.5e6, 10e3),))
    assert finding(PRESCAN, *finals, scan=scan, facts=on_the_second_harmonic).verdict == verdict


def test_the_excess_that_stands_is_reported_with_both_readings():
    found = finding(PRESCAN, spot(-60))
    assert (found.checks[0].measured, found.checks[0].detector) == (pytest.approx(-20), "peak")
    assert "-60.0 dBm, 40.0 dB lower" in found.reason.en


@pytest.mark.parametrize(("level", "verdict"), [(-35, "pass"), (-20, "inconclusive")])
def test_a_step_explains_only_what_is_legal_across_it(level, verdict):
    prescan = trace({39.99e6: level}, detector="peak")
    empty = trace({}, span=(39.5e6, 40.5e6), rbw=3e3, spacing=1e3, floor=-100, stage="final")
    assert finding(prescan, empty).verdict == verdict


def test_readings_beside_the_carrier_do_not_stand_for_its_whole_bin():
    scan = replace(SCAN, excluded=((34.75e6, 35.25e6),))
    coarse = trace({35e6: 30}, detector="peak", spacing=1.25e6)
    sides = [
        replace(spot(-45, at=35.25e6), covers=(35.25e6, 37e6)),
        replace(spot(-45, at=34.75e6), covers=(33e6, 34.75e6)),
    ]
    found = finding(coarse, *sides, scan=scan)
    assert (found.verdict, bool(found.scans[0].doubts)) == ("inconclusive", True)
    zoom = trace({35e6: 30}, span=(33e6, 37e6), rbw=10e3, spacing=4e3, stage="final")
    assert finding(coarse, zoom, scan=scan).verdict == "pass"


@pytest.mark.parametrize(("level", "verdict"), [(-21, "inconclusive"), (-20, "fail")])
def test_a_wide_filter_reads_at_most_its_ratio_too_high(level, verdict):
    """Three times the bandwidth takes 9.5 dB more of a pulse."""
    assert finding(trace({35e6: level}, detector="peak", rbw=300e3), scan=PEAK).verdict == verdict


@pytest.mark.parametrize(("level", "verdict"), [(-41, "pass"), (-40, "inconclusive"), (-29, "fail")])
def test_a_narrow_filter_reads_a_pulse_at_most_its_ratio_too_low(level, verdict):
    narrow = trace({35e6: level}, detector="peak", rbw=30e3)
    assert finding(narrow, scan=replace(PEAK, impulsive=True)).verdict == verdict


@pytest.mark.parametrize(("scan", "verdict"), [(SCAN, "pass"), (PEAK, "inconclusive")])
def test_lines_in_one_filter_add_in_voltage_under_a_peak_limit(scan, verdict):
    """Three lines of -37 dBm have a power of -32.2 dBm, and peak near -27.5 dBm."""
    lines = {35e6 + offset: -37 for offset in (-10e3, 0, 10e3)}
    narrow = trace(
        lines, span=(34.7e6, 35.3e6), rbw=3e3, spacing=300, detector=scan.detector, floor=-100, stage="final"
    )
    assert finding(trace({}, detector="peak"), narrow, scan=scan).verdict == verdict


@pytest.mark.parametrize(("level", "verdict"), [(-29, "inconclusive"), (-27, "fail")])
def test_an_ambient_signal_adds_to_a_peak_in_voltage(level, verdict):
    quiet = trace({35e6: -39}, detector="peak", stage="background")
    assert finding(trace({35e6: level}, detector="peak"), quiet, scan=PEAK).verdict == verdict


@pytest.mark.parametrize(("density", "verdict"), [(-82, "inconclusive"), (-100, "fail")])
def test_what_phase_noise_can_explain_is_no_fail(density, verdict):
    hump = trace({35e6: -29}, span=(34.9e6, 35.1e6), stage="final")  # too short to show what lies beside it
    found = finding(hump, phase_noise=((30e6, density), (50e6, density)))
    causes = {doubt.cause for doubt in found.scans[0].doubts}
    assert (found.verdict, "phase-noise" in causes) == (verdict, verdict == "inconclusive")


def test_a_masked_span_hides_nothing_outside_it():
    masked = ((34.7e6, 35.3e6),)
    quiet = trace({35e6: -10}, stage="background")
    assert finding(trace({35e6: -10}), quiet, known_ambients=masked).verdict == "pass"
    assert finding(trace({35e6: -10, 36e6: -29}), quiet, known_ambients=masked).verdict == "fail"


def test_noise_takes_one_row_and_hides_no_emission():
    """The noise above 40 MHz is nearer to its limit than the line is to its own."""
    found = finding(trace({35e6: -55}, floor=-62, detector="peak"))
    assert [(check.noise, (check.frequency_hz or 0) < 40e6) for check in found.checks] == [(True, False), (False, True)]


def test_a_polarisation_is_not_the_stronger_because_the_mixer_was_overdriven_in_it():
    def final(level, detector, polarisation, attenuation):
        taken = Acquisition(attenuation=attenuation, polarisation=polarisation)
        return spot(level, detector, acquisition=taken)

    overdriven, weak = final(-20, "peak", "horizontal", 0), final(-40, "quasi-peak", "horizontal", 20)
    own = final(-25, "peak", "vertical", 20)
    found = finding(trace({}, detector="peak"), overdriven, weak, own, scan=QUASI_PEAK)
    assert (found.verdict, found.scans[0].doubts[0].cause) == ("inconclusive", "position")
