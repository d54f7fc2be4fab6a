"""A data sheet's files and finals as traces that claim no more than was measured."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from pytest_qcvn.files.datasheet.model import Final, Levels, TraceFile
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.acquisition import Acquisition, stated_in
from pytest_qcvn.rf.corrections import Correction, constant, covered_by_all
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Scan, subtract
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import hz, symbol
from pytest_qcvn.sources.datasheet import typed_finals
from pytest_qcvn.sources.datasheet.cutting import by_range, holes, is_sweep, part_of, within
from pytest_qcvn.sources.datasheet.levels import Route, unstated, wrong_kind

_MOST_SPOTS = 2000  # single readings in one scan: each is compared with the others, so more would take minutes
_RBW = Text("its resolution bandwidth", "băng thông phân giải")
_DETECTOR = Text("a detector that can be judged", "bộ tách sóng dùng được để đánh giá")


@dataclass
class Traces:
    """Those of one scan, gathered file by file."""

    route: Route
    scan: Scan | None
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
        if item.covers is None and not is_sweep(whole, recorded):
            _refuse_too_many(len(self.spots) + len(x))
            parts = [part_of(whole, i, i + 1) for i in range(len(x))]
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
        cuts = sorted({0, *recorded.breaks, *([] if item.covers else holes(x, whole.rbw)), len(x)})
        parts = [whole] if len(cuts) == 2 else [part_of(whole, start, stop) for start, stop in pairwise(cuts)]
        self.sweeps += self._kept(parts, recorded, item.path)

    def _kept(self, parts: list[Trace], recorded: Recorded, path: str) -> list[Trace]:
        kept = [trace for part in parts for ranged in by_range(part, recorded) for trace in self._valid(ranged)]
        self.by_path.setdefault(self.route.name(path), []).extend(kept)
        return kept

    def add_finals(self, finals: Sequence[Final]) -> None:
        """After the files, since each is compared with their sweeps."""
        _refuse_too_many(len(finals))
        for final in finals:
            self._add_final(final)

    def _add_final(self, final: Final) -> None:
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
        yield from within(trace, covered_by_all(trace.corrections, start, stop))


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


def _refuse_too_many(spots: int) -> None:
    if spots > _MOST_SPOTS:
        raise Inconclusive(
            say(
                "a scan may have {n} single readings, and this has more",
                "mỗi phép quét chỉ được có {n} số đo rời rạc",
                remedy=("keep those nearest to the limit", "hãy giữ lại các số đo gần giới hạn nhất"),
                n=_MOST_SPOTS,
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
