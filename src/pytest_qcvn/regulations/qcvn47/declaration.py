"""The declaration of any transmitter. A fact is demanded only where it decides what applies."""

from __future__ import annotations

import contextlib
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from pytest_qcvn.api import (
    NOTHING,
    Date,
    Declaration,
    Flag,
    FrequencyRange,
    Help,
    Hertz,
    Inconclusive,
    KeyProblem,
    Offset,
    Quantity,
    Simulation,
    Span,
    State,
    Text,
    Watts,
    either,
    frequency_id,
    hz,
    measured_in,
    no_more_than,
    one_of,
    read_frequency,
    say,
    watts_to_dbm,
)
from pytest_qcvn.regulations.qcvn47 import scopes, spurious
from pytest_qcvn.regulations.qcvn47.antenna import Pattern, read_pattern
from pytest_qcvn.regulations.qcvn47.facts import asks
from pytest_qcvn.regulations.qcvn47.necessary_bandwidth import NecessaryBandwidth
from pytest_qcvn.regulations.qcvn47.parts import Allocation, Mask, Radar
from pytest_qcvn.regulations.qcvn47.station import Emission, Keying, MissingFact, Station, StationClass
from pytest_qcvn.regulations.qcvn47.tolerance import tolerance

SCOPE = (9e3, 40e9)  # 1.1
OUTSIDE_THE_SCOPE = Text("clause 1.1 covers only 9 kHz to 40 GHz", "mục 1.1 chỉ áp dụng cho dải 9 kHz đến 40 GHz")
_ONE_OR_MORE = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given])
_SOME = Field(min_length=1)
_RangeOrOne = Annotated[FrequencyRange, BeforeValidator(lambda v: v if isinstance(v, list | tuple) else [v, v])]
_Elevation = Annotated[float, measured_in("deg", -90, 90)]
_Loss = Annotated[float, measured_in("dB", 0, 100)]


