"""The plots that go with a judged scan or waveform."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pytest_qcvn.record.results import Check
from pytest_qcvn.rf.emissions import stretches
from pytest_qcvn.rf.limits import LimitLine
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.plot import Mark, Plot, Series, Shade, envelope, limit_series, series, thin
from pytest_qcvn.rf.scan import Scan, subtract
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.units import Array

FREQUENCY = Text("Frequency", "Tần số")
OFFSET = Text("Offset from the centre", "Độ lệch so với tần số trung tâm")
EXCLUDED = Text("excluded", "loại trừ")


def scan_plot(spectrum: Spectrum, scan: Scan, checks: Sequence[Check]) -> Plot:
    """The levels as judged. A mask is drawn by offset, with the signal inside it."""
    shift = -(scan.centre or 0.0)
    low, high = min(band.start for band in scan.bands), max(band.stop for band in scan.bands)
    x_range, log_x = (low + shift, high + shift), scan.centre is None and high > 10 * low > 0
    parts = [(stretch.x, stretch.levels) for stretch in stretches(spectrum.traces, scan)]
    if scan.centre is not None:
        parts += [
            (trace.x[inside], trace.y[inside] - (scan.reference or 0.0))
            for trace in spectrum.traces
            for start, stop in scan.excluded
            if trace.stage == "prescan" and (inside := (trace.x > start) & (trace.x < stop)).any()
        ]
    # Finals and prescans join into one line, which breaks only where nothing was swept.
    swept = [trace.span for trace in spectrum.traces if trace.stage != "background"]
    drawn: list[Series] = []
    for start, stop in subtract((low, high), subtract((low, high), swept)):
        inside_run = [thin(x + shift, y, x_range, log_x=log_x) for x, y in parts if start <= x[len(x) // 2] <= stop]
        if inside_run:
            x, y = (np.concatenate(column) for column in zip(*inside_run, strict=True))
            order = np.argsort(x, kind="stable")
            drawn.append(series("trace", *thin(x[order], y[order], x_range, log_x=log_x)))
    return Plot(
        title=scan.limit.quantity,
        x_label=FREQUENCY if scan.centre is None else OFFSET,
        x_unit="Hz",
        y_unit=scan.limit.unit,
        x_range=x_range,
        series=(*drawn, *limit_series(scan.limit, (low, high), shift=shift)),
        log_x=log_x,
        shades=tuple(Shade(start + shift, stop + shift, EXCLUDED) for start, stop in scan.excluded),
        marks=tuple(
            Mark(check.frequency_hz + shift, check.measured, str(number))
            for number, check in enumerate(checks, 1)
            if check.frequency_hz is not None and check.measured is not None
        ),
    )


def curve_plot(x: Array, y: Array, line: LimitLine, label: Text, x_unit: str, shades: Sequence[Shade] = ()) -> Plot:
    """A quantity against time or angle, under its limit."""
    x_range = (float(x[0]), float(x[-1]))
    drawn = (series("trace", *envelope(x, y, x_range)), *limit_series(line, x_range))
    return Plot(line.quantity, label, x_unit, line.unit, x_range, drawn, shades=tuple(shades))
