"""The filter that a bench needs before its analyser can see past what it makes of the carrier."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pytest_qcvn.methods.method import Need
from pytest_qcvn.rf.assessor.assess import Assessment
from pytest_qcvn.rf.assessor.bounds import Bound
from pytest_qcvn.rf.assessor.case import added_at
from pytest_qcvn.rf.assessor.causes import phase_noise
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE, NEGLIGIBLE, WORST_SECOND_INTERCEPT


@dataclass(frozen=True)
class CarrierFilter:
    path: str  # the plain one, to which it is added
    carriers: tuple[float, ...]  # in ascending order
    rejection: float  # dB, at the carriers
    above: Span | None  # the pass band over the carriers
    below: Span | None = None  # and under them, which takes a notch

    def merged(self, other: CarrierFilter) -> CarrierFilter | None:
        """One filter that does for both, if a high-pass has half an octave in which to rise, or they share a notch."""
        carriers = tuple(sorted({*self.carriers, *other.carriers}))
        above, below = _over_both(self.above, other.above), _over_both(self.below, other.below)
        is_high_pass = below is None and above is not None and above[0] >= math.sqrt(2) * carriers[-1]
        if self.path != other.path or not (is_high_pass or self.carriers == other.carriers):
            return None
        return CarrierFilter(self.path, carriers, max(self.rejection, other.rejection), above, below)


def filter_for(need: Need, rehearsed: Assessment) -> CarrierFilter | None:
    """The filter that would end the doubts of a cabled scan of healthy equipment. None if it has no such doubt."""
    scan = need.scan
    if scan is None or scan.centre is not None:
        return None
    if need.medium != "cable" or not need.facts.carriers:
        return None
    doubted = [bound for bound in rehearsed.excesses if _wants_a_filter(bound)]
    if not doubted:
        return None
    carrier = need.facts.carriers[0].frequency
    spans = [bound.seen.about(bound.seen.reach) for bound in doubted]
    if any(map(_is_on_the_skirt, doubted)):  # noise is high now here and now there, on both sides of the carrier
        spans = [(piece.start, piece.stop) for piece in scan.pieces]
    starts = [_rounded_edge(start, carrier) for start, _ in spans if start > carrier]
    stops = [_rounded_edge(stop, carrier) for _, stop in spans if stop < carrier]
    return CarrierFilter(
        need.setup,
        (carrier,),
        rejection=10 * math.ceil(max(map(_rejection, doubted)) / 10),
        above=(min(starts), max(piece.stop for piece in scan.pieces)) if starts else None,
        below=(min(piece.start for piece in scan.pieces), max(stops)) if stops else None,
    )


def _wants_a_filter(bound: Bound) -> bool:
    if bound.doubt is None:
        return False
    return _is_on_the_skirt(bound) or (bound.doubt.next is not None and bound.doubt.next.action == "filter")


def _is_on_the_skirt(bound: Bound) -> bool:
    """Whether the analyser's phase noise alone could make the excess."""
    return bound.down("phase-noise") > max(-bound.seen.margin, NEGLIGIBLE)


def _rejection(bound: Bound) -> float:
    """The dB that put the reading well under the limit, and with it the worst mixer's second harmonic, 2 P - SHI.

    That is with no input attenuation, so that the noise falls too.
    """
    seen, case = bound.seen, bound.case
    if _is_on_the_skirt(bound):
        return phase_noise.reduction_needed(seen, case)
    at_input = case.carrier_in(seen.trace, case.facts.carriers[0])
    harmonic = 2 * at_input - WORST_SECOND_INTERCEPT + added_at(seen.trace.parts, seen.frequency) - case.offset
    return max((harmonic - seen.limit + CLEAR_OF_NOISE) / 2, CLEAR_OF_NOISE + max(-seen.margin, 0.0))


def _rounded_edge(edge: float, carrier: float) -> float:
    """A pass band's edge, widened so that its offset from the carrier keeps about two digits."""
    step = 10.0 ** (math.floor(math.log10(abs(edge - carrier))) - 1)
    return step * (math.floor(edge / step) if edge > carrier else math.ceil(edge / step))


def _over_both(one: Span | None, other: Span | None) -> Span | None:
    if one is None or other is None:
        return one or other
    return min(one[0], other[0]), max(one[1], other[1])
