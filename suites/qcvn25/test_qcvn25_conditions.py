"""2.1.2 to 2.1.5 and Annex A: what the regulation demands of the bench."""

from dataclasses import replace

from pytest_qcvn.suites.qcvn25.choices import question, radiated_power

from pytest_qcvn import qcvn
from pytest_qcvn.api import Condition, Distance, FixtureLevel, Inspection, StatedUncertainty
from pytest_qcvn.regulations.qcvn25 import general, site


@qcvn("25", "2.1.2")
def test_normal_conditions(eut, measure, judge):
    for key, bounds in general.conditions(eut).items():
        with judge.part():
            reading = measure(Condition(key))
            low, high = bounds or general.ROOM[key]
            if bounds or low.value <= reading.value <= high.value:
                judge.condition(reading, low, high)
            else:
                judge.remark(general.outside_the_room(low.quantity, reading))
    for key in ("test-supply", "no-condensation"):
        with judge.part():
            judge.condition(measure(question(key)))


@qcvn("25", "2.1.3")
def test_load_and_signal_sources(eut, measure, judge):
    for key in ("artificial-antenna", "signal-sources", "audio-load") if eut.has_connector else ("artificial-antenna",):
        with judge.part():
            judge.condition(measure(question(key)))


@qcvn("25", "2.1.3.7")
def test_fixture(eut, measure, judge):
    judge.condition(measure(question("fixture-approved")))
    on_site = [measure(radiated_power(eut, frequency, eut.modes[0])) for frequency in eut.test_frequencies]
    inside = [measure(FixtureLevel(eut.steady(frequency, eut.modes[0]))) for frequency in eut.test_frequencies]
    losses = [
        erp.less("level in the fixture", level.to("dBm"), "dB") for erp, level in zip(on_site, inside, strict=True)
    ]
    for loss in losses:
        judge.condition(loss, general.FIXTURE_LOSS)
    spread = max(loss.value for loss in losses) - min(loss.value for loss in losses)
    judge.condition(replace(losses[0], value=spread), general.FIXTURE_FLATNESS)


@qcvn("25", "2.1.4")
def test_each_result_has_its_uncertainty(eut, measure, judge):
    for measurand in general.reported_measurands(eut):
        stated = measure(StatedUncertainty(measurand, eut.channels[0]))
        judge.uncertainty(stated, measurand, general.cited("2.1.4").source)


@qcvn("25", "2.1.5")
def test_uncertainty_is_within_table_2(eut, measure, judge):
    for measurand in general.measurands(eut):
        judge.uncertainty(measure(StatedUncertainty(measurand, eut.channels[0])), measurand, general.UNCERTAINTY)


@qcvn("25", "A.1")
def test_measuring_distance(eut, measure, judge):
    judge.condition(measure(Distance()), general.distance(eut))
    judge.condition(measure(Inspection("site", site.QUESTIONS["site"], described=True)))
