"""The clauses of QCVN 47, and the points at which each is tested."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

from pytest_qcvn.api import NOTHING, Clause, Limit, Point, Text
from pytest_qcvn.regulations.qcvn47 import limits, off_axis, scopes, sharing, spurious
from pytest_qcvn.regulations.qcvn47.declaration import OUTSIDE_THE_SCOPE, Transmitter
from pytest_qcvn.regulations.regulation import Assessed

_OTHER: Assessed = "not-about-equipment"


def _clause(number: str, en: str, vi: str, how: Assessed, limit: Callable[..., Limit | None] | None = None) -> Clause:
    return Clause(number, Text(en, vi), how, limit)


CLAUSES = (
    _clause("1.1", "Scope", "Phạm vi điều chỉnh", "calculated"),
    _clause("2.1.1", "General principles (to 2.1.3)", "Nguyên tắc chung (đến 2.1.3)", _OTHER),
    _clause("2.1.4", "Frequency tolerance", "Dung sai tần số", "measured", limits.frequency_tolerance),
    _clause("2.1.5", "Spurious emissions", "Phát xạ giả", "measured", limits.spurious_level),
    _clause("2.1.6", "Out-of-band emissions", "Phát xạ ngoài băng", "measured"),
    _clause("2.1.7", "Least practicable emissions", "Giữ phát xạ ở mức nhỏ nhất", _OTHER),
    _clause("2.1.8", "Necessary bandwidth (Annex 2)", "Băng thông cần thiết (Phụ lục 2)", "measured"),
    _clause("2.1.9", "Use of the spectrum (to 2.1.12)", "Sử dụng phổ tần (đến 2.1.12)", _OTHER),
    _clause("2.2", "Interference from stations", "Can nhiễu từ các đài vô tuyến điện", _OTHER),
    _clause("3.1", "Management", "Quy định về quản lý", _OTHER),
    _clause("3.2", "Assigned band (item b)", "Băng tần ấn định (điểm b)", "measured"),
    _clause("4", "Responsibilities", "Trách nhiệm của tổ chức, cá nhân", _OTHER),
    _clause("5", "Implementation", "Tổ chức thực hiện", _OTHER),
    _clause("A1", "Emission designator", "Ký hiệu phát xạ", "calculated"),
    _clause("A3", "Assignment of frequencies", "Ấn định và phân phối tần số", _OTHER),
    _clause("A4.1", "Choice of sites", "Chọn vị trí và tần số", _OTHER),
    _clause("A4.2", "Pointing away from the orbit", "Hướng lệch khỏi quỹ đạo", "measured", limits.pointing),
    _clause("A4.3", "E.i.r.p.", "E.i.r.p.", "measured", lambda: sharing.MOST_EIRP),
    _clause("A4.4", "E.i.r.p. towards the orbit", "E.i.r.p. về phía quỹ đạo", "measured", limits.towards_orbit),
    _clause("A4.5", "Power into the antenna", "Công suất cấp cho anten", "measured", limits.antenna_power),
    _clause("A4.6", "Relay systems", "Hệ thống chuyển tiếp", "measured"),
    _clause("A4.7", "E.i.r.p. towards the horizon", "E.i.r.p. theo hướng chân trời", "measured", limits.horizon),
    _clause("A4.8", "Horizon above 5°", "Góc chân trời trên 5°", "measured"),
    _clause("A4.9", "Space research", "Nghiên cứu vũ trụ", "measured", limits.research_horizon),
    _clause("A4.10", "Allowed excess", "Mức vượt cho phép", "inspected", lambda: sharing.MOST_EXCESS),
    _clause(
        "A4.11",
        "Radiodetermination by satellite",
        "Vô tuyến xác định qua vệ tinh",
        "measured",
        lambda: sharing.RADIODETERMINATION_EIRP,
    ),
    _clause("A5.1.1", "Off-axis e.i.r.p., Ku band", "E.i.r.p. lệch trục, băng Ku", "measured", limits.off_axis_density),
    _clause(
        "A5.1.2",
        "FM television, with dispersal",
        "FM-TV có phân tán năng lượng",
        "measured",
        limits.off_axis_eirp(off_axis.TABLE_5_2),
    ),
    _clause(
        "A5.1.3",
        "FM television, no dispersal",
        "FM-TV không phân tán năng lượng",
        "measured",
        limits.off_axis_eirp(off_axis.TABLE_5_3),
    ),
    _clause("A5.1.4", "Bands of 5.1.1 to 5.1.3", "Băng tần của mục 5.1.1 đến 5.1.3", _OTHER),
    _clause(
        "A5.1.5",
        "Off-axis e.i.r.p., Ka band",
        "E.i.r.p. lệch trục, băng Ka",
        "measured",
        limits.off_axis_eirp(off_axis.TABLE_5_4),
    ),
    _clause("A5.2.1", "Broadcasting (to 5.2.3)", "Nghiệp vụ quảng bá (đến 5.2.3)", _OTHER),
    _clause("A5.2.4", "Tropical broadcasting", "Quảng bá vùng nhiệt đới", "measured", limits.tropical_power),
    _clause("A5.2.5", "Broadcasting satellites", "Quảng bá qua vệ tinh", _OTHER),
    _clause("A5.3.1", "No fixed DSB telephony", "Cấm thoại song biên cố định", "calculated"),
    _clause("A5.3.2", "No fixed F3E or G3E at HF", "Cấm F3E, G3E cố định dưới 30 MHz", "calculated"),
    _clause("A5.4", "Amateur service", "Nghiệp vụ nghiệp dư", _OTHER),
    _clause("A5.5.1", "Direction finding, 410 kHz", "Định hướng, 410 kHz", "calculated"),
    _clause("A5.5.2", "Direction finding, 2182 kHz", "Định hướng, 2182 kHz", "calculated"),
    _clause("A5.5.3", "Direction finding, VHF", "Định hướng, VHF", "calculated"),
    _clause("A5.5.4", "Siting of beacons (and 5.5.5)", "Bố trí phao vô tuyến (và 5.5.5)", _OTHER),
    _clause("A5.6", "Radio astronomy", "Thiên văn vô tuyến điện", _OTHER),
    _clause("A5.7.1", "Distress frequencies (and 5.7.2)", "Tần số cứu nạn (và 5.7.2)", _OTHER),
    _clause("A5.7.3", "Survival craft telephony", "Máy thoại cứu nạn", "calculated"),
    _clause("A5.7.4", "Locating signals", "Tín hiệu định vị", "calculated"),
    _clause("A5.7.5", "Survival craft calling", "Gọi chọn số trên đài cứu nạn", "calculated"),
    _clause("A5.7.6", "Distress signals (and 5.7.7)", "Tín hiệu cứu nạn (và 5.7.7)", _OTHER),
    _clause("A5.8", "Aeronautical service", "Nghiệp vụ hàng không", _OTHER),
    _clause("A5.9.1", "Maritime MF use (and 5.9.2)", "Sử dụng băng MF hàng hải (và 5.9.2)", _OTHER),
    _clause("A5.9.3", "J3E on 2635 and 2638 kHz", "J3E ở 2635 và 2638 kHz", "calculated"),
    _clause("A5.9.4", "Upper sideband for Morse", "Biên tần trên cho điện báo Morse", "calculated"),
    _clause("A5.9.5", "Power of coast telegraphy", "Công suất điện báo duyên hải", "measured", limits.coast_power),
)
_MEASURED = {clause.number for clause in CLAUSES if clause.assessed == "measured"}
_UNMODULATED = Text(
    "clause 1.3.27: out-of-band emissions come from modulation, and this emission has none",
    "mục 1.3.27: phát xạ ngoài băng sinh ra do điều chế, còn phát xạ này không điều chế",
)


_FOR_EACH_PULSE = ("2.1.4", "2.1.5", "2.1.6", "2.1.8", "3.2")
_NO_CABINET_APART = Text(
    "Table 2-2, B.8: with an integral antenna, the e.i.r.p. scan takes in the cabinet too",
    "Bảng 2-2, B.8: với anten liền, phép quét e.i.r.p. đã gồm cả vỏ máy",
)


def points(eut: Transmitter, clause: str) -> list[Point]:
    """Each assigned frequency, and each pulse of a radar that has several. 2.1.5 has two ports."""
    found = []
    for frequency, port in product(
        sorted(set(eut.frequencies)), ("antenna", "cabinet") if clause == "2.1.5" else [None]
    ):
        setup, exempt = _setup(eut, clause, port), _exemption(eut, clause, frequency, port)
        several = len(eut.pulses) > 1 and clause in _FOR_EACH_PULSE and setup and not exempt
        for pulse in eut.pulses if several else [None]:
            values = {"frequency": frequency, "port": port, "pulse": pulse}
            found.append(Point(values, setup, exempt))
    return found


def _setup(eut: Transmitter, clause: str, port: str | None) -> str:
    if clause not in _MEASURED or (port == "cabinet" and eut.cabinet == "declared"):
        return ""
    if port == "cabinet" or (eut.has_integral_antenna and (port or clause in scopes.SCOPES)):
        return "radar" if eut.radar and port != "cabinet" else "radiated"
    return "radar" if port and eut.radar else eut.port


def _exemption(eut: Transmitter, clause: str, frequency: float, port: str | None) -> Text:
    if frequency not in eut.frequencies_in_scope:
        return OUTSIDE_THE_SCOPE
    if clause == "2.1.5":
        together = port == "cabinet" and eut.has_integral_antenna and not eut.radar
        return spurious.exemption(eut.at(frequency)) or (_NO_CABINET_APART if together else NOTHING)
    if clause in scopes.SCOPES:
        return scopes.exemption(clause, eut.at(frequency))
    return _UNMODULATED if clause == "2.1.6" and not eut.bandwidth else NOTHING
