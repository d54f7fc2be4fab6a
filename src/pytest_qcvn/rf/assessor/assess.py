"""The one function that turns a scan's acquisitions into bounds and doubts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, takewhile
from typing import Literal

from pytest_qcvn.rf.acquisition import Polarisation
from pytest_qcvn.rf.assessor.bounds import CAUSES, Bound, Doubt, doubt_of
from pytest_qcvn.rf.assessor.case import Case
from pytest_qcvn.rf.assessor.causes import ambient
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.assessor.standing import what_stands
from pytest_qcvn.rf.emissions import Stretch, highest, stretches
from pytest_qcvn.rf.glossary import POLARISATIONS
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.scan import Piece, Scan, Span, subtract
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import hz

_MOST_EXCESSES = 200  # of each stretch, among which a valid fail is looked for


def assess(spectrum: Spectrum, scan: Scan, within: Span = (-math.inf, math.inf)) -> Assessment:
    """What the traces prove of the equipment's true level, in the clause's bandwidth and detector.

    It reads nothing else and changes nothing. `within` leaves out what lies beyond a span.
    """
    masked = ambient.masked(Case(spectrum, scan)) if spectrum.known_ambients else ()
    case = Case(spectrum, scan.without(masked))
    looks = [
        replace(look, hidden=sum(cause.up(look, case) for cause in CAUSES))
        for trace in case.traces
        for look in stretches(trace, case.scan, within)
    ]
    blind = {look: found for look in looks if (found := _blindness(look, case))}
    standing, kept = what_stands(looks, {look for look in looks if look not in blind}, case)
    return Assessment(case, masked, looks, blind, standing, kept)


def _blindness(look: Stretch, case: Case) -> tuple[str, Text] | None:
    found = ((cause.name, cause.blinds(look.trace, look.piece.band, case)) for cause in CAUSES)
    return next(((name, why) for name, why in found if why), None)


@dataclass(frozen=True, eq=False)
class Assessment:
    case: Case
    masked: tuple[Span, ...]  # by the ambient signals that the laboratory lists, and so not judged
    looks: list[Stretch]
    blind: dict[Stretch, tuple[str, Text]]  # those that may read too low: the cause, and why
    standing: list[Stretch]
    kept: list[Bound]  # emissions that another trace covers, but does not account for

    @cached_property
    def excesses(self) -> list[Bound]:
        """Each emission whose true level may be over the limit, worst first. It fails, or it is in doubt."""
        scan, found = self.case.scan, [bound for bound in self.kept if bound.seen.may_exceed]
        for look in (look for look in self.standing if look.excess.max() > 0):
            over = look.excess > 0
            for among in (over & look.standing_out, over & ~look.standing_out):  # noise must not outrank a line
                emissions = takewhile(lambda seen: seen.may_exceed, highest(look, scan, among))
                found += (Bound(seen, self.case) for seen in islice(emissions, _MOST_EXCESSES))
        return sorted(found, key=lambda bound: bound.seen.margin)

    def nearest(self, count: int, *, standing_out: bool = False) -> list[Bound]:
        """Up to `count` emissions of each stretch that are proved to be within the limit, nearest to it first."""
        found = [bound for bound in self.kept if not bound.seen.may_exceed]
        for look in self.standing:
            among = look.standing_out if standing_out else None
            if look.excess.max() > 0:
                among = (look.excess <= 0) if among is None else among & (look.excess <= 0)
            emissions = (seen for seen in highest(look, self.case.scan, among) if not seen.may_exceed)
            found += (Bound(seen, self.case) for seen in islice(emissions, count))
        return sorted(found, key=lambda bound: bound.seen.margin)

    @property
    def worst(self) -> Bound | None:
        return next(iter(self.excesses or self.nearest(1)), None)

    @cached_property
    def gaps(self) -> list[Doubt]:
        """Each part of the range, in each polarisation, of which no trace proves an upper bound."""
        found = [gap for piece in self.case.scan.pieces for gap in self._gaps_in(piece)]
        spoilt = (look for look in self.looks if look.trace.problems and look.trace.stage == "final")
        return [*found, *(Doubt(*look.span, *self.blind[look]) for look in spoilt)]

    @property
    def doubts(self) -> list[Doubt]:
        return [*filter(None, (bound.doubt for bound in self.excesses)), *self.gaps]

    @property
    def verdict(self) -> Literal["pass", "fail", "inconclusive"]:
        if any(bound.verdict == "fail" for bound in self.excesses):
            return "fail"
        return "inconclusive" if self.excesses or self.gaps else "pass"

    def _gaps_in(self, piece: Piece) -> Iterator[Doubt]:
        looks = [look for look in self.looks if look.piece == piece]
        able = [look for look in looks if look not in self.blind]
        nowhere = _uncovered(piece, able)
        for span in nowhere:
            cause, why = self._excuse(span, looks) or ("range", NOTHING)
            yield self._gap(span, piece, cause, join([*self.case.spectrum.gap_reasons, why]))
        for polarisation in self.case.facts.polarisations:
            in_it = [look for look in looks if look.trace.acquisition.polarisation in (None, polarisation)]
            none = say("no trace there is {p}", "không có vết phổ nào ở phân cực {p}", p=POLARISATIONS[polarisation])
            left = _uncovered(piece, [look for look in in_it if look in able])
            for span in (part for each in left for part in subtract(each, nowhere)):
                yield self._gap(span, piece, *(self._excuse(span, in_it) or ("position", none)), polarisation)

    def _excuse(self, span: Span, looks: list[Stretch]) -> tuple[str, Text] | None:
        """The cause for which those that reach into a span cover nothing, and why."""
        found = [self.blind[o] for o in looks if o in self.blind and o.span[0] < span[1] and span[0] < o.span[1]]
        return (found[0][0], join(why for _, why in found)) if found else None

    def _gap(self, span: Span, piece: Piece, cause: str, why: Text, polarisation: Polarisation | None = None) -> Doubt:
        problem = say(
            "{start} to {stop} was not validly scanned in {rbw}",
            "dải từ {start} đến {stop} chưa được quét hợp lệ với băng thông {rbw}",
            start=hz(span[0]),
            stop=hz(span[1]),
            rbw=hz(piece.band.rbw),
        )
        return doubt_of(
            span, cause, join([problem, why], ": "), Next("sweep", *span, piece.band.rbw, "peak", polarisation)
        )


def _uncovered(piece: Piece, looks: list[Stretch]) -> list[Span]:
    """Two files may end and begin a bin apart, which is no gap."""
    spans, slack = [], dict[float, float]()
    for look in looks:
        start, stop = max(look.span[0], look.trace.swept[0]), min(look.span[1], look.trace.swept[1])
        spans.append((start, stop))
        slack[start] = slack[stop] = min(look.trace.spacing, look.trace.rbw) + 1e-9 * stop
    left = subtract((piece.start, piece.stop), spans)
    return [(low, high) for low, high in left if high - low > max(slack.get(low, 0.0), slack.get(high, 0.0))]
