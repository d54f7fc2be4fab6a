"""What methods may ask of each instrument. A driver, a person or a lab's own object can fill a role."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar, runtime_checkable

from pytest_qcvn.rf.acquisition import Polarisation
from pytest_qcvn.rf.observation import Answer, Detector
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import NOTHING, Text
from pytest_qcvn.rf.units import Array

T = TypeVar("T")
_HEADROOM = 3.0  # dB by which a level may be higher than was declared


@dataclass(frozen=True)
class Sweep:
    """One acquisition. Equal ends mean zero span."""

    start: float
    stop: float
    rbw: float
    detector: Detector
    points: int
    attenuation: float
    time: float | None = None  # None lets the analyser choose
    cispr: bool = False  # the 6 dB filter
    count: int = 1  # more than one holds the maximum


@dataclass(frozen=True)
class Swept:
    """What the analyser gave, with its settings as read back."""

    x: Array  # Hz, or seconds in zero span
    levels: Array  # dBm at the input
    rbw: float
    overloaded: bool | None  # None where the model has no such flag
    settings: dict[str, str] = field(default_factory=dict)
    overload_cause: Text = NOTHING  # what the analyser itself says of an overload
    time: float = 0.0  # seconds for each sweep; 0 where the driver cannot tell
    vbw: float | None = None
    samples: int | None = None  # averaged in each point, where a longer sweep time adds none


@dataclass(frozen=True)
class Capabilities:
    lowest: float
    highest: float
    bandwidths: tuple[float, ...]
    points: tuple[int, int]
    detectors: tuple[Detector, ...]
    max_attenuation: float
    damage_level: float  # dBm
    cispr: bool = True
    attenuation_step: float = 5.0  # the least change worth asking for
    min_attenuation: float = 0.0  # a receiver's protection may forbid less
    mixer_level: float = -10.0  # dBm: the highest reference level with no attenuation
    point_counts: tuple[int, ...] = ()  # where it takes only these, and not every number between `points`
    phase_noise: tuple[tuple[float, float], ...] = ()  # offset in Hz and dBc/Hz, for a carrier up to 1 GHz
    rated_from: float = 10.0  # dB of attenuation that `damage_level` needs; with less, the input takes that much less
    mixer_limit: float = math.inf  # dBm after the attenuator, where the maker warns that more may damage it
    counter_resolution: float = 0.1  # hertz

    def safe_attenuation(self, level: float) -> float:
        """The least with which this level, in dBm, does no harm while the preamplifier is off."""
        for_rating = self.rated_from if level + _HEADROOM > self.damage_level - self.rated_from else 0.0
        return min(float(math.ceil(max(for_rating, level - self.mixer_limit))), self.max_attenuation)

    def points_at_least(self, wanted: int) -> int:
        """The number of points that a sweep which asks for so many will have."""
        return min((n for n in self.point_counts if n >= wanted), default=wanted)

    def bandwidth_at_most(self, wanted: float) -> float:
        return max((b for b in self.bandwidths if b <= wanted * 1.0001), default=self.bandwidths[0])

    def bandwidth_at_least(self, wanted: float) -> float:
        return min((b for b in self.bandwidths if b >= wanted * 0.9999), default=self.bandwidths[-1])


class Analyzer(Protocol):
    @property
    def capabilities(self) -> Capabilities: ...
    def sweep(self, sweep: Sweep) -> Swept: ...
    def count(self, sweep: Sweep) -> float:
        """The counted frequency of the sweep's highest signal."""


@dataclass(frozen=True)
class TestSignal:
    """An RF generator's output."""

    __test__ = False

    frequency: float
    level: float  # dBm
    am_depth: float = 0.0  # per cent
    fm_deviation: float = 0.0
    tone: float = 1e3


class Generator(Protocol):
    @property
    def level_range(self) -> tuple[float, float]: ...
    def send(self, signal: TestSignal) -> None: ...
    def off(self) -> None: ...


class AudioGenerator(Protocol):
    """Amplitudes are peak-to-peak volts."""

    def tone(self, frequency: float, amplitude: float) -> None: ...
    def noise(self, amplitude: float) -> None: ...
    def waveform(self, samples: Sequence[float], rate: float, amplitude: float) -> None:
        """Repeat samples that lie within ±1."""

    def off(self) -> None: ...


class AudioAnalyzer(Protocol):
    def rms(self) -> float:
        """Unweighted volts."""


class PowerMeter(Protocol):
    def power(self, frequency: float) -> float:
        """The mean power at the sensor, in dBm."""


class Counter(Protocol):
    def frequency(self, near: float) -> float: ...


class Supply(Protocol):
    def apply(self, volts: float) -> None: ...
    def voltage(self) -> float: ...
    def off(self) -> None: ...


class Chamber(Protocol):
    def aim(self, celsius: float) -> None: ...
    def temperature(self) -> float: ...


class Turntable(Protocol):
    def turn(self, degrees: float) -> None: ...


@runtime_checkable
class MovingTurntable(Protocol):
    """One that lets the analyser work while it turns."""

    def start_turn(self, degrees: float) -> None: ...
    def finish_turn(self, degrees: float) -> None: ...
    def stop(self) -> None: ...


class Mast(Protocol):
    def lift(self, metres: float) -> None: ...
    def polarise(self, polarisation: Polarisation) -> None: ...


class Clock(Protocol):
    def wait(self, seconds: float, kind: str) -> None: ...
    def spent(self) -> dict[str, float]:
        """Seconds of bench time so far, by kind."""


class Operator(Protocol):
    def connect(self, setup: str, instruction: Text) -> None: ...
    def ask(self, key: str, question: Text, *, described: bool = False) -> Answer: ...


class Equipment(Protocol):
    def enter(self, state: State) -> None: ...


@dataclass(frozen=True)
class Role(Generic[T]):
    """A key under a bench file's `instruments`, and the kind of dialect that can fill it."""

    key: str
    kind: str
    needs_calibration: bool = True

    def __post_init__(self) -> None:
        ROLES[self.key] = self


ROLES: dict[str, Role[Any]] = {}  # every role so far declared, here or beside a driver

ANALYZER: Role[Analyzer] = Role("analyzer", "analyzer")
GENERATOR: Role[Generator] = Role("generator", "generator")
GENERATOR_2: Role[Generator] = Role("generator_2", "generator")
GENERATOR_3: Role[Generator] = Role("generator_3", "generator")
# Its level is set by what the analyser and the audio analyser read, so it needs no calibration of its own.
AUDIO_GENERATOR: Role[AudioGenerator] = Role("audio_generator", "audio_generator", needs_calibration=False)
AUDIO_ANALYZER: Role[AudioAnalyzer] = Role("audio_analyzer", "audio_analyzer")
POWER_METER: Role[PowerMeter] = Role("power_meter", "power_meter")
COUNTER: Role[Counter] = Role("counter", "counter")
SUPPLY: Role[Supply] = Role("supply", "supply")
CHAMBER: Role[Chamber] = Role("chamber", "chamber")
TURNTABLE: Role[Turntable] = Role("turntable", "turntable", needs_calibration=False)
MAST: Role[Mast] = Role("mast", "mast", needs_calibration=False)
