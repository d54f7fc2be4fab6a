"""The quantities that QCVN 55 limits, and its citations."""

from __future__ import annotations

from pytest_qcvn.api import Text

H_FIELD = Text("H-field at 10 m", "cường độ trường H tại 10 m")
TOTAL_FIELD = Text("total H-field at 10 m", "tổng cường độ trường H tại 10 m")
FIELD_DENSITY = Text("H-field in 10 kHz at 10 m", "mật độ cường độ trường H trong 10 kHz tại 10 m")
CURRENT_AREA = Text("carrier current × loop area", "dòng sóng mang RF × tiết diện ăng ten")
SPURIOUS_CURRENT = Text("spurious current", "dòng phát xạ giả")
RECEIVER_SPURIOUS = Text("receiver spurious emission", "phát xạ giả của máy thu")
MASK = Text("emission within the spectrum mask", "phát xạ trong mặt nạ phổ")
IN_BAND = Text("emission within the operating band", "phát xạ trong băng tần hoạt động")
DECLARED_RANGE = Text("edge of the declared range", "biên của dải tần khai báo")
OPERATING_RANGE = Text("edge of the operating frequency range", "biên của dải tần số hoạt động")
MODULATION_BANDWIDTH = Text("edge of the modulation bandwidth", "biên của băng thông điều chế")
OCCUPIED_BANDWIDTH = Text("transmitted bandwidth", "băng thông truyền")
SELECTIVITY = Text("adjacent channel selectivity", "độ chọn lọc kênh lân cận")
BLOCKING = Text("blocking ratio", "tỉ số chặn")
DISTANCE = Text("measuring distance", "khoảng cách đo")
LOOP_AREA = Text("area of the loop", "tiết diện vòng ăng ten")
LOOP_SIZE = Text("length of the antenna", "chiều dài ăng ten")
MOMENT = Text("magnetic dipole moment", "mô men lưỡng cực từ")
UNCERTAINTY = Text("uncertainty", "độ không đảm bảo đo")


def figure(number: str) -> Text:
    return Text(f"Figure {number}", f"Hình {number}")