class Transmitter(Declaration):
    station: StationClass
    service: spurious.Service
    emission: Emission
    necessary_bandwidth: NecessaryBandwidth
    frequencies: Annotated[
        tuple[Hertz, ...],
        _ONE_OR_MORE,
        _SOME,
        no_more_than(200),
        Help("assigned: the centre of each emission", "tần số ấn định: tâm của từng phát xạ"),
    ]
    rated_power: Annotated[
        Watts,
        Help(
            "mean; the envelope's peak for SSB, television and radar; during a burst",
            "trung bình; đỉnh đường bao với SSB, truyền hình và ra đa; trong thời gian phát cụm",
        ),
    ]
    allocation: Annotated[tuple[Allocation, ...], _ONE_OR_MORE, _SOME, no_more_than(200)]
    covers: Annotated[
        tuple[_RangeOrOne, ...],
        _ONE_OR_MORE,
        no_more_than(1000),
        Help("further frequencies and ranges on which it works", "các tần số và dải tần khác mà thiết bị làm việc"),
    ] = ()

    # How it is measured.
    carrier_offset: Annotated[Offset | None, asks("carrier_offset")] = None
    unmodulated_carrier: Annotated[Flag, Help("it can send one", "thiết bị phát được sóng mang này")] = True
    antenna: Literal["connector", "integral"] = "connector"
    pulses: Annotated[tuple[Radar, ...], _ONE_OR_MORE, no_more_than(32)] = Field((), alias="radar")
    cabinet: Annotated[
        str, one_of(Text("a way to assess the cabinet", "một cách đánh giá bức xạ vỏ máy"), ("measured", "declared"))
    ] = "measured"
    out_of_band_mask: Mask | None = None
    doppler_shift: Annotated[float, measured_in("Hz", 0, 1e8)] | None = None

    # The notes of Tables 2-1 and 2-2.
    direct_printing: Annotated[Flag | None, asks("direct_printing")] = None
    telegraph_keying: Annotated[Keying | None, asks("telegraph_keying")] = None
    selective_calling: Annotated[Flag | None, asks("selective_calling")] = None
    reserve: Annotated[Flag | None, asks("reserve")] = None
    north_america: Annotated[Flag | None, asks("north_america")] = None
    route_band: Annotated[Flag | None, asks("route_band")] = None
    international: Annotated[Flag | None, asks("international")] = None
    radiobeacon: Annotated[Flag | None, asks("radiobeacon")] = None
    small_craft: Annotated[Flag | None, asks("small_craft")] = None
    portable: Annotated[Flag | None, asks("portable")] = None
    local_relay: Annotated[Flag | None, asks("local_relay")] = None
    system_m: Annotated[Flag | None, asks("system_m")] = None
    multi_hop: Annotated[Flag | None, asks("multi_hop")] = None
    channel_spacing: Annotated[Hertz | None, asks("channel_spacing")] = None
    on_board: Annotated[Flag | None, asks("on_board")] = None
    unassigned: Annotated[Flag | None, asks("unassigned")] = None
    octave_range: Annotated[Flag | None, asks("octave_range")] = None
    deep_space: Annotated[Flag | None, asks("deep_space")] = None
    installed: Annotated[Date | None, asks("installed")] = None
    assessed: Date | None = None

    # Annexes 4 and 5.
    shared_band: Annotated[Flag | None, asks("shared_band")] = None
    relay_system: Annotated[Flag | None, asks("relay_system")] = None
    space_research: Annotated[Flag | None, asks("space_research")] = None
    radiodetermination_satellite: Annotated[Flag | None, asks("radiodetermination_satellite")] = None
    fixed_satellite: Annotated[Flag | None, asks("fixed_satellite")] = None
    geostationary: Annotated[Flag | None, asks("geostationary")] = None
    energy_dispersal: Annotated[Flag | None, asks("energy_dispersal")] = None
    direction_finder: Annotated[Flag | None, asks("direction_finder")] = None
    locating_signals: Annotated[Flag | None, asks("locating_signals")] = None
    antenna_gain: Annotated[Annotated[float, measured_in("dBi", -30, 90)] | None, asks("antenna_gain")] = None
    antenna_pattern: str | None = None
    feeder_loss: _Loss = 0.0
    orbit_separation: Annotated[Annotated[float, measured_in("deg", 0, 180)] | None, asks("orbit_separation")] = None
    elevation: Annotated[_Elevation | None, asks("elevation")] = None
    horizon: Annotated[_Elevation | None, asks("horizon")] = None
    horizon_excess: _Loss = 0.0

    _pattern: Pattern | None = PrivateAttr(None)
    _pulse: Radar | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _says_enough(self, info: ValidationInfo) -> Self:
        self._check_emission()
        if self.covered and not self.frequencies_in_scope:
            raise KeyProblem(
                "frequencies",
                say(
                    "has none from 9 kHz to 40 GHz, although `covers` has",
                    "không có tần số nào từ 9 kHz đến 40 GHz, dù `covers` thì có",
                    remedy=("add one to test", "hãy thêm một tần số để đo"),
                ),
            )
        for frequency in self.frequencies_in_scope:
            self._check_station(self.at(frequency))
        if self.antenna_pattern:
            assert info.context is not None
            self._pattern = read_pattern(info.context.file(self.antenna_pattern), self.gain)
        return self

    def _check_emission(self) -> None:
        emission, half = self.emission, self.bandwidth / 2
        if emission.bandwidth is None and emission.modulation != "N":
            raise KeyProblem(
                "emission",
                say(
                    "has no bandwidth",
                    "không có băng thông",
                    remedy=("write the whole designator, as in 16K0F3EJN", "hãy ghi đầy đủ ký hiệu, ví dụ 16K0F3EJN"),
                ),
            )
        if not all(3e3 <= frequency <= 110e9 and frequency > half for frequency in self.frequencies):
            raise KeyProblem(
                "frequencies",
                say(
                    "is far from 9 kHz to 40 GHz, or below the bandwidth",
                    "quá xa dải 9 kHz đến 40 GHz, hoặc nhỏ hơn băng thông",
                    remedy=("check the units", "hãy kiểm tra đơn vị"),
                ),
            )
        if emission.modulation in "HRJC" and self.carrier_offset is None:
            raise MissingFact("carrier_offset")
        if emission.modulation == "J" and not self.carrier_offset:
            raise KeyProblem(
                "carrier_offset",
                Text(
                    "is zero, but a suppressed carrier lies beside its sideband",
                    "bằng 0, nhưng sóng mang bị triệt phải nằm cạnh dải biên của nó",
                ),
            )
        if self.station == "radiodetermination" and emission.is_pulsed and self.radar is None:
            raise MissingFact("radar")
        if self.radar and (self.station != "radiodetermination" or self.burst):
            raise KeyProblem(
                "radar",
                Text(
                    "goes with `station: radiodetermination`, and its pulses need no `burst`",
                    "chỉ đi kèm `station: radiodetermination`, và xung radar không cần `burst`",
                ),
            )
        if len({pulse.id for pulse in self.pulses}) < len(self.pulses):
            raise KeyProblem(
                "radar",
                say(
                    "lists a pulse twice",
                    "liệt kê một xung hai lần",
                    remedy=("keep the entry with the longer period", "hãy giữ mục có chu kỳ dài hơn"),
                ),
            )
        if self.radar and self.has_integral_antenna:
            if self.antenna_gain is None:  # its power is worked back from the e.i.r.p.
                raise MissingFact("antenna_gain")
            if self.cabinet != "declared":
                raise KeyProblem(
                    "cabinet",
                    say(
                        "cannot be measured apart from a radar's integral antenna",
                        "không thể đo tách khỏi anten liền của radar",
                        remedy=("write `declared`", "hãy ghi `declared`"),
                    ),
                )
        if (self.station == "space") != (self.doppler_shift is not None):
            raise KeyProblem(
                "doppler_shift",
                Text(
                    "is stated for a space station, and for no other (1.3.30)", "chỉ khai báo cho đài vũ trụ (1.3.30)"
                ),
            )
        if self.out_of_band_mask and not all(abs(end) > half for end in self.mask_ends):
            raise KeyProblem(
                "out_of_band_mask",
                say(
                    "must reach beyond ±{half} on both sides",
                    "phải vượt quá ±{half} ở cả hai phía",
                    remedy=("check the units", "hãy kiểm tra đơn vị"),
                    half=hz(half),
                ),
            )

    def _check_station(self, station: Station) -> None:
        if (service := station.fact("service")) not in (fitting := spurious.services(station)):
            remedy = say("use {rows}", "hãy dùng {rows}", rows=either(fitting))
            if len(self.frequencies) > 1:
                remedy = say(
                    "give this band its own `service` under `allocation`, and {use}",
                    "hãy ghi `service` riêng cho băng này trong `allocation`, và {use}",
                    use=remedy,
                )
            raise KeyProblem(
                "service",
                say(
                    "{service!r} is not the row of Table 2-2b for {kind} with {emission} at {frequency} and {power}",
                    "{service!r} không phải dòng của Bảng 2-2b cho `{kind}` với {emission} tại {frequency} và {power}",
                    remedy=remedy,
                    service=service,
                    kind=station.kind,
                    emission=self.emission.basic,
                    frequency=hz(station.frequency),
                    power=Quantity(station.power, "W"),
                ),
            )
        with contextlib.suppress(Inconclusive):  # no row is a verdict, and no mistake in the file
            tolerance(station)
        if not spurious.exemption(station):
            spurious.level(station, station.power)
        for clause in scopes.SCOPES:
            scopes.exemption(clause, station)

    def at(self, frequency: float) -> Station:
        """The station on this frequency, with the service and the rated power of the band in which it lies."""
        band = self.allocation_at(frequency)
        facts = {
            **dict(self),
            "covers": (*self.covers, *((f, f) for f in self.frequencies)),
            "radar": self.radar,
            "service": band.service or self.service,
            "amateur": "amateur-below-30mhz" in (self.service, *(band.service for band in self.allocation)),
        }
        power = band.rated_power or self.rated_power
        return Station(self.station, frequency, power, self.emission, facts, declared=True)

    def allocation_at(self, frequency: float) -> Allocation:
        """The declared band in which the frequency lies deepest, or to which it is nearest."""
        return max(self.allocation, key=lambda a: min(frequency - a.band[0], a.band[1] - frequency))

    @property
    def frequencies_in_scope(self) -> list[float]:
        return [frequency for frequency in self.frequencies if SCOPE[0] <= frequency <= SCOPE[1]]

    @property
    def covered(self) -> list[Span]:
        """What `covers` has within the regulation's scope."""
        spans = ((max(low, SCOPE[0]), min(high, SCOPE[1])) for low, high in self.covers)
        return [(low, high) for low, high in spans if low <= high]

    @property
    def out_of_scope(self) -> Text:
        return NOTHING if self.frequencies_in_scope else OUTSIDE_THE_SCOPE

    @property
    def radar(self) -> Radar | None:
        """The pulse that is being sent: the one given to `sending`, or the first."""
        return self._pulse or next(iter(self.pulses), None)

    def sending(self, pulse: Radar | None) -> Self:
        """The same radar, set to one of its pulses."""
        if pulse is None:
            return self
        switched = self.model_copy()
        switched._pulse = pulse
        return switched

    @property
    def has_integral_antenna(self) -> bool:
        return self.antenna == "integral"

    @property
    def port(self) -> str:
        """The signal path for what needs no absolute level: frequency, bandwidth and the out-of-band domain."""
        return "fixture" if self.has_integral_antenna else "conducted"

    @property
    def bandwidth(self) -> float:
        return self.necessary_bandwidth.hertz

    @property
    def gain(self) -> float:
        if self.antenna_gain is None:
            raise MissingFact("antenna_gain")
        return self.antenna_gain

    @property
    def pattern(self) -> Pattern | None:
        return self._pattern

    @property
    def mask_ends(self) -> tuple[float, float]:
        """The offsets at which the mask ends, each zero if it does not reach that side."""
        sides = self.out_of_band_mask.sides if self.out_of_band_mask else [((0.0, 0.0),)]
        return min(sides[0][0][0], 0.0), max(sides[-1][-1][0], 0.0)

    @property
    def has_test_carrier(self) -> bool:
        """Whether it can put out one line whose frequency can be counted."""
        return self.unmodulated_carrier and not self.emission.is_pulsed

    def _state(self, frequency: float | str, signal: str, *, radiating: bool = False) -> State:
        """A state that sets every control, since a control stays where the test before left it."""
        settings, burst, width = {"signal": signal}, self.bursts, self.bandwidth
        if radar := self.radar:
            settings |= {} if self.has_integral_antenna else {"output": "antenna" if radiating else "load"}
            settings |= {"pulse": radar.id} if len(self.pulses) > 1 else {}
            burst = (radar.pulse, radar.period) if radar.period else None
            width *= radar.width / max(pulse.width for pulse in self.pulses)
        frequency = read_frequency(frequency)
        power = watts_to_dbm(self.at(frequency).power)
        usual = ("output",) if settings.get("output") == "load" else ()
        controls = tuple(settings.items())
        return State("operating", frequency, power, width, settings=controls, burst=burst, usual=usual)

    def transmitting(self, frequency: float | str) -> State:
        """With its normal modulation."""
        declared = [*self.covers, *((assigned, assigned) for assigned in self.frequencies)]
        return self.modulated(self._declared_frequency(frequency, declared))

    def modulated(self, frequency: float | str, *, radiating: bool = False) -> State:
        """Into the bench's load; a radar may be `radiating` from its own antenna instead."""
        return self._state(frequency, "modulated", radiating=radiating)

    def unmodulated(self, frequency: float | str) -> State:
        """With the carrier suppressed, the tone that falls on the assigned frequency stands in for it."""
        if self.emission.modulation == "J":
            return self._state(frequency, f"{frequency_id(abs(self.carrier_offset or 0.0))}-tone")
        return self._state(frequency, "unmodulated")

    def line_frequency(self, frequency: float) -> float:
        """The frequency at which the `unmodulated` state should put its one spectral line."""
        return frequency + (0.0 if self.emission.modulation == "J" else self.carrier_offset or 0.0)

    def simulation(self) -> Simulation:
        powers = {frequency: self.at(frequency).power for frequency in self.frequencies}
        facts = {
            "power": max(powers.values()),
            "powers": powers,
            "voltage": self.supply.nominal,
            "mains": self.supply.kind == "mains",
            "emission": self.emission.basic,
            "bandwidth": self.bandwidth,
            "frequencies": self.frequencies,
            "carrier_offset": self.carrier_offset or 0.0,
            "burst": self.bursts,
            "timeout": self.keying and self.keying.transmit,
            "radar": {p.id: (p.pulse, p.chip, p.chirp, p.period) for p in self.pulses},
            "integral_antenna": (self.antenna_gain or 0.0) if self.has_integral_antenna else None,
        }
        return Simulation("pytest_qcvn.sim.equipment.transmitter:AnyTransmitter", facts)
