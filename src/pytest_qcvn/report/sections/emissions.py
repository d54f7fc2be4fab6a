"""A scan's emissions, in the columns that laboratories print."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from pytest_qcvn.record.results import Check, Result
from pytest_qcvn.report import values, words
from pytest_qcvn.report.blocks import Cell, Table, number
from pytest_qcvn.report.language import Language, Words
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import symbol

_READING, _FACTOR, _LEVEL = Text("Reading", "Số đọc"), Text("Factor", "Hệ số"), Text("Level", "Mức")
_DETECTOR = Text("Detector, RBW", "Tách sóng, RBW")
_POSITION = {
    "polarisation": Text("Pol.", "Phân cực"),
    "height": Text("Height", "Độ cao"),
    "azimuth": Text("Azimuth", "Góc quay"),
}
_SHORT = {"peak": "PK", "quasi-peak": "QP", "rms": "RMS", "average": "AV", "sample": "SA"}
_SHORT |= {"horizontal": "H", "vertical": "V"}
NOISE = Text("noise floor", "nền tạp âm")
IN_COLUMNS = ("detector", "rbw", *_POSITION)


def is_emission(check: Check) -> bool:
    return bool(check.detector and check.steps) and None not in (check.frequency_hz, check.measured)


def tables(checks: Sequence[tuple[int, Check]], result: Result, language: Language) -> Iterator[Table]:
    """One for each pair of units, since the head carries them."""
    by_units: dict[tuple[str, str], list[tuple[int, Check]]] = {}
    for place, check in checks:
        by_units.setdefault((check.steps[0].unit, check.unit), []).append((place, check))
    for (raw, unit), found in by_units.items():
        position = [key for key in _POSITION if any(key in check.settings for _, check in found)]
        units = ((_READING, raw), (_FACTOR, "dB"), (_LEVEL, unit), (words.LIMIT, unit), (words.MARGIN, "dB"))
        figures = [Cell((name, f"({symbol(each)})")) for name, each in units]
        head: Sequence[Cell | Words]
        head = (words.NUMBER, words.FREQUENCY, *figures, _DETECTOR, *(_POSITION[k] for k in position), words.VERDICT)
        position_widths = [8.9 if key == "azimuth" else 7.3 for key in position]
        widths = (4.2, 14.5, 8.6, 7.5, 9.6, 9.6, 8.3, 12.5, *position_widths, 12.5)
        yield Table(widths, head, [_row(place, check, result, position, language) for place, check in found])


def _row(place: int, check: Check, result: Result, position: list[str], language: Language) -> list[Cell | Words]:
    assert check.measured is not None
    raw = check.steps[0]
    figures = (
        language.value(raw.value, raw.unit),
        language.value(check.measured - raw.value, "dB"),
        values.measured(check, language),
        values.limit(check, language).removeprefix("≤ "),
    )
    detector = f"{_SHORT.get(check.detector, check.detector)} {language.value(check.rbw_hz, 'Hz')}"
    placed = (check.settings.get(key, "–") for key in position)
    return [
        number(str(place)),
        Cell((language.value(check.frequency_hz, "Hz"), NOISE if check.noise else ""), "number"),
        *(number(_bare(figure)) for figure in figures),
        Cell((_bare(values.margin(check, language)), values.before(result, check)), "number"),
        detector,
        *(number(_SHORT.get(each) or values.word(each, language)) for each in placed),
        Cell((words.short_verdict(check.verdict, language),), f"{check.verdict}-check"),
    ]


def _bare(figure: str) -> str:
    return re.sub(r" dB\S*", "", figure)


def uncertainty(checks: Sequence[tuple[int, Check]], language: Language) -> Words:
    shown = dict.fromkeys(language.uncertainty(c.uncertainty, c.uncertainty_unit) for _, c in checks if is_emission(c))
    return say("U = {u}.", "U = {u}.", u="; ".join(shown)) if any(shown) else ""
