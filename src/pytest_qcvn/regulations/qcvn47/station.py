"""A station as the tables see it: its class, its emission, and the facts that their notes turn on."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainSerializer, PlainValidator

from pytest_qcvn.files.fields import KeyProblem
from pytest_qcvn.regulations.qcvn47.designator import Designator, parse
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity

LAND = ("coast", "aeronautical", "base", "land")
MOBILE = ("ship", "ship-emergency", "survival-craft", "epirb", "aircraft", "land-mobile", "mobile")
CLASSES = ("fixed", *LAND, *MOBILE, "radiodetermination", "broadcasting", "television", "space", "earth")

# What to write for each fact, and the question that it answers.
FACTS = {
    "direct_printing": "yes or no: is it used for direct-printing telegraphy or data?",
    "telegraph_keying": "frequency, phase or amplitude: how is the telegraph signal keyed?",
    "installed": "a date: when was it installed?",
    "selective_calling": "yes or no: is it used for digital selective calling?",
    "reserve": "yes or no: does this emergency transmitter stand in for the main one?",
    "north_america": "yes or no: is it for a North American country?",
    "route_band": "yes or no: is the band allocated to the aeronautical mobile (R) service alone?",
    "international": "yes or no: does the aircraft fly international services?",
    "radiobeacon": "yes or no: is it a radiobeacon?",
    "small_craft": "yes or no: is it on a small craft in or near coastal waters?",
    "portable": "yes or no: is it hand-portable?",
    "local_relay": "yes or no: is it fed by another television station, or does it serve a small community?",
    "system_m": "yes or no: is it for system M (NTSC)?",
    "multi_hop": "yes or no: is it part of a multi-hop relay with direct frequency conversion?",
    "channel_spacing": "a frequency, such as 25 kHz: how far apart are its channels?",
    "on_board": "yes or no: is it for on-board communication?",
    "unassigned": "yes or no: does this radar have a band, and no frequency of its own?",
    "octave_range": "yes or no: can it work on frequencies an octave or more apart?",
    "deep_space": "yes or no: is it a space research station for deep space?",
    "shared_band": "yes or no: do terrestrial and space services share this band?",
    "relay_system": "yes or no: is it a relay system?",
    "space_research": "yes or no: is it in the space research service?",
    "radiodetermination_satellite": "yes or no: is it in the radiodetermination-satellite service?",
    "fixed_satellite": "yes or no: is it in the fixed-satellite service?",
    "geostationary": "yes or no: does it work in a geostationary network?",
    "energy_dispersal": "yes or no: does this FM television carrier have energy dispersal?",
    "direction_finder": "yes or no: is it a direction-finding station?",
    "carrier_offset": "a frequency, such as -1400 Hz for the upper sideband: where is the carrier from the centre?",
    "radar": "its pulse, as in {pulse: 1 us, period: 1 ms}, with a `chip` or a `chirp` if it has one",
    "antenna_gain": "the gain of the main beam, such as 38 dBi",
    "orbit_separation": "an angle: how far from the geostationary orbit does the main beam point?",
    "elevation": "an angle: what is the lowest elevation of the main beam?",
    "horizon": "an angle: what is the elevation of the horizon, seen from the antenna?",
    "locating_signals": "yes or no: does it send locating signals?",
}


def one_of(what: str, words: tuple[str, ...]) -> BeforeValidator:
    def read(given: object) -> str:
        word = str(given).strip().lower().replace("_", "-").replace(" ", "-")
        if word not in words:
            raise ValueError(f"{given!r} is not {what}: use one of {', '.join(words)}")
        return word

    return BeforeValidator(read)


StationClass = Annotated[str, one_of("a class of station", CLASSES)]
Emission = Annotated[Designator, PlainValidator(parse), PlainSerializer(str)]
Keying = Literal["frequency", "phase", "amplitude"]


class MissingFact(KeyProblem):
    def __init__(self, name: str) -> None:
        super().__init__(name, f"is missing, and decides what applies here. Write {FACTS[name]}")

    def at_measured(self, watts: float) -> Inconclusive:
        """For a note of a table that the rated power did not reach."""
        return Inconclusive(
            say(
                "at the measured {p} the limit turns on `{key}`",
                "với công suất đo được {p}, giới hạn phụ thuộc vào `{key}`",
                remedy=("add it to the declaration", "hãy thêm vào bản khai"),
                p=Quantity(watts, "W"),
                key=self.key,
            )
        )


@dataclass(frozen=True)
class Station:
    """On one frequency. A declaration must state each fact that is asked for; elsewhere one left out is false."""

    kind: str
    frequency: float
    power: float  # rated, in watts: Table 2-1, B.2
    emission: Designator
    facts: Mapping[str, Any] = field(default_factory=dict)
    declared: bool = False

    def fact(self, name: str, *, likely: bool = True) -> Any:
        """A fact that is not `likely` for such equipment counts if it is stated, and need not be."""
        value = self.facts.get(name)
        if value is None and self.declared and likely:
            raise MissingFact(name)
        return value

    def has(self, name: str, *, likely: bool = True) -> bool:
        return bool(self.fact(name, likely=likely))

    def within(self, *bands: tuple[float, float]) -> bool:
        return any(low <= self.frequency <= high for low, high in bands)

    def installed_by(self, day: datetime.date) -> bool:
        installed = self.fact("installed")
        return installed is not None and installed <= day

    @property
    def is_ssb_telephony(self) -> bool:
        return self.emission.is_ssb and self.emission.is_telephony

    @property
    def may_be_data(self) -> bool:
        return self.emission.information in "BDWX"

    @property
    def calls_selectively(self) -> bool:
        return self.has("selective_calling", likely=self.may_be_data)

    @property
    def keying(self) -> str | None:
        """On a sub-carrier, the class does not say."""
        direct = {"F": "frequency", "G": "phase", "A": "amplitude"}.get(self.emission.modulation)
        return direct or self.fact("telegraph_keying")

    @property
    def is_fsk_telegraphy(self) -> bool:
        return self.emission.information in "AB" and self.keying == "frequency"
