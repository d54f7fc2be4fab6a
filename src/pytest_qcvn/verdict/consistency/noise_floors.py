"""Sweeps through one path, of which only some are said to include its loss: their noise tells whether they do."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pytest_qcvn.rf.assessor.case import title
from pytest_qcvn.rf.floors import FEWEST_FOR_A_FLOOR
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import LARGE_LOSS
from pytest_qcvn.rf.units import db


def _density(trace: Trace) -> float:
    return float(np.percentile(trace.raw, 25)) - 10 * math.log10(trace.rbw)


def not_corrected(traces: Sequence[Trace], path: str) -> Iterator[Text]:
    """Each sweep that came corrected, but whose noise is as low as that of one to which the loss is still added."""
    sweeps = [trace for trace in traces if len(trace.x) >= FEWEST_FOR_A_FLOOR and trace.raw_unit == "dBm"]
    raw = min((trace for trace in sweeps if trace.corrections), key=_density, default=None)
    if raw is None or (loss := float(np.median(raw.y - raw.raw))) < LARGE_LOSS:
        return
    for trace in sweeps:
        if not trace.corrections and _density(trace) < _density(raw) + loss / 2:
            yield say(
                "{t} is given as corrected, but its noise is as low as that of {raw} without the {loss} of the "
                "path `{p}`",
                "{t} được ghi là đã hiệu chỉnh, nhưng tạp âm của nó thấp như của {raw} khi chưa cộng {loss} của "
                "đường `{p}`",
                remedy=(
                    "give it `corrected: no`, or name the path that it came through",
                    "hãy ghi `corrected: no`, hoặc nêu đúng đường tín hiệu đã dùng",
                ),
                t=title(trace),
                raw=title(raw),
                loss=db(loss),
                p=path,
            )
