"""A change that is under test is made with the transmitter keyed: unkeying it would mute any leak."""

from dataclasses import replace
from unittest.mock import Mock

from pytest_qcvn.bench.control.equipment import ByOperator, ByRemote
from pytest_qcvn.rf.on_air import OnAir
from pytest_qcvn.rf.state import State

OLD = State("operating", 471.25e6)
NEW = replace(OLD, frequency=663.25e6)


def remote_actions(state):
    remote = Mock(**{"offers.return_value": True, "is_manual.return_value": False})
    control = ByRemote(remote, Mock(), Mock(), None)
    control.enter(OLD)
    remote.do.reset_mock()
    control.enter(state)
    return [call.args[0] for call in remote.do.call_args_list]


def test_a_remote_control_only_tunes():
    assert remote_actions(OnAir.of(NEW)) == ["tune"]
    assert remote_actions(NEW) == ["standby", "tune", "transmit"]


def test_an_operator_is_told_not_to_unkey():
    person = Mock()
    control = ByOperator(person)
    control.enter(OLD)
    control.enter(OnAir.of(NEW))
    assert person.instruct.call_args.args[0].en.startswith("do not unkey")
