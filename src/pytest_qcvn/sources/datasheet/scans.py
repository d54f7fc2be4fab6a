"""A scan from a data sheet's files and finals, as traces that claim no more than was measured."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from pytest_qcvn.files.datasheet.model import Entry, Final, Levels, TraceFile
from pytest_qcvn.files.datasheet.trace_files import Loaded
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.acquisition import Acquisition, stated_in
from pytest_qcvn.rf.corrections import Correction, constant, covered_by_all
from pytest_qcvn.rf.emissions import least_margin
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Scan, subtract
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import Array, hz, symbol
from pytest_qcvn.sources.datasheet import typed_finals
from pytest_qcvn.sources.datasheet.levels import Route, unstated, wrong_kind
from pytest_qcvn.verdict.consistency.noise_floors import not_corrected
from pytest_qcvn.verdict.consistency.sighting import sightings

FEWEST_SWEPT = 20  # points; fewer that lie far apart are separate readings
MOST_SPOTS = 2000  # single readings in one scan: each is compared with the others, so more would take minutes
HOLE = 4.0  # a step so many times its neighbours is a span that was left out
_RBW = Text("its resolution bandwidth", "băng thông phân giải")
_DETECTOR = Text("a detector that can be judged", "bộ tách sóng dùng được để đánh giá")


def spectrum_of(entry: Entry, loaded: Loaded, route: Route, state: State | None) -> Spectrum:
    scan = route.need.scan
    builder = _Builder(route, scan, state)
    for item, traces in loaded:
        corrected = route.sheet.stated_once("corrected", entry, route.name(item.path))
        builder.add_file(item, _choose(item, traces, scan), corrected if item.corrected is None else item.corrected)
    _refuse_too_many(len(entry.finals))
    for final in entry.finals:
        builder.add_final(final)
    found = (*builder.sweeps, *builder.spots)
    if not found:
        raise Inconclusive(join(builder.gap_reasons))
    if other := next((level.unit for _, level in entry.phase_noise if level.unit != route.need.unit), None):
        raise wrong_kind("phase_noise", other, route.need.unit)
    ambients = (*entry.ambients, *(route.sheet.ambients if route.need.medium == "air" else ()))
    doubts = [text for path, traces in builder.by_path.items() for text in not_corrected(traces, path)]
    if scan:
        doubts += (*_unproved(entry, loaded, route, builder, state), *_outside(entry.finals, scan))
    used = (route.sheet.instruments[name] for name in entry.instruments or route.sheet.instruments)
    stated = [instrument for instrument in used if instrument.states_figures]
    facts = stated[0].noted_in(route.need.facts) if stated else route.need.facts
    return Spectrum(
        unit=route.need.unit,
        slowest_period=entry.slowest_period,
        phase_noise=tuple(sorted((frequency, level.value) for frequency, level in entry.phase_noise)),
        known_ambients=tuple(ambient.span for ambient in ambients),
        traces=found,
        facts=replace(facts, below_free_space=tuple(sorted(entry.below_free_space))),
        remarks=tuple(_on_the_labs_word(found, route)),
        gap_reasons=tuple(dict.fromkeys(builder.gap_reasons)),
        gap_places=tuple(dict.fromkeys(builder.gap_places)),
        reservations=tuple(doubts),
    )


def _on_the_labs_word(traces: Sequence[Trace], route: Route) -> Iterator[Text]:
    """The settings that the assessor would have used, and that some sweep does not state."""
    taken, facts = [trace.acquisition for trace in traces if len(trace.x) > 1], route.need.facts
    unstated_settings = {
        Text("video bandwidth", "băng thông video"): any(each.vbw is None for each in taken),
        Text("input attenuation", "suy hao đầu vào"): facts.carriers
        and any(each.attenuation is None for each in taken),
        Text("time on each frequency", "thời gian tại mỗi tần số"): any(each.sweep_time is None for each in taken),
        Text("polarisation", "phân cực"): facts.polarisations and any(each.polarisation is None for each in taken),
    }
    if settings := join((name for name, unstated_ in unstated_settings.items() if unstated_), ", "):
        yield say(
            "the laboratory answers for these settings, which not every trace states: {s}",
            "phòng thử nghiệm chịu trách nhiệm về các thông số sau, do không phải vết phổ nào cũng ghi: {s}",
            s=settings,
        )


def _acquisition(item: TraceFile, recorded: Recorded) -> Acquisition:
    """What the file states outranks what the sheet says of it."""
    typed = replace(stated_in(item.settings), file=item.file, path=item.path)
    in_file = {
        "vbw": recorded.vbw,
        "attenuation": recorded.attenuation,
        "preamplifier": recorded.preamplifier,
        "sweep_time": recorded.dwell * len(recorded.x) if recorded.dwell else recorded.sweep_time,
        "sweeps": recorded.sweeps,
        "mode": recorded.trace_mode,
        "analyzer": recorded.model,
    }
    stated: dict[str, Any] = {key: value for key, value in in_file.items() if value is not None}
    return replace(typed, **stated)


def _substitution(item: TraceFile, corrections: Sequence[Correction]) -> tuple[Correction, ...]:
    if item.substitution is None:
        return ()
    if not any(correction.kind == "estimate" for correction in corrections):
        raise Inconclusive(
            say(
                "{f} states a `substitution`, but its levels are no e.r.p. estimated from a field",
                "{f} có ghi `substitution`, nhưng mức của nó không phải e.r.p. ước tính từ cường độ trường",
                remedy=("remove the key, or give the levels as read", "hãy bỏ khóa này, hoặc ghi mức như đã đọc"),
                f=item.file,
            )
        )
    return (constant("substitution", item.substitution, "substitution"),)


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
    state: State | None
    sweeps: list[Trace] = field(default_factory=list)
    spots: list[Trace] = field(default_factory=list)  # of one point each
    gap_reasons: list[Text] = field(default_factory=list)
    gap_places: list[tuple[Text, float, float]] = field(default_factory=list)
    by_path: dict[str, list[Trace]] = field(default_factory=dict)

    def add_file(self, item: TraceFile, recorded: Recorded, corrected: bool | None) -> None:
        detector = recorded.known_detector
        _refuse_unknown_detector(item.file, item)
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
            corrected,
            item.path,
            recorded.included,
            may_estimate=True,
        )
        corrections += _substitution(item, corrections)
        whole = Trace(
            x=x,
            raw=raw,
            raw_unit=unit,
            rbw=recorded.rbw or 0.0,
            detector=detector,
            corrections=(*([constant("offset", item.offset, "unit")] if item.offset else ()), *corrections),
            stage=item.stage,
            covers=item.covers,
            stepped=recorded.stepped,
            settings={"file": item.file, **item.settings},
            acquisition=_acquisition(item, recorded),
            included=None if item.offset else self.route.included(unit, item.path, corrected, recorded.included),
            problems=(item.problem,) if item.problem else (),
        )
        if item.covers is None and not _is_sweep(whole, recorded):
            _refuse_too_many(len(self.spots) + len(x))
            parts = [_part(whole, i, i + 1) for i in range(len(x))]
            self.spots += self._kept(parts, recorded, item.path)
            if item.stage == "prescan":
                reason = say("{f} holds separate readings, not a sweep", "{f} chỉ có các số đo rời rạc", f=item.file)
                self.gap_reasons.append(reason)
            return
        if recorded.breaks and item.stage == "prescan":
            self.gap_reasons.append(
                say(
                    "{f} has no level after {at}; places without one: {count}",
                    "{f} không có mức sau {at}; số chỗ thiếu: {count}",
                    remedy=("add a sweep that covers them", "hãy bổ sung một lần quét phủ các chỗ đó"),
                    f=item.file,
                    at=hz(float(x[recorded.breaks[0] - 1])),
                    count=len(recorded.breaks),
                )
            )
            self.gap_places += ((self.gap_reasons[-1], float(x[at - 1]), float(x[at])) for at in recorded.breaks)
        cuts = sorted({0, *recorded.breaks, *([] if item.covers else _holes(x, whole.rbw)), len(x)})
        parts = [whole] if len(cuts) == 2 else [_part(whole, start, stop) for start, stop in pairwise(cuts)]
        self.sweeps += self._kept(parts, recorded, item.path)

    def _kept(self, parts: list[Trace], recorded: Recorded, path: str) -> list[Trace]:
        kept = [trace for part in parts for ranged in _by_range(part, recorded) for trace in self._valid(ranged)]
        self.by_path.setdefault(self.route.name(path), []).extend(kept)
        return kept

    def add_final(self, final: Final) -> None:
        subject, typed = str(hz(final.frequency)), final.value or final.reading
        assert typed is not None
        _refuse_unknown_detector(subject, final)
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
            acquisition=replace(stated_in(final.settings), path=final.path),
            included=self.route.included(unit, final.path, corrected),
        )
        kept = [typed_finals.checked(t, self.sweeps, self.scan) if self.scan else t for t in self._valid(spot)]
        self.spots += kept
        self.by_path.setdefault(self.route.name(final.path), []).extend(kept)

    def _valid(self, trace: Trace) -> Iterator[Trace]:
        """The parts that every correction table covers; none is extrapolated."""
        start, stop = float(trace.x[0]), float(trace.x[-1])
        too_short = [c for c in trace.corrections if not c.covers(start, stop)]
        if not too_short:
            yield trace
            return
        if len(trace.x) == 1 and trace.stage == "final":
            raise too_short[0].shortfall(start, stop)
        for table in too_short:
            for span in subtract((start, stop), table.covered(start, stop)) or [(start, stop)]:
                self.gap_reasons.append(reason := table.shortfall(*span).reason)
                self.gap_places.append((reason, *span))
        for low, high in covered_by_all(trace.corrections, start, stop):
            first, last = _between(trace.x, low, high)
            if first < last:
                yield _part(trace, first, last)


def _refuse_too_many(spots: int) -> None:
    if spots > MOST_SPOTS:
        raise Inconclusive(
            say(
                "a scan may have {n} single readings, and this has more",
                "mỗi phép quét chỉ được có {n} số đo rời rạc",
                remedy=("keep those nearest to the limit", "hãy giữ lại các số đo gần giới hạn nhất"),
                n=MOST_SPOTS,
            )
        )


def _refuse_unknown_detector(subject: str, stated: Levels) -> None:
    if stated.unknown_detector:
        raise Inconclusive(
            say(
                "the detector of {s}, “{d}”, is not known",
                "không rõ bộ tách sóng “{d}” của {s}",
                remedy=(
                    "write peak, quasi-peak, rms, average or sample",
                    "hãy ghi đỉnh, cận đỉnh, hiệu dụng, trung bình hoặc lấy mẫu",
                ),
                s=subject,
                d=stated.unknown_detector,
            )
        )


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


def _unproved(entry: Entry, loaded: Loaded, route: Route, builder: _Builder, state: State | None) -> Iterator[Text]:
    """An unplugged cable shows no emission: the carrier, or an excess, shows that a path was plugged in."""
    assert builder.scan is not None
    for path in dict.fromkeys(route.name(item.path) for item, _ in loaded if item.stage == "prescan") or [route.name()]:
        traces = [trace for trace in builder.by_path.get(path, ()) if trace.stage != "background"]
        seen = sightings(traces, state) if state and state.mode == "operating" else []
        if route.sheet.stated_once("proved", entry, path) or any(found.is_clear for found in seen):
            continue
        if not any(least_margin(trace, builder.scan) < 0 for trace in traces):
            yield say(
                "no trace through the path `{p}` shows the carrier, so nothing proves the signal path",
                "không vết phổ nào qua đường `{p}` có sóng mang, nên chưa chứng minh được đường tín hiệu",
                remedy=(
                    "add one that does, or check the path with a known signal and add `proved: yes` to it",
                    "hãy thêm vết phổ có sóng mang, hoặc kiểm tra bằng tín hiệu đã biết rồi thêm `proved: yes` "
                    "cho đường này",
                ),
                p=path,
            )


def _outside(finals: Sequence[Final], scan: Scan) -> Iterator[Text]:
    """A typed final that would be passed over. Most often its frequency has the wrong unit."""
    low, high = min(band.start for band in scan.bands), max(band.stop for band in scan.bands)
    for final in finals:
        if not low <= final.frequency <= high:
            yield say(
                "the final at {f} is outside this scan, {a} to {b}",
                "số đo cuối tại {f} nằm ngoài dải quét từ {a} đến {b}",
                remedy=(
                    "correct its frequency, or move it to its own scan",
                    "hãy sửa tần số, hoặc chuyển sang đúng phép quét",
                ),
                f=hz(final.frequency),
                a=hz(low),
                b=hz(high),
            )
