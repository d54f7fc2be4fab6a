"""A maker's own limits, tighter than the regulation's. They are reported apart from the suite's tests."""

from pytest_qcvn import limit, qcvn
from pytest_qcvn.api import CarrierFrequency, ConductedScan, LevelAt, MeanPower, at_most, own_scan, within


@qcvn("70", "2.2.1")
def test_power_leaves_room_for_production_spread(eut, frequency, measure):
    """A plain assert is enough."""
    power = measure(MeanPower(eut.transmitting(frequency)))
    assert power.to("W") <= 0.8 * limit("70", "2.2.1").value


@qcvn("70", "2.2.2")
def test_frequency_error_leaves_room_for_ageing(eut, frequency, measure, judge):
    """Through `judge`, the report also shows the value, the limit and the margin."""
    carrier = measure(CarrierFrequency(eut.transmitting(frequency)))
    judge(carrier.less("nominal frequency", frequency), within("1 kHz", "house rule", "frequency error"))


@qcvn("70", "2.2.3")
def test_second_harmonic(eut, frequency, measure, judge):
    harmonic = measure(LevelAt(eut.transmitting(frequency), 2 * frequency, bandwidth="1 kHz"))
    judge(harmonic, at_most("-33 dBm", "house rule"))


@qcvn("70", "2.2.3")
def test_nothing_near_our_receivers_band(eut, frequency, measure, judge):
    scan = own_scan("receiver band", ("400 MHz", "470 MHz", "-36 dBm"), bandwidth="100 kHz")
    judge(measure(ConductedScan(eut.transmitting(frequency), scan)), scan)
