"""A scan from a data sheet's files and finals, as traces that claim no more than was measured."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import get_args

import numpy as np

from pytest_qcvn.files.datasheet.model import Entry, Final, TraceFile
from pytest_qcvn.files.datasheet.trace_files import Loaded
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.recorded import HOLDS_MINIMUM, Recorded
from pytest_qcvn.methods.scanning.scanner import NEAR_LIMIT
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.corrections import constant
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Detector, Spectrum, Trace
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, as_text, join, say
from pytest_qcvn.rf.units import Array, hz, symbol
from pytest_qcvn.sources.datasheet.levels import Route, is_estimate, unstated, wrong_kind

FEWEST_SWEPT = 20  # points; fewer that lie far apart are separate readings
HOLE = 4.0  # a step so many times its neighbours is a span that was left out
CARRIER_CLEAR = 15.0  # dB above a trace's floor
_RBW = Text("its resolution bandwidth", "băng thông phân giải")
_DETECTOR = Text("a detector that can be judged", "bộ tách sóng dùng được để đánh giá")
_UNPROVED = Text(
    "no trace shows the carrier, so nothing proves the signal path: add one that does, "
    "or check the path with a known signal and add `proved: yes`",
    "không vết phổ nào có sóng mang, nên chưa chứng minh được đường tín hiệu: hãy thêm vết phổ có sóng mang, "
    "hoặc kiểm tra bằng tín hiệu đã biết rồi thêm `proved: yes`",
)


def spectrum_of(entry: Entry, loaded: Loaded, route: Route, state: State | None) -> Spectrum:
    scan = route.need.scan
    builder = _Builder(route, scan, [], [], [])
    for item, traces in loaded:
        builder.add_file(item, _choose(item, traces, scan))
    for final in entry.finals:
        builder.add_final(final)
    found = builder.traces()
    if not found:
        raise Inconclusive(join(builder.gap_reasons))
    found = _doubt_estimates(found, scan) if scan else found
    unproved = scan is not None and not entry.proved and not _shows_signal(found, scan, state)
    return Spectrum(
        unit=route.need.unit,
        traces=found,
        gap_reasons=tuple(dict.fromkeys(builder.gap_reasons)),
        problems=(_UNPROVED,) if unproved else (),
    )


def _doubt_estimates(traces: tuple[Trace, ...], scan: Scan) -> tuple[Trace, ...]:
    """An e.r.p. worked out from a field strength decides nothing near the limit."""
    near: dict[Trace, list[Text]] = {}
    for emission in em.emissions(traces, scan, 8) if any(is_estimate(t.corrections) for t in traces) else ():
        if emission.margin < NEAR_LIMIT and is_estimate(emission.trace.corrections):
            near.setdefault(emission.trace, []).append(as_text(hz(emission.frequency)))
    ask = (
        "the e.r.p. at {f} is only estimated from the field: substitute it, and add its value under `finals`",
        "e.r.p. tại {f} mới chỉ ước tính từ cường độ trường: hãy đo thay thế rồi thêm giá trị vào mục `finals`",
    )
    return tuple(
        replace(trace, problems=(*trace.problems, say(*ask, f=join(near[trace][:6])))) if trace in near else trace
        for trace in traces
    )


def _choose(item: TraceFile, traces: list[Recorded], scan: Scan | None) -> Recorded:
    """Of a receiver's traces, the one with the clause's detector if it is fine enough, or else the peak."""
    for detector in (scan.detector if scan else None, "peak"):
        fitting = [trace for trace in traces if detector and trace.known_detector == detector]
        coarse = (len(t.x) > 1 and t.rbw and np.diff(t.x).max() > 0.505 * t.rbw for t in fitting)
        if fitting and (detector == "peak" or item.stage == "final" or not any(coarse)):
            traces = fitting
            break
    if len(traces) > 1:
        names = ", ".join(trace.name for trace in traces)
        raise unstated(item.file, "trace", say("which trace is meant ({n})", "vết nào cần dùng ({n})", n=names))
    return traces[0]


@dataclass
class _Builder:
    route: Route
    scan: Scan | None
    sweeps: list[Trace]
    spots: list[Trace]  # of one point each
    gap_reasons: list[Text]

    def add_file(self, item: TraceFile, recorded: Recorded) -> None:
        detector = recorded.known_detector
        if recorded.kind != "spectrum":
            axis = say("a trace against {u}", "vết theo {u}", u=symbol(recorded.x_unit))
            raise Inconclusive(say("{f} is {a}, not a spectrum", "{f} là {a}, không phải phổ", f=item.file, a=axis))
        if recorded.uncalibrated and item.offset is None:
            raise unstated(item.file, "offset", Text("what turns its levels into a unit", "độ lệch để quy đổi mức"))
        if not recorded.unit:
            raise unstated(item.file, "unit", Text("the unit of its levels", "đơn vị của mức"))
        if not recorded.rbw and not recorded.bandwidths:
            raise unstated(item.file, "rbw", _RBW)
        if detector is None:
            raise unstated(item.file, "detector", _DETECTOR)
        order = np.argsort(recorded.x, kind="stable") if item.stage != "prescan" else slice(None)
        x, y = recorded.x[order], recorded.y[order]
        raw, unit, corrections = self.route.levels(
            item.file,
            y,
            recorded.unit,
            item.corrected,
            item.path,
            recorded.included,
            may_estimate=item.stage != "final",
        )
        whole = Trace(
            x=x,
            raw=raw,
            raw_unit=unit,
            rbw=recorded.rbw or 0.0,
            detector=detector,
            corrections=(*([constant("offset", item.offset)] if item.offset else ()), *corrections),
            stage=item.stage,
            covers=item.covers,
            stepped=recorded.stepped,
            settings={"file": item.file, **item.settings},
            problems=tuple(filter(None, (item.problem, self._mode_problem(item, recorded)))),
        )
        if item.covers is None and not _is_sweep(whole, recorded):
            parts = [_part(whole, i, i + 1) for i in range(len(x))]
            self.spots += [
                spot for part in parts for ranged in _by_range(part, recorded) for spot in self._valid(ranged)
            ]
            if item.stage == "prescan":
                reason = say("{f} holds separate readings, not a sweep", "{f} chỉ có các số đo rời rạc", f=item.file)
                self.gap_reasons.append(reason)
            return
        cuts = sorted({0, *recorded.breaks, *([] if item.covers else _holes(x, whole.rbw)), len(x)})
        parts = [whole] if len(cuts) == 2 else [_part(whole, start, stop) for start, stop in pairwise(cuts)]
        self.sweeps += [
            trace for part in parts for ranged in _by_range(part, recorded) for trace in self._valid(ranged)
        ]

    def _mode_problem(self, item: TraceFile, recorded: Recorded) -> Text | None:
        pulsed = self.scan is not None and self.scan.detector in ("peak", "quasi-peak")
        if re.search(HOLDS_MINIMUM + ("|aver|avg" if pulsed else ""), fold(recorded.mode)):
            return say(
                "{f} was taken in the trace mode {m}, which reads too low: use max hold or clear/write",
                "{f} được đo ở chế độ vết {m} nên đọc thấp: hãy dùng max hold hoặc clear/write",
                f=item.file,
                m=recorded.mode,
            )
        return None

    def add_final(self, final: Final) -> None:
        subject, typed = str(hz(final.frequency)), final.value or final.reading
        assert typed is not None
        if final.rbw is None or final.detector is None:
            raise unstated(subject, "detector", _DETECTOR) if final.rbw else unstated(subject, "rbw", _RBW)
        if not typed[0].unit:
            raise wrong_kind(subject, "", self.route.need.unit)
        level, corrected = np.array([typed[0].value]), final.value is not None
        raw, unit, corrections = self.route.levels(subject, level, typed[0].unit, corrected, final.path)
        spot = Trace(
            x=np.array([final.frequency]),
            raw=raw,
            raw_unit=unit,
            rbw=final.rbw,
            detector=final.detector,
            corrections=corrections,
            stage="final",
            settings=final.settings,
        )
        self.spots += self._valid(spot)

    def _valid(self, trace: Trace) -> Iterator[Trace]:
        """The part that every correction table covers; none is extrapolated."""
        for correction in trace.corrections:
            if not correction.covers(float(trace.x[0]), float(trace.x[-1])):
                shortfall = correction.shortfall(float(trace.x[0]), float(trace.x[-1]))
                if len(trace.x) == 1 and trace.stage == "final":
                    raise shortfall
                self.gap_reasons.append(shortfall.reason)
                first, last = _between(trace.x, correction.frequencies[0], correction.frequencies[-1])
                if first == last:
                    return
                trace = _part(trace, first, last)
        yield trace

    def traces(self) -> tuple[Trace, ...]:
        """In the order in which they replace each other: prescans, final sweeps, then single readings."""
        prescans = [trace for trace in self.sweeps if trace.stage == "prescan"]
        placed = [trace for trace in self.sweeps if trace.stage == "final" and trace.covers]
        swept = sorted((t for t in self.sweeps if t.stage == "final" and not t.covers), key=_coarsest_first)
        # A second polarisation or position does not undo the first.
        again = [
            replace(trace, stage="prescan")
            for place, trace in enumerate(swept)
            if any(_coarsest_first(t) == _coarsest_first(trace) and _overlap(t, trace) for t in swept[place + 1 :])
        ]
        spots = sorted((t for t in self.spots if t.stage != "background"), key=lambda t: float(t.y[0]))
        loose = [self._placed(spot, []) for spot in spots if spot.stage == "prescan"]
        finals = [self._placed(spot, prescans) for spot in self._deciding([s for s in spots if s.stage == "final"])]
        quiet = [trace for trace in (*self.sweeps, *self.spots) if trace.stage == "background"]
        return (*prescans, *loose, *placed, *swept, *again, *finals, *quiet)

    def _deciding(self, spots: list[Trace]) -> list[Trace]:
        """Readings with the clause's own detector come last, and the highest last of all."""
        return sorted(spots, key=lambda spot: self.scan is not None and spot.detector == self.scan.detector)

    def _placed(self, spot: Trace, prescans: list[Trace]) -> Trace:
        """A final stands for the whole of a prescan's peak only if it was taken on top of it."""
        at = float(spot.x[0])
        around = [trace for trace in prescans if trace.x[0] <= at + spot.rbw and at - spot.rbw <= trace.x[-1]]
        reach = max((em.SKIRT * max(t.rbw, spot.rbw) + t.spacing for t in around), default=0.0)
        if not around or not all(_is_on_top(trace, at, reach) for trace in around):
            reach = spot.rbw / 4
        piece = next((p for p in self.scan.pieces if p.start <= at <= p.stop), None) if self.scan else None
        low, high = (piece.start, piece.stop) if piece else (at, at)
        return replace(spot, covers=(max(at - reach, low), min(at + reach, high)))


