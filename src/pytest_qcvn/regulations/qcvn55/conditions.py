"""What the regulation demands of the bench: 2.1.3, 2.2, 2.3, 2.6 and A.5.1."""

from __future__ import annotations

import math
from dataclasses import replace

from pytest_qcvn.api import (
    Basis,
    Criterion,
    Environment,
    Inconclusive,
    Judging,
    Limit,
    Reading,
    Text,
    between,
    clause,
    extremes,
    say,
    table,
)
from pytest_qcvn.api import words as common
from pytest_qcvn.regulations.qcvn55 import quantities
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.parts import CATEGORIES, FACTORS

MINUTE = 60.0
LOAD = Limit(common.LOAD_RETURN_LOSS, 20 * math.log10(2.2 / 0.2), "dB", Basis(clause("2.3.2")), "min")  # VSWR 1.2
TABLE_12 = table("12")
CAPS = {
    measurand: Limit(quantities.UNCERTAINTY, value, unit, Basis(TABLE_12))
    for measurand, value, unit in (
        ("frequency", 0.1, "ppm"),
        ("power", 1, "dB"),
        ("conducted_emission", 1, "dB"),
        ("h_field", 6, "dB"),
        ("radiated_emission", 6, "dB"),
        ("temperature", 1, "degC"),
        ("humidity", 5, "%"),
    )
}

DOCUMENTS = Text(
    "Did the equipment come with its technical documents and operating instructions?",
    "Thiết bị có kèm theo tài liệu kỹ thuật và hướng dẫn vận hành không?",
)
CONTROLS = Text(
    "Are all controls that could increase interference, if set wrongly, out of the user's easy reach?",
    "Người sử dụng có bị ngăn truy cập dễ dàng các chức năng điều khiển mà nếu chỉnh sai sẽ tăng nhiễu không?",
)
SHUT_OFF = Text(
    "Is the transmitter's automatic shut-off disabled for the tests, or has it none?",
    "Chức năng tự động tắt máy phát đã được ngắt khi đo, hoặc thiết bị không có chức năng này, đúng không?",
)
SQUELCH = Text(
    "Are the receiver's mute, squelch and battery saving disabled or absent, or is the method for them recorded?",
    "Các chức năng làm yên lặng, khử ồn và tiết kiệm pin của máy thu đã ngắt hoặc không có, "
    "hoặc phương pháp đo thay thế đã được ghi lại, đúng không?",
)
BATTERY = Text(
    "Is the internal battery the maker's and fully charged, and does it hold its voltage within 5 % in a test?",
    "Pin bên trong có đúng loại của nhà sản xuất, được sạc đầy và giữ điện áp trong phạm vi 5 % khi đo không?",
)
TEST_SIGNAL = Text(
    "Does the transmitter run with the normal test signal of 2.3.1, or with its own modulation if it has no input?",
    "Máy phát có hoạt động với tín hiệu đo bình thường theo mục 2.3.1, hoặc điều chế của chính nó nếu không có "
    "đầu vào điều chế, không?",
)
FIXTURE = Text(
    "Is the test fixture passive and linear, with a VSWR of at most 1.5 and a loss of at most 30 dB that varies "
    "by at most 2 dB, repeats, and does not change with the conditions?",
    "Bộ ghép đo có thụ động, tuyến tính, VSWR không quá 1,5, suy hao không quá 30 dB, biến thiên không quá 2 dB, "
    "lặp lại được và không đổi theo điều kiện môi trường không?",
)
SITE = Text(
    "Is the site validated (A.2.1), free of metal for work below 30 MHz or shown to be equivalent (A.1.3.1), with "
    "its cables laid as when it was validated and its system check made (A.2.5)?",
    "Vị trí đo đã được kiểm tra xác nhận (mục A.2.1), không có vật kim loại khi đo dưới 30 MHz hoặc đã chứng tỏ là "
    "tương đương (mục A.1.3.1), dây cáp được bố trí như khi kiểm tra và đã kiểm tra hệ thống (mục A.2.5) chưa?",
)
_ON_SUPPORT = Text(
    "Does the equipment stand on a non-conducting support 1.5 m high, as in normal use, with any external antenna "
    "upright and the supply leads led away by the shortest route (A.2.3, A.4)?",
    "Thiết bị có được đặt trên giá đỡ không dẫn điện cao 1,5 m, ở tư thế sử dụng bình thường, ăng ten ngoài thẳng "
    "đứng và dây nguồn đi ra theo đường ngắn nhất (mục A.2.3, A.4) không?",
)
_ON_COLUMN = Text(
    "Is the equipment fixed, at the height at which it is worn, to a salt-water column 1.7 m high and 300 mm across "
    "(A.4), with the supply leads led away by the shortest route (A.2.3)?",
    "Thiết bị có được gắn ở độ cao khi đeo lên ống nước muối cao 1,7 m, đường kính 300 mm (mục A.4), với dây nguồn "
    "đi ra theo đường ngắn nhất (mục A.2.3) không?",
)
ARTIFICIAL_ANTENNA = say(
    "Is the artificial antenna the one agreed with the maker, with the transmitter's nominal impedance?",
    "Ăng ten giả có đúng loại đã thỏa thuận với nhà sản xuất và có trở kháng danh định của máy phát không?",
    remedy=(
        "Say in the comment whether it is 50 Ω, and which circuit of Annex D it has.",
        "Hãy ghi chú tải có phải 50 Ω không, và dùng mạch nào của Phụ lục D.",
    ),
)
DESIGN_RULES = Text(
    "Does the manual give the rules for building a loop and its largest size, and do they agree with the loops tested?",
    "Tài liệu hướng dẫn có nêu quy tắc thiết kế và kích thước lớn nhất của ăng ten vòng, phù hợp với các vòng được "
    "đo không?",
)
CONTROLS_BASIS, DOCUMENTS_BASIS = Basis(clause("2.1.3.2")), Basis(clause("2.1.2"))
CRITERION_BASIS = Basis(clause("2.1.1.2"))


