"""A pytest plugin that takes scans by cable as a technician with a 691-point analyser would.

The technician makes the sweeps that the blank data sheet lists, and then does just what each reason advises.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import pytest

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.bench_floor import settle
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.scanning.positions import CABLE
from pytest_qcvn.methods.scans import ConductedScan
from pytest_qcvn.record.results import Check
from pytest_qcvn.rf.emissions import least_margin
from pytest_qcvn.rf.observation import Detector, Observation, Spectrum, Trace
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import Environment, State
from pytest_qcvn.rf.units import read_as
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.datasheet.suggested_sweeps import ON_THE_HARMONIC, POINTS, Suggested, suggested_sweeps
from pytest_qcvn.sources.datasheet.zooms import arranged, is_zoom
from pytest_qcvn.verdict import scans

BY_HAND = "rounds of advice"  # in a spectrum's settings: how many the technician followed
UNSEEN = "no carrier to be seen"  # so that the technician vouches for the path
_MOST_ROUNDS, _MOST_IN_A_ROUND = 3, 6
_HZ = r"([\d.]+ [kMG]?Hz)"
_HOW = rf"with the ([\w.-]+) detector in {_HZ}"


@pytest.hookimpl(optionalhook=True)
def pytest_qcvn_started(assessment: Any) -> None:
    assessment.sources[:] = [_Technician(s) if isinstance(s, BenchSource) else s for s in assessment.sources]


@dataclass
class _Technician:
    bench: BenchSource

    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        by_cable = type(method) is ConductedScan and method.site == CABLE and not method.state.burst
        return self.bench.observe(_ByHand(method, method.state) if by_cable else method, environment)  # type: ignore


@dataclass(frozen=True)
class _ByHand(Method[Spectrum]):
    method: ConductedScan
    state: State

    def need(self) -> Need:
        return self.method.need()

    def run(self, bench: Bench) -> Spectrum:
        chain, scan = Chain(bench, self.method.path), self.method.scan
        key(chain, self.state)
        listed = suggested_sweeps(scan, self.state)
        taken = {sweep: _take(chain, sweep, scan if sweep.zoom == ON_THE_HARMONIC else None) for sweep in listed}
        for rounds in range(_MOST_ROUNDS + 1):
            checks = [check for check, _ in scans.checks(self._as_judged(list(taken.values()), chain.unit), scan)]
            advised = [sweep for check in checks for sweep in _advice(check) if sweep not in taken]
            if rounds == _MOST_ROUNDS or not advised or any(check.verdict == "fail" for check in checks):
                break
            taken |= {sweep: _take(chain, sweep, scan) for sweep in advised[:_MOST_IN_A_ROUND]}
        seen = self.state.mode == "operating" and self.method.path == "conducted"
        settings = {BY_HAND: str(rounds), UNSEEN: "" if seen else "yes"}
        return Spectrum(unit=chain.unit, traces=tuple(taken.values()), settings=settings)

    def _as_judged(self, traces: list[Trace], unit: str) -> Spectrum:
        spots = [replace(trace, stage="final") for trace in traces if len(trace.x) == 1]
        swept = [trace for trace in traces if len(trace.x) > 1]
        staged = [replace(t, stage="final") if any(is_zoom(t, wide) for wide in swept) else t for t in swept]
        return Spectrum(unit=unit, traces=arranged(staged, spots, self.method.scan))


def _take(chain: Chain, sweep: Suggested, near_the_limit: Scan | None = None) -> Trace:
    """A harmonic, or an emission near the limit, gets more attenuation for as long as it falls."""
    planned = chain.plan(chain.usable(sweep.start, sweep.stop)[0], sweep.rbw, sweep.detector, cispr=True)
    if sweep.start == sweep.stop:
        return chain.trace(replace(planned, time=1.0))
    planned = replace(planned, points=POINTS, time=sweep.seconds)
    if near_the_limit:
        return settle(chain, planned, partial(least_margin, scan=near_the_limit)).trace
    return chain.trace(planned)


def _advice(check: Check) -> Iterator[Suggested]:
    if check.verdict != "inconclusive" or check.frequency_hz is None:
        return
    words, at = check.note.en.replace("r.m.s.", "rms"), check.frequency_hz
    if found := re.search(rf"sweep {_HZ} to {_HZ} {_HOW}", words):
        start, stop, rbw = (read_as(found[group], "Hz") for group in (1, 2, 4))
        yield Suggested(start, stop, rbw, cast(Detector, found[3]))
    elif found := re.search(rf"measure it again {_HOW}", words):
        yield Suggested(at, at, read_as(found[2], "Hz"), cast(Detector, found[1]))
