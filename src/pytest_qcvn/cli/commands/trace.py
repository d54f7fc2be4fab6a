"""Show what an exported trace or a correction table holds."""

from __future__ import annotations

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import say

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
    from pytest_qcvn.cli import trace_plot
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
        summaries = [_summary(trace) for trace in traces]
        summaries[0] |= {"closest": compared.closest()} if compared else {}
        print(json.dumps({"traces": summaries}, indent=1))
        return 0
    print(f"{arguments.file}: {', '.join(filter(None, (traces[0].family, traces[0].model)))}")
    for trace in traces:
        print("\n  ".join(_described(trace)))
    if compared:
        print(compared.describe())
    if arguments.plot:
        print(f"Wrote {arguments.plot}")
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


def _summary(trace: Recorded) -> dict[str, Any]:
    top = int(trace.y.argmax())
    x_first, x_last, x_at_max = (float(f"{trace.x[index]:.15g}") for index in (0, -1, top))
    return {
        "name": trace.name,
        "kind": trace.kind,
        "points": len(trace.x),
        "x_unit": trace.x_unit,
        "x_first": x_first,
        "x_last": x_last,
        "unit": trace.unit or None,
        "y_max": float(trace.y[top]),
        "x_at_max": x_at_max,
        "rbw_hz": trace.rbw,
        "detector": trace.detector or None,
        "vbw_hz": trace.vbw,
        "sweep_time_s": trace.sweep_time,
        "dwell_s": trace.dwell,
        "sweeps": trace.sweeps,
        "trace_mode": trace.trace_mode,
        "attenuation_db": trace.attenuation,
        "preamplifier": trace.preamplifier,
        "model": trace.model,
    }


def _described(trace: Recorded) -> list[str]:
    from pytest_qcvn.rf.units import show, symbol

    top = int(trace.y.argmax())
    first, last, at = (show(float(trace.x[index]), trace.x_unit) for index in (0, -1, top))
    level = show(float(trace.y[top]), trace.unit) + ("" if trace.unit else " (unit not stated)")
    lines = [trace.name, f"{len(trace.x):,} points, {first} to {last}", f"highest: {level} at {at}"]
    if trace.kind == "spectrum" and symbol(trace.unit) not in ("dB/m", "dBS/m", "dB"):
        ranges = (f"{show(rbw, 'Hz')} to {show(stop, 'Hz')}" for _, stop, rbw in trace.bandwidths)
        rbw = show(trace.rbw, "Hz") if trace.rbw else ", ".join(ranges) or "not stated"
        lines.append(f"bandwidth: {rbw}; detector: {trace.detector or 'not stated'}")
    notes = (
        (trace.included, f"already includes {trace.included}"),
        (trace.breaks, f"values are missing in {len(trace.breaks)} places"),
        (trace.network, "network-analyser data: a correction table, not a spectrum"),
        (trace.uncalibrated, "uncalibrated: needs an `offset`, and serves for pre-compliance only"),
        (trace.simulated, "SIMULATED: no evidence of conformity"),
    )
    return lines + [note for applies, note in notes if applies]
