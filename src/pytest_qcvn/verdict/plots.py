"""The plots that go with a judged scan or waveform."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pytest_qcvn.record.results import Check, Proved
from pytest_qcvn.rf.assessor.assess import Assessment
from pytest_qcvn.rf.emissions import bins_of
from pytest_qcvn.rf.plot import Mark, Plot, Series, Shade, ShadeRole, limit_series, series, thin
from pytest_qcvn.rf.scan import Scan, Span, subtract
from pytest_qcvn.rf.text import Text

FREQUENCY = Text("Frequency", "Tần số")
OFFSET = Text("Offset from the centre", "Độ lệch so với tần số trung tâm")
EXCLUDED = Text("excluded", "loại trừ")
_MASKED = Text("ambient signal", "tín hiệu môi trường")
_IN_DOUBT = Text("in doubt", "chưa kết luận")
_NOT_SWEPT = Text("not swept", "chưa quét")
_PROVED = Text("proved within the limit", "chắc chắn trong giới hạn")
_NARROW = 0.06  # of a plot's width


def scan_plot(assessment: Assessment, scan: Scan, checks: Sequence[Check], proved: Sequence[Proved]) -> Plot:
    """The levels as judged. A mask is drawn by offset, with the signal inside it."""
    spectrum, shift = assessment.case.spectrum, -(scan.centre or 0.0)
    low, high = scan.span
    x_range, log_x = (low + shift, high + shift), scan.centre is None and high > 10 * low > 0
    parts = [(stretch.x, stretch.levels) for stretch in assessment.standing]
    parts += [(np.array([b.seen.frequency]), np.array([b.seen.level])) for b in assessment.kept]
    if scan.centre is not None:
        parts += [
            (trace.x[inside], trace.y[inside] - (scan.reference or 0.0))
            for trace in spectrum.traces
            for start, stop in scan.excluded
            if trace.stage == "prescan" and (inside := (trace.x > start) & (trace.x < stop)).any()
        ]
    swept = [trace.span for trace in assessment.case.traces]

    def drawn(first: float, last: float) -> tuple[Series, ...]:
        """Finals and prescans join into one line, which breaks only where nothing was swept or judged."""
        lines, shown = [], (first + shift, last + shift)
        for start, stop in subtract((first, last), [*subtract((first, last), swept), *assessment.masked]):
            cut = [(x[inside], y[inside]) for x, y in parts if len(x[inside := bins_of(x, start, stop)])]
            if thinned := [thin(x + shift if shift else x, y, shown, log_x=log_x) for x, y in cut]:
                x, y = (np.concatenate(column) for column in zip(*thinned, strict=True))
                order = np.argsort(x, kind="stable")
                if len(order := order[np.isfinite(y[order])]):
                    lines.append(series("trace", *thin(x[order], y[order], shown, log_x=log_x)))
        return (*lines, *limit_series(scan.limit, (first, last), shift=shift))

    def shades(spans: Iterable[Span], label: Text, role: ShadeRole) -> Iterator[Shade]:
        """Spans that touch become one."""
        for start, stop in subtract((low, high), subtract((low, high), list(spans))):
            yield Shade(start + shift, stop + shift, label, role)

    doubts = assessment.doubts
    half = _half_of_centre(scan, low, high)
    return Plot(
        title=scan.limit.quantity,
        x_label=FREQUENCY if scan.centre is None else OFFSET,
        x_unit="Hz",
        y_unit=scan.limit.unit,
        x_range=x_range,
        series=drawn(low, high),
        centre=drawn(max(low, -shift - half), min(high, -shift + half)) if half else (),
        log_x=log_x,
        shades=(
            *(Shade(start + shift, stop + shift, EXCLUDED) for start, stop in scan.excluded),
            *shades(assessment.masked, _MASKED, "masked"),
            *shades((doubt.span for doubt in doubts if doubt.cause == "range"), _NOT_SWEPT, "doubt"),
            *shades((doubt.span for doubt in doubts if doubt.cause != "range"), _IN_DOUBT, "doubt"),
            *shades(((span.start, span.stop) for span in proved), _PROVED, "proved"),
        ),
        marks=tuple(
            Mark(check.frequency_hz + shift, check.measured, str(number))
            for number, check in enumerate(checks, 1)
            if check.frequency_hz is not None and check.measured is not None
        ),
    )


def _half_of_centre(scan: Scan, low: float, high: float) -> float:
    """Wide enough for a mask's two innermost steps; zero if the whole plot shows them well."""
    if scan.centre is None or not low < scan.centre < high:
        return 0.0
    edges = (*scan.limit.edges(), *(edge for span in scan.excluded for edge in span))
    offsets = sorted({float(f"{abs(edge - scan.centre):.3g}") for edge in edges if low < edge < high} - {0.0})
    narrow = [offset for offset in offsets[:2] if offset < (high - low) * _NARROW]
    return 2 * narrow[-1] if narrow else 0.0
