"""A typed final against the sweeps of its scan, for the slips that only typing makes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pytest_qcvn.rf.floors import stands_out
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.text import NOTHING, Text, advised, say
from pytest_qcvn.rf.tolerances import CREST, LARGE_LOSS, LOST_SIGN, REPEATABILITY, WRONG_PREFIX
from pytest_qcvn.rf.units import db, hz


def checked(final: Trace, sweeps: Sequence[Trace], scan: Scan) -> Trace:
    """With its problem, if it has one. Such a final can neither pass nor fail."""
    slips = (_against(final, sweep, scan) for sweep in sweeps if sweep.stage != "background")
    problem = _too_wide(final, scan) or next(filter(None, slips), NOTHING)
    return replace(final, problems=(*final.problems, problem)) if problem else final


def _too_wide(final: Trace, scan: Scan) -> Text:
    at = float(final.x[0])
    reference = max((band.rbw for band in scan.bands if band.start <= at <= band.stop), default=final.rbw)
    if final.rbw < WRONG_PREFIX * reference:
        return NOTHING
    return say(
        "the final at {f} states {b}, against the clause's {r}",
        "số đo cuối tại {f} ghi băng thông {b}, trong khi quy chuẩn yêu cầu {r}",
        remedy=("check the unit of its `rbw`", "hãy kiểm tra đơn vị của `rbw`"),
        f=hz(at),
        b=hz(final.rbw),
        r=hz(reference),
    )


def _against(final: Trace, sweep: Trace, scan: Scan) -> Text:
    at, level = float(final.x[0]), float(final.y[0])
    by_cable = scan.unit == "dBm" and not sweep.has("estimate")
    if not (by_cable and sweep.detector == "peak" and sweep.x[0] <= at <= sweep.x[-1]):
        return NOTHING
    reach = sweep.rbw / 2 + sweep.spacing
    first, last = np.searchsorted(sweep.x, (at - reach, at + reach))
    top = int(first + np.argmax(sweep.y[first:last]))
    peak = float(sweep.y[top])
    loss, limit = peak - float(sweep.raw[top]), scan.limit.at(at)
    added = level - float(final.raw[0]) if final.raw_unit == "dBm" else 0.0
    exceeds = limit is not None and peak - (scan.reference or 0.0) > limit.value
    if level > peak + LOST_SIGN and level > 0 and not added and -level <= peak + REPEATABILITY:
        slip = Text("has it lost its minus sign?", "có phải thiếu dấu trừ?")
    elif level > peak + CREST and added and _is_one_emission(peak, level - added) and stands_out(sweep)[top]:
        slip = Text(
            "if it already includes the path's loss, give it as `value`",
            "nếu số này đã gồm suy hao đường tín hiệu, hãy ghi vào `value`",
        )
    elif loss >= LARGE_LOSS and not final.corrections and exceeds and _is_one_emission(peak, level + loss):
        slip = Text(
            "give the level that the instrument showed as `reading`, so that the path's loss is added",
            "hãy ghi mức hiện trên máy đo vào `reading` để cộng thêm suy hao đường tín hiệu",
        )
    else:
        return NOTHING
    found = say(
        "the final at {f} is {gap} from the peak in {t}",
        "số đo cuối tại {f} lệch {gap} so với đỉnh trong {t}",
        f=hz(at),
        gap=db(abs(level - peak)),
        t=sweep.acquisition.file,
    )
    return advised(found, slip)


def _is_one_emission(peak: float, level: float) -> bool:
    return peak - CREST - REPEATABILITY <= level <= peak + REPEATABILITY
