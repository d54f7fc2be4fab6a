"""A second look through a notch or a high-pass filter, where the analyser cannot see past what it makes itself."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.path_check import prove_by_generator
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.scanning.positions import CABLE, Positioners
from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.methods.scanning.scanner import Scanner
from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.assessor.bounds import Bound
from pytest_qcvn.rf.assessor.causes.time import not_listened_to
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.tolerances import (
    NEGLIGIBLE,
    STOP_BAND,
)

SUFFIX = "_filtered"  # after the plain path's name; anything may follow, for a filter at each test frequency
_OF_THE_ANALYSER = ("mixer", "noise", "phase-noise")  # the causes that a filter takes away


def through_filter(bench: Bench, path: str, plain: Scanner, spectrum: Spectrum) -> Spectrum:
    """With a scan of a filter's pass band, where the verdict is open and that could settle it."""
    names, scan = [name for name in bench.spec.paths if name.startswith(path + SUFFIX)], plain.log.scan
    if not names or scan.centre is not None or (assessment := assess(spectrum, scan)).verdict != "inconclusive":
        return spectrum
    doubted = [bound.seen.frequency for bound in assessment.excesses if _a_filter_may_help(bound)]
    doubted += [(each.start + each.stop) / 2 for each in not_listened_to(assessment.case)]
    for name in names:
        stops, tables = _stop_bands(bench.spec.paths[name]), bench.spec.paths[name].corrections()
        passed = [
            at
            for at in doubted
            if all(table.covers(at, at) for table in tables) and not any(low < at < high for low, high in stops)
        ]
        if passed and any(low <= plain.state.frequency <= high for low, high in stops):
            again = _scan(bench, name, plain, stops, passed[0])
            traces = (*spectrum.traces, *(_through(trace, name) for trace in again.log.taken))
            return replace(spectrum, traces=traces, cover=plain.listener.cover_with(again.listener))
    return spectrum


def _a_filter_may_help(bound: Bound) -> bool:
    return any(bound.down(cause) > NEGLIGIBLE for cause in _OF_THE_ANALYSER)


def _stop_bands(path: SignalPath) -> list[Span]:
    """Between the rows of a filter's table, wherever either row is outside its pass band."""
    tables = [element.as_correction() for element in path.elements if element.kind == "filter"]
    return [
        (low, high)
        for table in tables
        for (low, a), (high, b) in pairwise(zip(table.frequencies, table.values, strict=False))
        if max(a, b) > min(table.values) + STOP_BAND
    ]


def _scan(bench: Bench, path: str, plain: Scanner, stops: list[Span], doubted: float) -> Scanner:
    chain = Chain(bench, path)
    prove_by_generator(chain, float(round(doubted, -3)))  # what is left of the carrier could as well be leakage
    key(chain, plain.state)
    log = ScanLog(chain, plain.log.scan.without(stops), Positioners(bench, CABLE), plain.log.facts)
    scanner = Scanner(log, plain.state)
    scanner.scan()
    chain.carrier(plain.state)  # the equipment is back in its place, and still transmits
    scanner.conclude()
    return scanner


def _through(trace: Trace, path: str) -> Trace:
    return replace(trace, settings={**trace.settings, "path": path}, acquisition=replace(trace.acquisition, path=path))
