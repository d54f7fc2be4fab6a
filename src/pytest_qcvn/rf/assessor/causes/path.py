"""A signal path that the trace's noise contradicts. Nothing at room temperature is quieter than thermal noise.

A path that the carrier contradicts is found where the carrier is compared with its other readings.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf import filters, floors
from pytest_qcvn.rf.assessor.case import (
    Case,
    same_path,
    title,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.corrections import PART_KINDS
from pytest_qcvn.rf.emissions import filter_width
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.tolerances import (
    NEVER_SWEPT,
    UNDER_THERMAL,
)
from pytest_qcvn.rf.units import Quantity, db, hz


class Path(Cause):
    name = "path"

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        """An amplifier that one trace shows to be out of circuit was so for all of that path."""
        witnesses = [trace]
        if any(part.kind == "amplifier" for part in trace.parts):
            witnesses += (other for other in (*case.traces, *case.backgrounds) if same_path(other, trace))
        found = (_contradiction(each, case.spectrum.unit, filter_width(case.scan, each.rbw)) for each in witnesses)
        return next(filter(None, found), NOTHING)


@lru_cache(maxsize=256)
def _contradiction(trace: Trace, unit: str, width: float) -> Text:
    if len(trace.x) < floors.FEWEST_FOR_A_FLOOR or (trace.included is None and unit != "dBm"):
        return NOTHING
    thermal = filters.THERMAL_NOISE + 10 * math.log10(filters.NOISE_BANDWIDTH * width)
    every = slice(None, None, len(trace.x) // 1000 + 1)
    x = trace.x[every]
    # Dividing the path at its first amplifier: what follows that is added, to give the level at its input.
    kinds = [part.kind for part in trace.parts]
    behind = trace.parts[kinds.index("amplifier") :] if "amplifier" in kinds else ()
    at_input = trace.raw[every] - sum((part.nearest(x) for part in trace.included or ()), np.zeros(len(x)))
    at_amplifier = at_input + sum((part.nearest(x) for part in behind if part.kind in PART_KINDS), np.zeros(len(x)))
    filler = trace.raw < thermal - NEVER_SWEPT + float(np.median(trace.raw[every] - at_input))
    if filler.any() and len(dead := np.flatnonzero(filler[:-2] & filler[1:-1] & filler[2:])):
        return say(
            "from {a} to {b}, {t} reads {level}, far below thermal noise in its bandwidth",
            "từ {a} đến {b}, {t} có mức {level}, thấp hơn nhiều so với tạp âm nhiệt trong băng thông đo",
            remedy=(
                "check its unit, and export it once the sweep has ended",
                "hãy kiểm tra đơn vị, và xuất tệp khi đã quét xong",
            ),
            a=hz(float(trace.x[dead[0]])),
            b=hz(float(trace.x[dead[-1] + 2])),
            t=title(trace),
            level=Quantity(float(trace.raw[dead[0]]), trace.raw_unit),
        )
    if (gap := thermal + _least_crest(trace) - float(np.median(np.minimum(at_input, at_amplifier)))) <= UNDER_THERMAL:
        return NOTHING
    if behind:
        remedy = Text(
            "check that the path's amplifier was in circuit and powered",
            "hãy kiểm tra bộ khuếch đại có được nối và cấp nguồn không",
        )
    else:
        remedy = Text(
            "check its unit, and whether it is `corrected`", "hãy kiểm tra đơn vị, và xem nó có phải `corrected` không"
        )
    return say(
        "through the path as it is listed, the noise of {t} is {gap} below thermal noise",
        "với đường tín hiệu như đã khai báo, tạp âm của {t} thấp hơn tạp âm nhiệt {gap}",
        remedy=remedy,
        t=title(trace),
        gap=db(gap),
    )


def _least_crest(trace: Trace) -> float:
    """The highest of N samples of noise has ln N times its mean power. An FFT may use a hundredth of a sweep's time."""
    taken = trace.acquisition
    if trace.detector != "peak" or taken.sweep_time is None or taken.mode not in ("write", "max-hold"):
        return 0.0
    samples = taken.sweep_time / len(trace.x) * min(trace.rbw, taken.vbw or 0.0) / 100
    return 10 * math.log10(math.log(max(samples, math.e)))
