"""The clauses of QCVN 70, and the points at which each is tested."""

from __future__ import annotations

from pytest_qcvn.api import UNMODULATED, Clause, Hertz, Limit, Metres, Offset, Point, Text, Watts, grid, limit_on
from pytest_qcvn.regulations.qcvn70 import limits
from pytest_qcvn.regulations.qcvn70.declaration import Transmitter


def _spurious(frequency: Hertz, power: Watts) -> Limit | None:
    return limit_on(limits.spurious_line(power), frequency)


def _mask(offset: Offset) -> Limit | None:
    return limit_on(limits.mask_line(), offset)


def _cabinet(frequency: Hertz, power: Watts, distance: Metres = 10.0) -> Limit | None:
    return limit_on(limits.radiation_line(power, distance), frequency)


CLAUSES = (
    Clause("1.1", Text("Scope", "Phạm vi điều chỉnh"), "calculated"),
    Clause("2.1", Text("Environmental conditions", "Điều kiện môi trường hoạt động"), "condition"),
    Clause("2.2.1", Text("Output power", "Công suất đầu ra"), "measured", lambda: limits.POWER),
    Clause("2.2.2", Text("Frequency tolerance", "Dung sai tần số"), "measured", lambda: limits.FREQUENCY_ERROR),
    Clause("2.2.3", Text("Spurious emissions", "Phát xạ giả"), "measured", _spurious),
    Clause("2.2.4", Text("Out-of-band emissions", "Phát xạ ngoài băng"), "measured", _mask),
    Clause("2.3.1", Text("Cabinet radiation", "Bức xạ vỏ máy"), "measured", _cabinet),
    Clause("2.4", Text("Measurement uncertainty", "Độ không đảm bảo đo"), "condition"),
    Clause("3", Text("Management", "Quy định về quản lý"), "not-about-equipment"),
    Clause("4", Text("Responsibilities", "Trách nhiệm của tổ chức, cá nhân"), "not-about-equipment"),
    Clause("5", Text("Implementation", "Tổ chức thực hiện"), "not-about-equipment"),
    Clause("A.4", Text("Test load", "Đặc tính tải đo"), "condition", lambda: limits.LOAD),
)


def points(eut: Transmitter, clause: str) -> list[Point]:
    setup = {"2.3.1": "radiated"}.get(clause, "conducted" if clause.startswith("2.2") else "")
    return grid(setup, frequency=eut.test_frequencies, modulation=(UNMODULATED, limits.NOISE))
