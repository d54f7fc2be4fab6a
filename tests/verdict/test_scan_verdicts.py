"""What a trace can and cannot prove, on traces drawn from the Gaussian filter's closed form."""

from dataclasses import replace

import numpy as np
import pytest
from drawn_traces import BASIS, NAME, SCAN, finding, trace

from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Reading, Uncertainty
from pytest_qcvn.rf.scan import Band
from pytest_qcvn.verdict.judge import Judge
from pytest_qcvn.verdict.rules import Rules


@pytest.mark.parametrize(
    ("settings", "level", "verdict"),
    [
        ({}, -29, "fail"),
        ({}, -31, "pass"),
        ({"detector": "peak"}, -29, "inconclusive"),  # can only be too high
        ({"detector": "peak"}, -31, "pass"),
        ({"rbw": 300e3}, -29, "inconclusive"),
        ({"rbw": 300e3}, -31, "pass"),
        ({"rbw": 30e3}, -29, "fail"),  # stands for a discrete line
        ({"rbw": 30e3}, -31, "pass"),
        ({"detector": "average"}, -29, "fail"),  # can only be too low
        ({"detector": "average"}, -31, "inconclusive"),
        ({"spacing": 200e3}, -31, "inconclusive"),
        ({"spacing": 200e3, "detector": "peak"}, -31, "pass"),
        ({"spacing": 100e3, "detector": "peak", "stepped": True}, -31, "inconclusive"),
        ({"span": (30e6, 49e6)}, -31, "inconclusive"),
        ({"span": (30e6, 49e6)}, -29, "fail"),
    ],
)
def test_bandwidth_detector_and_range(settings, level, verdict):
    assert finding(trace({35e6: level}, **settings)).verdict == verdict


def test_noise_in_a_narrow_bandwidth_is_integrated():
    found = finding(trace({}, rbw=10e3, spacing=2e3, floor=-52))
    assert found.checks[0].measured == pytest.approx(-52 + 10 - 0.27, abs=0.1)  # a Gaussian's noise bandwidth is 1.064


def test_a_narrow_bandwidth_cannot_pass_pulses():
    assert finding(trace({}, rbw=30e3), scan=replace(SCAN, impulsive=True)).verdict == "inconclusive"


def test_a_final_decides_only_its_own_peak():
    prescan = trace({35e6: -25, 37e6: -25}, detector="peak")
    finals = [trace({f: -33}, span=(f - 2e5, f + 2e5), stage="final") for f in (35e6, 37e6)]
    one = finding(prescan, finals[0])
    assert (one.verdict, "37 MHz" in one.reason.en or "36.99 MHz" in one.reason.en) == ("inconclusive", True)
    assert finding(prescan, *finals).verdict == "pass"


def test_a_final_does_not_replace_a_coarse_bin_that_it_covers_in_part():
    prescan = trace({35.4e6: -25}, detector="peak", spacing=1e6)
    assert finding(prescan, trace({}, span=(34.8e6, 35.2e6), stage="final")).verdict == "inconclusive"


@pytest.mark.parametrize("frequency", [39.97e6, 40.1e6])
def test_a_bin_across_a_step_is_not_guessed(frequency):
    """The bin at 39.9 MHz holds both; one is legal and one is not."""
    coarse = trace({frequency: -35}, span=(29.9e6, 50.9e6), detector="peak", spacing=1e6)
    found = finding(coarse, scan=replace(SCAN, detector="peak"))
    assert (found.verdict, "straddles" in found.reason.en) == ("inconclusive", True)


def test_an_ambient_signal_is_never_a_fail_and_hides_none():
    ambients = {31e6 + n * 0.6e6: -10 for n in range(12)}
    quiet = trace(ambients, stage="background")
    assert finding(trace(ambients), quiet).verdict == "inconclusive"
    assert finding(trace({**ambients, 39e6: -29}), quiet).verdict == "fail"


