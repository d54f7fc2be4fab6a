"""Where the wanted emission lies: 2.4.5 to 2.4.7, 2.4.11 and Annex G."""

from pytest_qcvn.suites.qcvn55 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.api import NORMAL, LoopScan, SupplyRamp
from pytest_qcvn.regulations.qcvn55 import masks, quantities, spurious, stability
from pytest_qcvn.regulations.qcvn55.points import coupled_path


@qcvn("55", "2.4.5")
def test_permitted_range(eut, frequency, judge):
    judge.holds(*masks.in_table_1(eut, frequency))
    limits = masks.band_limits(eut, frequency, quantities.DECLARED_RANGE)
    for edge, limit in zip(eut.range_of(frequency).edges, limits, strict=False):
        judge.declared(edge, limit)


@qcvn("55", "2.4.6")
def test_operating_range(eut, frequency, variant, environment, measure, judge):
    judge.holds(*masks.in_table_1(eut, frequency))
    if limits := masks.band_limits(eut, frequency, quantities.OPERATING_RANGE):
        judge(measure(choices.edges(eut, frequency, variant)), masks.WithinBand(limits))


@qcvn("55", "2.4.7")
def test_modulation_bandwidth(eut, frequency, variant, environment, measure, judge):
    level = measure(choices.reference_level(eut, frequency, variant), NORMAL)
    drop = spurious.modulation_drop(frequency, spurious.as_field(eut, frequency, variant, level).value)
    if not masks.band_limits(eut, frequency, quantities.MODULATION_BANDWIDTH):
        judge.holds(*masks.in_table_1(eut, frequency))
    for side, limit in zip(("lower", "upper"), masks.modulation_limits(eut, frequency), strict=True):
        judge(measure(choices.modulation_edge(eut, frequency, variant, side, drop)), limit)


@qcvn("55", "2.4.11")
def test_frequency_stability(eut, frequency, variant, measure, judge):
    field = spurious.as_field(eut, frequency, variant, measure(choices.reference_level(eut, frequency, variant)))
    ramp = measure(SupplyRamp(eut.state(frequency, variant), coupled_path(eut)))
    judge(ramp, stability.KeepsChannelOrStops(eut, frequency, variant, field))


@qcvn("55", "G")
def test_spectrum_mask(eut, frequency, variant, measure, judge):
    mask = spurious.mask_scan(eut, frequency, measure(choices.loop_distance(eut, variant)))
    judge(measure(LoopScan(eut.state(frequency, variant), mask)), spurious.Mask(mask))
