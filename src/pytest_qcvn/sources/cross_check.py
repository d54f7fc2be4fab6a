"""What the consistency rules must know of a method, and which other reading could bear its result out."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pytest_qcvn.methods.carrier import MeanPower
from pytest_qcvn.methods.method import Method
from pytest_qcvn.methods.power.peak_envelope import PeakEnvelopePower
from pytest_qcvn.methods.radiated.h_field import HField
from pytest_qcvn.methods.radiated.substitution import Erp
from pytest_qcvn.rf.observation import Observation, Spectrum
from pytest_qcvn.rf.state import UNMODULATED, Environment, State
from pytest_qcvn.verdict.consistency.evidence import Evidence


def evidence_of(method: Method[Any], observation: Observation, environment: Environment) -> Evidence:
    need, state = method.need(), getattr(method, "state", None)
    return Evidence(
        observation,
        state if isinstance(state, State) else None,
        environment,
        need.setup,
        need.scan,
        need.declared,
        over_the_air=need.medium == "air",
        on_load=getattr(method, "on_load", False),
    )


def carrier_readings(scan: Evidence) -> list[Method[Any]]:
    """The readings, best first, that would give the level of the carrier in a scan's traces."""
    spectrum, state = scan.observation, scan.state
    if not isinstance(spectrum, Spectrum) or state is None or state.mode != "operating" or scan.on_load:
        return []
    if not any(trace.x[0] < state.frequency < trace.x[-1] for trace in spectrum.traces):
        return []
    bare = replace(state, modulation=UNMODULATED)
    if spectrum.unit == "dBuA/m":
        return [HField(state, state.bandwidth, path=scan.path)]
    if spectrum.unit != "dBm":
        return []
    if scan.over_the_air:
        return [Erp(state), Erp(bare)]
    return [MeanPower(state), PeakEnvelopePower(state), MeanPower(bare)]
