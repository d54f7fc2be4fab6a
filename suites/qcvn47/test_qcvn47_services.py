"""Annex 5, 5.2 to 5.9: rules for single services."""

from pytest_qcvn.suites.qcvn47 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.regulations.qcvn47 import eirp, services


@qcvn("47", "A5.2.4")
def test_tropical_broadcasting_power(eut, frequency, measure, judge):
    judge.declared(eut.at(frequency).power, services.TROPICAL_POWER)
    judge(eirp.transmitter_power(eut, measure(choices.carrier_power(eut, frequency))), services.TROPICAL_POWER)


@qcvn("47", "A5.3.1")
def test_no_fixed_dsb_telephony(eut, frequency, judge):
    judge.holds(*services.not_dsb_telephony(eut.at(frequency)))


@qcvn("47", "A5.3.2")
def test_no_fixed_angle_modulated_telephony(eut, frequency, judge):
    judge.holds(*services.not_angle_telephony(eut.at(frequency)))


@qcvn("47", "A5.5.1")
def test_direction_finding_on_410_khz(eut, judge):
    judge(eut.at(eut.frequencies[0]), services.WorksOnRequiredFrequencies("5.5.1"))


@qcvn("47", "A5.5.2")
def test_direction_finding_on_2182_khz(eut, judge):
    judge(eut.at(eut.frequencies[0]), services.WorksOnRequiredFrequencies("5.5.2"))


@qcvn("47", "A5.5.3")
def test_direction_finding_at_vhf(eut, judge):
    judge(eut.at(eut.frequencies[0]), services.WorksOnRequiredFrequencies("5.5.3"))


@qcvn("47", "A5.7.3")
def test_survival_craft_telephony(eut, judge):
    judge(eut.at(eut.frequencies[0]), services.WorksOnRequiredFrequencies("5.7.3"))


@qcvn("47", "A5.7.4")
def test_locating_signals(eut, judge):
    judge.holds(*services.locates_in_band(eut.at(eut.frequencies[0])))


@qcvn("47", "A5.7.5")
def test_survival_craft_selective_calling(eut, judge):
    judge(eut.at(eut.frequencies[0]), services.WorksOnRequiredFrequencies("5.7.5"))


@qcvn("47", "A5.9.3")
def test_intership_class(eut, frequency, judge):
    judge.holds(*services.is_j3e(eut.at(frequency)))


@qcvn("47", "A5.9.4")
def test_morse_sideband(eut, frequency, judge):
    judge.holds(*services.upper_sideband(eut.at(frequency)))


@qcvn("47", "A5.9.5")
def test_coast_telegraphy_power(eut, frequency, measure, judge):
    judge.declared(eut.at(frequency).power, services.coast_power(frequency))
    judge(eirp.transmitter_power(eut, measure(choices.power_in(eut, frequency))), services.coast_power(frequency))
