"""What the bench reads by itself: with the equipment off, or else as the floor of a sweep."""

from __future__ import annotations

import math
from functools import lru_cache

from pytest_qcvn.rf import floors
from pytest_qcvn.rf.assessor.case import (
    Case,
    added_attenuation,
    is_crossed,
    is_summed,
    judged,
    same_path,
    same_rbw,
    share_in_db,
    spanning,
)
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.tolerances import (
    CLEAR_OF_NOISE,
    SAME_SETTING,
    STANDS_OUT,
)


@lru_cache(maxsize=1)  # several causes ask it in turn, of one emission
def background_for(seen: Emission, case: Case) -> Trace | None:
    """Of those that could show what the emission's trace would, the most like it; of equals, the highest."""
    own = seen.trace
    able = [trace for trace in spanning(case.backgrounds, seen.frequency) if trace.rbw * SAME_SETTING >= own.rbw]

    def unlikeness(trace: Trace) -> tuple[object, ...]:
        position = [(t.acquisition.azimuth, t.acquisition.height, t.acquisition.polarisation) for t in (trace, own)]
        coarser = trace.spacing > max(own.spacing, own.rbw) * SAME_SETTING
        settings = trace.detector != own.detector, trace.rbw, coarser, abs(added_attenuation(own, trace))
        return (
            is_crossed(trace, own),
            not same_path(trace, own),
            *settings,
            position[0] != position[1],
            -case.shown_by(trace, seen),
        )

    return min(able, key=unlikeness, default=None)


def has_its_background(seen: Emission, case: Case) -> bool:
    """Whether the emission's trace was repeated, with its own settings, with the equipment off."""
    own, quiet = seen.trace, background_for(seen, case)
    return (
        quiet is not None
        and not is_crossed(quiet, own)
        and quiet.detector == own.detector
        and same_rbw(quiet, own)
        and not added_attenuation(quiet, own)
    )


@lru_cache(maxsize=1)
def floor_for(seen: Emission, case: Case) -> float | None:
    """The noise of the emission's own sweep, or of the quietest sweep over it, referred to its settings."""
    own = seen.trace
    sweeps = [trace for trace in spanning(case.traces, seen.frequency) if floors.has_floor(trace)]
    wide = [trace for trace in sweeps if same_path(trace, own) and _spans_more(trace, own)]
    bandwidth = seen.piece.band.rbw if is_summed(seen) else own.rbw
    found = []
    for trace in [own, *wide] if own in sweeps else wide or sweeps:
        index = trace.index_of(seen.frequency)
        level = floors.noise_floor(trace, index)
        if trace.spacing > trace.rbw:  # over so wide a range, an antenna's factor tilts the floor
            level = max(level, floors.noise_floor(trace, index, max(len(trace.x) // 20, 10)))
        found.append(level + 10 * math.log10(bandwidth / trace.rbw) + added_attenuation(trace, own) - case.offset)
    if own in sweeps and own.stage == "prescan":
        return found[0]
    return min(found, default=None)


def _spans_more(trace: Trace, other: Trace) -> bool:
    return trace.swept[1] - trace.swept[0] > other.swept[1] - other.swept[0]


@lru_cache(maxsize=1)
def own_level(seen: Emission, case: Case) -> float:
    """On the footing of `judged`; -inf where nothing tells."""
    if quiet := background_for(seen, case):
        lifted = 0.0 if is_ambient(seen, case) else max(added_attenuation(quiet, seen.trace), 0.0)
        return case.shown_by(quiet, seen) + lifted
    floor = floor_for(seen, case)
    return -math.inf if floor is None else floor


def is_ambient(seen: Emission, case: Case) -> bool:
    """Whether a site hears something there with the equipment off that is more than its noise."""
    quiet = background_for(seen, case)
    if quiet is None or not case.facts.over_the_air:
        return False
    level, floor = case.shown_by(quiet, seen), floor_for(seen, case)
    return floor is None or level > floor + STANDS_OUT


def taken_off(seen: Emission, own: float) -> float:
    """The dB that a reading falls without the bench's own level. Too near to that, it proves nothing."""
    return math.inf if judged(seen) - own < CLEAR_OF_NOISE else share_in_db(seen, own)
