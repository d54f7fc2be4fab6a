"""What the operator confirms before a radiated measurement: 2.2.1.3.3, 2.2.1.5.3, 2.2.2.5.3 and Annex A."""

from __future__ import annotations

from pytest_qcvn.api import State, Text, say
from pytest_qcvn.regulations.qcvn25.declaration import Radio
from pytest_qcvn.rf.tones import Tones

QUESTIONS = {
    "site": say(
        "Is the site the open-air site of A.1.1, the room of A.1.4 (above 80 MHz) or the calibrated anechoic chamber "
        "of A.3, with the antennas of A.1.2 and A.1.3?",
        "Vị trí đo có phải là vị trí ngoài trời theo A.1.1, phòng đo theo A.1.4 (trên 80 MHz) hoặc buồng không phản xạ "
        "đã hiệu chuẩn theo A.3, với các ăng ten theo A.1.2 và A.1.3 không?",
        remedy=(
            "Name the site and the substitution antenna in the comment.",
            "Hãy ghi loại vị trí đo và ăng ten thay thế vào phần nhận xét.",
        ),
    ),
    "on-the-support": Text(
        "Does the equipment stand as in normal use, 1.5 m high on a non-conducting support, with its supply and "
        "microphone cables hanging vertically?",
        "Thiết bị có được đặt như khi sử dụng bình thường, cao 1,5 m trên giá đỡ không dẫn điện, với cáp nguồn và cáp "
        "microphone thả thẳng đứng không?",
    ),
    "salt-water-column": Text(
        "Does the hand-portable lie on the hinged metal plate of a salt-water column (1.5 m high, 10 cm inside, 9 g of "
        "NaCl per litre), with its antenna upright and its cables hanging vertically?",
        "Máy cầm tay có được đặt trên tấm kim loại có khớp nối của cột nước muối (cao 1,5 m, đường kính trong 10 cm, "
        "9 g NaCl/lít), với ăng ten dựng đứng và các dây cáp thả thẳng đứng không?",
    ),
    "antenna-upright": Text(
        "When the integral antenna is in use, is it fitted, fully extended and vertical?",
        "Khi dùng ăng ten liền, ăng ten có được lắp, kéo hết chiều dài và dựng thẳng đứng không?",
    ),
    "small-load": Text(
        "When the connector is in use on the site, does it carry a small artificial antenna, directly or by a cable "
        "that is kept from radiating?",
        "Khi dùng đầu nối trên vị trí đo, đầu nối có được nối với ăng ten giả cỡ nhỏ, trực tiếp hoặc qua cáp đã được "
        "chống bức xạ không?",
    ),
    "acoustic-modulation": Text(
        "On the site, does the test tone reach the microphone from a loudspeaker whose lead hangs vertically, and "
        "does it give the same modulation as on the bench?",
        "Trên vị trí đo, âm đo kiểm có được đưa vào microphone bằng loa với dây dẫn thả thẳng đứng, và tạo ra cùng mức "
        "điều chế như trên hệ đo không?",
    ),
}


def arrangement(eut: Radio, state: State) -> dict[str, Text]:
    """The questions that bear on a radiated measurement in this state."""
    on_its_antenna = not eut.has_connector or ("antenna", "integral") in state.settings
    keys = [
        "salt-water-column" if eut.station == "hand-portable" else "on-the-support",
        "antenna-upright" if on_its_antenna else "small-load",
        *(["acoustic-modulation"] if state.mode == "operating" and isinstance(state.modulation, Tones) else []),
    ]
    return {key: QUESTIONS[key] for key in keys}
