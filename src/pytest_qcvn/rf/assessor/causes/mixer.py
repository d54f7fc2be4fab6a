"""The harmonics and the intermodulation that an analyser's mixer makes of a carrier.

With P dBm at the mixer, the second harmonic is 2 P - SHI and a third-order product is 3 P - 2 TOI. So each dB of
attenuation takes at least 1 dB from a product's corrected level, and nothing from a real emission.
"""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.rf import filters
from pytest_qcvn.rf.acquisition import Carrier, ScanFacts
from pytest_qcvn.rf.assessor.case import (
    Case,
    added_at,
    added_attenuation,
    judged,
    same_filters,
    same_path,
    same_rbw,
    share_in_db,
    spanning,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.causes.time import may_follow
from pytest_qcvn.rf.assessor.equipment_off import own_level
from pytest_qcvn.rf.assessor.next_acquisition import Next, again
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import (
    BEYOND_ANY_MIXER,
    CLEAR_OF_NOISE,
    OFF_FREQUENCY,
    PREAMPLIFIER_GAIN,
    REPEATABILITY,
    STANDS_OUT,
    STEADY_LINE,
    WORST_SECOND_INTERCEPT,
    WORST_THIRD_INTERCEPT,
)


class Mixer(Cause):
    name = "mixer"
    adds = True

    def down(self, seen: Emission, case: Case) -> float:
        return share_in_db(seen, _own_product(seen, case), 20)

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        """With no carrier on the air, a level that falls with attenuation is an emission that has paused."""
        if not _orders(seen, case):
            return 0.0
        filtered = closer.has("filter") and not same_filters(closer, seen.trace)
        by_attenuation = 3 * max(added_attenuation(seen.trace, closer), 0.0)  # a fourth harmonic falls so
        most = math.inf if filtered else by_attenuation
        known = _drive(seen, case.facts.carriers[0], case) is not None
        if not known or (filtered and self.down(seen, case) > STEADY_LINE):
            return most
        return min(most, self.down(seen, case))

    def problem(self, seen: Emission, case: Case) -> Text:
        return say(
            "the analyser's mixer may itself make up to {level} of the carrier here",
            "bộ trộn của máy phân tích phổ có thể tự sinh ra tới {level} tại đây từ sóng mang",
            level=case.level(min(_own_product(seen, case), judged(seen))),
        )

    def settle(self, seen: Emission, case: Case) -> Next | None:
        if seen.trace.acquisition.changes and not _checked(seen, case):
            return again("check", seen)
        if any(added_attenuation(seen.trace, other) > 0 for other in _alike(seen, case)):
            return again("filter", seen) if seen.may_exceed and not case.facts.over_the_air else None
        return again("attenuate", seen)

    def confirm(self, seen: Emission, case: Case) -> Next | None:
        tried = _checked(seen, case) or any(added_attenuation(seen.trace, other) for other in _alike(seen, case))
        return self.settle(seen, case) if _orders(seen, case) and not tried else None


def _orders(seen: Emission, case: Case) -> list[tuple[Carrier, int]]:
    """The carriers whose harmonic, or whose spread (the first order), can lie in the emission's bin."""
    found = []
    for carrier in case.facts.carriers:
        order = max(round(seen.frequency / carrier.frequency), 1)
        width = (order + 2) * (carrier.bandwidth + OFF_FREQUENCY * carrier.frequency) + seen.reach
        if abs(seen.frequency - order * carrier.frequency) <= width and (order > 1 or not carrier.constant_envelope):
            found.append((carrier, order))
    return found


def _own_product(seen: Emission, case: Case) -> float:
    """The most that the mixer makes there, in the limit's unit. What is measured outranks what is worked out."""
    orders = _orders(seen, case)
    if not orders and not case.facts.over_the_air and not seen.trace.acquisition.changes:
        return -math.inf  # a cable brings nothing else that could drive it
    worked_out = _by_intercepts(seen, case, case.facts)
    if worked_out == -math.inf and _falls_behind_a_filter(seen, case):
        return judged(seen)
    checks = _checked(seen, case)
    steady = [_without_noise(trace, seen, case) - added_attenuation(trace, seen.trace) for trace in checks]
    alike = [*_alike(seen, case), *(trace for trace in spanning(case.checks, seen.frequency) if checks)]
    pairs = [(low, high) for low in alike for high in alike]
    measured = [
        _by_attenuation(seen, low, high, case)
        for low, high in pairs
        if added_attenuation(low, high) > 0 and added_attenuation(low, seen.trace) >= 0
        if low.detector == high.detector and same_rbw(low, high) and (low.stage == "check") == (high.stage == "check")
    ]
    level, fall = min(filter(None, measured), default=(math.inf, 0.0))
    if steady:
        return min(level, *steady)
    if fall <= STEADY_LINE:
        return min(level, worked_out)
    worst = _by_intercepts(seen, case, ScanFacts())
    return level if worst == -math.inf or _falls_in_steps(seen, alike, case) else min(level, worst + BEYOND_ANY_MIXER)


def _falls_in_steps(seen: Emission, alike: list[Trace], case: Case) -> bool:
    """Whether it fell at each of two steps of attenuation. An emission that pauses falls only once."""
    for detector in {trace.detector for trace in alike}:
        highest: dict[float, float] = {}
        for trace in alike:
            if trace.detector == detector and (at := trace.acquisition.attenuation) is not None:
                highest[at] = max(highest.get(at, -math.inf), case.shown_by(trace, seen))
        levels = [highest[at] for at in sorted(highest)][:3]
        if len(levels) == 3 and all(before - after > REPEATABILITY for before, after in pairwise(levels)):
            return True
    return False


def _by_intercepts(seen: Emission, case: Case, stated: ScanFacts) -> float:
    return max((_by_intercept(seen, *found, case, stated) for found in _orders(seen, case)), default=-math.inf)


def _falls_behind_a_filter(seen: Emission, case: Case) -> bool:
    """Whether it lies on a harmonic, and reads lower through a filter that its own trace lacks."""
    if seen.trace.has("filter") or not _orders(seen, case):
        return False
    filtered = (trace for trace in spanning(case.traces, seen.frequency) if trace.has("filter"))
    alike = (trace for trace in filtered if trace.detector == seen.trace.detector)
    return any(case.shown_by(trace, seen) < judged(seen) - STEADY_LINE for trace in alike)


def _drive(seen: Emission, carrier: Carrier, case: Case) -> float | None:
    """The carrier's dBm at the mixer. None where the attenuation or the path is the laboratory's word.

    A final that states no attenuation is taken to have the least of the sweeps over it.
    """
    trace, taken = seen.trace, seen.trace.acquisition
    stated = [taken] if taken.attenuation is not None else [other.acquisition for other in _alike(seen, case)]
    before_the_mixer = [
        each.attenuation - (PREAMPLIFIER_GAIN if each.preamplifier else 0.0)
        for each in stated
        if each.attenuation is not None
    ]
    if not before_the_mixer or trace.included is None:
        return None
    return case.carrier_in(trace, carrier) - added_at(trace.included, carrier.frequency) - min(before_the_mixer)


def _by_intercept(seen: Emission, carrier: Carrier, order: int, case: Case, facts: ScanFacts) -> float:
    trace = seen.trace
    if (drive := _drive(seen, carrier, case)) is None or drive == -math.inf:
        return -math.inf
    second = WORST_SECOND_INTERCEPT if facts.second_intercept is None else facts.second_intercept
    third = WORST_THIRD_INTERCEPT if facts.third_intercept is None else facts.third_intercept
    # Two tones have half the power each, and a third harmonic a third of their product's voltage: 9 dB either way.
    relative = drive - second if order == 2 else 2 * (drive - third) - 9
    at_input = case.carrier_in(trace, carrier) - added_at(trace.included or (), carrier.frequency)
    return at_input + relative + added_at(trace.parts, seen.frequency) - case.offset


def _alike(seen: Emission, case: Case) -> list[Trace]:
    """The traces over an emission that differ from its own in nothing that moves the carrier at the input."""
    own = seen.trace

    def position(trace: Trace) -> tuple[object, ...]:
        return trace.acquisition.azimuth, trace.acquisition.height, trace.acquisition.polarisation

    def is_in_tune(trace: Trace) -> bool:
        return len(trace.x) > 1 or abs(trace.x[0] - seen.frequency) <= max(trace.rbw / 8, own.spacing / 2)

    over = (t for t in spanning(case.traces, seen.frequency) if is_in_tune(t) and (t is own or may_follow(t, own)))
    return [t for t in over if same_path(t, own) and (position(t) == position(own) or not own.acquisition.is_aimed)]


def _checked(seen: Emission, case: Case) -> list[Trace]:
    """Checks of the settled transmitter, which show all that the mixer makes of it."""
    over = spanning(case.checks, seen.frequency)
    return [t for t in over if same_path(t, seen.trace) and added_attenuation(t, seen.trace) >= 0]


def _noise_in(trace: Trace, seen: Emission, case: Case) -> float:
    index = trace.index_of(seen.frequency)
    there = replace(seen, trace=trace, index=index)
    ends = max(float(trace.y[0]), float(trace.y[-1])) - case.offset if len(trace.x) > 1 else math.inf
    return min(own_level(there, case), ends)


def _without_noise(trace: Trace, seen: Emission, case: Case) -> float:
    level, noise = case.shown_by(trace, seen), _noise_in(trace, seen, case)
    return level if level > noise + STANDS_OUT else -math.inf


def _by_attenuation(seen: Emission, low: Trace, high: Trace, case: Case) -> tuple[float, float] | None:
    """The most that a product can be in the emission's trace, from how far a level fell; and that fall.

    Of voltages s + m and s + k m, m is their difference over 1 - k. That is worth working out only for a small fall:
    after a large one, all of the first level may have been the mixer's. Noise that rose in its place may hide a fall.
    """
    before, after = case.shown_by(low, seen), case.shown_by(high, seen)
    if len(low.x) == 1 < len(high.x) and not high.is_coarse:  # a reading on a flank did not see the sweep's top
        there = float(np.interp(low.x[0], high.x, high.y)) - case.offset
        after = there if there < after - STEADY_LINE else after
    scaled, noise = added_attenuation(low, seen.trace), _noise_in(high, seen, case)
    if before - after > STEADY_LINE:
        return before - scaled if scaled else max(before, judged(seen)), before - after
    if after < noise + CLEAR_OF_NOISE:
        return None
    left = 1 - 10 ** (-added_attenuation(low, high) / 20)
    product = filters.less(before, filters.less(after, noise, 10), 20) - 20 * math.log10(left)
    return min(product, before) - scaled, before - after
