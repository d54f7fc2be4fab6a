"""The clauses of QCVN 55, and the facts from which `limit()` finds each one's limit."""

from __future__ import annotations

from typing import Literal

from pytest_qcvn.api import (
    BadValue,
    Clause,
    Flag,
    Hertz,
    Limit,
    Metres,
    SquareMetres,
    Text,
    hz,
    limit_on,
    outside_range,
    say,
)
from pytest_qcvn.regulations.qcvn55 import bands, carrier, conditions, masks, receiver, spurious
from pytest_qcvn.regulations.qcvn55.distance import limit_at, line_at
from pytest_qcvn.regulations.qcvn55.parts import FIGURES, STANDARD_DISTANCE, Application, Figure

TransmitterState = Literal["operating", "standby"]


def _h_field(
    frequency: Hertz,
    application: Application,
    loop_area: SquareMetres | None = None,
    wireless_power: Flag = False,
    distance: Metres = STANDARD_DISTANCE,
) -> Limit:
    limit = bands.carrier_line(application, loop_area=loop_area, wireless_power=wireless_power).at(frequency)
    if limit is None:
        raise BadValue(
            say(
                "{frequency} is in no band of Table 1 for the application {application}",
                "{frequency} không thuộc băng nào của Bảng 1 cho ứng dụng {application}",
                frequency=hz(frequency),
                application=application,
            )
        )
    return limit_at(limit, frequency, distance)


def _current(frequency: Hertz) -> Limit | None:
    return limit_on(carrier.current_line(), frequency)


def _e_field(frequency: Hertz, application: Application, wireless_power: Flag = False) -> Limit:
    return carrier.for_e_field(_h_field(frequency, application, wireless_power=wireless_power), frequency)


def _below_30_mhz(
    frequency: Hertz, state: TransmitterState = "operating", distance: Metres = STANDARD_DISTANCE
) -> Limit | None:
    return limit_on(line_at(spurious.h_field_line(state), distance), frequency)


def _above_30_mhz(frequency: Hertz, state: TransmitterState = "operating") -> Limit | None:
    return limit_on(spurious.erp_line(state), frequency)


def _selectivity(channel_spacing: Hertz) -> Limit:
    return receiver.selectivity_limit(channel_spacing)


def _blocking(frequency: Hertz, n_b: int) -> Limit:
    if n_b not in receiver.TABLE_10:
        raise BadValue(
            say(
                "Table 10 has no row for n_b={n_b}",
                "Bảng 10 không có dòng cho n_b={n_b}",
                remedy=("use one of {rows}", "hãy dùng một trong {rows}"),
                n_b=n_b,
                rows=", ".join(map(str, receiver.TABLE_10)),
            )
        )
    limit_on(spurious.h_field_line("receive"), frequency)
    return receiver.blocking_limit(frequency, n_b)


def _receiver_spurious(frequency: Hertz, distance: Metres = STANDARD_DISTANCE) -> Limit | None:
    if frequency < spurious.SPLIT:
        return limit_on(line_at(spurious.h_field_line("receive"), distance), frequency)
    return limit_on(spurious.erp_line("receive"), frequency)


def _mask(
    frequency: Hertz, mask: Figure, application: Application = "rfid", distance: Metres = STANDARD_DISTANCE
) -> Limit | None:
    centre = min((sum(band) / 2 for band in FIGURES[mask]), key=lambda centre: abs(centre - frequency))
    _h_field(centre, application)
    return limit_on(line_at(masks.mask_line(mask, application, centre), distance), frequency)


def _low_level(frequency: Hertz, application: Application = "inductive", total: Flag = False) -> Limit:
    if not 148.5e3 <= frequency <= 30e6:
        raise outside_range(hz(frequency), (148.5e3, 30e6))
    if application == "rfid" and carrier.H2_BAND[0] <= frequency <= carrier.H2_BAND[1]:
        return carrier.RFID_TOTAL if total else carrier.RFID_DENSITY
    return carrier.TOTAL if total else carrier.DENSITY


