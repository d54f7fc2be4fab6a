"""The declaration of a short-range or inductive device."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pytest_qcvn.api import (
    NOTHING,
    Amperes,
    Celsius,
    Declaration,
    Flag,
    Help,
    Hertz,
    Inconclusive,
    KeyProblem,
    Metres,
    Mode,
    Quantity,
    Simulation,
    State,
    Supply,
    Text,
    extremes,
    join,
    measured_in,
    no_more_than,
    read_frequency,
    say,
)
from pytest_qcvn.files.fields import LOWER_END_FIRST
from pytest_qcvn.regulations.qcvn55 import parts, scope
from pytest_qcvn.regulations.qcvn55.parts import (
    FACTORS,
    SOME,
    Antenna,
    Application,
    FieldStrength,
    LowLevel,
    Name,
    OperatingRange,
    Receiver,
    Settings,
    Variant,
    require,
)
from pytest_qcvn.rf.receive_only import ReceiveOnly

_USUAL = ("modulation", "carrier")  # controls that only some tests move


class Device(Declaration):
    application: Annotated[
        Application | None, Help("unless each range has its own", "trừ khi mỗi dải có ứng dụng riêng")
    ] = None
    ranges: Annotated[tuple[OperatingRange, ...], SOME, no_more_than(parts.MOST_RANGES)]
    antennas: Annotated[tuple[Antenna, ...], SOME, no_more_than(parts.MOST_ANTENNAS)]
    simultaneous: Annotated[
        Flag | None, Help("whether the ranges' carriers run at once", "sóng mang của các dải có phát đồng thời không")
    ] = None
    size: Annotated[Metres | None, Help("the equipment's largest dimension", "kích thước lớn nhất của thiết bị")] = None
    body_worn: Flag = False
    receiver: Receiver | None
    transmitter: Flag = True
    product_class: Annotated[int, Field(ge=1, le=4)] | None = None
    standby: Flag | None = None
    tagging: Flag | None = None
    channelised: Flag = False
    channel_spacing: Hertz | None = None
    eas: Flag = False
    wireless_power: Flag | None = None
    low_level: LowLevel | None = None
    customised: Flag = False
    max_moment: Annotated[float, measured_in("Am2", 1e-9, 1e6)] | None = None
    oversized_loop: Flag = False
    rated_field: FieldStrength | None = None
    rated_current: Amperes | None = None
    power_stages: Annotated[tuple[Name, ...], no_more_than(parts.MOST_STAGES)] = ()
    battery: Annotated[
        Supply | None,
        Help(
            "inside equipment that also takes the external `supply`",
            "pin bên trong thiết bị có dùng cả nguồn cấp điện ngoài",
        ),
    ] = None
    category: Literal["I", "II", "III"] | None = None
    temperature_range: tuple[Celsius, Celsius] | None = None
    oven: Flag = False
    extremes_waived_by: str = ""
    hs_code: str = ""

    @field_validator("receiver", mode="before")
    @classmethod
    def _yes_or_no(cls, given: Any) -> Any:
        words: dict[str, Any] = {
            "no": None,
            "none": None,
            "false": None,
            "không": None,
            "yes": {},
            "true": {},
            "có": {},
        }
        return words.get(str(given).lower(), given) if isinstance(given, str | bool) else given

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        lists = {
            "antennas": [a.name for a in self.antennas],
            "power_stages": self.power_stages,
            "ranges": self.carriers,
        }
        for key, items in lists.items():
            if len(set(items)) < len(items):
                what = Text("carrier", "sóng mang") if key == "ranges" else Text("name", "tên")
                raise KeyProblem(
                    key,
                    say(
                        "holds the same {what} twice",
                        "có {what} trùng nhau",
                        remedy=("give each its own", "hãy đặt riêng cho từng mục"),
                        what=what,
                    ),
                )
        return self

    @model_validator(mode="after")
    def _ranges_are_described(self) -> Self:
        if not all(each.application for each in self.ranges):
            require(
                self,
                (
                    "Tables 1 and 5 need it, here or in each range",
                    "Bảng 1 và Bảng 5 cần thông tin này, ở đây hoặc trong từng dải",
                ),
                "application",
            )
        names = [antenna.name for antenna in self.antennas]
        used = [name for each in self.ranges for name in each.antennas or names]
        if unknown := [name for name in used if name not in names]:
            raise KeyProblem(
                "ranges",
                say(
                    "names the antenna {name}, which is not declared",
                    "nêu ăng ten {name} chưa được khai báo",
                    remedy=("use {names}", "hãy dùng {names}"),
                    name=repr(unknown[0]),
                    names=", ".join(names),
                ),
            )
        if unused := [name for name in names if name not in used]:
            raise KeyProblem(
                "antennas",
                say(
                    "no range uses {name}",
                    "không dải nào dùng {name}",
                    remedy=(
                        "name it under a range's `antennas`, or remove it",
                        "hãy ghi vào mục `antennas` của một dải, hoặc bỏ đi",
                    ),
                    name=repr(unused[0]),
                ),
            )
        if len(self.carriers) > parts.MOST_CARRIERS:
            raise KeyProblem(
                "ranges",
                say(
                    "holds {count} carriers",
                    "có {count} sóng mang",
                    remedy=("list at most {most}", "hãy liệt kê tối đa {most}"),
                    count=len(self.carriers),
                    most=parts.MOST_CARRIERS,
                ),
            )
        count = sum(len(each.carriers) * len(self.variants_of(each.carriers[0])) for each in self.ranges)
        if count > parts.MOST_COMBINATIONS:
            raise KeyProblem(
                "ranges",
                say(
                    "carriers, antennas, power stages and supplies make {count} combinations",
                    "các sóng mang, ăng ten, mức công suất và nguồn tạo thành {count} tổ hợp",
                    remedy=(
                        "list fewer, for at most {most}, or name each range's own `antennas`",
                        "hãy liệt kê ít hơn để còn tối đa {most}, hoặc ghi `antennas` riêng cho từng dải",
                    ),
                    count=count,
                    most=parts.MOST_COMBINATIONS,
                ),
            )
        return self

    @model_validator(mode="after")
    def _transmitter_is_described(self) -> Self:
        if self.channelised:
            require(
                self,
                (
                    "2.4.11 and 2.5.1 need it of a channelised system",
                    "mục 2.4.11 và 2.5.1 cần thông tin này đối với hệ thống có phân kênh",
                ),
                "channel_spacing",
            )
        elif self.channel_spacing:
            raise KeyProblem(
                "channel_spacing",
                say(
                    "goes with `channelised: yes`",
                    "chỉ đi kèm `channelised: yes`",
                    remedy=("add that, or remove this", "hãy thêm mục đó, hoặc bỏ mục này"),
                ),
            )
        if not self.transmitter:
            if self.receiver is None:
                raise KeyProblem(
                    "receiver",
                    say(
                        "equipment with no transmitter is a receiver",
                        "thiết bị không có máy phát thì là máy thu",
                        remedy=("describe it", "hãy mô tả máy thu"),
                    ),
                )
            if self.receiver.transmitter_stays_on:
                raise KeyProblem(
                    "receiver",
                    say(
                        "`transmitter_stays_on` contradicts `transmitter: no`",
                        "`transmitter_stays_on` mâu thuẫn với `transmitter: no`",
                        remedy=("remove one", "hãy bỏ một mục"),
                    ),
                )
            return self
        require(
            self,
            ("2.4 needs it of a transmitter", "mục 2.4 cần thông tin này đối với máy phát"),
            "product_class",
            "standby",
        )
        if self.product_class == 3:
            require(
                self,
                ("clause 2.1.2 requires the maker to declare it", "mục 2.1.2 yêu cầu công bố giá trị này"),
                "rated_current",
            )
        elif any(each.rated_field is None for each in self.ranges):
            require(
                self,
                (
                    "clause 2.1.2 requires the maker to declare it, here or in each range",
                    "mục 2.1.2 yêu cầu công bố giá trị này, ở đây hoặc trong từng dải",
                ),
                "rated_field",
            )
        if self.product_class == 2:
            require(
                self,
                ("Annex C needs it of class 2", "Phụ lục C cần thông tin này đối với sản phẩm loại 2"),
                "max_moment",
            )
        if any(148.5e3 <= f <= 190e3 and self.range_of(f).wireless_power is None for f in self.carriers):
            require(
                self,
                (
                    "Table 5's limit from 148.5 to 190 kHz depends on it",
                    "giới hạn từ 148,5 đến 190 kHz của Bảng 5 phụ thuộc vào thông tin này",
                ),
                "wireless_power",
            )
        if self.low_level and (self.product_class not in (1, 2) or min(self.carriers) < 148.5e3):
            raise KeyProblem(
                "low_level",
                say(
                    "Annex H is for loops of class 1 or 2 from 148.5 kHz up",
                    "Phụ lục H dành cho ăng ten vòng loại 1 hoặc 2 từ 148,5 kHz trở lên",
                    remedy=("remove this", "hãy bỏ mục này"),
                ),
            )
        if not self.extremes_waived_by:
            require(
                self,
                (
                    "2.2.4.1.4 needs it for the extreme temperatures",
                    "mục 2.2.4.1.4 cần thông tin này để xác định nhiệt độ tới hạn",
                ),
                "category",
            )
            extremes.extreme_voltages(self.supply, FACTORS)
        if self.temperature_range and self.temperature_range[0] >= self.temperature_range[1]:
            raise KeyProblem("temperature_range", LOWER_END_FIRST)
        return self

    @model_validator(mode="after")
    def _receiver_is_described(self) -> Self:
        if self.receiver is None:
            return self
        require(self, ("Table 2 needs it of a receiver", "Bảng 2 cần thông tin này đối với máy thu"), "tagging")
        if min(self.carriers) + self.receiver.duplex_spacing < 5e3:
            raise KeyProblem(
                "receiver",
                say(
                    "`duplex_spacing` puts the receiver far below 9 kHz",
                    "`duplex_spacing` đưa máy thu xuống thấp hơn 9 kHz quá nhiều",
                    remedy=("check it", "hãy kiểm tra lại"),
                ),
            )
        needed = [] if self.tagging else ["bandwidth", "criterion"]
        if self.receiver.criterion == "declared":
            needed.append("declared_criterion")
        for key in needed:
            if not getattr(self.receiver, key):
                raise KeyProblem(
                    "receiver",
                    say(
                        "`{key}` is missing, and 2.5.2 needs it",
                        "thiếu `{key}`, mà mục 2.5.2 cần",
                        remedy=("add it under `receiver`", "hãy thêm vào mục `receiver`"),
                        key=key,
                    ),
                )
        return self

    @property
    def nominal_voltage(self) -> float:
        return extremes.normal_voltage(self.supply, FACTORS)

    @property
    def carriers(self) -> list[float]:
        return [carrier for each in self.ranges for carrier in each.carriers]

    @cached_property
    def _range_by_carrier(self) -> dict[float, OperatingRange]:
        return {carrier: each for each in self.ranges for carrier in each.carriers}

    def range_of(self, frequency: float) -> OperatingRange:
        """The range of this carrier, or of the nearest one."""
        known = self._range_by_carrier
        return known.get(frequency) or known[min(known, key=lambda carrier: abs(carrier - frequency))]

    def application_of(self, frequency: float) -> Application:
        application = self.range_of(frequency).application or self.application
        assert application is not None
        return application

    def transfers_power(self, frequency: float) -> bool:
        own = self.range_of(frequency).wireless_power
        return bool(self.wireless_power if own is None else own)

    def outside_scope(self, frequency: float) -> Text:
        """Why 1.1 leaves out this carrier's range; empty if it does not."""
        return scope.outside(self.range_of(frequency), self.application_of(frequency))

    @property
    def out_of_scope(self) -> Text:
        reasons = [self.outside_scope(each.carriers[0]) for each in self.ranges]
        return join(reasons) if all(reasons) else NOTHING

    @property
    def assessed_ranges(self) -> list[OperatingRange]:
        """The ranges within the regulation's scope, or all of them if none is."""
        return [each for each in self.ranges if not self.outside_scope(each.carriers[0])] or list(self.ranges)

    def antennas_of(self, frequency: float) -> list[Antenna]:
        names = self.range_of(frequency).antennas
        return [antenna for antenna in self.antennas if antenna.name in names or not names]

    def variants_of(self, frequency: float) -> list[Variant]:
        """Every combination that 2.1.2.2, 2.2.2.1 and 2.4.1.4 have measured."""
        antennas = self.antennas_of(frequency)
        stages: list[Settings] = [(("power", stage),) for stage in self.power_stages] or [()]
        sources: list[Settings] = (
            [(("supply", source),) for source in ("external", "battery")] if self.battery else [()]
        )
        has_choice = len(antennas) > 1
        named = len(self.antennas) > 1 and not has_choice
        variants = []
        for antenna, stage, source in product(antennas, stages, sources):
            chosen: Settings = (("antenna", antenna.name),) if has_choice else ()
            variants.append(Variant(antenna, chosen + stage + source, named))
        return variants

    def antenna_of(self, variant: Variant | None) -> Antenna:
        return variant.antenna if variant else self.antennas[0]

    def running_beside(self, frequency: float) -> list[float]:
        """The carriers of other ranges that are on the air with this one."""
        own = self.range_of(frequency)
        return [f for each in self.ranges if self.simultaneous and each is not own for f in each.carriers]

    def width_of(self, frequency: float) -> float:
        """A first guess at a fixed carrier's bandwidth, which only sizes the sweeps that look for it."""
        declared = self.range_of(frequency)
        low, high = declared.edges
        usual = max(min(high - low, frequency / 50, 20e3), frequency / 1000)
        apart = (abs(other - frequency) / 10 for other in self.running_beside(frequency))
        return min(declared.bandwidth or self.channel_spacing or usual, frequency / 2, *apart)

    def bursts_of(self, frequency: float) -> tuple[float, float] | None:
        own = self.range_of(frequency).burst
        return (own.duration, own.period) if own else self.bursts

    def rated_level(self, frequency: float) -> Quantity | None:
        """The carrier's field at 10 m, or its current for class 3."""
        if self.product_class == 3:
            return Quantity(20 * math.log10(self.rated_current) + 120, "dBuA") if self.rated_current else None
        own = self.range_of(frequency).rated_field
        field = self.rated_field if own is None else own
        return None if field is None else Quantity(field, "dBuA/m")

    def state(self, frequency: float | str, variant: Variant | None = None, mode: Mode = "operating") -> State:
        """With the equipment's own modulation (2.3.1.1), and with a swept carrier sweeping (2.3.5)."""
        frequency = read_frequency(frequency)
        declared, width = self.range_of(frequency), self.width_of(frequency)
        if doubt := scope.ambiguity(declared, self.application, self.transfers_power(frequency)):
            raise Inconclusive(doubt)
        settings = variant.settings if variant else ()
        if self.low_level and self.low_level.can_be_unmodulated:
            settings += (("modulation", "normal"),)
        if declared.sweep and declared.sweep.can_stop:
            settings += (("carrier", "swept"),)
        if span := declared.swept_span:
            width = max(width, 2 * max(abs(end - frequency) for end in span))
        kind = State if self.transmitter else ReceiveOnly
        usual = tuple(name for name, _ in settings if name in _USUAL)
        burst, rated = self.bursts_of(frequency), self.rated_level(frequency)
        return kind(
            mode,
            frequency,
            None,
            width,
            None,
            settings,
            burst=burst,
            usual=usual,
            rated=rated,
            rated_at=parts.STANDARD_DISTANCE,
            wave_impedance=parts.WAVE_IMPEDANCE,
        )

    def transmitting(self, frequency: float | str, variant: Variant | None = None) -> State:
        """The ordinary transmitting state. With no variant, on the first antenna, power stage and supply."""
        frequency = self._declared_frequency(frequency, [each.edges for each in self.ranges])
        return self.state(frequency, variant or self.variants_of(frequency)[0])

    def fixed_carrier(self, frequency: float | str, variant: Variant | None = None) -> State:
        """Transmitting, with a swept carrier stopped if it can be (2.4.2.2, 2.4.3.2)."""
        frequency = read_frequency(frequency)
        state, sweep = self.state(frequency, variant), self.range_of(frequency).sweep
        if sweep is None or not sweep.can_stop:
            return state
        return replace(with_control(state, "carrier", "fixed"), bandwidth=self.width_of(frequency))

    def simulation(self) -> Simulation:
        supply = self.supply
        ranges = [
            {
                "carriers": each.carriers,
                "field": self.rated_field if each.rated_field is None else each.rated_field,
                "burst": self.bursts_of(each.carriers[0]),
                "sweep": each.sweep and (each.swept_span, each.sweep.period),
            }
            for each in self.ranges
        ]
        facts = {
            "power": 1.0,
            "voltage": self.nominal_voltage,
            "lowest_voltage": supply.lowest or (0.9 * supply.range[0] if supply.range else None),
            "mains": supply.kind == "mains",
            "burst": self.bursts,
            "transmitter": self.transmitter,
            "field": self.rated_field,
            "ranges": ranges,
            "simultaneous": bool(self.simultaneous),
            "current": self.rated_current if self.product_class == 3 else None,
            "channel_spacing": self.channel_spacing,
            "receiver_bandwidth": self.receiver and self.receiver.bandwidth,
            "duplex_spacing": self.receiver.duplex_spacing if self.receiver else 0.0,
        }
        return Simulation("pytest_qcvn.sim.equipment.inductive:InductiveDevice", facts)


def with_control(state: State, control: str, position: str) -> State:
    """The state with one control out of its usual position, which its id then shows."""
    settings = tuple({**dict(state.settings), control: position}.items())
    return replace(state, settings=settings, usual=tuple(name for name in state.usual if name != control))
