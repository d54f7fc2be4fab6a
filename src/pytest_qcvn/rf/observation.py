"""What `measure` returns: a value with everything needed to trace and re-judge it.

These classes are stored in run folders. A new field needs a default, and none is ever renamed.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from pytest_qcvn.rf.acquisition import Acquisition, ScanFacts
from pytest_qcvn.rf.corrections import PART_KINDS, Correction, CorrectionKind
from pytest_qcvn.rf.cover import Cover
from pytest_qcvn.rf.drift import Drift
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.tolerances import SAME_SETTING
from pytest_qcvn.rf.units import Array, Quantity, convert

Detector = Literal["peak", "quasi-peak", "rms", "average", "sample"]
Accuracy = Literal["exact", "at-most", "at-least"]
# Among a reading's remarks, it says why that is only an upper bound.
NEAR_THE_NOISE = Text(
    "the reading lies near the analyser's own noise or phase noise",
    "số đo nằm gần tạp âm hoặc tạp âm pha của chính máy phân tích phổ",
)
Stage = Literal["prescan", "final", "background", "check"]
Medium = Literal["cable", "air"]
# What a value is, for comparing it with others and for finding its place in a data sheet.
Role = Literal[
    "carrier-level",  # the carrier's whole mean power, field or current
    "carrier-peak",  # the peak of its envelope
    "carrier-field",  # its field in some other bandwidth
    "fixture-level",
    "carrier-frequency",
    "lower-edge",
    "upper-edge",
    "bandwidth",
    "temperature",  # that an extreme condition reached
    "condition",  # this and the next three are stated by the laboratory, of a `subject`
    "uncertainty",
    "distance",
    "antenna-size",
    "",
]
OF_A_CARRIER: tuple[Role, ...] = (
    *("carrier-level", "carrier-peak", "carrier-field", "fixture-level"),
    *("carrier-frequency", "lower-edge", "upper-edge"),
)
STATED_FACTS: tuple[Role, ...] = ("condition", "uncertainty", "distance", "antenna-size")


@dataclass(frozen=True)
class InstrumentUsed:
    """An instrument, or a calibrated part of a signal path."""

    role: str
    identity: str
    calibration_due: str | None = None  # ISO date
    certificate: str = ""
    needs_calibration: bool = True
    serial: str = ""  # where the identity does not hold it
    notes: tuple[Text, ...] = ()  # what its driver found left in it, and what it could not clear or read


@dataclass(frozen=True)
class Uncertainty:
    """An expanded uncertainty."""

    value: float
    unit: str
    coverage: float = 2.0


@dataclass(frozen=True)
class Origin:
    source: str = "declaration"  # or "bench", "data sheet"
    simulated: bool = False
    pre_compliance: bool = False
    time: str = ""  # ISO 8601, with its zone
    operator: str = ""
    setup: str = ""
    environment: str = "normal"
    instruments: tuple[InstrumentUsed, ...] = ()
    conditions: dict[str, Quantity] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class Observation:
    name: str = ""
    origin: Origin = Origin()
    # The kind of measurement, under which its uncertainty is stated and capped; empty for a stated fact.
    measurand: str = ""
    uncertainty: Uncertainty | None = None
    settings: dict[str, str] = field(default_factory=dict)
    problems: tuple[Text, ...] = ()  # each one makes it invalid
    reservations: tuple[Text, ...] = ()  # each one stops a pass, and no fail
    remarks: tuple[Text, ...] = ()
    deviations: tuple[Text, ...] = ()  # from the regulation's method
    interpretations: tuple[str, ...] = ()
    method: str = ""  # this and the next two are those of the request; see `Need`
    role: Role = ""
    subject: str = ""


@dataclass(frozen=True)
class Step:
    """One line of the way from a raw reading to the value judged."""

    name: str
    value: float
    unit: str
    kind: Literal["reading", "sum", CorrectionKind] = ""  # a raw reading, a sum of raw bins, or a correction


def corrections_at(frequency: float, corrections: Iterable[Correction]) -> tuple[Step, ...]:
    return tuple(Step(each.name, each.at(frequency), "dB", each.kind) for each in corrections)


@dataclass(frozen=True, kw_only=True, eq=False)
class Reading(Observation):
    value: float
    unit: str
    frequency: float | None = None
    steps: tuple[Step, ...] = ()
    # The true value may be only known to be at most, or at least, this one.
    accuracy: Accuracy = "exact"
    traces: tuple[Trace, ...] = ()  # the sweeps in which it can be seen
    noise_share: float = 0.0  # the most dB by which the bench's noise may have raised it
    rests_on: str = ""  # the name of the observation that gave it its level, if that is another
    drift: Drift | None = None  # of a carrier that was watched; a limit is held against its worst value

    def to(self, unit: str) -> float:
        return convert(self.value, self.unit, unit)

    @property
    def highest(self) -> float:
        """Its value, or the highest that the carrier reached as it warmed."""
        return self.value + (self.drift.seen[1] if self.drift else 0.0)

    def less(self, name: str, amount: float, unit: str | None = None) -> Reading:
        """This reading relative to something, as an error is to the nominal frequency."""
        steps = self.steps or (Step("reading", self.value, self.unit, "reading"),)
        return replace(
            self,
            value=self.value - amount,
            unit=unit or self.unit,
            steps=(*steps, Step(name, -amount, self.unit)),
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Trace:
    """One sweep, or a final reading at one frequency.

    A final is a closer look at `covers`. A background has the equipment off. A check has it on, and only tests the
    analyser. The order of traces means nothing.
    """

    x: Array
    raw: Array
    raw_unit: str
    rbw: float
    detector: Detector
    corrections: tuple[Correction, ...] = ()
    stage: Stage = "prescan"
    covers: tuple[float, float] | None = None
    settings: dict[str, str] = field(default_factory=dict)
    problems: tuple[Text, ...] = ()
    stepped: bool = False  # a receiver's scan, whose peak detector sees nothing between its steps
    acquisition: Acquisition = Acquisition()
    # What the instrument had already added to dBm at its input, to give `raw`. None where nobody says.
    included: tuple[Correction, ...] | None = None

    @cached_property
    def y(self) -> Array:
        """The corrected levels."""
        levels = np.asarray(self.raw, dtype=float)
        for correction in self.corrections:
            levels = levels + correction.over(self.x)
        return levels

    @property
    def span(self) -> tuple[float, float]:
        return self.covers or self.swept

    @cached_property
    def swept(self) -> tuple[float, float]:
        """From its first bin to its last; or the width of the filter, for a single reading."""
        half = self.rbw / 2 if len(self.x) == 1 else 0.0
        return float(self.x[0]) - half, float(self.x[-1]) + half

    @property
    def is_coarse(self) -> bool:
        """Whether its bins are more than half a bandwidth apart."""
        return self.spacing > self.rbw / 2 * SAME_SETTING

    @property
    def overhang(self) -> float:
        """How far to each side a coarse bin reaches: it stands for all that lies between its neighbours."""
        return (self.spacing - self.rbw / 2) / 2 if self.is_coarse else 0.0

    def top_near(self, frequency: float, reach: float) -> float:
        """The highest corrected level within `reach` of a frequency, or else that of the nearest bin."""
        first, last = np.searchsorted(self.x, frequency - reach), np.searchsorted(self.x, frequency + reach, "right")
        return float(self.y[first:last].max() if first < last else self.y[self.index_of(frequency)])

    def index_of(self, frequency: float) -> int:
        above = min(int(np.searchsorted(self.x, frequency)), len(self.x) - 1)
        below = max(above - 1, 0)
        return below if frequency - self.x[below] < self.x[above] - frequency else above

    @property
    def parts(self) -> tuple[Correction, ...]:
        """Every correction from the analyser's input on, whoever added it."""
        return (*(self.included or ()), *self.corrections)

    @cached_property
    def spacing(self) -> float:
        """The widest step between bins."""
        return float(np.diff(self.x).max()) if len(self.x) > 1 else 0.0

    @cached_property
    def part_tables(self) -> list[tuple[str, tuple[float, ...], tuple[float, ...]]]:
        """The parts of its path, by kind and table."""
        return sorted((each.kind, each.frequencies, each.values) for each in self.parts if each.kind in PART_KINDS)

    def steps_at(self, index: int) -> tuple[Step, ...]:
        raw = Step("reading", float(self.raw[index]), self.raw_unit, "reading")
        return (raw, *corrections_at(float(self.x[index]), self.corrections))

    def steps_of_sum(self, level: float) -> tuple[Step, ...]:
        """The way to a corrected level that was summed over its bins."""
        corrections = corrections_at(float(self.x[len(self.x) // 2]), self.corrections)
        return (Step("summed reading", level - sum(step.value for step in corrections), "dBm", "sum"), *corrections)

    def has(self, kind: CorrectionKind) -> bool:
        return any(correction.kind == kind for correction in self.corrections)


@dataclass(frozen=True, kw_only=True, eq=False)
class Spectrum(Observation):
    unit: str  # of the corrected levels
    traces: tuple[Trace, ...]
    gap_reasons: tuple[Text, ...] = ()  # why part of the range was not swept; the rest is still valid
    gap_places: tuple[tuple[Text, float, float], ...] = ()  # the spans that such a reason concerns, where known
    slowest_period: float | None = None  # seconds: the scan was sure to catch what repeats at least this often
    cover: Cover | None = None  # of a bench that listened for rare emissions; None where it is the laboratory's word
    # The analyser's phase noise, where a sheet states it for this very scan: (frequency, level in 1 Hz, in `unit`).
    phase_noise: tuple[tuple[float, float], ...] = ()
    known_ambients: tuple[tuple[float, float], ...] = ()  # spans in which the lab lists ambient signals
    facts: ScanFacts = ScanFacts()


@dataclass(frozen=True, kw_only=True, eq=False)
class Waveform(Observation):
    """Named series against one axis: time, voltage or angle."""

    x: Array
    x_unit: str
    series: dict[str, Array]
    units: dict[str, str]


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer(Observation):
    """A named person's answer to a question whose conforming answer is yes."""

    question: Text
    yes: bool
    person: str
    comment: str = ""