CLAUSES = (
    Clause("2.1.1", Text("Receiver performance criterion", "Tiêu chuẩn kỹ thuật chung của máy thu"), "inspected"),
    Clause("2.1.2", Text("Equipment for testing", "Thiết bị đo kiểm"), "inspected"),
    Clause("2.1.3", Text("Mechanical and electrical design", "Thiết kế cơ và điện"), "inspected"),
    Clause("2.2", Text("Test conditions", "Điều kiện đo kiểm, nguồn điện và nhiệt độ môi trường"), "condition"),
    Clause("2.3", Text("General conditions", "Các điều kiện chung"), "condition", lambda: conditions.LOAD),
    Clause("2.4.1", Text("Product class", "Phân loại máy phát"), "calculated"),
    Clause("2.4.2", Text("H-field", "Trường H (bức xạ)"), "measured", _h_field),
    Clause("2.4.3", Text("RF carrier current", "Dòng sóng mang RF"), "measured", _current),
    Clause("2.4.4", Text("Radiated E-field", "Trường E bức xạ"), "measured", _e_field),
    Clause("2.4.5", Text("Permitted frequency range", "Dải tần số hoạt động được cho phép"), "calculated"),
    Clause("2.4.6", Text("Operating frequency range", "Dải tần số hoạt động"), "measured"),
    Clause("2.4.7", Text("Modulation bandwidth", "Băng thông điều chế"), "measured"),
    Clause("2.4.8", Text("Conducted spurious emissions", "Phát xạ giả dẫn của máy phát"), "measured"),
    Clause(
        "2.4.9",
        Text("Radiated spurious emissions below 30 MHz", "Phát xạ giả miền bức xạ của máy phát (< 30 MHz)"),
        "measured",
        _below_30_mhz,
    ),
    Clause(
        "2.4.10",
        Text("Radiated spurious emissions above 30 MHz", "Phát xạ giả miền bức xạ của máy phát (> 30 MHz)"),
        "measured",
        _above_30_mhz,
    ),
    Clause("2.4.11", Text("Frequency stability", "Độ ổn định tần số máy phát"), "measured"),
    Clause("2.5.1", Text("Adjacent channel selectivity", "Độ chọn lọc kênh lân cận"), "measured", _selectivity),
    Clause("2.5.2", Text("Blocking", "Đặc tính chặn"), "measured", _blocking),
    Clause("2.5.3", Text("Receiver spurious emissions", "Phát xạ giả của máy thu"), "measured", _receiver_spurious),
    Clause("2.6", Text("Measurement uncertainty", "Độ không đảm bảo đo"), "condition"),
    Clause("3", Text("Management", "Quy định về quản lý"), "not-about-equipment"),
    Clause("4", Text("Responsibilities", "Trách nhiệm của tổ chức, cá nhân"), "not-about-equipment"),
    Clause("5", Text("Implementation", "Tổ chức thực hiện"), "not-about-equipment"),
    Clause("A.2.1", Text("Validation of the site", "Kiểm tra vị trí đo kiểm"), "condition"),
    Clause("A.2.4", Text("Measuring distance", "Khoảng cách đo"), "condition"),
    Clause("A.4", Text("Standard test position", "Vị trí đo kiểm chuẩn"), "condition"),
    Clause("A.5.1", Text("Test fixture", "Bộ ghép đo"), "condition"),
    Clause("C", Text("Customised loop antennas", "Ăng ten vòng chế tạo theo yêu cầu của khách hàng"), "calculated"),
    Clause("F", Text("H-field at 3 m and 30 m", "Trường H tại khoảng cách 3 m và 30 m"), "condition"),
    Clause("G", Text("Spectrum masks", "Mặt nạ phổ"), "measured", _mask),
    Clause("H", Text("Generic inductive loops", "Các giới hạn vòng cảm ứng chung"), "measured", _low_level),
    Clause("I", Text("Use of the measuring bandwidth", "Cách xác định và sử dụng băng thông đo"), "measured"),
    Clause("J", Text("HS codes", "Mã HS"), "not-about-equipment"),
)
