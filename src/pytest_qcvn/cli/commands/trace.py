"""Show what an exported trace or a correction table holds."""

from __future__ import annotations

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import Text, about, as_text, join, say

if TYPE_CHECKING:
    from pytest_qcvn.files.traces.recorded import Recorded


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print the summary as JSON")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="draw the first trace, or that of --trace")
    parser.add_argument(
        "--limit",
        nargs="+",
        metavar="WORD",
        help="hold it against a clause, as in --limit 70 2.2.3 power=30W; a mask takes centre= and reference=",
    )
    parser.add_argument("--trace", default="", metavar="NAME", help="only this trace or column")
    parser.add_argument("--sheet", default="", metavar="NAME", help="of a workbook with several")
    parser.add_argument("--frequency-unit", default="", metavar="UNIT", help="where the file states none")
    parser.add_argument("--unit", default="", help="of the levels, where the file states none")


def run(arguments: argparse.Namespace) -> int:
    from pytest_qcvn.cli import output, trace_plot, trace_summary
    from pytest_qcvn.files.tables.corrections import pick
    from pytest_qcvn.files.traces import read_traces

    traces = read_traces(arguments.file, frequency_unit=arguments.frequency_unit, sheet=arguments.sheet)
    if arguments.trace:
        traces = [pick(traces, [trace.name for trace in traces], arguments.trace, "trace", arguments.file)]
    if arguments.unit:
        traces = [_in_unit(trace, arguments.unit, arguments.file) for trace in traces]
    compared = trace_plot.compare(traces[0], arguments.limit) if arguments.limit else None
    if arguments.plot:
        trace_plot.save(arguments.plot, traces[0], compared, arguments.file)
    if arguments.json:
        summaries = [trace_summary.as_json(trace) for trace in traces]
        summaries[0] |= {"closest": compared.closest()} if compared else {}
        print(json.dumps({"traces": summaries}, indent=1))
        return 0
    family = Text("table", "bảng số") if traces[0].family == "table" else as_text(traces[0].family)
    lines = [about(arguments.file, join([family, as_text(traces[0].model or "")], ", "))]
    lines += [trace_summary.described(trace) for trace in traces]
    if compared:
        lines.append(compared.describe())
    if arguments.plot:
        lines.append(say("Wrote {path}", "Đã ghi {path}", path=arguments.plot))
    for line in lines:
        output.tell(line, arguments.lang)
    return 0


def _in_unit(trace: Recorded, spelled: str, path: Path) -> Recorded:
    from pytest_qcvn.files.tables.cells import unit_of

    unit = unit_of(spelled)
    if unit is None:
        raise BadValue(
            say(
                "{spelled} is no unit",
                "{spelled} không phải đơn vị",
                remedy=("write one such as dBm, dBuV or dBuV/m", "hãy ghi ví dụ dBm, dBuV hoặc dBuV/m"),
                spelled=repr(spelled),
            )
        )
    if trace.unit not in ("", unit[0]):
        raise BadValue(
            say(
                "{path}: is in {unit}, not {spelled}",
                "{path}: tính theo {unit}, không phải {spelled}",
                remedy=("leave --unit out", "hãy bỏ --unit"),
                path=path,
                unit=trace.unit,
                spelled=spelled,
            )
        )
    return trace if trace.unit else replace(trace, unit=unit[0], y=trace.y * unit[1])
