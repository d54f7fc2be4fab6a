"""What the equipment is doing, and under which conditions, while it is observed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

from pytest_qcvn.rf.units import FREE_SPACE_IMPEDANCE, Quantity, frequency_id

Mode = Literal["operating", "standby", "receive", "off"]
LONGEST_BURST_PERIOD = 600.0  # seconds: each trace waits for a burst, so a slower rhythm would take weeks


@dataclass(frozen=True)
class Modulation:
    """A test signal for the equipment's input. Subclasses hold its figures; a method applies them."""

    id: str


UNMODULATED = Modulation("unmodulated")


@dataclass(frozen=True)
class ColouredNoise(Modulation):
    """Programme-like noise, with the r.m.s. voltage of a tone that gives a certain deviation."""

    tone: float
    deviation: float
    low_pass: float
    slope: float  # dB per octave
    interpretations: tuple[str, ...] = ()


@dataclass(frozen=True)
class State:
    mode: Mode
    frequency: float = 0.0
    # As declared: these two protect and tune the instruments, and are never a result.
    power: float | None = None  # dBm, the most that the antenna port may give
    bandwidth: float = 0.0  # of the emission
    modulation: Modulation | None = None  # None leaves the equipment's own
    settings: tuple[tuple[str, str], ...] = ()  # the equipment's controls, such as ("antenna", "A")
    burst: tuple[float, float] | None = field(default=None, kw_only=True)  # declared duration and period, in seconds
    usual: tuple[str, ...] = field(default=(), kw_only=True)  # controls in their usual position: not in the id
    rated: Quantity | None = field(default=None, kw_only=True)  # the declared carrier where it is a field or a current
    rated_at: float | None = field(default=None, kw_only=True)  # metres, at which that field is declared
    # What a loop's reading in dBµV/m loses to become dBµA/m, in dBΩ. A regulation may prescribe its own figure.
    wave_impedance: float = field(default=FREE_SPACE_IMPEDANCE, kw_only=True)

    @property
    def id(self) -> str:
        parts = [frequency_id(self.frequency) if self.frequency else ""]
        parts += [value for name, value in self.settings if name not in self.usual]
        parts += [self.mode if self.mode != "operating" else self.modulation.id if self.modulation else ""]
        return "-".join(part for part in parts if part)

    @property
    def search_width(self) -> float:
        """How far from its nominal frequency a signal may lie and still be taken for the carrier."""
        return min(max(5 * self.bandwidth, 0.005 * self.frequency), self.frequency / 2)

    def in_mode(self, mode: Mode) -> State:
        return replace(self, mode=mode)


OFF = State("off")


@dataclass(frozen=True)
class Environment:
    """A test condition. The normal one is the room as it is, at the nominal supply."""

    id: str = "normal"
    temperature: float | None = None  # °C in the chamber; None is the room
    voltage: float | None = None  # None is nominal
    soak: float = 0.0  # seconds at temperature with the equipment off
    warm_up: tuple[tuple[Mode, float], ...] = ()  # then so many seconds in each mode
    interpretations: tuple[str, ...] = ()

    @property
    def is_normal(self) -> bool:
        return self.id == "normal"


NORMAL = Environment()
