"""2.1: what QCVN 25 demands of the design, of the test conditions and of the uncertainty."""

from __future__ import annotations

from pytest_qcvn.api import (
    NORMAL,
    Basis,
    Environment,
    Limit,
    Quantity,
    Reading,
    Text,
    as_text,
    between,
    clause,
    extremes,
    hz,
    join,
    say,
    table,
    words,
)
from pytest_qcvn.regulations.qcvn25 import channels
from pytest_qcvn.regulations.qcvn25.declaration import SUPPLIES, Radio
from pytest_qcvn.rf.units import SPEED_OF_LIGHT

SCOPE = Basis(clause("1.1"))
IN_SCOPE = Text("a base or mobile station has an antenna socket", "trạm gốc hoặc thiết bị di động có ổ cắm ăng ten")
BAND = between(words.OPERATING_FREQUENCY, *channels.BAND, "Hz", Basis(clause("2.1.1.1")))
CHANNEL_COUNT = Limit(Text("number of channels", "số kênh"), 40, "", Basis(clause("2.1.1.1")))
PLAN = Basis(table("1"))
ON_THE_PLAN = Text("every channel is in Table 1", "mọi kênh đều có trong Bảng 1")
SPACING = between(
    Text("channel spacing", "khoảng cách kênh"), channels.SPACING, channels.SPACING, "Hz", Basis(clause("2.1.1.3"))
)
TIMEOUT = between(Text("transmitter time-out", "thời gian chờ của máy phát"), 5, 15, "s", Basis(clause("2.1.1.6")))
HAS_TIMEOUT = Text("a latching switch has a time-out", "chuyển mạch có khóa có thời gian chờ")
FM_NOT_ASSESSED = Text(
    "The equipment also has angle modulation (FM), which was not assessed. 2.1.2.1 refers it to ETS 300 135.",
    "Thiết bị còn có điều chế góc (FM), chế độ này chưa được đánh giá. Mục 2.1.2.1 dẫn chiếu tới ETS 300 135.",
)


def statements(eut: Radio) -> list[Text]:
    return [FM_NOT_ASSESSED] if eut.angle_modulation and eut.modes else []


def off_the_plan(eut: Radio) -> Text:
    return join((as_text(hz(f)) for f in eut.channels if f not in channels.CHANNELS.values()), ", ")


