"""2.1.5 and 2.1.6: spurious and out-of-band emissions."""

from pytest_qcvn.suites.qcvn47 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.api import (
    ErpScan,
    Inconclusive,
    Inspection,
    OutOfBandPower,
    RadarCabinetScan,
    RadarScan,
    RadiatedPulse,
)
from pytest_qcvn.regulations.qcvn47 import scans, spurious


def power_and_limit(eut, frequency, measure, judge):
    station = eut.at(frequency)
    power = measure(choices.power(eut, eut.modulated(frequency), peak=spurious.uses_pep(station)))
    if doubt := scans.power_doubt(eut, frequency, power):
        raise Inconclusive(doubt)
    if not eut.radar:  # whose limit is relative to this power
        judge.allow_bound(power, "at-least", may_fail=True)
    carrier = None
    if spurious.uses_carrier(station) and eut.has_test_carrier:
        carrier = measure(choices.mean_power(eut, eut.unmodulated(frequency)))
    return power, scans.spurious_limit(eut, frequency, power, carrier)


def at_the_antenna(eut, frequency, measure, judge):
    power, limit = power_and_limit(eut, frequency, measure, judge)
    if eut.radar:
        state = eut.modulated(frequency, radiating=True)
        pulse = measure(RadiatedPulse(state, eut.radar.reference_bandwidth))
        judge.condition(measure(Inspection("main-beam", scans.IN_MAIN_BEAM)))
        scan = scans.radar_scan(eut, frequency, limit, power, pulse)
        return measure(RadarScan(state, scan)), scan
    scan = scans.spurious_scan(eut, frequency, limit)
    return measure(choices.conducted_scan(eut, eut.modulated(frequency), scan)), scan


def at_the_cabinet(eut, frequency, measure, judge):
    _, limit = power_and_limit(eut, frequency, measure, judge)
    scan = scans.cabinet_scan(eut, frequency, limit)
    return measure((RadarCabinetScan if eut.radar else ErpScan)(eut.modulated(frequency), scan)), scan


@qcvn("47", "2.1.5")
def test_spurious_emissions(eut, frequency, port, measure, judge):
    if port == "cabinet" and eut.cabinet == "declared":
        judge(measure(Inspection("cabinet", scans.CABINET_DECLARED)), scans.CABINET)
        return
    spectrum, scan = (at_the_antenna if port == "antenna" else at_the_cabinet)(eut, frequency, measure, judge)
    judge(spectrum, scan)
    for remark in scans.remarks(eut, scan, spectrum):
        judge.remark(remark)


@qcvn("47", "2.1.6")
def test_out_of_band_emissions(eut, frequency, measure, judge):
    state = eut.modulated(frequency)
    if eut.out_of_band_mask:
        power = measure(choices.power(eut, state, peak=eut.emission.is_ssb))
        judge.allow_bound(power, "at-least")
        mask = scans.mask_scan(eut, frequency, power)
        judge(measure(choices.conducted_scan(eut, state, mask)), mask)
    else:
        power = measure(OutOfBandPower(state, scans.own_band(eut, frequency), eut.bursts))
        judge.report(power, scans.OUT_OF_BAND_POWER, scans.NO_MASK)
        judge.relies_on("47-domain", "47-test-signal")
