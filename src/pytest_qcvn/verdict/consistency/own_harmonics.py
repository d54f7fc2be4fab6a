"""On a bench, the attenuation is stepped to tell the analyser's own harmonics. A recorded trace cannot show that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity, hz
from pytest_qcvn.verdict.consistency.evidence import Discrepancy, Evidence, search_width

_TOO_WEAK_TO_MIX = -40.0  # dBm at the analyser's input
_ORDERS = (2, 3)


def discrepancies(new: Evidence, _earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    spectrum, scan, state = new.observation, new.scan, new.state
    if not isinstance(spectrum, Spectrum) or spectrum.origin.source != "data sheet" or not (scan and state):
        return
    width = search_width(state)
    at_the_input = (
        trace.raw[np.abs(trace.x - state.frequency) <= width + trace.spacing]
        for trace in spectrum.traces
        if trace.raw_unit == "dBm" and trace.corrections
    )
    carrier = max((float(levels.max()) for levels in at_the_input if levels.size), default=_TOO_WEAK_TO_MIX)
    for emission in em.emissions(spectrum.traces, scan, 1) if carrier > _TOO_WEAK_TO_MIX else ():
        reach = width + emission.trace.spacing
        if emission.margin < 0 and any(abs(emission.frequency - n * state.frequency) <= n * reach for n in _ORDERS):
            text = say(
                "the excess at {f} is on a harmonic of the carrier, which reached the analyser at {level}. If "
                "it falls with 10 dB more input attenuation, the analyser made it",
                "phát xạ vượt giới hạn tại {f} nằm ở hài của sóng mang, mà sóng mang vào máy phân tích phổ ở "
                "mức {level}. Nếu nó giảm khi tăng suy hao đầu vào 10 dB thì đó là hài do máy sinh ra",
                remedy=("sweep it again so, or behind a filter", "hãy quét lại với suy hao đó, hoặc qua bộ lọc"),
                f=hz(emission.frequency),
                level=Quantity(carrier, "dBm"),
            )
            yield Discrepancy(text, "remark")
            return
