"""Selectivity and blocking: 2.5.1, 2.5.2 and the criteria of 2.1.1.2."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pytest_qcvn.api import NOTHING, Basis, Criterion, Judging, Limit, Reading, Text, frequency_id, say, table
from pytest_qcvn.regulations.qcvn55 import conditions, quantities
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.parts import Receiver
from pytest_qcvn.rf.reception import Reception

CRITERIA = {"sinad": 20.0, "bit-errors": 1e-2, "messages": 0.8, "declared": 0.0}  # 2.1.1.2
ABOVE_SENSITIVITY = 3.0  # dB
AM_DEPTH, FM_SHARE = 60.0, 0.12  # 2.3.1.2
# Table 10, by N_B: the offset below 500 kHz, the offset from 500 kHz, and the share of the reference limit.
TABLE_10 = {2: (100e3, 500e3, 1 / 2), 4: (200e3, 1e6, 2 / 3), 8: (300e3, 2e6, 5 / 6), 20: (500e3, 5e6, 1.0)}
UNLIMITED_OFFSET = 50e3  # 2.5.2.2 a) measures it, and Table 10 has no row for it

_OUTPUTS = {
    "sinad": Text("a weighted SND/ND of 20 dB", "tỷ lệ SND/ND có trọng số 20 dB"),
    "bit-errors": Text("a bit error ratio of 0.01", "tỷ lệ lỗi bit 0,01"),
    "messages": Text("80 % of messages accepted", "tỷ lệ chấp nhận bản tin 80 %"),
}
WANTED_SIGNAL = Text(
    "Does generator A reach the receiver with the normal test signal, D-M2 or D-M3, and with the same loss as B?",
    "Máy phát A có tới máy thu với tín hiệu đo bình thường, D-M2 hoặc D-M3, và với cùng suy hao như B không?",
)


@dataclass(frozen=True)
class Interferer:
    frequency: float
    limit: Limit | None
    note: Text = NOTHING  # why it has no limit

    @property
    def id(self) -> str:
        return frequency_id(self.frequency)


def _receiver(eut: Device) -> Receiver:
    assert eut.receiver is not None
    return eut.receiver


def preparations(eut: Device) -> dict[str, Text]:
    """What the operator confirms before 2.5.1 and 2.5.2, by the key of each question."""
    data = {} if _receiver(eut).criterion == "sinad" else {"wanted-signal": WANTED_SIGNAL}
    return {"squelch": conditions.SQUELCH, **data}


@dataclass(frozen=True)
class Rejects(Criterion[Reading]):
    """An interferer's limit; a ratio that has none is reported."""

    interferer: Interferer

    def apply(self, subject: Reading, judge: Judging) -> None:
        if self.interferer.limit:
            judge(subject, self.interferer.limit)
        else:
            judge.relies_on("55-blocking")
            judge.report(subject, quantities.BLOCKING, self.interferer.note)


def criterion_question(eut: Device) -> Text:
    receiver = _receiver(eut)
    return say(
        "With the wanted signal under normal conditions, does the receiver give {output}?",
        "Với tín hiệu mong muốn trong điều kiện bình thường, máy thu có đạt {output} không?",
        output=_OUTPUTS.get(receiver.criterion or "", receiver.declared_criterion),
    )


def reception(eut: Device, frequency: float) -> Reception:
    receiver = _receiver(eut)
    assert receiver.criterion is not None
    assert receiver.bandwidth is not None
    speech = receiver.modulation if receiver.criterion == "sinad" else None
    return Reception(
        frequency + receiver.duplex_spacing,
        receiver.criterion,
        CRITERIA[receiver.criterion],
        ABOVE_SENSITIVITY,
        am_depth=AM_DEPTH if speech == "am" else 0.0,
        fm_deviation=FM_SHARE * (eut.channel_spacing or receiver.bandwidth) if speech == "fm" else 0.0,
        bandwidth=receiver.bandwidth,
    )


def selectivity_limit(spacing: float) -> Limit:
    basis = Basis(table("9"), ("55-wanted-level",), "55-selectivity")
    return Limit(quantities.SELECTIVITY, 60 if spacing <= 25e3 else 70, "dB", basis, "min")


def adjacent_channels(eut: Device, frequency: float) -> list[Interferer]:
    wanted, spacing = frequency + _receiver(eut).duplex_spacing, eut.channel_spacing or 0.0
    return [Interferer(f, selectivity_limit(spacing)) for f in (wanted + spacing, wanted - spacing) if f >= 9e3]


def blocking_limit(frequency: float, n_b: int) -> Limit:
    reference = 30 + 10 * math.log10(frequency / 9e3)
    basis = Basis(table("10"), ("55-blocking", "55-wanted-level"), f"55-blocking-{n_b}")
    return Limit(quantities.BLOCKING, reference * TABLE_10[n_b][2], "dB", basis, "min")


def blockers(eut: Device, frequency: float) -> list[Interferer]:
    """At the larger of the offsets a) and b), from each end of the receiver's range."""
    receiver = _receiver(eut)
    wanted, width = frequency + receiver.duplex_spacing, receiver.bandwidth or 0.0
    low, high = (edge + receiver.duplex_spacing for edge in eut.range_of(frequency).edges)
    offsets: list[tuple[float, Limit | None]] = []
    if wanted < 500e3:
        offsets.append((width + UNLIMITED_OFFSET, None))
    for n_b, (below_500_khz, from_500_khz, _) in TABLE_10.items():
        tabled = below_500_khz if wanted < 500e3 else from_500_khz
        offsets.append((max(width + tabled, width * (n_b + 1)), blocking_limit(wanted, n_b)))
    found: dict[float, Interferer] = {}
    for offset, limit in offsets:
        for at in (high + offset, low - offset):
            found[at] = Interferer(at, limit, NOTHING if limit else _NO_ROW)
            if any(abs(at - response) <= width for response in receiver.spurious_responses):
                found[at] = Interferer(at, None, _RESPONSE)
    return [interferer for at, interferer in found.items() if at >= 9e3]


_NO_ROW = Text("Table 10 has no row for ±50 kHz", "Bảng 10 không có dòng cho ±50 kHz")
_RESPONSE = Text(
    "a declared spurious response, which 2.5.2.3 excepts", "đáp ứng giả đã công bố, được mục 2.5.2.3 loại trừ"
)
