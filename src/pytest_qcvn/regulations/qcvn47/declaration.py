"""The declaration of any transmitter. A fact is demanded only where it decides what applies."""

from __future__ import annotations

import contextlib
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from pytest_qcvn.files.fields import Date, Flag, FrequencyRange, Hertz, KeyProblem, Offset, Watts, measured_in
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.qcvn47 import scopes, spurious
from pytest_qcvn.regulations.qcvn47.antenna import Pattern, read_pattern
from pytest_qcvn.regulations.qcvn47.necessary_bandwidth import NecessaryBandwidth
from pytest_qcvn.regulations.qcvn47.parts import Allocation, Mask, Radar
from pytest_qcvn.regulations.qcvn47.station import Emission, Keying, MissingFact, Station, StationClass, one_of
from pytest_qcvn.regulations.qcvn47.tolerance import tolerance
from pytest_qcvn.regulations.regulation import Simulation
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.units import frequency_id, show, watts_to_dbm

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
    frequencies: Annotated[tuple[Hertz, ...], _ONE_OR_MORE, _SOME]  # assigned: the centre of the emission
    rated_power: Watts  # mean; the envelope's peak for SSB, television and radar; during a burst
    allocation: Annotated[tuple[Allocation, ...], _ONE_OR_MORE, _SOME]
    covers: Annotated[tuple[_RangeOrOne, ...], _ONE_OR_MORE] = ()  # further frequencies and ranges it works on

    # How it is measured.
    carrier_offset: Offset | None = None
    unmodulated_carrier: Flag = True  # it can send one
    radar: Radar | None = None
    cabinet: Annotated[str, one_of("a way to assess the cabinet", ("measured", "declared"))] = "measured"
    out_of_band_mask: Mask | None = None
    doppler_shift: Annotated[float, measured_in("Hz", 0, 1e8)] | None = None

    # The notes of Tables 2-1 and 2-2.
    direct_printing: Flag | None = None
    telegraph_keying: Keying | None = None
    selective_calling: Flag | None = None
    reserve: Flag | None = None
    north_america: Flag | None = None
    route_band: Flag | None = None
    international: Flag | None = None
    radiobeacon: Flag | None = None
    small_craft: Flag | None = None
    portable: Flag | None = None
    local_relay: Flag | None = None
    system_m: Flag | None = None
    multi_hop: Flag | None = None
    channel_spacing: Hertz | None = None
    on_board: Flag | None = None
    unassigned: Flag | None = None
    octave_range: Flag | None = None
    deep_space: Flag | None = None
    installed: Date | None = None
    assessed: Date | None = None

    # Annexes 4 and 5.
    shared_band: Flag | None = None
    relay_system: Flag | None = None
    space_research: Flag | None = None
    radiodetermination_satellite: Flag | None = None
    fixed_satellite: Flag | None = None
    geostationary: Flag | None = None
    energy_dispersal: Flag | None = None
    direction_finder: Flag | None = None
    locating_signals: Flag | None = None
    antenna_gain: Annotated[float, measured_in("dBi", -30, 90)] | None = None
    antenna_pattern: str | None = None
    feeder_loss: _Loss = 0.0
    orbit_separation: Annotated[float, measured_in("deg", 0, 180)] | None = None
    elevation: _Elevation | None = None
    horizon: _Elevation | None = None
    horizon_excess: _Loss = 0.0

    _pattern: Pattern | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _says_enough(self, info: ValidationInfo) -> Self:
        self._check_emission()
        for frequency in self.frequencies:
            self._check_station(self.at(frequency))
        if self.antenna_pattern:
            assert info.context is not None
            self._pattern = read_pattern(info.context.file(self.antenna_pattern), self.gain)
        return self

    def _check_emission(self) -> None:
        emission, half = self.emission, self.bandwidth / 2
        if emission.bandwidth is None and emission.modulation != "N":
            raise KeyProblem("emission", "has no bandwidth: write the whole designator, as in 16K0F3EJN")
        if not all(3e3 <= frequency <= 110e9 and frequency > half for frequency in self.frequencies):
            raise KeyProblem("frequencies", "is far from 9 kHz to 40 GHz, or below the bandwidth: check the units")
        if emission.modulation in "HRJC" and self.carrier_offset is None:
            raise MissingFact("carrier_offset")
        if emission.modulation == "J" and not self.carrier_offset:
            raise KeyProblem("carrier_offset", "is zero, but a suppressed carrier lies beside its sideband")
        if self.station == "radiodetermination" and emission.is_pulsed and self.radar is None:
            raise MissingFact("radar")
        if self.radar and (self.station != "radiodetermination" or self.burst):
            raise KeyProblem("radar", "goes with `station: radiodetermination`, and its pulses need no `burst`")
        if (self.station == "space") != (self.doppler_shift is not None):
            raise KeyProblem("doppler_shift", "is stated for a space station, and for no other (1.3.30)")
        if self.out_of_band_mask and not all(abs(end) > half for end in self.mask_ends):
            raise KeyProblem(
                "out_of_band_mask", f"must reach beyond ±{show(half, 'Hz')} on both sides: check the units"
            )

    def _check_station(self, station: Station) -> None:
        if self.service not in (fitting := spurious.services(station)):
            raise KeyProblem(
                "service",
                f"{self.service!r} is not the row of Table 2-2b for {station.kind} with {self.emission.basic} "
                f"at {show(station.frequency, 'Hz')} and {show(station.power, 'W')}: use {' or '.join(fitting)}",
            )
        with contextlib.suppress(Inconclusive):  # no row is a verdict, and no mistake in the file
            tolerance(station)
        if not spurious.exemption(station):
            spurious.level(station, station.power)
        for clause in scopes.SCOPES:
            scopes.exemption(clause, station)

    def at(self, frequency: float) -> Station:
        works_on = (*self.covers, *((f, f) for f in self.frequencies))
        facts = {**dict(self), "covers": works_on}
        return Station(self.station, frequency, self.rated_power, self.emission, facts, declared=True)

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

    def _state(self, frequency: float, signal: str, *more: tuple[str, str]) -> State:
        settings = (("signal", signal), *more)
        power = watts_to_dbm(self.rated_power)
        return State("operating", frequency, power, self.bandwidth, settings=settings, burst=self.bursts)

    def transmitting(self, frequency: float) -> State:
        """With its normal modulation."""
        return self.modulated(frequency)

    def modulated(self, frequency: float, *, radiating: bool = False) -> State:
        """Into the bench's load, or from its own antenna."""
        return self._state(frequency, "modulated", *((("output", "antenna"),) if radiating else ()))

    def unmodulated(self, frequency: float) -> State:
        """With the carrier suppressed, the tone that falls on the assigned frequency stands in for it."""
        if self.emission.modulation == "J":
            return self._state(frequency, f"{frequency_id(abs(self.carrier_offset or 0.0))}-tone")
        return self._state(frequency, "unmodulated")

    def line_frequency(self, frequency: float) -> float:
        """Where the line of `unmodulated` belongs."""
        return frequency + (0.0 if self.emission.modulation == "J" else self.carrier_offset or 0.0)

    def simulation(self) -> Simulation:
        facts = {
            "power": self.rated_power,
            "voltage": self.supply.nominal,
            "mains": self.supply.kind == "mains",
            "emission": self.emission.basic,
            "bandwidth": self.bandwidth,
            "frequencies": self.frequencies,
            "carrier_offset": self.carrier_offset or 0.0,
            "burst": self.bursts,
            "radar": self.radar and (self.radar.pulse, self.radar.chip, self.radar.chirp),
        }
        return Simulation("pytest_qcvn.sim.equipment.transmitter:AnyTransmitter", facts)
