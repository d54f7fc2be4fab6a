"""The clauses of TCN 68-246, and the points at which each is tested."""

from __future__ import annotations

from pytest_qcvn.api import Clause, Hertz, Limit, Metres, Offset, Point, Text, Watts, limit_on
from pytest_qcvn.regulations.tcn68_246 import limits
from pytest_qcvn.regulations.tcn68_246.declaration import Transmitter


def _spurious(frequency: Hertz, power: Watts) -> Limit | None:
    return limit_on(limits.spurious_line(power), frequency)


def _mask(offset: Offset, power: Watts) -> Limit | None:
    return limit_on(limits.mask_line(power), offset)


def _cabinet(frequency: Hertz, power: Watts, distance: Metres = 10.0) -> Limit | None:
    return limit_on(limits.radiation_line(power, distance), frequency)


CLAUSES = (
    Clause("1", Text("Scope", "Phạm vi áp dụng"), "calculated"),
    Clause("4.1", Text("Environmental requirements", "Yêu cầu về môi trường"), "condition"),
    Clause("4.2.1", Text("Spurious emissions", "Phát xạ giả"), "measured", _spurious),
    Clause("4.2.2", Text("Out-of-band emissions", "Các phát xạ ngoài băng"), "measured", _mask),
    Clause(
        "4.2.3",
        Text("Transmitter muting during frequency shift", "Làm câm máy phát trong khi dịch tần"),
        "measured",
        _spurious,
    ),
    Clause("4.3", Text("Cabinet radiation", "Bức xạ vỏ"), "measured", _cabinet),
    Clause("A.1.3", Text("Test modulating signals", "Tín hiệu điều chế đo kiểm"), "condition"),
    Clause("B", Text("Television channels", "Bảng phân kênh tần số cho truyền hình mặt đất"), "calculated"),
)


def points(eut: Transmitter, clause: str) -> list[Point]:
    setup = {"4.3": "radiated"}.get(clause, "conducted" if clause.startswith("4.2") else "")
    channels = eut.test_channels
    if clause == "4.2.3":
        low, high = channels[0], channels[-1]
        return [Point({"channel": low, "frequency": low.vision, "new_channel": high}, setup)]
    return [Point({"channel": channel, "frequency": channel.vision}, setup) for channel in channels]
