"""A second look through a notch or a high-pass filter, where the analyser cannot see past its own harmonics."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.methods.analyzer.bench_floor import phase_noise
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.path_check import prove_by_generator
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.scanning.positions import CABLE, Positioners
from pytest_qcvn.methods.scanning.scanner import Scanner
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Scan, Span
from pytest_qcvn.rf.state import OFF, State

SUFFIX = "_filtered"  # after the plain path's name; anything may follow, for a filter at each test frequency
_PASS_BAND = 6.0  # dB over a filter's least loss
_CLEAR_OF_NOISE = 6.0  # dB


def through_filter(bench: Bench, path: str, state: State, plain: Scanner) -> list[Trace]:
    """Finals that replace the plain path's traces in a filter's pass band; none unless an excess there is in doubt."""
    scan, traces = plain.scan, plain.traces
    names = [name for name in bench.spec.paths if name.startswith(path + SUFFIX)]
    if not names or scan.centre is not None:
        return []
    excesses = [emission for emission in em.emissions(traces, scan, 1) if emission.margin < 0]
    if not excesses or not all(_in_doubt(emission, plain) for emission in excesses):
        return []  # a valid excess is never measured again
    for name in names:
        stops = _stop_bands(bench.spec.paths[name])
        rejects_carrier = any(low <= state.frequency <= high for low, high in stops)
        tables = bench.spec.paths[name].corrections()
        passed = [
            e.frequency
            for e in excesses
            if all(table.covers(e.frequency, e.frequency) for table in tables)
            and not any(low < e.frequency < high for low, high in stops)
        ]
        if rejects_carrier and passed:
            return _scan(bench, name, state, replace(scan, excluded=(*scan.excluded, *stops)), passed[0])
    return []


def _in_doubt(emission: em.Emission, plain: Scanner) -> bool:
    """Whether the analyser may have made it: as a harmonic, the noise that attenuation brings up, or phase noise."""
    own, offset = emission.trace, plain.scan.reference or 0.0
    quiet = [t for t in plain.traces if t.stage == "background" and np.array_equal(t.x, own.x)]
    noise = [float(t.y[emission.index]) - offset for t in quiet]
    density = float(phase_noise(plain.chain, np.array([emission.frequency]))[0]) - offset
    noise.append(density + 10 * math.log10(own.rbw) + _CLEAR_OF_NOISE * (own.detector != "rms"))
    law = 20 if plain.scan.is_peak else 10
    enough = min(emission.line - _CLEAR_OF_NOISE, em.less(emission.level, emission.limit, law))
    return bool(own.problems) or max(noise) > enough


def _stop_bands(path: SignalPath) -> list[Span]:
    """Between the rows of a filter's table, wherever either row is outside its pass band."""
    tables = [element.as_correction() for element in path.elements if element.kind == "filter"]
    return [
        (low, high)
        for table in tables
        for (low, a), (high, b) in pairwise(zip(table.frequencies, table.values, strict=False))
        if max(a, b) > min(table.values) + _PASS_BAND
    ]


def _scan(bench: Bench, path: str, state: State, scan: Scan, doubted: float) -> list[Trace]:
    chain = Chain(bench, path)
    prove_by_generator(chain, float(round(doubted, -3)))  # what is left of the carrier could as well be leakage
    key(chain, state)
    scanner = Scanner(chain, scan, Positioners(bench, CABLE), strong_signal=True)
    scanner.prescan()
    scanner.finals()
    chain.carrier(state)  # the equipment is back in its place, and still transmits
    if over := scanner.over_limit():
        bench.operate(OFF)
        scanner.backgrounds(over)
    return [
        replace(
            t,
            stage="final" if t.stage == "prescan" else t.stage,
            settings={**t.settings, "path": path},
            acquisition=replace(t.acquisition, path=path),
        )
        for t in scanner.traces
    ]
