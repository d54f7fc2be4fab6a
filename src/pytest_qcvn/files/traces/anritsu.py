"""Anritsu handhelds, as .spa or .csv: `P_0=level , frequency MHz`. Unit, detector and modes are only codes."""

from __future__ import annotations

import re

import numpy as np

from pytest_qcvn.files.tables.cells import unit_of
from pytest_qcvn.files.tables.grid import Grid
from pytest_qcvn.files.tables.number_rows import read_block
from pytest_qcvn.files.traces.detectors import detector_in
from pytest_qcvn.files.traces.header import Header, an_offset
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.files.traces.settings import VBW, positive
from pytest_qcvn.rf.text import say

_BEGIN = re.compile(r"(?im)^\W{0,4}begin trace (\w) data.*\n")
_DONE = re.compile(r"(?im)^\W{0,4}data done")


def read(grid: Grid) -> list[Recorded] | None:
    if not grid.find(r"<anritsu>|# *begin (spa|trace \w) (setup|data)", 0, 50_000):
        return None
    # As rows of index, level and frequency, on the same lines.
    commas = not re.search(r"(?im)^P_\d+\W+\d+\.", grid.text) and re.search(r"(?im)^P_\d+[=;\t] *-?\d+,\d", grid.text)
    text = re.sub(r"(?im)^P_(\d+) *=", r"\1;", grid.text)
    text = re.sub(r"(?im)^P_(?=\d)", "", text).replace("\t", ";").replace(" , " if commas else ",", ";")
    rows = Grid(text, grid.place, ";")
    traces = [_trace(rows, found) for found in list(_BEGIN.finditer(text))[:16]]
    if not traces:
        raise grid.error(
            len(grid.text),
            say(
                "is cut short, or holds a set-up and no trace",
                "bị cắt cụt, hoặc chỉ có cấu hình mà không có vết",
                remedy=("save the measurement again", "hãy lưu lại phép đo"),
            ),
        )
    return traces


def _trace(grid: Grid, begin: re.Match[str]) -> Recorded:
    done = _DONE.search(grid.text, begin.end())
    if done is None:
        raise grid.error(
            len(grid.text),
            say(
                "is cut short: `# Data Done` is missing",
                "bị cắt cụt: thiếu dòng `# Data Done`",
                remedy=("save it again", "hãy lưu lại"),
            ),
        )
    block = read_block(grid, begin.end(), done.start(), least=3)
    index, y, x, *_ = block.columns.values()
    if (skipped := np.diff(index) != 1).any():
        raise block.error(
            int(np.argmax(skipped)) + 1,
            say(
                "lacks the point before this one",
                "thiếu điểm đứng trước điểm này",
                remedy=("save it again", "hãy lưu lại"),
            ),
        )
    setup = grid.find(rf"# *begin trace {begin[1]} setup")
    end = setup and grid.find("# *setup done", setup.end)
    header = Header(grid, grid.lines(setup.end, end.start) if setup and end else ())
    # Settings are in the unit in which the stop frequency matches the data: megahertz on most models.
    stop = header.number("stop_freq") or 0.0
    factor = next((k for k in (1.0, 1e3, 1e6, 1e9) if abs(stop * k - x[-1]) < 0.01 * x[-1]), None)
    unit, detector = unit_of(header.word("units")), header.word("detection")
    return Recorded(
        name=f"Trace {begin[1].upper()}",
        x=np.round(x, 4),
        y=y,
        x_unit=block.units.get(list(block.columns)[2], ""),
        x_heading="",
        error=block.error,
        unit=block.units.get(list(block.columns)[1], unit[0] if unit and unit[0].startswith("dB") else ""),
        rbw=header.rbw(factor),
        detector=detector if detector_in(detector) else "",
        family="Anritsu",
        model=Header(grid, grid.lines(0, 1000)).word("model").partition("/")[0] or None,  # its options follow
        vbw=positive(header.number(VBW, "Hz", factor)),
        sweep_time=positive(header.number("meas_sweep_time", "s", 1)),
        attenuation=header.number("input_atten", "dB", 1),
        included=an_offset(header.number("ref_level_offset")),
    )
