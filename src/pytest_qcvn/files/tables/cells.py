"""One cell or heading of a table: its number and its unit."""

from __future__ import annotations

import csv
import re
import unicodedata
from functools import lru_cache

from pytest_qcvn.files.text import fold
from pytest_qcvn.rf.units import UnitError, read_unit

Unit = tuple[str, float]  # the base unit, and the factor to it
SPACES = " "  # as a delimiter: any run of white space

_NUMBER = re.compile(
    r"([-+]?(?:[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\2\d{3})*(?:[.,]\d+)?(?!\d)|\d+(?:[.,]\d+|\.)?|[.,]\d+)"
    r"(?:[eE][-+]?\d+)?) ?(\D.{0,15})?",
    re.ASCII,
)
_WORDS = {
    **dict.fromkeys(("volt", "volts"), "V"),
    **dict.fromkeys(("watt", "watts"), "W"),
    **dict.fromkeys(("amp", "amps", "ampere"), "A"),
    **dict.fromkeys(("sec", "second", "seconds", "giay"), "s"),
    **dict.fromkeys(("degree", "degrees", "do"), "deg"),
    "hertz": "Hz",
    "db1/m": "dB/m",
    "dbm-1": "dB/m",
}
_IN_DATA = ("Hz", "s", "V", "W", "A", "deg", "%")  # and decibels; `3m` heads a column


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, trimmed, without the empty ones at its end."""
    if '"' in line:
        try:
            cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            cells = line.split(delimiter)
    else:
        cells = line.split() if delimiter == SPACES else line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


@lru_cache(maxsize=512)
def unit_of(spelling: str) -> Unit | None:
    """A unit as instruments and spreadsheets spell it. An unknown decibel unit is kept, and matches no limit."""
    plain = re.sub(r"[()\[\]]", "", spelling).strip()
    folded = fold(plain).replace(" ", "").replace("permeter", "/m").replace("_m", "/m")
    for candidate in (plain, _WORDS.get(folded, folded)):
        try:
            return read_unit(candidate)
        except UnitError:
            continue
    return ("dB" + "".join(plain.split())[2:], 1.0) if re.fullmatch(r"db[a-z/]{1,8}", folded) else None


def number_in(cell: str) -> tuple[str, Unit | None] | None:
    """The digits of a cell that is one number, and any unit glued to them."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-").replace("’", "'")
    found = _NUMBER.fullmatch(cell.removeprefix("'"))
    if not found:
        return None
    if not found[3]:
        return found[1], None
    unit = unit_of(found[3])
    return (found[1], unit) if unit and (unit[0] in _IN_DATA or unit[0].startswith("dB")) else None


def unit_in(heading: str) -> Unit | None:
    """The unit of `Level [dBµV]`, `Freq/MHz`, `level_dbm` or `Volt`."""
    for inside in reversed(re.findall(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)", heading)):
        before = re.search(r"(?i)(?<![a-z])db ?\(" + re.escape(inside[1]) + r"\)", heading)
        unit = unit_of(before[0]) if before else unit_of("".join(inside).rpartition(":")[2])
        # Polarisations and names of traces are no units.
        names = ("H", "C", "MIN", *(("V", "A") if re.search(r"(?i)(?<![a-z])db", heading) else ()))
        if unit and "".join(inside).upper() not in names:
            return unit
    if level := re.search(r"(?i)(?<![a-z])db[a-zµμΜ]*(?:[/_](?:m|hz)\b)?", heading):
        return unit_of(level[0])
    if hertz := re.search(r"(?i)(?<![a-z0-9])(?<!\d )[kmg]?hz\b|(?<=freq)[kmg]hz\b", heading):
        return unit_of(hertz[0])
    words = re.split(r"[\s_/,]+", heading.strip())
    unit = unit_of(words[-1])
    # A lone letter after a word is a name as often as a unit: `Trace A`, `Level V`.
    named = len(words) > 1 and ((len(words[-1]) == 1 and words[-1] not in "s°%") or words[-1].lower() == "amp")
    is_word = words[-1].lower() in ("amp", "min", "h") or (len(words) > 1 and fold(words[-1]) == "do")
    return unit if unit and unit[0] in _IN_DATA and not named and not is_word else None