def _between(x: Array, low: float, high: float) -> tuple[int, int]:
    return int(np.searchsorted(x, low)), int(np.searchsorted(x, high, "right"))


def _part(trace: Trace, first: int, last: int) -> Trace:
    x = trace.x[first:last]
    covers = trace.covers and (max(trace.covers[0], float(x[0])), min(trace.covers[1], float(x[-1])))
    return replace(trace, x=x, raw=trace.raw[first:last], covers=covers)


def _by_range(trace: Trace, recorded: Recorded) -> Iterator[Trace]:
    """A receiver's scan, cut where its bandwidth changes."""
    if trace.rbw:
        yield trace
    for start, stop, rbw in () if trace.rbw else recorded.bandwidths:
        first, last = _between(trace.x, start, stop)
        if first < last:
            yield replace(_part(trace, first, last), rbw=rbw)


def _is_sweep(trace: Trace, recorded: Recorded) -> bool:
    steps = np.diff(trace.x)
    if len(steps) and trace.spacing <= trace.rbw:
        return True
    if len(trace.x) < FEWEST_SWEPT:
        return False
    # A sweep's steps are alike, or grow smoothly; those of a list of peaks do not.
    alike = np.abs(np.diff(steps)) <= 0.25 * steps[1:]
    return bool(recorded.bandwidths) or bool(alike.mean() > 0.8)


