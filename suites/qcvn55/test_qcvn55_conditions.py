"""What the regulation demands of the bench: 2.2, 2.3, 2.6, and Annexes A and F."""

from pytest_qcvn.suites.qcvn55 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.api import AntennaSize, Condition, Inspection, Reached, StatedUncertainty
from pytest_qcvn.regulations.qcvn55 import carrier, conditions, distance
from pytest_qcvn.regulations.qcvn55.points import coupled_path


@qcvn("55", "2.2")
def test_conditions(eut, environment, measure, judge):
    bounds = conditions.conditions(eut, environment)
    if environment.is_normal:
        for key, limits in bounds.items():
            with judge.part():
                judge.condition(measure(Condition(key)), *limits)
        if eut.battery:
            judge.condition(measure(Inspection("battery", conditions.BATTERY)))
    else:
        reached = measure(Reached(coupled_path(eut)))
        for key in ("temperature", "supply_voltage"):
            judge.condition(conditions.recorded(reached, key), *bounds[key])


@qcvn("55", "2.3")
def test_signals_and_load(eut, measure, judge):
    judge.condition(measure(Inspection("test-signal", conditions.TEST_SIGNAL)))
    if eut.product_class == 3:
        judge.condition(measure(Condition("load_return_loss")), conditions.LOAD)
        judge.condition(measure(Inspection("artificial-antenna", conditions.ARTIFICIAL_ANTENNA, described=True)))


@qcvn("55", "2.6")
def test_uncertainty(eut, measure, judge):
    for measurand in conditions.measurands(eut):
        stated = measure(StatedUncertainty(measurand, min(eut.carriers)))
        judge.uncertainty(stated, measurand, conditions.TABLE_12)
        judge(stated, conditions.CoverageFactor())


@qcvn("55", "A.2.1")
def test_validation(measure, judge):
    judge.condition(measure(Inspection("site", conditions.SITE)))


@qcvn("55", "A.2.4")
def test_measuring_distances(eut, variant, measure, judge):
    measure(choices.loop_distance(eut, variant))
    if near_field := distance.near_field(eut, measure(choices.SITE_DISTANCE), measure(AntennaSize()).value or None):
        judge.departure(near_field)
        judge.condition(measure(Inspection("near-field", distance.NEAR_FIELD_UNCERTAINTY)))
    judge.relies_on("55-far-field")


@qcvn("55", "A.4")
def test_position(eut, measure, judge):
    judge.condition(measure(Inspection("position", conditions.position_question(eut))))


@qcvn("55", "A.5.1")
def test_fixture(measure, judge):
    judge.condition(measure(Inspection("fixture", conditions.FIXTURE)))


@qcvn("55", "F")
def test_limit_at_the_measuring_distance(eut, frequency, variant, measure, judge):
    limit = distance.LimitThere(carrier.radiated_limit(eut, frequency, variant), frequency)
    judge(measure(choices.loop_distance(eut, variant)), limit)