def position_question(eut: Device) -> Text:
    return _ON_COLUMN if eut.body_worn else _ON_SUPPORT


class CoverageFactor(Criterion[Reading]):
    """2.6: Table 12 holds for an uncertainty that is expanded by 1.96 or 2."""

    def apply(self, subject: Reading, judge: Judging) -> None:
        if subject.uncertainty and subject.uncertainty.coverage < 1.96 and not subject.origin.pre_compliance:
            judge.missing(
                say(
                    "{name} has the coverage factor {k}, and 2.6 demands 1.96 or 2",
                    "{name} có hệ số phủ {k}, trong khi mục 2.6 yêu cầu 1,96 hoặc 2",
                    remedy=("state it for one of these", "hãy khai báo theo một trong hai"),
                    name=subject.name,
                    k=subject.uncertainty.coverage,
                )
            )


def temperatures(eut: Device) -> tuple[float, float]:
    """The extreme temperatures: those of the category, or a wider declared range."""
    low, high = CATEGORIES[eut.category or "I"]
    declared = eut.temperature_range or (low, high)
    return min(low, declared[0]), max(high, declared[1])


def _warm_ups(eut: Device) -> tuple[extremes.WarmUp, extremes.WarmUp]:
    """2.2.4.1: when cold, and when hot."""
    oven: extremes.WarmUp = (("standby", 15 * MINUTE),) if eut.oven else ()
    if eut.keying is None:
        return (*oven, ("operating", MINUTE)), (*oven, ("operating", 30 * MINUTE))
    transmit, rest = eut.keying.transmit, eut.keying.rest
    hot: extremes.WarmUp = (("operating", MINUTE), ("standby", 4 * MINUTE))
    if transmit <= MINUTE:
        cycle: extremes.WarmUp = (("operating", transmit), ("standby", rest))
        hot = cycle * math.ceil(5 * MINUTE / (transmit + rest))
    return (*oven, ("standby", MINUTE)), (*oven, *hot)


def extreme_environments(eut: Device) -> list[Environment]:
    if eut.extremes_waived_by or not eut.transmitter:
        return []
    cold, hot = _warm_ups(eut)
    readings = ["55-extremes", "55-tolerances"]
    if eut.supply.kind == "mains" and eut.supply.range is not None:
        readings.append("55-mains-range")
    return extremes.environments(
        None if eut.oversized_loop else temperatures(eut),
        extremes.extreme_voltages(eut.supply, FACTORS),
        cold=cold,
        hot=hot,
        interpretations=tuple(readings),
    )


def conditions(eut: Device, environment: Environment) -> dict[str, tuple[Limit, ...]]:
    # Outside these the work goes on and the report says so, but never beyond the equipment's extreme temperatures.
    normal = Basis(clause("2.2.3.1"), advisory=True)
    utmost = between(common.TEMPERATURE, *temperatures(eut), "degC", Basis(clause("2.2.4.1.4")))
    room: dict[str, tuple[Limit, ...]] = {
        "temperature": (*between(common.TEMPERATURE, 15, 35, "degC", normal), *utmost),
        "humidity": between(common.HUMIDITY, 20, 75, "%", normal),
    }
    if eut.supply.kind == "mains":
        room["mains_frequency"] = between(common.MAINS_FREQUENCY, 49, 51, "Hz", Basis(clause("2.2.3.2.1")))
    if eut.product_class == 3:
        room["load_return_loss"] = (LOAD,)
    return extremes.reached(
        environment,
        room,
        volts=eut.nominal_voltage,
        percent=1,
        supply=Basis(clause("2.2.2.2"), ("55-tolerances",)),
        chamber=Basis(clause("2.2.4.1.4"), ("55-tolerances",)),
    )


def recorded(temperature: Reading, key: str) -> Reading:
    """The temperature's reading, or another condition that was recorded with it."""
    if key == "temperature":
        return temperature
    if (found := temperature.origin.conditions.get(key)) is None:
        raise Inconclusive(
            say(
                "`{key}` was not recorded",
                "chưa ghi nhận `{key}`",
                remedy=("add it under `conditions`", "hãy thêm vào mục `conditions`"),
                key=key,
            )
        )
    return replace(temperature, value=found.value, unit=found.unit)


def measurands(eut: Device) -> list[str]:
    """The measurands that this equipment's tests use."""
    used = {
        "h_field": True,
        "radiated_emission": True,
        "power": eut.transmitter,
        "conducted_emission": eut.transmitter and eut.product_class == 3,
        "occupied_bandwidth": eut.transmitter,
        "frequency": eut.transmitter and eut.channelised,
        "rejection": eut.receiver is not None and not eut.tagging,
        "temperature": True,
        "humidity": True,
    }
    return [measurand for measurand, needed in used.items() if needed]
