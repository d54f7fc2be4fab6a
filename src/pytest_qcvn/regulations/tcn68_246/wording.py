"""The words that TCN 68-246 adds to a report and to its form. The translations are model-written."""

from __future__ import annotations

from pytest_qcvn.api import Text, Wording

_METHODS = {
    "held-scan": Text(
        "The output is watched with the analyser holding its maximum while the transmitter is retuned or "
        "loses frequency control, and is compared with the limit.",
        "Đầu ra được theo dõi bằng máy phân tích phổ ở chế độ giữ đỉnh khi máy phát chuyển kênh hoặc mất điều "
        "khiển tần số, rồi so với giới hạn.",
    ),
}
_VOCABULARY = {
    "can_provoke_unlock": "gây được mất khóa tần số",
    "channel_width": "độ rộng kênh",
    "retune_time": "thời gian chuyển kênh",
    "sound_offset": "khoảng cách sóng mang tiếng",
    "vision_modulation": "điều chế hình",
}
WORDING = Wording(methods=_METHODS, vocabulary=_VOCABULARY)
