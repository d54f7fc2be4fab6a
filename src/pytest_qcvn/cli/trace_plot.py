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
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.plot import COLUMNS, Mark, Plot, Series
from pytest_qcvn.rf.text import Text, as_text
from pytest_qcvn.rf.units import Array, UnitError, convert, read_as, show, symbol

_AXES = {"Hz": Text("Frequency", "Tần số"), "s": Text("Time", "Thời gian"), "deg": Text("Angle", "Góc")}


@dataclass(frozen=True)
class Comparison:
    x: Array  # the highest point in each column of the plot
    y: Array
    limits: Array  # in the trace's unit; NaN where there is none
    unit: str
    source: str

    @property
    def worst(self) -> int:
        return int(np.nanargmin(self.limits - self.y))

    def closest(self) -> dict[str, float]:
        x, level, limit = (float(values[self.worst]) for values in (self.x, self.y, self.limits))
        return {"x": x, "level": level, "limit": limit, "margin": limit - level}

    def describe(self) -> str:
        x, level, limit, margin = self.closest().values()
        return (
            f"{show(x, 'Hz')}: {show(level, self.unit)} is {abs(margin):.1f} dB {'above' if margin < 0 else 'below'} "
            f"the limit of {show(limit, self.unit)} ({self.source})\n"
            "This is no verdict: the levels are uncorrected, and no band about the carrier is left out."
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
        raise ValueError("--limit takes a regulation, a clause and its facts, as in --limit 70 2.2.3 power=30W")
    if trace.kind != "spectrum" or not trace.unit:
        raise ValueError("--limit needs a spectrum with a unit: give --unit if the file states none")
    regulation = registry.find(words[0])
    rule = regulation.clause(words[1]).limit
    takes = inspect.signature(rule).parameters if rule else ()
    axis, centre = next((name for name in ("offset", "frequency") if name in takes and name not in facts), ""), 0.0
    if not axis:
        raise ValueError(f"clause {words[1]} has no limit that runs along the trace's frequencies: name another")
    if axis == "offset":
        if "centre" not in facts:
            raise ValueError("this limit counts from the channel's centre: add it, as in centre=61MHz")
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
        raise errors[-1] if errors else ValueError("the clause sets no limit where this trace lies")
    limits = np.array([_level(limit, trace.unit, reference) if limit else np.nan for limit in found])
    return Comparison(x, y, limits, trace.unit, f"{regulation.edition}, clause {words[1]}")


def _level(limit: Limit, unit: str, reference: str | None) -> float:
    if limit.unit in ("dB", "dBc"):
        if reference is None:
            raise ValueError("this limit is relative: add the carrier's level on this trace, as in reference=-5dBm")
        return limit.value + read_as(reference, unit)
    try:
        return convert(limit.value, limit.unit, unit)
    except UnitError:
        kinds = f"the trace is in {symbol(unit)} and the limit in {symbol(limit.unit)}"
        raise ValueError(f"{kinds}: judge it from a data sheet, which applies its signal path") from None


def save(path: Path, trace: Recorded, compared: Comparison | None, source: Path) -> None:
    from pytest_qcvn.report.svg import render

    if path.suffix.lower() != ".svg":
        raise InputError("a plot is SVG: end its name with .svg", path)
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
        raise InputError(f"cannot be written ({error.strerror}): name another", path) from None
