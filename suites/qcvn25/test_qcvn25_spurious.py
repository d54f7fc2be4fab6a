"""2.2.1.5 and 2.2.2.5: spurious emissions of the transmitter and of the receiver."""

from pytest_qcvn.suites.qcvn25.choices import spurious_scans

from pytest_qcvn import qcvn
from pytest_qcvn.regulations.qcvn25 import spurious


@qcvn("25", "2.2.1.5")
def test_transmitter_spurious(eut, port, frequency, mode, state, measure, judge):
    now = spurious.transmitter_state(eut, frequency, mode, state, radiated=port == "radiated")
    scans = spurious.scans(now, radiated=port == "radiated")
    judge(measure(spurious_scans(eut, port, now, scans)), scans)


@qcvn("25", "2.2.2.5")
def test_receiver_spurious(eut, port, frequency, mode, measure, judge):
    state = eut.receiving(frequency, mode)
    scans = spurious.scans(state, radiated=port == "radiated")
    judge(measure(spurious_scans(eut, port, state, scans)), scans)
