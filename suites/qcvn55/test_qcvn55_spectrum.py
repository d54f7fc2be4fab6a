"""Where the wanted emission lies: 2.4.5 to 2.4.7, 2.4.11 and Annex G."""

from pytest_qcvn.suites.qcvn55.fields import carrier_field, loop_distance, on_site

from pytest_qcvn import qcvn
from pytest_qcvn.api import NORMAL, HField, LoopCurrent, LoopScan, ModulationEdge, OccupiedBandwidth, SupplyRamp
from pytest_qcvn.regulations.qcvn55 import carrier, masks, spurious, stability, words
from pytest_qcvn.regulations.qcvn55.points import coupled_path


def field_at_10_m(eut, frequency, variant, measure, judge):
    """What the levels in the fixture or the artificial antenna are calibrated against (2.4.7.2)."""
    if eut.product_class == 3:
        current = measure(LoopCurrent(eut.state(frequency, variant), spurious.bandwidth(frequency)), NORMAL)
        field = spurious.class_3_field(eut, frequency, variant, current)
    elif eut.low_level:
        density = HField(eut.state(frequency, variant), carrier.DENSITY_BANDWIDTH, "peak")
        field = on_site(density, eut, variant, measure, judge)
    else:
        field = carrier_field(eut, frequency, variant, measure, judge)
    judge.allow_bound(field, "at-most")  # a higher carrier leaves less room above the spurious limit
    return field


@qcvn("55", "2.4.5")
def test_permitted_range(eut, frequency, judge):
    judge.holds(*masks.in_table_1(eut, frequency))
    limits = masks.band_limits(eut, frequency, words.DECLARED_RANGE)
    for edge, limit in zip(eut.range_of(frequency).edges, limits, strict=False):
        judge.declared(edge, limit)


@qcvn("55", "2.4.6")
def test_operating_range(eut, frequency, variant, environment, measure, judge):
    judge.holds(*masks.in_table_1(eut, frequency))
    if limits := masks.band_limits(eut, frequency, words.OPERATING_RANGE):
        state = eut.state(frequency, variant)
        lower, upper = (measure(OccupiedBandwidth(state, side, coupled_path(eut))) for side in ("lower", "upper"))
        judge.allow_bound(lower, "at-least", may_fail=True)  # one that is passed over sets no limit
        judge.allow_bound(upper, "at-most", may_fail=True)
        for edge, limit in masks.edges_against(lower, upper, limits):
            judge(edge, limit)


@qcvn("55", "2.4.7")
def test_modulation_bandwidth(eut, frequency, variant, environment, measure, judge):
    drop = spurious.modulation_drop(frequency, field_at_10_m(eut, frequency, variant, measure, judge).value)
    if not masks.band_limits(eut, frequency, words.MODULATION_BANDWIDTH):
        judge.holds(*masks.in_table_1(eut, frequency))
    state, rbw = eut.state(frequency, variant), spurious.modulation_filter(eut, frequency)
    for side, limit in zip(("lower", "upper"), masks.modulation_limits(eut, frequency), strict=True):
        judge(measure(ModulationEdge(state, side, drop, rbw, coupled_path(eut))), limit)


@qcvn("55", "2.4.11")
def test_frequency_stability(eut, frequency, variant, measure, judge):
    field = field_at_10_m(eut, frequency, variant, measure, judge)
    ramp = measure(SupplyRamp(eut.state(frequency, variant), coupled_path(eut)))
    highest = carrier.table_5(eut, frequency, variant) if eut.product_class != 3 else None
    channel, own = (frequency, eut.channel_spacing), judge.rules.replace_limits
    for reading, limit in stability.findings(ramp, *channel, eut.nominal_voltage, field, highest, own):
        judge(reading, limit)
    judge.plot(stability.plot(ramp, frequency, eut.channel_spacing))


@qcvn("55", "G")
def test_spectrum_mask(eut, frequency, variant, measure, judge):
    mask = spurious.mask_scan(eut, frequency, loop_distance(eut, variant, measure, judge))
    spectrum = measure(LoopScan(eut.state(frequency, variant), mask))
    judge(spectrum, mask, *spurious.beyond_doubt(spectrum, judge.rules.replace_limits(mask)))
