"""3.2, items a to d: what the emission is, where it lies, and how wide it is."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import CarrierFrequency, OccupiedBandwidth
from pytest_qcvn.regulations.qcvn47 import conformity, domains, limits
from pytest_qcvn.regulations.qcvn47.tolerance import tolerance


@qcvn("47", "1.1")
def test_scope(eut, judge):
    for frequency in eut.frequencies:
        judge.declared(frequency, *limits.SCOPE)


@qcvn("47", "A1")
def test_designator(eut, judge):
    judge.holds(*conformity.designator_is_coherent(eut))
    judge.remark(conformity.explanation(eut))


@qcvn("47", "3.2")
def test_assigned_band(eut, frequency, judge):
    allowed = tolerance(eut.at(frequency)).limit
    band = domains.assigned_band(eut, frequency, allowed and judge.rules.replace_limits(allowed))
    edges = domains.allocated(eut, frequency, domains.ASSIGNED_BAND, conformity.ITEM_B)
    for edge, limit in zip(band, edges, strict=True):
        judge.declared(edge, limit)


@qcvn("47", "2.1.8")
def test_necessary_bandwidth(eut, frequency, measure, judge):
    for claim in conformity.bandwidth_agrees(eut):
        judge.holds(*claim)
    if eut.bandwidth:
        occupied = measure(OccupiedBandwidth(eut.modulated(frequency)))
        judge.report(occupied, conformity.OCCUPIED_BANDWIDTH, conformity.beside_necessary(eut, occupied))
        judge.relies_on("47-test-signal")


@qcvn("47", "2.1.4")
def test_frequency_tolerance(eut, frequency, measure, judge):
    allowed, modulated = tolerance(eut.at(frequency)), eut.modulated(frequency)
    judge.relies_on("47-test-signal")
    for advice in allowed.advice:
        judge.remark(advice)
    if allowed.limit is None:  # note 33: the occupied band stays inside the allocation instead
        lower, upper = domains.allocated(eut, frequency, domains.OCCUPIED_BAND, allowed.basis.source)
        judge(measure(OccupiedBandwidth(modulated, "lower")), lower)
        judge(measure(OccupiedBandwidth(modulated, "upper")), upper)
    elif eut.has_test_carrier:
        line = measure(CarrierFrequency(eut.unmodulated(frequency)))
        judge(line.less("nominal frequency", eut.line_frequency(frequency)), allowed.limit)
    else:
        centre = measure(OccupiedBandwidth(modulated, "centre", measurand="centre_frequency"))
        judge(centre.less("nominal frequency", frequency), allowed.limit)