QUESTIONS = {
    "no-other-channels": Text(
        "Does the design keep the user from reaching any frequency outside Table 1?",
        "Thiết kế có ngăn người sử dụng mở rộng sang tần số ngoài Bảng 1 không?",
    ),
    "modes": Text(
        "Are the declared modes all the A3E and J3E modes that the equipment has?",
        "Các chế độ đã công bố có gồm đủ mọi chế độ A3E và J3E của thiết bị không?",
    ),
    "non-latching": Text(
        "Does the transmitter stop as soon as its push-to-talk or voice switch is released?",
        "Máy phát có ngừng ngay khi nhả nút bấm để gọi hoặc chuyển mạch kích hoạt bằng giọng nói không?",
    ),
    "time-out": Text(
        "Does the latched transmitter stop by itself after 10 s ± 5 s?",
        "Khi đã khóa, máy phát có tự ngừng sau 10 giây ± 5 giây không?",
    ),
    "voice-noise": Text(
        "Is the voice switch unaffected by ambient noise?",
        "Chuyển mạch kích hoạt bằng giọng nói có tránh được tác động của tạp âm môi trường không?",
    ),
    "voice-adjustable": Text(
        "Can the user adjust the voice switch's threshold?",
        "Người sử dụng có điều chỉnh được ngưỡng âm lượng của chuyển mạch giọng nói không?",
    ),
    "voice-fixed": Text(
        "Is the voice switch's threshold fixed at 80 dBA at 1 kHz?",
        "Ngưỡng của chuyển mạch giọng nói có được đặt cố định ở 80 dBA tại 1 kHz không?",
    ),
    "voice-guarded": Text(
        "Are the adjustments of that threshold guarded against accidental change?",
        "Các điểm điều chỉnh ngưỡng đó có được che chắn để tránh thay đổi không chủ định không?",
    ),
    "no-other-transmitter": Text(
        "Is the equipment free of any other transmitter, and unable to control a combined receiver as it transmits?",
        "Thiết bị có bảo đảm không kết hợp với máy phát khác, và khi phát không điều khiển được máy thu kết hợp không?",
    ),
    "terminals": Text(
        "Is the transmitter unaffected by terminals for external equipment?",
        "Máy phát có tránh được ảnh hưởng từ các điểm kết nối với thiết bị ngoài không?",
    ),
    "no-other-input": Text(
        "Are the microphone and any selective calling device the only sources of modulation that can be connected?",
        "Microphone và thiết bị gọi chọn lọc (nếu có) có phải là các nguồn điều chế duy nhất kết nối được không?",
    ),
    "power-not-adjustable": Text(
        "Is the user unable to raise the RF power above its limit?",
        "Thiết kế có ngăn người sử dụng tăng công suất RF vượt quá giới hạn không?",
    ),
    "artificial-antenna": Text(
        "Is the artificial antenna a non-reactive, non-radiating load of 50 Ω?",
        "Ăng ten giả có phải là tải thuần trở 50 Ω, không bức xạ không?",
    ),
    "signal-sources": Text(
        "Do the generators present 50 Ω to the receiver, with negligible noise and intermodulation of their own?",
        "Các bộ tạo tín hiệu có trở kháng 50 Ω đối với máy thu, với tạp âm và xuyên điều chế không đáng kể không?",
    ),
    "audio-load": Text(
        "In the receiver's tests, is its audio output loaded with the declared resistance?",
        "Trong các phép đo máy thu, đầu ra âm tần có được nối với tải điện trở đã công bố không?",
    ),
    "test-supply": Text(
        "Does a test supply of negligible impedance replace the equipment's own source, with any battery removed and "
        "the voltage read at the equipment's input?",
        "Nguồn đo kiểm có trở kháng trong không đáng kể có thay cho nguồn của thiết bị, với ắc quy (nếu có) đã tháo ra "
        "và điện áp được đo tại đầu vào thiết bị không?",
    ),
    "no-condensation": Text(
        "Is the chamber's humidity controlled so that no water condenses at the extreme temperatures?",
        "Độ ẩm trong buồng đo có được điều chỉnh để không đọng hơi nước ở các nhiệt độ tới hạn không?",
    ),
    "squelch-off": Text(
        "Is the squelch, if there is one, out of action?", "Mạch làm câm (nếu có) đã ngừng hoạt động chưa?"
    ),
    "fixture-approved": Text(
        "Has the laboratory approved the test fixture, as 50 Ω and linear, at normal and extreme conditions?",
        "Phòng thử nghiệm đã phê chuẩn bộ ghép đo (50 Ω, tuyến tính) ở điều kiện bình thường và tới hạn chưa?",
    ),
}


def switching_questions(eut: Radio) -> list[str]:
    voice = ["voice-noise", "voice-adjustable" if eut.microphone_socket else "voice-fixed", "voice-guarded"]
    return ["time-out" if eut.latching else "non-latching", *(voice if eut.voice_switch else [])]


def cited(number: str) -> Basis:
    return Basis(clause(number))


ROOM = {
    "temperature": between(words.TEMPERATURE, 15, 35, "degC", cited("2.1.2.3.1")),
    "humidity": between(words.HUMIDITY, 20, 75, "%", cited("2.1.2.3.1")),
}


def outside_the_room(quantity: Text, reading: Reading) -> Text:
    return say(
        "the {q} was {v}, outside its normal range: 2.1.2.3.1 has the actual value recorded",
        "{q} là {v}, ngoài khoảng bình thường: mục 2.1.2.3.1 yêu cầu ghi lại giá trị thực",
        q=quantity,
        v=Quantity(reading.value, reading.unit),
    )