def test_an_excess_within_6_db_of_the_noise_is_no_fail():
    assert finding(trace({45e6: -42}, floor=-43)).verdict == "inconclusive"


def test_a_unit_of_the_wrong_kind_is_not_compared():
    with pytest.raises(Inconclusive, match="dBµV/m"):
        finding(trace({}), unit="dBuV/m")


@pytest.mark.parametrize(
    ("value", "changes", "basis", "guard", "verdict"),
    [
        (-30.0, {}, BASIS, 0, "pass"),  # equal to the limit
        (-29.999, {}, BASIS, 0, "fail"),  # unrounded
        (-31, {}, BASIS, 3, "inconclusive"),
        (-31, {}, BASIS, "U", "inconclusive"),
        (-32, {}, BASIS, "U", "pass"),
        (-29, {}, replace(BASIS, recalled=True), 0, "inconclusive"),
        (-29, {}, replace(BASIS, recalled=True, replaced=True), 0, "fail"),
        (-29, {}, replace(BASIS, advisory=True), 0, "not-applicable"),
        (-29, {"accuracy": "at-most"}, BASIS, 0, "inconclusive"),
        (-29, {"accuracy": "at-least"}, BASIS, 0, "fail"),
        (-31, {"accuracy": "at-least"}, BASIS, 0, "inconclusive"),
    ],
)
def test_one_value(value, changes, basis, guard, verdict):
    judge = Judge(Rules(guard=guard))
    judge(
        Reading(value=value, unit="dBm", uncertainty=Uncertainty(1.4, "dB"), **changes), Limit(NAME, -30, "dBm", basis)
    )
    assert judge.finding().verdict == verdict


@pytest.mark.parametrize(
    ("accuracy", "value", "verdict"),
    [
        ("at-most", 1.0, "inconclusive"),  # it may be -5
        ("at-most", 3.0, "inconclusive"),
        ("at-most", -3.0, "fail"),
        ("at-least", -1.0, "inconclusive"),
        ("at-least", -3.0, "inconclusive"),  # it may be 0
        ("at-least", 3.0, "fail"),
    ],
)
def test_a_bound_never_passes_a_tolerance_with_two_sides(accuracy, value, verdict):
    judge = Judge(Rules())
    judge(Reading(value=value, unit="dB", accuracy=accuracy), Limit(NAME, 2, "dB", BASIS, "magnitude"))
    assert judge.finding().verdict == verdict


@pytest.mark.parametrize(("accuracy", "verdict"), [("at-least", "pass"), ("at-most", "inconclusive")])
def test_a_bound_on_a_condition(accuracy, verdict):
    judge = Judge(Rules())
    judge.condition(Reading(value=30, unit="dB", accuracy=accuracy), Limit(NAME, 26, "dB", BASIS, "min"))
    assert judge.finding().verdict == verdict


@pytest.mark.parametrize(
    ("allowed", "may_fail", "verdicts"),
    [
        ("at-most", False, ["inconclusive", "inconclusive"]),
        ("at-least", False, ["pass", "inconclusive"]),
        ("at-least", True, ["pass", "fail"]),
    ],
)
def test_a_bound_sets_a_limit_only_where_the_test_allows_it(allowed, may_fail, verdicts):
    def verdict(spur):
        judge, power = Judge(Rules()), Reading(name="power", value=45, unit="dBm", accuracy="at-least")
        judge.saw(power)
        judge.allow_bound(power, allowed, may_fail=may_fail)
        judge(Reading(name="spur", value=spur, unit="dBm"), Limit(NAME, power.value - 75, "dBm", BASIS))
        return judge.finding().verdict

    assert [verdict(-31), verdict(-29)] == verdicts


@pytest.mark.parametrize(
    ("unit", "stated", "verdict"),
    [("dBm", "%", "pass"), ("dBm", "Hz", "inconclusive"), ("Hz", "ppm", "pass"), ("Hz", "dB", "inconclusive")],
)
def test_an_uncertainty_is_of_its_readings_kind(unit, stated, verdict):
    judge = Judge(Rules())
    reading = Reading(value=10, unit=unit, measurand="example", uncertainty=Uncertainty(1, stated))
    judge(reading, Limit(NAME, 20, unit, BASIS))
    assert judge.finding().verdict == verdict