def _holes(x: Array, rbw: float) -> list[int]:
    steps = np.diff(x)
    beside = np.maximum(np.concatenate(([0.0], steps[:-1])), np.concatenate((steps[1:], [0.0])))
    found: list[int] = (np.flatnonzero((steps > HOLE * beside) & (steps > rbw)) + 1).tolist()
    return found


def _coarsest_first(trace: Trace) -> tuple[int, float]:
    return get_args(Detector).index(trace.detector), -trace.rbw


def _overlap(one: Trace, other: Trace) -> bool:
    return one.span[0] < other.span[1] and other.span[0] < one.span[1]


def _is_on_top(prescan: Trace, at: float, reach: float) -> bool:
    near = prescan.rbw / 2 + prescan.spacing
    close, wide = (prescan.y[slice(*_between(prescan.x, at - half, at + half))] for half in (near, reach))
    return len(close) > 0 and bool(close.max() >= wide.max())


def _shows_signal(traces: tuple[Trace, ...], scan: Scan, state: State | None) -> bool:
    """An unplugged cable shows no emission: the carrier, or an excess, shows that it was plugged in."""
    if state is not None and state.mode == "operating":
        for trace in traces:
            half = max(state.bandwidth / 2, trace.rbw) + trace.spacing
            near = trace.raw[slice(*_between(trace.x, state.frequency - half, state.frequency + half))]
            heard = len(near) > 0 and near.max() > np.percentile(trace.raw, 25) + CARRIER_CLEAR
            if heard and trace.stage != "background":
                return True
    return any(emission.margin < 0 for emission in em.emissions(traces, scan, 1))
