"""The receiver beside an unwanted signal: 2.5.1 and 2.5.2, with the criterion of 2.1.1."""

from pytest_qcvn.suites.qcvn55 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.api import Inspection
from pytest_qcvn.regulations.qcvn55 import conditions, receiver


@qcvn("55", "2.1.1")
def test_receiver_gives_its_output(eut, measure, judge):
    judge(measure(Inspection("receiver-output", receiver.criterion_question(eut))), conditions.CRITERION_BASIS)


@qcvn("55", "2.5.1")
def test_adjacent_channel_selectivity(eut, frequency, variant, interferer, measure, judge):
    judge(measure(choices.rejection(eut, frequency, variant, interferer)), receiver.Rejects(interferer))


@qcvn("55", "2.5.2")
def test_blocking(eut, frequency, variant, interferer, measure, judge):
    judge(measure(choices.rejection(eut, frequency, variant, interferer)), receiver.Rejects(interferer))