def test_a_guard_that_cannot_be_worked_out_is_not_dropped():
    judge = Judge(Rules(guard="U"))
    judge(Reading(value=10, unit="Hz", uncertainty=Uncertainty(1, "ppm")), Limit(NAME, 20, "Hz", BASIS))
    assert judge.finding().verdict == "inconclusive"
    assert "the guard band needs the uncertainty in Hz" in judge.finding().reason.en


def test_a_fail_by_a_hair_says_so():
    judge = Judge(Rules())
    judge(Reading(value=-29.99, unit="dBm"), Limit(NAME, -30, "dBm", BASIS))
    assert "is less than 0.1 dB above the limit" in judge.finding().reason.en


def test_a_suite_test_that_judged_nothing_does_not_pass():
    assert Judge(Rules()).finding().verdict == "inconclusive"


def rows(*traces, **more):
    return [(round(c.frequency_hz / 1e6, 1), c.verdict) for c in finding(*traces, **more).checks if not c.noise]


@pytest.mark.parametrize(("level", "verdict"), [(-35, "pass"), (-20, "fail"), (20, "fail")])
def test_a_line_has_one_row_and_its_filters_skirts_have_none(level, verdict):
    final = trace({35e6: level}, span=(34.7e6, 35.3e6), spacing=5e3, stage="final")
    assert rows(trace({35e6: level})) == [(35, verdict)]
    assert rows(trace({35e6: level}, detector="peak", stage="prescan"), final) == [(35, verdict)]


def test_a_weak_line_beside_a_strong_one_keeps_its_row():
    assert rows(trace({35e6: -20, 35.3e6: -55})) == [(35, "fail"), (35.3, "pass")]


def test_a_flank_that_is_nearer_to_its_limit_than_the_top_keeps_its_row():
    assert finding(trace({39.96e6: -38.5})).checks[0].limit == -40


@pytest.mark.parametrize(("lines", "listed"), [({}, []), ({0.2e6: -58}, [(0.2, "pass")])], ids=str)
def test_an_analysers_noise_that_rises_towards_zero_is_no_emission(lines, listed):
    line = replace(SCAN.limit, segments=(replace(SCAN.limit.segments[0], start=150e3, stop=30e6),))
    scan = replace(SCAN, bands=(Band(150e3, 30e6, 10e3),), limit=line)
    flat = trace(lines, span=(150e3, 30e6), rbw=10e3, spacing=5e3, detector="peak")
    rising = replace(flat, raw=np.maximum(flat.raw, -80 + 8 * np.log10(3e6 / flat.x)))
    assert rows(rising, scan=scan) == listed


@pytest.mark.parametrize(
    ("lines", "floor", "listed"), [({}, -79, False), ({45e6: -78}, -90, True), ({}, -60, True)], ids=str
)
def test_a_final_that_found_only_noise_is_the_noise_row(lines, floor, listed):
    final = trace(lines, span=(44.8e6, 45.2e6), spacing=4e3, floor=floor, stage="final")
    found = finding(trace({}, detector="peak", stage="prescan"), final).checks
    assert [check.noise for check in found] == [False] * listed + [True]
    assert found[0].measured == pytest.approx(final.y.max())


@pytest.mark.parametrize(("lines", "listed"), [({}, []), ({45.1e6: -70}, [(45.1, "pass")])], ids=str)
def test_a_narrow_final_on_noise_lists_only_its_lines(lines, listed):
    smooth = trace(lines, span=(44.7e6, 45.3e6), rbw=1e3, spacing=200, floor=-103, stage="final")
    final = replace(smooth, raw=smooth.raw + np.random.default_rng(1).normal(0, 2, len(smooth.x)))
    assert rows(trace({}, detector="peak"), final) == listed
