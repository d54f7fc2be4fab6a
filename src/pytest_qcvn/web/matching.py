"""Which observation an exported file seems to be, from its range, bandwidth, carrier, level and name."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.state import UNMODULATED, State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import hz
from pytest_qcvn.sources.datasheet.stand_ins import Request
from pytest_qcvn.sources.datasheet.suggested_sweeps import suggested_sweeps

_STANDS_OUT = 30.0  # dB over the trace's floor: a carrier
_NEAR_RATED = 6.0  # dB
_CLEARLY_BETTER = 1.0  # points by which the best must lead


@dataclass(frozen=True)
class Match:
    name: str
    points: float
    because: tuple[Text, ...]
    against: tuple[Text, ...]


def matches(file: str, trace: Recorded, requests: Iterable[Request], paths: Mapping[str, SignalPath]) -> list[Match]:
    """The observations that it could be, the likeliest first."""
    found = (_match(file, trace, request, paths) for request in requests)
    return sorted((match for match in found if match), key=lambda match: -match.points)


def suggestion(found: list[Match]) -> Match | None:
    """None where it is doubtful: another fits as well, or something speaks against the best."""
    leads = len(found) == 1 or (len(found) > 1 and found[0].points - found[1].points >= _CLEARLY_BETTER)
    return found[0] if leads and not found[0].against else None


def _match(file: str, trace: Recorded, request: Request, paths: Mapping[str, SignalPath]) -> Match | None:
    need, clues = request.need, list(_name_clues(file, request.name))
    if issubclass(need.kind, Waveform) and trace.kind == "waveform":
        clues.append((1.0, Text("it is no spectrum", "không phải là phổ")))
    elif need.scan and trace.kind == "spectrum" and trace.unit not in ("dB/m", "dBS/m", "dB"):
        low, high = float(trace.x[0]), float(trace.x[-1])
        start, stop = min(band.start for band in need.scan.bands), max(band.stop for band in need.scan.bands)
        if min(high, stop) - max(low, start) <= 0.01 * (high - low) or high - low > 20 * (stop - start):
            return None
        clues += [*_sweep_clues(trace, request), *_carrier_clues(trace, request, paths.get(need.setup))]
    else:
        return None
    because, against = (tuple(text for points, text in clues if sign * points > 0) for sign in (1, -1))
    return Match(request.name, sum(points for points, _ in clues), because, against)


def _name_clues(file: str, name: str) -> Iterable[tuple[float, Text]]:
    def words(text: str) -> set[str]:
        return set(re.findall(r"\d+(?:\.\d+)?|[a-z]{3,}", re.sub("[kmg]hz", " ", fold(text))))

    if shared := sorted(words(file.rpartition("/")[2].rpartition(".")[0] or file) & words(name)):
        yield len(shared), say("its name has {w}", "tên tệp có {w}", w=", ".join(shared))


def _sweep_clues(trace: Recorded, request: Request) -> Iterable[tuple[float, Text]]:
    scan, (low, high) = request.need.scan, (float(trace.x[0]), float(trace.x[-1]))
    assert scan is not None
    slack = 0.02 * (high - low)
    sweeps = [s for s in suggested_sweeps(scan, request.state) if abs(s.start - low) <= slack >= abs(s.stop - high)]
    if sweeps:
        yield 2.0, Text("its range is one that the scan needs", "dải quét đúng với dải cần đo")
    widths = [sweep.rbw for sweep in sweeps] or [b.rbw for b in scan.bands if b.start < high and b.stop > low]
    if trace.rbw and any(math.isclose(trace.rbw, rbw, rel_tol=0.05) for rbw in widths):
        yield 1.0, say("RBW {b}", "RBW {b}", b=hz(trace.rbw))
    if trace.unit.endswith("/m") and request.need.setup == "conducted":
        yield -5.0, Text("it is a field strength", "đây là cường độ trường")


def _carrier_clues(trace: Recorded, request: Request, path: SignalPath | None) -> Iterable[tuple[float, Text]]:
    state, top = request.state, int(np.argmax(trace.y))
    if state is None or not state.frequency or len(trace.x) < 10:
        return
    at, spacing = float(trace.x[top]), float(np.diff(trace.x).max())
    stands_out = trace.y[top] > np.percentile(trace.y, 10) + _STANDS_OUT
    reach = spacing + (trace.rbw or 0) + state.bandwidth
    spans_it = trace.x[0] <= state.frequency <= trace.x[-1]
    if state.mode != "operating":
        if stands_out and abs(at - state.frequency) <= reach:
            yield (
                -3.0,
                Text("it shows the carrier, which this state has not", "có sóng mang, mà trạng thái này không có"),
            )
    elif stands_out and abs(at - state.frequency) <= reach:
        yield 3.0, say("its carrier is at {f}", "sóng mang ở {f}", f=hz(state.frequency))
        yield from _width_clues(trace, state, top)
        yield from _level_clues(trace, state, top, path)
    elif stands_out and spans_it and request.need.setup == "conducted":
        yield -4.0, say("its highest signal is at {f}", "tín hiệu cao nhất ở {f}", f=hz(at))


def _width_clues(trace: Recorded, state: State, top: int) -> Iterable[tuple[float, Text]]:
    """Only a filter much narrower than the emission shows whether it is modulated."""
    if not trace.rbw or state.modulation is None or trace.rbw > state.bandwidth / 10:
        return
    within = trace.x[trace.y > trace.y[top] - 20]
    is_wide = within[-1] - within[0] > 5 * trace.rbw + 2 * float(np.diff(trace.x).max())
    said = (
        Text("it is modulated", "có điều chế") if is_wide else Text("it is a bare carrier", "sóng mang không điều chế")
    )
    yield (2.0 if is_wide != (state.modulation == UNMODULATED) else -2.0), said


def _level_clues(trace: Recorded, state: State, top: int, path: SignalPath | None) -> Iterable[tuple[float, Text]]:
    if path is None or state.power is None or not path.unit == trace.unit == "dBm":
        return
    corrections = [
        correction for correction in path.corrections() if correction.covers(state.frequency, state.frequency)
    ]
    level = float(trace.y[top]) + sum(correction.at(state.frequency) for correction in corrections)
    if abs(level - state.power) <= _NEAR_RATED:
        yield 1.0, Text("through this path it has the rated power", "qua đường này có công suất danh định")
