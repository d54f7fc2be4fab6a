"""The two bounds on one emission's true level, and the doubt that is left if the limit lies between them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pytest_qcvn.rf.assessor.case import Case
from pytest_qcvn.rf.assessor.causes.ambient import Ambient
from pytest_qcvn.rf.assessor.causes.bandwidth import Bandwidth
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.causes.detector import DetectorCause
from pytest_qcvn.rf.assessor.causes.edges import Edges
from pytest_qcvn.rf.assessor.causes.estimate import Estimate
from pytest_qcvn.rf.assessor.causes.mixer import Mixer
from pytest_qcvn.rf.assessor.causes.noise import Noise
from pytest_qcvn.rf.assessor.causes.path import Path
from pytest_qcvn.rf.assessor.causes.phase_noise import PhaseNoise
from pytest_qcvn.rf.assessor.causes.position import Position
from pytest_qcvn.rf.assessor.causes.stated import Stated
from pytest_qcvn.rf.assessor.causes.time import Time
from pytest_qcvn.rf.assessor.causes.tuning import Tuning
from pytest_qcvn.rf.assessor.causes.video import Video
from pytest_qcvn.rf.assessor.equipment_off import has_its_background
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.emissions import Emission, Stretch
from pytest_qcvn.rf.text import Text, advised
from pytest_qcvn.rf.tolerances import CREST, NEGLIGIBLE

# In the order in which an engineer would settle them.
CAUSES: tuple[Cause, ...] = (
    Stated(),
    Path(),
    Video(),
    Tuning(),
    Ambient(),
    Edges(),
    Bandwidth(),
    Position(),
    DetectorCause(),
    Mixer(),
    Time(),
    Estimate(),
    Noise(),
    PhaseNoise(),
)


@dataclass(frozen=True)
class Doubt:
    """A span in which the evidence proves neither a pass nor a fail. It is stored in run folders."""

    start: float
    stop: float
    cause: str
    reason: Text  # with its remedy
    next: Next | None = None

    @property
    def span(self) -> tuple[float, float]:
        return self.start, self.stop


def doubt_of(span: tuple[float, float], cause: str, problem: Text, next_: Next | None) -> Doubt:
    """The acquisition is the remedy, unless the problem has a better one."""
    return Doubt(*span, cause, advised(problem, next_.advice) if next_ and not problem.remedy else problem, next_)


@dataclass(frozen=True, eq=False)
class Bound:
    seen: Emission
    case: Case
    crossed: Doubt | None = None  # a closer look contradicts it, or says nothing of it

    @cached_property
    def downs(self) -> dict[Cause, float]:
        return {cause: cause.down(self.seen, self.case) for cause in CAUSES}

    def down(self, name: str) -> float:
        return next(down for cause, down in self.downs.items() if cause.name == name)

    @cached_property
    def low(self) -> float:
        """The bench's own signals may all add in voltage. What the settings may add is then taken off in dB."""
        left = 1 - sum(1 - 10 ** (-down / 20) for cause, down in self.downs.items() if cause.adds)
        if left <= 0:
            return -math.inf
        return self.seen.level + 20 * math.log10(left) - sum(d for cause, d in self.downs.items() if not cause.adds)

    @property
    def high(self) -> float:
        seen = self.seen
        return math.inf if any(cause.blinds(seen.trace, seen.piece.band, self.case) for cause in CAUSES) else seen.high

    @property
    def verdict(self) -> Literal["pass", "fail", "inconclusive"]:
        if not self.seen.may_exceed:
            return "pass"
        return "fail" if self.crossed is None and self.low > self.seen.limit else "inconclusive"

    @cached_property
    def ups(self) -> dict[Cause, float]:
        seen = self.seen
        if seen.high == seen.level:
            return dict.fromkeys(CAUSES, 0.0)
        at = slice(seen.index, seen.index + 1)
        here = Stretch(seen.trace, seen.piece, seen.index, seen.trace.x[at], seen.trace.y[at], seen.limit)
        return {cause: float(np.max(cause.up(here, self.case))) for cause in CAUSES}

    @cached_property
    def doubt(self) -> Doubt | None:
        """It names the first cause that alone leaves the verdict open, or else the widest."""
        if self.verdict != "inconclusive":
            return None
        if self.crossed:
            return self.crossed
        seen = self.seen
        widths = self.downs if seen.margin < 0 else self.ups
        # A floor must be lowered if no detector reads it under the limit, or only one that is too slow for all of it.
        is_over_in_the_mean = -seen.margin > CREST + min(self.down("bandwidth"), CREST)
        is_floor = seen.is_floor and (self.case.scan.detector == "quasi-peak" or is_over_in_the_mean)
        if 0 < -seen.margin <= self.down("bandwidth"):  # in the clause's bandwidth it may be low enough as it is
            is_floor = False
        # Neither more attenuation nor a longer average can settle a reading that is in the bench's own noise.
        is_buried = self.down("noise") == math.inf and has_its_background(seen, self.case)
        order = sorted(CAUSES, key=lambda cause: not (is_floor and isinstance(cause, Noise)))
        order = [cause for cause in order if not (is_buried and isinstance(cause, Mixer | Time))]
        enough = (cause for cause in order if widths[cause] > 0 and widths[cause] >= abs(seen.margin))
        cause = next(enough, None) or max(CAUSES, key=widths.__getitem__)
        return doubt_of(
            seen.about(seen.reach), cause.name, cause.problem(seen, self.case), cause.settle(seen, self.case)
        )

    def acquisitions(self) -> list[Next]:
        """All that would narrow it, in order: the doubt's own first, and last what a bench confirms of an excess."""
        seen, case = self.seen, self.case
        found = [self.doubt.next] if self.doubt else []
        found += [cause.settle(seen, case) for cause in CAUSES if self.downs[cause] + self.ups[cause] > NEGLIGIBLE]
        if seen.margin < 0:
            found += [cause.confirm(seen, case) for cause in CAUSES]
        return list(dict.fromkeys(filter(None, found)))
