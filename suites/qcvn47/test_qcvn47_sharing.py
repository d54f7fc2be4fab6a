"""Annex 4 and 5.1: e.i.r.p. in the bands that terrestrial and space services share."""

from pytest_qcvn.suites.qcvn47.choices import power_in

from pytest_qcvn import qcvn
from pytest_qcvn.api import Inspection
from pytest_qcvn.regulations.qcvn47 import eirp, off_axis, sharing


@qcvn("47", "A4.2")
def test_pointing(eut, frequency, measure, judge):
    bandwidth = sharing.pointing_bandwidth(frequency)
    radiated = eirp.main_beam(eut, measure(power_in(eut, frequency, bandwidth)))
    if least := sharing.least_separation(frequency, radiated.highest):
        judge.declared(eut.orbit_separation, least)
        judge.remark(eirp.calls_for_angle(radiated, bandwidth))
    else:
        judge(radiated, sharing.pointing_threshold(frequency))


@qcvn("47", "A4.3")
def test_eirp(eut, frequency, measure, judge):
    judge(eirp.main_beam(eut, measure(power_in(eut, frequency))), sharing.MOST_EIRP)


@qcvn("47", "A4.4")
def test_eirp_towards_the_orbit(eut, frequency, measure, judge):
    for reading, limit in eirp.towards_orbit(eut, measure(power_in(eut, frequency))):
        judge(reading, eirp.OffTheBeam(limit))


@qcvn("47", "A4.5")
def test_power_into_the_antenna(eut, frequency, measure, judge):
    judge(eirp.into_antenna(eut, measure(power_in(eut, frequency))), sharing.most_antenna_power(frequency))


@qcvn("47", "A4.6")
def test_relay_system(eut, frequency, measure, judge):
    power = measure(power_in(eut, frequency))
    judge.report(eirp.main_beam(eut, power), sharing.EIRP)
    judge.report(eirp.into_antenna(eut, power), sharing.ANTENNA_POWER)


@qcvn("47", "A4.7")
def test_eirp_towards_the_horizon(eut, frequency, measure, judge):
    limit = sharing.horizon_limit(frequency, eut.horizon, eut.horizon_excess)
    level = measure(power_in(eut, frequency, sharing.horizon_bandwidth(frequency)))
    judge(eirp.towards_horizon(eut, level), eirp.OffTheBeam(limit))


@qcvn("47", "A4.8")
def test_high_horizon(eut, frequency, measure, judge):
    level = measure(power_in(eut, frequency, sharing.horizon_bandwidth(frequency)))
    judge.report(eirp.towards_horizon(eut, level), sharing.horizon_quantity(frequency))


@qcvn("47", "A4.9")
def test_space_research(eut, frequency, measure, judge):
    limit = sharing.horizon_limit(frequency, eut.horizon, eut.horizon_excess, research=True)
    level = measure(power_in(eut, frequency, sharing.horizon_bandwidth(frequency)))
    judge(eirp.towards_horizon(eut, level), eirp.OffTheBeam(limit))


@qcvn("47", "A4.10")
def test_allowed_excess(eut, measure, judge):
    judge.declared(eut.horizon_excess, sharing.MOST_EXCESS)
    judge(measure(Inspection("excess-agreed", sharing.AGREED)), sharing.MOST_EXCESS.basis)


@qcvn("47", "A4.11")
def test_radiodetermination_satellite(eut, frequency, measure, judge):
    level = measure(power_in(eut, frequency, sharing.RADIODETERMINATION_BANDWIDTH))
    judge(eirp.main_beam(eut, level), sharing.RADIODETERMINATION_EIRP)


@qcvn("47", "A5.1.1")
def test_off_axis_density(eut, frequency, measure, judge):
    level = measure(power_in(eut, frequency, off_axis.TABLE_5_1.bandwidth))
    judge(level, eirp.OffAxisMask(eut, off_axis.TABLE_5_1.line(off_axis.allowance(eut.at(frequency)))))


@qcvn("47", "A5.1.2")
def test_off_axis_dispersed_television(eut, frequency, measure, judge):
    level = measure(power_in(eut, frequency, off_axis.TABLE_5_2.bandwidth))
    judge(level, eirp.OffAxisMask(eut, off_axis.TABLE_5_2.line()))


@qcvn("47", "A5.1.3")
def test_off_axis_undispersed_television(eut, frequency, measure, judge):
    with judge.part():
        judge(measure(Inspection("always-modulated", off_axis.ALWAYS_MODULATED)), sharing.annex("5.1.3"))
    level = measure(power_in(eut, frequency, off_axis.TABLE_5_3.bandwidth))
    judge(level, eirp.OffAxisMask(eut, off_axis.TABLE_5_3.line()))


@qcvn("47", "A5.1.5")
def test_off_axis_density_in_ka_band(eut, frequency, measure, judge):
    level = measure(power_in(eut, frequency, off_axis.TABLE_5_4.bandwidth))
    judge(level, eirp.OffAxisMask(eut, off_axis.TABLE_5_4.line()))
