"""2.2: measurements at the antenna port."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import CarrierFrequency, ConductedScan, Inspection, MeanPower
from pytest_qcvn.regulations.qcvn70 import limits


@qcvn("70", "2.2.1")
def test_output_power(eut, frequency, measure, judge):
    judge(measure(MeanPower(eut.transmitting(frequency))), limits.POWER)


@qcvn("70", "2.2.2")
def test_frequency_error(eut, frequency, measure, judge):
    carrier = measure(CarrierFrequency(eut.transmitting(frequency)))
    judge(carrier.less("nominal frequency", frequency), limits.FREQUENCY_ERROR)


@qcvn("70", "2.2.3")
def test_spurious_emissions(eut, frequency, modulation, measure, judge):
    power = measure(MeanPower(eut.transmitting(frequency)))
    scan = limits.spurious_scan(frequency, power)
    judge(measure(ConductedScan(eut.transmitting(frequency, modulation), scan)), scan)


@qcvn("70", "2.2.4")
def test_out_of_band_emissions(eut, frequency, measure, judge):
    judge.condition(measure(Inspection("pre-emphasis", limits.PRE_EMPHASIS)))
    carrier = measure(MeanPower(eut.transmitting(frequency)))
    mask = limits.mask_scan(frequency, carrier)
    judge(measure(ConductedScan(eut.transmitting(frequency, limits.NOISE), mask)), mask)
