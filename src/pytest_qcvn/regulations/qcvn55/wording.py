"""The words that QCVN 55 adds to a report and to its form. The translations are model-written."""

from __future__ import annotations

from pytest_qcvn.api import Text, Wording

_METHODS = {
    "h-field": Text(
        "The magnetic field is received with a loop antenna at the stated distance. The reading, with the "
        "loop's factor and the cable loss, is compared with the limit for that distance.",
        "Trường từ được thu bằng ăng ten vòng ở khoảng cách đã nêu. Số đọc, cộng hệ số ăng ten và suy hao "
        "cáp, được so với giới hạn ứng với khoảng cách đó.",
    ),
    "modulation-edge": Text(
        "The modulated spectrum is recorded. The edges are the outermost frequencies at which it reaches the "
        "level that the regulation defines.",
        "Phổ có điều chế được ghi lại. Các biên là những tần số ngoài cùng mà tại đó phổ đạt mức quy chuẩn quy định.",
    ),
}
_VOCABULARY = {
    "application": "ứng dụng",
    "area": "diện tích",
    "body_worn": "đeo trên người",
    "can_be_unmodulated": "phát được không điều chế",
    "can_stop": "tắt được chế độ quét",
    "category": "loại dải nhiệt độ",
    "channelised": "có phân kênh",
    "customised": "ăng ten tùy biến",
    "dBµA to dBA": "đổi dBµA sang dBA",
    "declared_criterion": "tiêu chí do nhà sản xuất công bố",
    "duplex_spacing": "khoảng cách song công",
    "eas": "EAS",
    "edges": "các biên",
    "extremes_waived_by": "căn cứ miễn điều kiện tới hạn",
    "from {} to {}": "quy đổi từ {} về {}",
    "hs_code": "mã HS",
    "inductive": "cảm ứng",
    "low_level": "mức thấp",
    "max_moment": "mô-men từ lớn nhất",
    "oven": "có lò ổn nhiệt",
    "oversized_loop": "ăng ten vòng cỡ lớn",
    "power_stages": "các mức công suất",
    "product_class": "loại sản phẩm",
    "rated_current": "dòng điện danh định",
    "rated_field": "cường độ trường danh định",
    "rfid": "RFID",
    "simultaneous": "các sóng mang phát đồng thời",
    "tagging": "hệ thống thẻ",
    "temperature_range": "dải nhiệt độ",
    "transmitter_stays_on": "máy phát luôn bật",
    "transport": "giao thông",
    "turns": "số vòng",
    "wireless_power": "sạc không dây",
}
WORDING = Wording(methods=_METHODS, vocabulary=_VOCABULARY)
