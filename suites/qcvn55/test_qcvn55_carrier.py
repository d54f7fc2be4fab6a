"""The carrier's level: 2.4.2 to 2.4.4, and Annexes H and I."""

from pytest_qcvn.suites.qcvn55 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.api import ConductedScan, HField, LoopScan, OccupiedBandwidth, ReferredField, TotalField
from pytest_qcvn.regulations.qcvn55 import carrier, in_band


@qcvn("55", "2.4.2")
def test_h_field(eut, frequency, variant, place, environment, measure, judge):
    field = measure(choices.carrier_field(eut, frequency, variant, place))
    judge(field, carrier.Table5(eut, frequency, variant))


@qcvn("55", "2.4.2")
def test_h_field_in_band(eut, frequency, variant, measure, judge):
    scan = in_band.scan(eut, frequency, variant, measure(choices.loop_distance(eut, variant)))
    judge(measure(LoopScan(eut.state(frequency, variant), scan)), scan)


@qcvn("55", "2.4.3")
def test_carrier_current(eut, frequency, variant, measure, judge):
    judge(measure(choices.carrier_current(eut, frequency, variant)), carrier.Table6(eut, frequency, variant))


@qcvn("55", "2.4.3")
def test_current_in_band(eut, frequency, variant, measure, judge):
    scan = in_band.scan(eut, frequency, variant)
    judge(measure(ConductedScan(eut.state(frequency, variant), scan, "current")), scan)


@qcvn("55", "2.4.4")
def test_e_field(eut, frequency, variant, measure, judge):
    judge(measure(choices.carrier_field(eut, frequency, variant)), carrier.Table5(eut, frequency, variant))


@qcvn("55", "2.4.4")
def test_e_field_in_band(eut, frequency, variant, measure, judge):
    scan = in_band.scan(eut, frequency, variant, measure(choices.loop_distance(eut, variant)))
    judge(measure(LoopScan(eut.state(frequency, variant), scan)), scan)


@qcvn("55", "H")
def test_low_level_loop(eut, frequency, variant, place, environment, measure, judge):
    state = eut.state(frequency, variant)
    density = carrier.with_allowance(measure(choices.density(eut, frequency, variant, place)), eut, frequency)
    judge(density, carrier.density_limit(eut, frequency, variant))
    if carrier.is_h2(eut, frequency):
        judge(measure(choices.field(TotalField(state, carrier.H2_WIDTH), eut, variant, place)), carrier.RFID_TOTAL)
    elif eut.low_level.can_be_unmodulated:
        total = HField(carrier.unmodulated(state), carrier.QUASI_PEAK_BANDWIDTH)
        judge(measure(choices.field(total, eut, variant, place)), carrier.TOTAL)
    if place == "fixture":
        width = measure(OccupiedBandwidth(state, path="fixture"))
        if carrier.is_h2(eut, frequency):
            judge(width, carrier.RFID_BANDWIDTH)
        else:
            judge.report(width, carrier.RFID_BANDWIDTH.quantity)


@qcvn("55", "H")
def test_low_level_in_band(eut, frequency, variant, measure, judge):
    scan = in_band.scan(eut, frequency, variant, measure(choices.loop_distance(eut, variant)))
    judge(measure(LoopScan(eut.state(frequency, variant), scan)), scan)


@qcvn("55", "I")
def test_level_referred_to_10_khz(eut, frequency, variant, measure, judge):
    referred = ReferredField(eut.state(frequency, variant), carrier.DENSITY_BANDWIDTH)
    density = carrier.with_allowance(measure(choices.field(referred, eut, variant)), eut, frequency)
    judge(density, carrier.density_limit(eut, frequency, variant))
