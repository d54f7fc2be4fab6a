"""The skirts that an analyser's own oscillator gives a carrier. No trace with the equipment off can show them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf import filters
from pytest_qcvn.rf.acquisition import Carrier
from pytest_qcvn.rf.assessor.case import (
    Case,
    added_at,
    is_summed,
    same_filters,
    same_path,
    share_in_db,
    spanning,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.causes.time import scatter
from pytest_qcvn.rf.assessor.equipment_off import has_its_background, is_ambient, own_level
from pytest_qcvn.rf.assessor.next_acquisition import Next, again
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import (
    CREST,
    NOISE_UNFELT,
    PHASE_NOISE_SPREAD,
    REPEATABILITY,
)
from pytest_qcvn.rf.units import Array, db

Curve = Sequence[tuple[float, float]]  # offset in Hz, and dBc/Hz
WORST: Curve = ((1e2, -55.0), (1e4, -70.0), (1e6, -95.0), (1e7, -115.0), (1e8, -150.0))  # taken where none is known
_OVER_MEAN: dict[Detector, float] = {"peak": CREST, "quasi-peak": CREST / 2, "sample": NOISE_UNFELT}  # dB, of noise


class PhaseNoise(Cause):
    name = "phase-noise"
    adds = True

    def down(self, seen: Emission, case: Case) -> float:
        skirt, beside = _own_skirt(seen, case), _beside_a_line(seen, case)
        if math.isfinite(beside) and has_its_background(seen, case) and not is_ambient(seen, case):
            # What lies beside a line includes the bench's noise, which is taken off as a cause of its own.
            skirt = min(skirt, filters.less(beside, own_level(seen, case), filters.law_of(seen.trace.detector)))
        return share_in_db(seen, skirt)

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        """Only a filter that rejects the carrier takes its phase noise away."""
        return self.down(seen, case) if closer.has("filter") and not same_filters(closer, seen.trace) else 0.0

    def problem(self, seen: Emission, case: Case) -> Text:
        level = _own_skirt(seen, case)
        if not _is_known(case):
            return say(
                "nothing states the analyser's own phase noise, and a poor one's would read {level} here",
                "chưa rõ tạp âm pha của chính máy phân tích phổ, mà một máy kém có thể cho số đo {level} tại đây",
                level=case.level(level),
            )
        return say(
            "the analyser's own phase noise may read {level} here",
            "tạp âm pha của chính máy phân tích phổ có thể cho số đo {level} tại đây",
            remedy=(
                "use one whose phase noise is {by} lower at this distance from the carrier, or a notch filter",
                "hãy dùng máy có tạp âm pha thấp hơn {by} ở độ lệch này so với sóng mang, hoặc bộ lọc chắn sóng mang",
            ),
            level=case.level(level),
            by=db(reduction_needed(seen, case)),
        )

    def settle(self, seen: Emission, case: Case) -> Next | None:
        if not seen.may_exceed:
            return None
        if not _is_known(case):
            return again("phase-noise", seen)
        return None if case.facts.over_the_air or case.scan.centre is not None else again("filter", seen)


def reduction_needed(seen: Emission, case: Case) -> float:
    """The dB by which the phase noise must fall, so that it no longer counts beside the limit."""
    return max(math.ceil(_own_skirt(seen, case) - seen.limit + filters.law_of(seen.trace.detector)), REPEATABILITY)


def _is_known(case: Case) -> bool:
    return bool(case.spectrum.phase_noise or case.facts.phase_noise)


def density(carrier: Carrier, frequencies: Array, curve: Curve) -> Array:
    """In dBc/Hz. Beyond its last point a curve falls by 30 dB a decade, and with none the worst is taken."""
    rise = 0.0 if curve else 20 * math.log10(max(carrier.frequency / 1e9, 1.0))  # a higher oscillator is noisier
    offsets, levels = np.array(curve or WORST).T
    away = np.abs(frequencies - carrier.frequency)
    away = np.log10(np.maximum(away - carrier.bandwidth / 4, away / 2) + 1)  # a modulated carrier's power lies nearer
    beyond = np.maximum(away - math.log10(offsets[-1]), 0)
    return np.asarray(np.interp(away, np.log10(offsets), levels) - 30 * beyond + rise)


def _own_skirt(seen: Emission, case: Case) -> float:
    """The most that it reads in the emission's trace, on the footing of `judged`."""
    trace, spectrum = seen.trace, case.spectrum
    width = seen.piece.band.rbw if is_summed(seen) else trace.rbw
    window = np.linspace(*seen.about(width / 2), 9)
    if spectrum.phase_noise:
        frequencies, levels = np.array(spectrum.phase_noise).T
        power = 10 ** (np.interp(window, frequencies, levels, left=-np.inf, right=-np.inf) / 10)
    else:
        added = added_at(trace.corrections, seen.frequency)
        power = np.zeros(len(window))
        for carrier in case.facts.carriers:
            level = case.carrier_in(trace, carrier) + added
            power = np.maximum(power, 10 ** ((level + density(carrier, window, case.facts.phase_noise)) / 10))
    if not power.any():
        return -math.inf
    level = 10 * math.log10(width * filters.NOISE_BANDWIDTH * float(np.mean(power))) - case.offset
    level += PHASE_NOISE_SPREAD + _OVER_MEAN.get(trace.detector, 0.0) + scatter(seen)
    return min(level, _beside_a_line(seen, case))


@lru_cache(maxsize=1)
def _beside_a_line(seen: Emission, case: Case) -> float:
    """Phase noise is smooth, so under a line it is no more than what a sweep shows to each side."""
    found = [math.inf]
    for trace in spanning(case.traces, seen.frequency):
        reach = filters.CARRIER_SKIRT * trace.rbw + trace.spacing
        sides = seen.frequency - reach, seen.frequency + reach
        holds_a_carrier = any(sides[0] <= carrier.frequency <= sides[1] for carrier in case.facts.carriers)
        if not holds_a_carrier and same_path(trace, seen.trace) and trace.x[0] <= sides[0] and sides[1] <= trace.x[-1]:
            beside = max(trace.top_near(side, trace.rbw / 2) for side in sides)
            if trace.top_near(seen.frequency, trace.rbw / 2 + trace.spacing) > beside + NOISE_UNFELT:
                width = seen.piece.band.rbw if is_summed(seen) else seen.trace.rbw
                crest = _OVER_MEAN.get(seen.trace.detector, 0.0) if trace.detector == "rms" else 0.0
                found.append(beside + 10 * math.log10(width / trace.rbw) + crest - case.offset)
    return min(found)
