"""The receiver beside an unwanted signal: 2.5.1 and 2.5.2, with the criterion of 2.1.1."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import Inspection, Rejection
from pytest_qcvn.regulations.qcvn55 import conditions, receiver, words


def reject(eut, frequency, variant, interferer, measure, judge):
    judge.condition(measure(Inspection("squelch", conditions.SQUELCH)))
    if eut.receiver.criterion != "sinad":
        judge.condition(measure(Inspection("wanted-signal", receiver.WANTED_SIGNAL)))
    state = eut.state(frequency, variant, "receive")
    ratio = measure(Rejection(state, receiver.reception(eut, frequency), interferer.frequency))
    if interferer.limit:
        judge(ratio, interferer.limit)
    else:
        judge.relies_on("55-blocking")
        judge.report(ratio, words.BLOCKING, interferer.note)


@qcvn("55", "2.1.1")
def test_receiver_gives_its_output(eut, measure, judge):
    judge(measure(Inspection("receiver-output", receiver.criterion_question(eut))), conditions.CRITERION_BASIS)


@qcvn("55", "2.5.1")
def test_adjacent_channel_selectivity(eut, frequency, variant, interferer, measure, judge):
    reject(eut, frequency, variant, interferer, measure, judge)


@qcvn("55", "2.5.2")
def test_blocking(eut, frequency, variant, interferer, measure, judge):
    reject(eut, frequency, variant, interferer, measure, judge)
