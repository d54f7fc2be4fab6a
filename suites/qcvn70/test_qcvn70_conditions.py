"""The scope, and what the regulation demands of the bench."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import Condition, StatedUncertainty
from pytest_qcvn.regulations.qcvn70 import limits


@qcvn("70", "1.1")
def test_scope(eut, judge):
    for end, limit in zip(eut.frequency_range, limits.BAND, strict=True):
        judge.declared(end, limit)
    judge.holds(eut.mono, limits.MONO, limits.SCOPE)


@qcvn("70", "2.1")
def test_environmental_conditions(eut, measure, judge):
    for key, bounds in limits.room(eut).items():
        with judge.part():
            judge.condition(measure(Condition(key)), *bounds)


@qcvn("70", "2.4")
def test_uncertainty_is_stated(measure, judge):
    judge.relies_on("70-uncertainty")
    for measurand in limits.MEASURANDS:
        judge.uncertainty(measure(StatedUncertainty(measurand)), measurand, limits.UNCERTAINTY)


@qcvn("70", "A.4")
def test_load(measure, judge):
    judge.condition(measure(Condition("load_return_loss")), limits.LOAD)
