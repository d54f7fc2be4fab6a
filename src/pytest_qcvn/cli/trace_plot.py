"""One exported trace beside a clause's limit, for a first look: nothing is corrected and nothing is judged."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.lookup import look_up
from pytest_qcvn.rf.errors import BadValue, reason_of
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.plot import COLUMNS, Mark, Plot, Series
from pytest_qcvn.rf.text import Text, as_text, clause, join, say
from pytest_qcvn.rf.units import Array, Quantity, UnitError, convert, db, hz, read_as, symbol

_AXES = {"Hz": Text("Frequency", "Tần số"), "s": Text("Time", "Thời gian"), "deg": Text("Angle", "Góc")}


@dataclass(frozen=True)
class Comparison:
    x: Array  # the highest point in each column of the plot
    y: Array
    limits: Array  # in the trace's unit; NaN where there is none
    unit: str
    source: Text

    @property
    def worst(self) -> int:
        return int(np.nanargmin(self.limits - self.y))

    def closest(self) -> dict[str, float]:
        x, level, limit = (float(values[self.worst]) for values in (self.x, self.y, self.limits))
        return {"x": x, "level": level, "limit": limit, "margin": limit - level}

    def describe(self) -> Text:
        x, level, limit, margin = self.closest().values()
        return say(
            "{at}: {level} is {margin} {side} the limit of {limit} ({source})\n"
            "This is no verdict: the levels are uncorrected, and no band about the carrier is left out.",
            "{at}: {level} {side} {margin} so với giới hạn {limit} ({source})\n"
            "Đây không phải kết luận: các mức chưa được hiệu chỉnh, và chưa loại trừ dải quanh sóng mang.",
            at=hz(x),
            level=Quantity(level, self.unit),
            margin=db(abs(margin)),
            side=Text("above", "cao hơn") if margin < 0 else Text("below", "thấp hơn"),
            limit=Quantity(limit, self.unit),
            source=self.source,
        )


def _is_log(trace: Recorded) -> bool:
    return trace.x_unit == "Hz" and trace.x[0] >= 1e3 and bool(trace.x[-1] > 20 * trace.x[0])


def _extremes(trace: Recorded) -> tuple[Array, Array]:
    """The highest point in each column, and for a waveform the lowest too."""
    if len(trace.x) <= 2 * COLUMNS or trace.x_unit not in ("Hz", "s"):
        return trace.x, trace.y
    edges = (np.geomspace if _is_log(trace) else np.linspace)(trace.x[0], trace.x[-1], COLUMNS + 1)
    cuts = np.unique([0, *np.searchsorted(trace.x, edges[1:-1]), len(trace.x)])
    picks = (np.argmax, np.argmin) if trace.kind == "waveform" else (np.argmax,)
    kept = np.unique([a + pick(trace.y[a:b]) for a, b in pairwise(cuts) for pick in picks])
    return trace.x[kept], trace.y[kept]


def compare(trace: Recorded, words: Sequence[str]) -> Comparison:
    facts = {name: value for name, _, value in (word.partition("=") for word in words[2:])}
    if len(words) < 2 or not all(facts.values()):
        raise BadValue(
            say(
                "--limit takes a regulation, a clause and its facts, as in --limit 70 2.2.3 power=30W",
                "--limit nhận một quy chuẩn, một mục và các thông số của mục đó, ví dụ --limit 70 2.2.3 power=30W",
            )
        )
    if trace.kind != "spectrum" or not trace.unit:
        raise BadValue(
            say(
                "--limit needs a spectrum with a unit",
                "--limit cần một phổ có đơn vị",
                remedy=("give --unit if the file states none", "hãy ghi --unit nếu tệp không nêu"),
            )
        )
    regulation = registry.find(words[0])
    rule = regulation.clause(words[1]).limit
    takes = inspect.signature(rule).parameters if rule else ()
    axis, centre = next((name for name in ("offset", "frequency") if name in takes and name not in facts), ""), 0.0
    if not axis:
        raise BadValue(
            say(
                "clause {clause} has no limit that runs along the trace's frequencies",
                "mục {clause} không có giới hạn theo tần số của vết",
                remedy=("name another", "hãy chọn mục khác"),
                clause=words[1],
            )
        )
    if axis == "offset":
        if "centre" not in facts:
            raise BadValue(
                say(
                    "this limit counts from the channel's centre",
                    "giới hạn này tính từ tâm kênh",
                    remedy=("add it, as in centre=61MHz", "hãy bổ sung, ví dụ centre=61MHz"),
                )
            )
        centre = read_as(facts.pop("centre"), "Hz")
    reference, (x, y) = facts.pop("reference", None), _extremes(trace)
    found: list[Limit | None] = []
    errors = []
    for frequency in x.tolist():
        try:
            found.append(look_up(words[0], words[1], {**facts, axis: frequency - centre}))
        except ValueError as error:  # outside the clause's range, unless it is so everywhere
            found.append(None)
            errors.append(error)
    if not any(found):
        raise (
            errors[-1]
            if errors
            else BadValue(
                say("the clause sets no limit where this trace lies", "mục này không đặt giới hạn trong dải của vết")
            )
        )
    limits = np.array([_level(limit, trace.unit, reference) if limit else np.nan for limit in found])
    return Comparison(x, y, limits, trace.unit, join([as_text(regulation.edition), clause(words[1])], ", "))


def _level(limit: Limit, unit: str, reference: str | None) -> float:
    if limit.unit in ("dB", "dBc"):
        if reference is None:
            raise BadValue(
                say(
                    "this limit is relative",
                    "giới hạn này là tương đối",
                    remedy=(
                        "add the carrier's level on this trace, as in reference=-5dBm",
                        "hãy bổ sung mức sóng mang trên vết, ví dụ reference=-5dBm",
                    ),
                )
            )
        return limit.value + read_as(reference, unit)
    try:
        return convert(limit.value, limit.unit, unit)
    except UnitError:
        raise BadValue(
            say(
                "the trace is in {own} and the limit in {limit}",
                "vết tính theo {own} còn giới hạn theo {limit}",
                remedy=(
                    "judge it from a data sheet, which applies its signal path",
                    "hãy đánh giá bằng bảng số liệu, nơi có áp dụng đường tín hiệu",
                ),
                own=symbol(unit),
                limit=symbol(limit.unit),
            )
        ) from None


def save(path: Path, trace: Recorded, compared: Comparison | None, source: Path) -> None:
    from pytest_qcvn.report.svg import render

    if path.suffix.lower() != ".svg":
        raise InputError(
            say(
                "a plot is SVG",
                "đồ thị có dạng SVG",
                remedy=("end its name with .svg", "hãy đặt tên kết thúc bằng .svg"),
            ),
            path,
        )
    x, y = _extremes(trace)
    drawn, marks = [Series("trace", tuple(x.tolist()), tuple(y.tolist()))], []
    if compared:
        known = np.flatnonzero(~np.isnan(compared.limits))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            drawn.append(Series("limit", tuple(compared.x[run].tolist()), tuple(compared.limits[run].tolist())))
        marks.append(Mark(float(compared.x[compared.worst]), float(compared.y[compared.worst]), "1"))
    plot = Plot(
        title=as_text(f"{source.name}: {trace.name}"),
        x_label=_AXES.get(trace.x_unit, as_text("x")),
        x_unit=trace.x_unit,
        y_unit=trace.unit,
        x_range=(float(trace.x.min()), float(trace.x.max())),
        series=tuple(drawn),
        log_x=_is_log(trace),
        marks=tuple(marks),
    )
    try:
        path.write_text(render(plot, stamp="SIMULATED" if trace.simulated else ""), encoding="utf-8")
    except OSError as error:
        raise InputError(
            say(
                "cannot be written ({why})",
                "không ghi được ({why})",
                remedy=("name another", "hãy chọn tên khác"),
                why=reason_of(error),
            ),
            path,
        ) from None
