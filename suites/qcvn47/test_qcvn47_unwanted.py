"""2.1.5 and 2.1.6: spurious and out-of-band emissions."""

from pytest_qcvn.suites.qcvn47 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.api import Inspection, OutOfBandPower
from pytest_qcvn.regulations.qcvn47 import scans


@qcvn("47", "2.1.5")
def test_spurious_emissions(eut, frequency, port, pulse, measure, judge):
    if port == "cabinet" and eut.cabinet == "declared":
        judge(measure(Inspection("cabinet", scans.CABINET_DECLARED)), scans.CABINET)
        return
    eut = eut.sending(pulse)
    power = measure(choices.spurious_reference(eut, frequency))
    carrier = measure(choices.carrier_power(eut, frequency)) if scans.counts_from_carrier(eut, frequency) else None
    limit = scans.spurious_limit(eut, frequency, power, carrier)
    if port == "cabinet":
        scan = scans.cabinet_scan(eut, frequency, limit)
    elif eut.radar:
        scan = scans.radar_scan(eut, frequency, limit, power, measure(choices.pulse_in_main_beam(eut, frequency)))
    else:
        scan = scans.spurious_scan(eut, frequency, limit)
    spectrum = measure(choices.spurious_scan(eut, frequency, port, scan))
    judge(spectrum, scan)
    for remark in scans.remarks(eut, scan, spectrum):
        judge.remark(remark)


@qcvn("47", "2.1.6")
def test_out_of_band_emissions(eut, frequency, pulse, measure, judge):
    eut = eut.sending(pulse)
    state = eut.modulated(frequency)
    if eut.out_of_band_mask:
        mask = scans.mask_scan(eut, frequency, measure(choices.mask_reference(eut, state)))
        judge(measure(choices.conducted_scan(eut, state, mask)), mask)
    else:
        power = measure(OutOfBandPower(state, scans.own_band(eut, frequency), eut.bursts, eut.port))
        judge.report(power, scans.OUT_OF_BAND_POWER, scans.NO_MASK)
        judge.relies_on("47-domain", "47-test-signal")
