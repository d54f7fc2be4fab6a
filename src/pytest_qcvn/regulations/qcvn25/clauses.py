"""The clauses of QCVN 25, and the points at which each is tested."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from pytest_qcvn.api import NOTHING, Clause, Flag, Hertz, Limit, Point, Text, grid, limit_on, say
from pytest_qcvn.regulations.qcvn25 import general, limits, spurious
from pytest_qcvn.regulations.qcvn25.declaration import Radio
from pytest_qcvn.regulations.qcvn25.limits import Kind


def _power(mode: Kind) -> Limit:
    return limits.power(mode)


def _radiated_power(mode: Kind) -> Limit:
    return limits.radiated_power(mode)


def _spurious(
    frequency: Hertz, state: Literal["operating", "standby"] = "operating", radiated: Flag = False
) -> Limit | None:
    return limit_on(spurious.line(state, radiated=radiated), frequency)


def _transient(period: Literal["t1", "t2", "t3"]) -> Limit:
    return limits.PERIODS[period].limit


def _sensitivity(mode: Kind) -> Limit:
    return replace(limits.sensitivity(mode), unit="dBuV")  # as the text writes it, e.m.f. being understood


def _receiver_spurious(frequency: Hertz, radiated: Flag = False) -> Limit | None:
    return limit_on(spurious.line("receive", radiated=radiated), frequency)


CLAUSES = (
    Clause("1.1", Text("Scope", "Phạm vi điều chỉnh"), "calculated"),
    Clause("2.1.1.1", Text("Frequency band", "Băng tần"), "calculated"),
    Clause("2.1.1.2", Text("Carrier frequencies and channel numbers", "Tần số sóng mang và số kênh"), "calculated"),
    Clause("2.1.1.3", Text("Channel spacing", "Khoảng cách kênh"), "calculated"),
    Clause("2.1.1.4", Text("Multi-channel equipment", "Thiết bị đa kênh"), "inspected"),
    Clause("2.1.1.5", Text("Type of modulation", "Loại điều chế"), "inspected"),
    Clause(
        "2.1.1.6",
        Text("Push-to-talk and voice-activated switch", "Nút bấm để gọi và chuyển mạch kích hoạt bằng giọng nói"),
        "inspected",
    ),
    Clause("2.1.1.7", Text("Combination with other equipment", "Phối hợp với các thiết bị khác"), "inspected"),
    Clause(
        "2.1.2",
        Text("Test conditions, supply and temperature", "Điều kiện đo kiểm, nguồn điện và nhiệt độ môi trường"),
        "condition",
    ),
    Clause("2.1.3", Text("General conditions", "Các điều kiện chung"), "condition"),
    Clause(
        "2.1.3.4",
        Text("Rated RF power", "Công suất RF danh định của máy phát"),
        "measured",
        lambda: limits.RATED_POWER,
    ),
    Clause("2.1.3.7", Text("Test fixture", "Bộ ghép đo"), "condition", lambda: general.FIXTURE_LOSS),
    Clause("2.1.4", Text("Interpretation of results", "Giải thích kết quả đo"), "condition"),
    Clause("2.1.5", Text("Measurement uncertainty", "Độ không đảm bảo đo"), "condition"),
    Clause("2.2.1.1", Text("Frequency error", "Sai số tần số"), "measured", lambda: limits.FREQUENCY_ERROR),
    Clause("2.2.1.2", Text("Carrier power (conducted)", "Công suất sóng mang (dẫn)"), "measured", _power),
    Clause("2.2.1.3", Text("Effective radiated power", "Công suất bức xạ hiệu dụng"), "measured", _radiated_power),
    Clause(
        "2.2.1.4", Text("Adjacent-channel power", "Công suất kênh lân cận"), "measured", lambda: limits.ADJACENT_POWER
    ),
    Clause("2.2.1.5", Text("Transmitter spurious emissions", "Phát xạ giả máy phát"), "measured", _spurious),
    Clause(
        "2.2.1.6", Text("Transient frequency behaviour", "Tác động tần số quá độ của máy phát"), "measured", _transient
    ),
    Clause("2.2.2.1", Text("Sensitivity", "Độ nhạy"), "measured", _sensitivity),
    Clause(
        "2.2.2.2",
        Text("Adjacent-channel selectivity", "Độ chọn lọc kênh lân cận"),
        "measured",
        lambda: limits.SELECTIVITY,
    ),
    Clause(
        "2.2.2.3",
        Text("Spurious-response rejection", "Triệt đáp ứng tạp"),
        "measured",
        lambda: limits.RESPONSE_REJECTION,
    ),
    Clause(
        "2.2.2.4",
        Text("Intermodulation response rejection", "Triệt đáp ứng xuyên điều chế"),
        "measured",
        lambda: limits.INTERMODULATION,
    ),
    Clause("2.2.2.5", Text("Receiver spurious radiation", "Bức xạ giả máy thu"), "measured", _receiver_spurious),
    Clause("3", Text("Management", "Quy định về quản lý"), "not-about-equipment"),
    Clause("4", Text("Responsibilities", "Trách nhiệm của tổ chức, cá nhân"), "not-about-equipment"),
    Clause("5", Text("Implementation", "Tổ chức thực hiện"), "not-about-equipment"),
    Clause("A.1", Text("Test site", "Vị trí đo kiểm"), "condition"),
)

# The clauses, and the parts of them, that need an antenna connector; and where the text says so.
_NEEDS_CONNECTOR = {
    "2.2.1.2": "2.2.1.3",
    "2.2.1.5": "2.2.1.5.1 c)",
    "2.2.1.6": "2.2.1.6.2",
    "2.2.2.1": "2.2.2.1.2",
    "2.2.2.2": "2.2.2.2.2",
    "2.2.2.3": "2.2.2.3.2",
    "2.2.2.4": "2.2.2.4.2",
    "2.2.2.5": "2.2.2.5.1 c)",
}


def points(eut: Radio, clause: str) -> list[Point]:
    each = {"frequency": eut.test_frequencies, "mode": eut.modes or eut.all_modes}
    if clause == "2.2.1.5":
        keyed = ["operating", "calling"] if eut.selective_calling else ["operating"]
        return [
            *_exempted(eut, clause, grid("notched", port=["conducted"], **each, state=keyed)),
            *_exempted(eut, clause, grid("conducted", port=["conducted"], **each, state=["standby"])),
            *grid("radiated", port=["radiated"], **each, state=[*keyed, "standby"]),
        ]
    if clause == "2.2.2.5":
        conducted = _exempted(eut, clause, grid("conducted", port=["conducted"], **each))
        return [*conducted, *grid("radiated", port=["radiated"], **each)]
    found = {
        "2.1.3.4": grid("conducted" if eut.has_connector else "radiated", **each),
        "2.1.3.7": grid("fixture", **each),
        "2.2.1.1": grid(eut.port, **each, environment=general.environments(eut, "25-extremes")),
        "2.2.1.2": grid("conducted", **each, environment=general.environments(eut)),
        "2.2.1.3": grid("radiated", **each),
        "2.2.1.4": grid(eut.port, **each),
        "2.2.1.6": grid("transient", **each, switch=["on", "off"]),
    }
    return _exempted(eut, clause, found.get(clause) or grid("receiver" if clause.startswith("2.2.2") else "", **each))


def _exempted(eut: Radio, clause: str, points: list[Point]) -> list[Point]:
    """An exemption is one result, and not one for each channel."""
    why = NOTHING
    if clause in _NEEDS_CONNECTOR and not eut.has_connector:
        why = say(
            "the equipment has no antenna connector ({c})",
            "thiết bị không có đầu nối ăng ten ngoài ({c})",
            c=_NEEDS_CONNECTOR[clause],
        )
    elif clause == "2.2.1.3" and not eut.has_integral_antenna:
        why = Text("the equipment has no integral antenna (2.2.1.3.2)", "thiết bị không có ăng ten liền (2.2.1.3.2)")
    elif clause == "2.1.3.7" and eut.has_connector:
        why = Text("a connector needs no test fixture (2.1.3.7)", "đã có đầu nối nên không cần bộ ghép đo (2.1.3.7)")
    elif clause == "2.1.1.4" and len(eut.channels) == 1:
        why = Text("the equipment has one channel (2.1.1.4)", "thiết bị chỉ có một kênh (2.1.1.4)")
    if not why:
        return points
    axes = {name: value for name, value in points[0].values.items() if name != "environment"}
    return [Point({name: value if name == "port" else None for name, value in axes.items()}, exempt=why)]
