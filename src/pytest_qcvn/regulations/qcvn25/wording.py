"""The words that QCVN 25 adds to a report and to its form. The translations are model-written."""

from __future__ import annotations

from pytest_qcvn.api import Text, Wording

_METHODS = {
    "adjacent-power": Text(
        "With the test modulation applied, the power in the channel above and in the channel below is "
        "measured through the receiver filter that the regulation defines.",
        "Khi có điều chế thử, công suất ở kênh trên và kênh dưới được đo qua bộ lọc máy thu mà quy chuẩn quy định.",
    ),
    "transient": Text(
        "The frequency is recorded against time while the transmitter is switched on or off, and is compared "
        "with the limit for each interval.",
        "Tần số được ghi theo thời gian khi bật hoặc tắt máy phát, rồi so với giới hạn của từng khoảng thời gian.",
    ),
    "sensitivity": Text(
        "The level of the wanted signal is lowered until reception just meets the regulation's criterion.",
        "Mức tín hiệu mong muốn được giảm đến khi chất lượng thu vừa đạt tiêu chí của quy chuẩn.",
    ),
    "spurious-responses": Text(
        "With the wanted signal applied, an unwanted signal is moved over the range. Where the receiver "
        "responds, the level that degrades reception is compared with the wanted one.",
        "Khi có tín hiệu mong muốn, tín hiệu không mong muốn được dò trên toàn dải. Tại mỗi đáp ứng, mức làm "
        "suy giảm chất lượng thu được so với mức mong muốn.",
    ),
}
_VOCABULARY = {
    "carrier in the fixture": "sóng mang trong bộ ghép đo",
    "hand-portable": "cầm tay",
    "intermediate_frequency": "trung tần",
    "latching": "có chốt giữ phát",
    "microphone_socket": "ổ cắm micrô",
    "mixers": "các bộ trộn",
    "modes": "các chế độ",
    "oscillator": "dao động nội",
    "test_channels": "các kênh đo",
    "voice_switch": "chuyển mạch bằng giọng nói",
}
WORDING = Wording(
    methods=_METHODS, vocabulary=_VOCABULARY, spelling={"anten": "ăng ten", "suy hao phản hồi": "suy hao phản xạ"}
)
