"""The carrier's level: 2.4.2 to 2.4.4, and Annexes H and I."""

from pytest_qcvn.suites.qcvn55.fields import carrier_field, in_fixture, on_site

from pytest_qcvn import qcvn
from pytest_qcvn.api import HField, LoopCurrent, OccupiedBandwidth, ReferredField, TotalField
from pytest_qcvn.regulations.qcvn55 import carrier, spurious


@qcvn("55", "2.4.2")
def test_h_field(eut, frequency, variant, place, environment, measure, judge):
    site = carrier_field(eut, frequency, variant, measure, judge)
    field = site if place == "site" else in_fixture(site, eut.state(frequency, variant), measure, judge)
    judge(field, carrier.field_limit(eut, frequency, variant, site))
    for remark in carrier.small_loop_remarks(eut, frequency, variant, field):
        judge.remark(remark)


@qcvn("55", "2.4.3")
def test_carrier_current(eut, frequency, variant, measure, judge):
    current = measure(LoopCurrent(eut.state(frequency, variant), spurious.bandwidth(frequency)))
    judge(carrier.times_area(current, eut, variant), carrier.current_limit(frequency, current))


@qcvn("55", "2.4.4")
def test_e_field(eut, frequency, variant, measure, judge):
    field = carrier_field(eut, frequency, variant, measure, judge)
    judge(field, carrier.field_limit(eut, frequency, variant, field))


@qcvn("55", "H")
def test_low_level_loop(eut, frequency, variant, place, environment, measure, judge):
    state = eut.state(frequency, variant)

    def field(method):
        site = on_site(method, eut, variant, measure, judge)
        return site if place == "site" else in_fixture(site, method.state, measure, judge)

    density = field(HField(state, carrier.DENSITY_BANDWIDTH, "peak"))
    judge(carrier.with_allowance(density, eut, frequency), carrier.density_limit(eut, frequency, variant))
    if carrier.is_h2(eut, frequency):
        judge(field(TotalField(state, carrier.H2_WIDTH)), carrier.RFID_TOTAL)
    elif eut.low_level.can_be_unmodulated:
        judge(field(HField(carrier.unmodulated(state), carrier.QUASI_PEAK_BANDWIDTH)), carrier.TOTAL)
    if place == "fixture":
        width = measure(OccupiedBandwidth(state, path="fixture"))
        if carrier.is_h2(eut, frequency):
            judge(width, carrier.RFID_BANDWIDTH)
        else:
            judge.report(width, carrier.RFID_BANDWIDTH.quantity)


@qcvn("55", "I")
def test_level_referred_to_10_khz(eut, frequency, variant, measure, judge):
    method = ReferredField(eut.state(frequency, variant), carrier.DENSITY_BANDWIDTH)
    density = carrier.with_allowance(on_site(method, eut, variant, measure, judge), eut, frequency)
    judge(density, carrier.density_limit(eut, frequency, variant))
