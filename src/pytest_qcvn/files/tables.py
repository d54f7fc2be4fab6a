"""Correction tables: decibels against frequency."""

from __future__ import annotations

import re
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.text import read_text
from pytest_qcvn.rf.units import UnitError, read_number, read_unit


def read_table(path: Path) -> list[tuple[float, float]]:
    """Rows of hertz and decibels, from two columns under a heading such as `frequency (MHz),loss (dB)`."""
    lines = [(n, line) for n, line in enumerate(read_text(path).splitlines(), 1) if line.strip()]
    unit = re.search(r"[kMG]?Hz", lines[0][1], re.IGNORECASE) if lines else None
    if unit is None:
        raise InputError("states no frequency unit: begin with `frequency (MHz),loss (dB)`", path, 1)
    rows = []
    for number, line in lines[1:]:
        try:
            frequency, value = map(read_number, re.split("[;\t]" if re.search("[;\t]", line) else ",", line))
        except (UnitError, ValueError):
            raise InputError(f"found {line!r:.60}: write a frequency and a value", path, number) from None
        rows.append((frequency * read_unit(unit[0])[1], value))
    return rows