def conditions(eut: Radio, environment: Environment = NORMAL) -> dict[str, tuple[Limit, ...]]:
    """The room must be recorded, but 2.1.2.3.1 lets it lie outside its range."""
    room: dict[str, tuple[Limit, ...]] = dict.fromkeys(ROOM, ())
    if eut.supply.kind == "mains":
        room["mains_frequency"] = between(words.MAINS_FREQUENCY, 49, 51, "Hz", cited("2.1.2.3.2.1"))
    return extremes.reached(
        environment, room, volts=eut.nominal_voltage, percent=3, supply=cited("2.1.2.2"), chamber=cited("2.1.2.4.1")
    )


HOT_TRANSMISSION = 60.0  # seconds: 2.1.2.4.3


def environments(eut: Radio, *interpretations: str) -> list[Environment]:
    """The extreme test conditions of 2.1.2.4."""
    if eut.keying and eut.keying.transmit < HOT_TRANSMISSION:
        interpretations = (*interpretations, "25-time-out")
    return [
        NORMAL,
        *extremes.environments(
            (-10.0, 55.0),
            extremes.extreme_voltages(eut.supply, SUPPLIES),
            cold=(("standby", 60.0),),
            hot=(("operating", HOT_TRANSMISSION), ("receive", 240.0)),
            interpretations=interpretations,
        ),
    ]


FIXTURE_LOSS = Limit(
    Text("coupling loss of the fixture", "suy hao ghép nối của bộ ghép đo"), 30, "dB", cited("2.1.3.7")
)
FIXTURE_FLATNESS = Limit(
    Text("variation of the coupling loss", "độ thay đổi của suy hao ghép nối"), 2, "dB", cited("2.1.3.7")
)


def distance(eut: Radio) -> Limit:
    """Half a wavelength at 25 MHz, where the radiated scans begin; 6 m for a hand-portable."""
    metres, number = (6.0, "A.1.1.1") if eut.station == "hand-portable" else (SPEED_OF_LIGHT / 25e6 / 2, "A.1.1")
    return Limit(Text("measuring distance", "khoảng cách đo"), metres, "m", cited(number), "min")


# Table 2, by measurand.
TABLE_2 = {
    "frequency": (0.1, "ppm"),
    "audio_frequency": (0.1, "Hz"),
    "power": (0.75, "dB"),
    "deviation": (5, "%"),
    "adjacent_channel_power": (5, "dB"),
    "conducted_emission": (4, "dB"),
    "audio_power": (0.5, "dB"),
    "sensitivity": (3, "dB"),
    "receiver_conducted_emission": (3, "dB"),
    "two_signal": (4, "dB"),
    "three_signal": (3, "dB"),
    "radiated_emission": (6, "dB"),
    "receiver_radiated_emission": (6, "dB"),
    "transient_time": (20, "%"),
    "transient_frequency": (250, "Hz"),
}
UNCERTAINTY = table("2")
CAPS = {
    key: Limit(say("uncertainty of `{m}`", "độ không đảm bảo đo của `{m}`", m=key), value, unit, Basis(UNCERTAINTY))
    for key, (value, unit) in TABLE_2.items()
}
_ALWAYS = ("frequency", "power", "adjacent_channel_power", "radiated_emission", "receiver_radiated_emission")
_SUPPORTING = ("audio_frequency", "deviation", "audio_power", "transient_time")  # no result is in these


def measurands(eut: Radio) -> list[str]:
    """The rows of Table 2 that this equipment's tests use."""
    return [key for key in TABLE_2 if eut.has_connector or key in (*_ALWAYS, "audio_frequency")]


def reported_measurands(eut: Radio) -> list[str]:
    return [key for key in measurands(eut) if key not in _SUPPORTING]
