"""Annex 4 and 5.1: e.i.r.p. in the bands that terrestrial and space services share."""

from pytest_qcvn.suites.qcvn47.choices import power_in

from pytest_qcvn import qcvn
from pytest_qcvn.api import Inspection
from pytest_qcvn.regulations.qcvn47 import eirp, off_axis, sharing


def main_beam(eut, frequency, measure, bandwidth=None):
    return eirp.main_beam(eut, measure(power_in(eut, frequency, bandwidth)))


def towards_horizon(eut, frequency, measure):
    return eirp.towards_horizon(eut, measure(power_in(eut, frequency, sharing.horizon_bandwidth(frequency))))


def judge_direction(reading, limit, judge):
    judge(reading, limit)
    if reading.accuracy == "at-most" and reading.value > limit.value:
        judge.missing(eirp.NO_PATTERN)


def judge_off_axis(eut, frequency, table, measure, judge, allowance=0.0):
    found = eirp.off_axis(eut, measure(power_in(eut, frequency, table.bandwidth)), table.line(allowance))
    for reading, limit in found.worst:
        judge(reading, limit)
    for gap in found.gaps:
        judge.missing(gap)
    judge.remark(found.remark)
    judge.plot(found.plot)


@qcvn("47", "A4.2")
def test_pointing(eut, frequency, measure, judge):
    bandwidth = sharing.pointing_bandwidth(frequency)
    radiated = main_beam(eut, frequency, measure, bandwidth)
    if least := sharing.least_separation(frequency, radiated.value):
        judge.declared(eut.orbit_separation, least)
        judge.remark(eirp.calls_for_angle(radiated, bandwidth))
    else:
        judge(radiated, sharing.pointing_threshold(frequency))


@qcvn("47", "A4.3")
def test_eirp(eut, frequency, measure, judge):
    judge(main_beam(eut, frequency, measure), sharing.MOST_EIRP)


@qcvn("47", "A4.4")
def test_eirp_towards_the_orbit(eut, frequency, measure, judge):
    for reading, limit in eirp.towards_orbit(eut, measure(power_in(eut, frequency, None))):
        judge_direction(reading, limit, judge)


@qcvn("47", "A4.5")
def test_power_into_the_antenna(eut, frequency, measure, judge):
    judge(eirp.into_antenna(eut, measure(power_in(eut, frequency, None))), sharing.most_antenna_power(frequency))


@qcvn("47", "A4.6")
def test_relay_system(eut, frequency, measure, judge):
    judge.report(main_beam(eut, frequency, measure), sharing.EIRP)
    judge.report(eirp.into_antenna(eut, measure(power_in(eut, frequency, None))), sharing.ANTENNA_POWER)


@qcvn("47", "A4.7")
def test_eirp_towards_the_horizon(eut, frequency, measure, judge):
    limit = sharing.horizon_limit(frequency, eut.horizon, eut.horizon_excess)
    judge_direction(towards_horizon(eut, frequency, measure), limit, judge)


@qcvn("47", "A4.8")
def test_high_horizon(eut, frequency, measure, judge):
    judge.report(towards_horizon(eut, frequency, measure), sharing.horizon_quantity(frequency))


@qcvn("47", "A4.9")
def test_space_research(eut, frequency, measure, judge):
    limit = sharing.horizon_limit(frequency, eut.horizon, eut.horizon_excess, research=True)
    judge_direction(towards_horizon(eut, frequency, measure), limit, judge)


@qcvn("47", "A4.10")
def test_allowed_excess(eut, measure, judge):
    judge.declared(eut.horizon_excess, sharing.MOST_EXCESS)
    judge(measure(Inspection("excess-agreed", sharing.AGREED)), sharing.MOST_EXCESS.basis)


@qcvn("47", "A4.11")
def test_radiodetermination_satellite(eut, frequency, measure, judge):
    judge(main_beam(eut, frequency, measure, sharing.RADIODETERMINATION_BANDWIDTH), sharing.RADIODETERMINATION_EIRP)


@qcvn("47", "A5.1.1")
def test_off_axis_density(eut, frequency, measure, judge):
    judge_off_axis(eut, frequency, off_axis.TABLE_5_1, measure, judge, off_axis.allowance(eut.at(frequency)))


@qcvn("47", "A5.1.2")
def test_off_axis_dispersed_television(eut, frequency, measure, judge):
    judge_off_axis(eut, frequency, off_axis.TABLE_5_2, measure, judge)


@qcvn("47", "A5.1.3")
def test_off_axis_undispersed_television(eut, frequency, measure, judge):
    with judge.part():
        judge(measure(Inspection("always-modulated", off_axis.ALWAYS_MODULATED)), sharing.annex("5.1.3"))
    judge_off_axis(eut, frequency, off_axis.TABLE_5_3, measure, judge)


@qcvn("47", "A5.1.5")
def test_off_axis_density_in_ka_band(eut, frequency, measure, judge):
    judge_off_axis(eut, frequency, off_axis.TABLE_5_4, measure, judge)
