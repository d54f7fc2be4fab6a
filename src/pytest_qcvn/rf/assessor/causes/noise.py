"""The bench's own noise."""

from __future__ import annotations

import math

from pytest_qcvn.rf.assessor.case import (
    Case,
    added_at,
    added_attenuation,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.equipment_off import (
    background_for,
    floor_for,
    has_its_background,
    is_ambient,
    own_level,
    taken_off,
)
from pytest_qcvn.rf.assessor.next_acquisition import Next, again
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import (
    CREST,
    PREAMPLIFIER_GAIN,
)


class Noise(Cause):
    name = "noise"
    adds = True

    def down(self, seen: Emission, case: Case) -> float:
        return 0.0 if is_ambient(seen, case) else taken_off(seen, own_level(seen, case))

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        """Noise lifts a reading by no more than its crest, and falls with the loss before the mixer."""
        trace, at = seen.trace, seen.frequency
        floor = floor_for(seen, case) if len(trace.x) > 1 else None
        quiet = background_for(seen, case)
        if quiet and not is_ambient(seen, case):
            floor = case.shown_by(quiet, seen)
        if floor is None:
            return 0.0
        if math.isfinite(lifted := taken_off(seen, floor)):
            return lifted
        less_loss = added_at(trace.parts, at) - added_at(closer.parts, at) - added_attenuation(trace, closer)
        amplified = PREAMPLIFIER_GAIN if closer.acquisition.preamplifier and not trace.acquisition.preamplifier else 0.0
        return CREST + max(less_loss, 0.0) + amplified

    def problem(self, seen: Emission, case: Case) -> Text:
        level = case.level(own_level(seen, case))
        if background_for(seen, case):
            return say(
                "with the equipment off the bench's own noise reads {level}",
                "khi tắt thiết bị, tạp âm của chính hệ đo vẫn cho số đo {level}",
                level=level,
            )
        return say(
            "it is too near the trace's noise floor, {level}",
            "mức này quá gần nền tạp âm của vết phổ, {level}",
            level=level,
        )

    def settle(self, seen: Emission, case: Case) -> Next | None:
        if not seen.may_exceed:
            return None
        if not has_its_background(seen, case):
            return again("background", seen)
        # By cable, it is the carrier that calls for the attenuation which lifts the noise.
        if (
            case.facts.carriers
            and not case.facts.over_the_air
            and case.scan.centre is None
            and not seen.trace.has("filter")
        ):
            return again("filter", seen)
        return again("mean", seen)
