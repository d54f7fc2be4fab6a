"""A plot as SVG, for HTML, Allure and PDF alike. Lines differ by weight and dashes, so that greyscale reads."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from pytest_qcvn.report.language import Language, printable
from pytest_qcvn.rf.plot import Plot, Series, Shade
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.units import Array, is_level, scale, symbol

_FILLS = {"unjudged": "#e0dccd", "masked": "#b9a7dd", "doubt": "#f6b26b", "proved": "#2e7d46"}
_PALE = {"masked": "#e2daf2", "doubt": "#fde9d0"}  # for a wide span, behind whose label a trace must stay readable
_BAR = 4  # pixels: the height of the bar under a proved span, and the least width of any span
WIDTH, _HEIGHT = 760, 250
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 734, 26, 210
_DEPTH = 150.0  # dB shown below the top, or below the lowest limit if that is lower
_LETTER = 7.2  # pixels, in the wider serif font that a browser without Liberation or Times falls back on
_STROKES = {
    "background": 'stroke="#999" stroke-width="8"',
    "earlier": 'stroke="#d9730d" stroke-width="6"',
    "trace": 'stroke="#17457a" stroke-width="9"',
    "limit": 'stroke="#c01818" stroke-width="20" stroke-dasharray="80 35"',
}
_NAMES = {
    "trace": Text("measured", "đo được"),
    "limit": Text("limit", "giới hạn"),
    "background": Text("equipment off", "khi tắt thiết bị"),
    "earlier": Text("the other run", "lần đo kia"),
}
_LEVEL, _VALUE = Text("Level", "Mức"), Text("Value", "Giá trị")


def document(height: float, label: str, parts: Sequence[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:g}" role="img" '
        f'aria-label="{escape(label)}" font-family="Liberation Serif,Times New Roman,serif" font-size="13">'
        f'<rect width="{WIDTH}" height="{height:g}" fill="#fff"/>{"".join(parts)}</svg>'
    )


def text(x: float, y: float, words: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{extra}>{escape(printable(words))}</text>'


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    start: float  # in pixels
    stop: float
    log: bool = False

    def places(self, values: Sequence[float]) -> Array:
        held = np.clip(np.asarray(values, dtype=float), self.low, self.high)
        if self.log:
            share = np.log(held / self.low) / math.log(self.high / self.low)
        else:
            share = (held - self.low) / (self.high - self.low)
        return np.asarray(self.start + share * (self.stop - self.start))

    def place(self, value: float) -> float:
        return float(self.places([value])[0])


def render(plot: Plot, language: Language | None = None, stamp: str = "") -> str:
    """`stamp` is written in a corner, so that a copied plot still says that it is simulated."""
    language = language or Language("en")
    low, high = plot.x_range
    if high <= low:
        low, high = low - (abs(low) / 100 or 1), high + (abs(high) / 100 or 1)
    x = _Axis(low, high, _LEFT, _RIGHT, plot.log_x and low > 0)
    y = _Axis(*_y_range(plot), _BOTTOM, _TOP)
    parts = [
        *_shades(plot, x, language),
        *_axes(plot, x, y, language),
        '<g transform="scale(.1)" fill="none" stroke-linejoin="round">',
        *(_line(series, x, y) for role in _STROKES for series in plot.series if series.role == role and series.x),
        "</g>",
        *_marks(plot, x, y),
        *_legend(plot, x, language),
    ]
    if stamp:
        parts.append(text(_RIGHT, _HEIGHT - 6, stamp, "end", ' font-weight="bold" font-size="11"'))
    return document(_HEIGHT, language.inline(plot.title), parts)


def _y_range(plot: Plot) -> tuple[float, float]:
    ends = [end for series in plot.series if series.y for end in (min(series.y), max(series.y))]
    wanted = [mark.y for mark in plot.marks] + [min(s.y) for s in plot.series if s.role == "limit" and s.y]
    low, high = min([*ends, *wanted], default=0.0), max([*ends, *wanted], default=1.0)
    if is_level(plot.y_unit):
        low = max(low, min([high - _DEPTH, *wanted]))
    room = (high - low) or abs(high) or 1.0
    step = _step(room * 1.1, 8)
    return math.floor((low - room / 50) / step) * step, math.ceil((high + room / 12) / step) * step


def _step(span: float, most: int) -> float:
    decade = math.pow(10, math.floor(math.log10(span / most)))
    return next(decade * factor for factor in (1, 2, 5, 10) if span / (decade * factor) <= most * 1.001)


def _ticks(axis: _Axis, most: int) -> list[float]:
    step = _step(axis.high - axis.low, most)
    return [n * step for n in range(math.ceil(axis.low / step - 1e-6), math.floor(axis.high / step + 1e-6) + 1)]


def _axes(plot: Plot, x: _Axis, y: _Axis, language: Language) -> Iterator[str]:
    x_factor, x_unit = scale(max(abs(x.low), abs(x.high)), plot.x_unit)
    y_factor, y_unit = scale(max(abs(y.low), abs(y.high)), plot.y_unit)
    if x.log:
        decades = range(math.floor(math.log10(x.low)), math.ceil(math.log10(x.high)) + 1)
        grid = [(m, v) for d in decades for m in range(1, 10) if x.low <= (v := m * 10.0**d) <= x.high]
        across = [value for _, value in grid]
        named = [value for m, value in grid if m == 1 or (m in (2, 5) and x.high / x.low < 5e3)]
        ends = (end for end in (x.low, x.high) if end == float(f"{end:.3g}"))
        named += [end for end in ends if all(abs(x.place(end) - at) > 55 for at in x.places(named))]
        labels, x_unit = [language.value(value, plot.x_unit) for value in named], ""
    else:
        across = named = _ticks(x, 10)
        labels = [language.decimals(f"{value / x_factor:z.10g}") for value in named]
    up = _ticks(y, 10)
    lines = [f"M{at:.1f} {_TOP}V{_BOTTOM}" for at in x.places(across)]
    lines += [f"M{_LEFT} {at:.1f}H{_RIGHT}" for at in y.places(up)]
    yield f'<path d="{"".join(lines)}" stroke="#ccc" stroke-width=".5" fill="none"/>'
    yield f'<path d="M{_LEFT} {_TOP}H{_RIGHT}V{_BOTTOM}H{_LEFT}z" stroke="#000" stroke-width=".8" fill="none"/>'
    for at, label in zip(x.places(named), labels, strict=True):
        yield text(at, _BOTTOM + 16, label)
    for at, value in zip(y.places(up), up, strict=True):
        yield text(_LEFT - 5, at + 4, language.decimals(f"{value / y_factor:z.10g}"), "end")
    yield text((_LEFT + _RIGHT) / 2, _HEIGHT - 6, _titled(language.inline(plot.x_label), x_unit or symbol(plot.x_unit)))
    quantity = language.inline(_LEVEL if is_level(plot.y_unit) else _VALUE)
    yield text(-(_TOP + _BOTTOM) / 2, 14, _titled(quantity, y_unit), extra=' transform="rotate(-90)"')


def _titled(quantity: str, unit: str) -> str:
    return f"{quantity} ({unit})" if unit else quantity


def _line(series: Series, x: _Axis, y: _Axis) -> str:
    """In tenths of a pixel, each point relative to the last, which halves the size."""
    points = np.rint(10 * np.column_stack((x.places(series.x), y.places(series.y)))).astype(int)
    if len(points) == 1:
        return f'<circle cx="{points[0, 0]}" cy="{points[0, 1]}" r="14" {_STROKES[series.role]}/>'
    moves = " ".join(map(str, np.diff(points, axis=0).ravel().tolist())).replace(" -", "-")
    return f'<path class="{series.role}" d="M{points[0, 0]} {points[0, 1]}l{moves}" {_STROKES[series.role]}/>'


def _shades(plot: Plot, x: _Axis, language: Language) -> Iterator[str]:
    """Proved spans first, and then the widest, so that none hides a narrow doubt."""
    for shade in sorted(plot.shades, key=lambda shade: (shade.role != "proved", shade.start - shade.stop)):
        if shade.stop < x.low or shade.start > x.high:
            continue
        (start, stop), fill = x.places([shade.start, shade.stop]), _FILLS[shade.role]
        if shade.role == "proved":
            yield _shade(start, _BOTTOM - _BAR, stop - start, _BAR, fill)
        elif _holds_label(shade, x, language):
            yield _shade(start, _TOP, stop - start, _BOTTOM - _TOP, _PALE.get(shade.role, fill))
            yield f'<path d="M{start:.1f} {_TOP}V{_BOTTOM}M{stop:.1f} {_TOP}V{_BOTTOM}" stroke="#888"/>'
            yield text((start + stop) / 2, _TOP + 14, language.inline(shade.label), extra=' font-style="italic"')
        else:
            width = max(stop - start, _BAR)  # a carrier's exclusion is far narrower than a pixel
            yield _shade((start + stop - width) / 2, _TOP, width, _BOTTOM - _TOP, fill)


def _holds_label(shade: Shade, x: _Axis, language: Language) -> bool:
    width = x.place(shade.stop) - x.place(shade.start)
    return shade.role != "proved" and width > 6.5 * len(language.inline(shade.label)) + 4


def _shade(x: float, y: float, width: float, height: float, fill: str) -> str:
    return f'<rect class="shade" x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" fill="{fill}"/>'


def _marks(plot: Plot, x: _Axis, y: _Axis) -> Iterator[str]:
    """A label that would cover a mark or an earlier label moves aside, on a line to its mark."""
    taken = [(x.place(mark.x), y.place(mark.y) + 4.5) for mark in plot.marks]
    pitch = 8 + 6 * max((len(mark.label) for mark in plot.marks), default=0)
    for mark in plot.marks:
        across, up = x.place(mark.x), y.place(mark.y)
        yield f'<circle class="mark" cx="{across:.1f}" cy="{up:.1f}" r="3" fill="#fff" stroke="#000"/>'
        spots = ((across + dx * pitch, up - dy) for dy in (7, 21, 35, -18) for dx in (0, 1, -1, 2, -2, 3, -3))
        inside = (s for s in spots if _LEFT - 1 < s[0] < _RIGHT + 1 and _TOP < s[1] < _BOTTOM)
        free = (s for s in inside if all(abs(s[0] - a) > pitch - 1 or abs(s[1] - b) > 11 for a, b in taken))
        if spot := next(free, None):
            taken.append(spot)
            if spot != (across, up - 7):
                line = f"M{across:.0f} {up:.0f}L{spot[0]:.0f} {spot[1] + (2 if spot[1] < up else -10):.0f}"
                yield f'<path d="{line}" stroke="#000" stroke-width=".4"/>'
            yield text(*spot, mark.label, extra=' font-weight="bold" font-size="12"')


def _legend(plot: Plot, x: _Axis, language: Language) -> Iterator[str]:
    at, roles = float(_LEFT), {series.role for series in plot.series}
    entries: list[tuple[str, Text]] = [(role, name) for role, name in _NAMES.items() if role in roles]
    narrow = dict.fromkeys((shade.role, shade.label) for shade in plot.shades if not _holds_label(shade, x, language))
    entries += [(role, label) for role, label in narrow if label]
    letters = sum(len(language.inline(name)) for _, name in entries)
    letter = min(_LETTER, (WIDTH - _LEFT - 50 * len(entries)) / max(letters, 1))
    size = f' font-size="{13 * letter / _LETTER:.1f}"' if letter < _LETTER else ""
    for role, name in entries:
        if role in _STROKES:
            yield f'<path transform="scale(.1)" d="M{at * 10:.0f} 130h280" {_STROKES[role]}/>'
        else:
            height = _BAR if role == "proved" else 12
            yield _shade(at, 13 - height / 2, 28, height, _FILLS[role])
        label = language.inline(name)
        yield text(at + 33, 17, label, "start", size)
        at += 50 + letter * len(label)
