"""3.2, items a to d: what the emission is, where it lies, and how wide it is."""

from pytest_qcvn.suites.qcvn47 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.api import CarrierFrequency
from pytest_qcvn.regulations.qcvn47 import allocation, conformity, domains, eirp, limits, tolerance


@qcvn("47", "1.1")
def test_scope(eut, judge):
    for frequency in eut.frequencies_in_scope:
        judge.declared(frequency, *limits.SCOPE)


@qcvn("47", "A1")
def test_designator(eut, judge):
    judge.holds(*conformity.designator_is_coherent(eut))
    judge.remark(conformity.explanation(eut))


@qcvn("47", "3.2")
def test_assigned_band(eut, frequency, pulse, measure, judge):
    eut = eut.sending(pulse)
    judge(eut, allocation.AsDeclared(frequency))
    if not eut.bandwidth:
        return
    width, clearance = measure(choices.occupied(eut, frequency)), allocation.clearance(eut, frequency)
    if width.to("Hz") <= clearance.value:
        judge(width, clearance)
    else:
        for edge, limit in zip(("lower", "upper"), allocation.occupied_edges(eut, frequency), strict=True):
            judge(measure(choices.occupied(eut, frequency, edge)), limit)


@qcvn("47", "2.1.8")
def test_necessary_bandwidth(eut, frequency, pulse, measure, judge):
    eut = eut.sending(pulse)
    for claim in conformity.bandwidth_agrees(eut):
        judge.holds(*claim)
    if eut.bandwidth:
        judge(measure(choices.occupied(eut, frequency)), conformity.AsDesignated(eut))


@qcvn("47", "2.1.4")
def test_frequency_tolerance(eut, frequency, pulse, measure, judge):
    eut = eut.sending(pulse)
    station = eut.at(frequency)
    allowed = tolerance.tolerance(station)
    if tolerance.tightens_with_power(station):
        power = measure(choices.power(eut, eut.modulated(frequency), peak=eut.emission.is_ssb))
        allowed = tolerance.at_measured_power(station, eirp.transmitter_power(eut, power))
    judge.relies_on("47-test-signal")
    for advice in allowed.advice:
        judge.remark(advice)
    if allowed.limit is None:  # note 33: the occupied band stays inside the allocation instead
        lower, upper = domains.allocated(eut, frequency, domains.OCCUPIED_BAND, allowed.basis.source)
        judge(measure(choices.occupied(eut, frequency, "lower")), lower)
        judge(measure(choices.occupied(eut, frequency, "upper")), upper)
    elif eut.has_test_carrier:
        line = measure(CarrierFrequency(eut.unmodulated(frequency), eut.port))
        judge(line.less("nominal frequency", eut.line_frequency(frequency)), allowed.limit)
    else:
        centre = measure(choices.occupied(eut, frequency, "centre", measurand="centre_frequency"))
        judge(centre.less("nominal frequency", frequency), allowed.limit)
