"""Proving a signal path with a known signal, since an unplugged cable shows no emission."""

from __future__ import annotations

from pytest_qcvn.methods.probe import Probe
from pytest_qcvn.rf.state import State


def prove(probe: Probe, state: State) -> None:
    """Before a scan in which the equipment is silent: see its own carrier once after each set-up."""
    if probe.bench.proved:
        return
    keyed = state.in_mode("operating")
    probe.expect(keyed)
    probe.bench.operate(keyed)
    probe.carrier(keyed)
