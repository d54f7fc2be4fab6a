"""The one function that turns a scan's acquisitions into bounds and doubts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, takewhile
from typing import Literal

from pytest_qcvn.rf.assessor.bounds import CAUSES, Bound, Doubt
from pytest_qcvn.rf.assessor.case import Case, title
from pytest_qcvn.rf.assessor.causes import ambient
from pytest_qcvn.rf.assessor.causes.mixer import Mixer
from pytest_qcvn.rf.assessor.causes.time import Time, not_listened_to
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.assessor.standing import what_stands
from pytest_qcvn.rf.cover import Cover, Shortfall, too_slow
from pytest_qcvn.rf.emissions import Stretch, highest, stretches
from pytest_qcvn.rf.glossary import POLARISATIONS
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.scan import Piece, Scan, Span, subtract
from pytest_qcvn.rf.text import NOTHING, Text, advised, join, say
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
        looks = [look for look in self.standing if look.excess.max() > 0]
        # A floor that is over the limit in many segments of a sweep needs no more examples than it does in a few.
        of_a_floor = min(math.ceil(4 * _MOST_EXCESSES / max(len(looks), 1)), _MOST_EXCESSES)
        for look in looks:
            over, out = look.excess > 0, look.standing_out
            for among, most in ((over & out, _MOST_EXCESSES), (over & ~out, of_a_floor)):  # noise outranks no line
                emissions = takewhile(lambda seen: seen.may_exceed, highest(look, scan, among))
                found += (Bound(seen, self.case) for seen in islice(emissions, most))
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
        unswept = (Doubt(*gap.sweep.span, gap.cause, _told([gap]), gap.sweep) for gap in self._gaps)
        unheard = (Doubt(each.start, each.stop, Time.name, too_slow([each])) for each in self._unheard)
        return [*unswept, *self._spoilt, *unheard]

    @property
    def gap_reasons(self) -> list[Text]:
        """The gaps in words. Those with the same reason are told once."""
        alike: dict[object, list[_Gap]] = {}
        for gap in self._gaps:
            alike.setdefault((gap.why, gap.sweep.rbw, gap.sweep.polarisation) if gap.why else gap, []).append(gap)
        unheard = [too_slow(self._unheard)] if self._unheard else []
        return [*map(_told, alike.values()), *(doubt.reason for doubt in self._spoilt), *unheard]

    @cached_property
    def cover(self) -> Cover | None:
        """Of the range that is judged. A bench stops listening once the equipment has failed, so a fail has none."""
        cover = self.case.spectrum.cover
        return replace(cover, short=tuple(not_listened_to(self.case))) if cover and not self._fails else None

    @property
    def _unheard(self) -> tuple[Shortfall, ...]:
        return self.cover.short if self.cover and not self.cover.accepted else ()

    @property
    def _fails(self) -> bool:
        return any(bound.verdict == "fail" for bound in self.excesses)

    @cached_property
    def _gaps(self) -> list[_Gap]:
        return [gap for piece in self.case.scan.pieces for gap in self._gaps_in(piece)]

    @property
    def _spoilt(self) -> list[Doubt]:
        finals = (look for look in self.looks if look.trace.problems and look.trace.stage == "final")
        return [Doubt(*look.span, *self.blind[look]) for look in finals]

    @property
    def unconfirmed(self) -> Text:
        """The worst fail that the analyser's mixer could have made, were its unstated attenuation too low."""
        for seen in (bound.seen for bound in self.excesses if bound.verdict == "fail"):
            if seen.trace.acquisition.attenuation is None and (check := Mixer().confirm(seen, self.case)):
                return say(
                    "the excess at {f} lies where the analyser makes products of the carrier, and {t} does not state "
                    "its input attenuation. If it falls with more attenuation, the analyser made it",
                    "phát xạ vượt giới hạn tại {f} nằm ở nơi máy phân tích phổ tự sinh sản phẩm của sóng mang, mà {t} "
                    "không ghi suy hao đầu vào. Nếu nó giảm khi tăng suy hao thì đó là do máy sinh ra",
                    remedy=check.advice,
                    f=hz(seen.frequency),
                    t=title(seen.trace),
                )
        return NOTHING

    @property
    def doubts(self) -> list[Doubt]:
        return [*filter(None, (bound.doubt for bound in self.excesses)), *self.gaps]

    @property
    def verdict(self) -> Literal["pass", "fail", "inconclusive"]:
        if self._fails:
            return "fail"
        return "inconclusive" if self.excesses or self.gaps else "pass"

    def _gaps_in(self, piece: Piece) -> Iterator[_Gap]:
        looks = [look for look in self.looks if look.piece == piece]
        able = [look for look in looks if look not in self.blind]
        nowhere = _uncovered(piece, able)
        for span in nowhere:
            cause, why = self._excuse(span, looks) or ("range", NOTHING)
            yield _Gap(Next("sweep", *span, piece.band.rbw, "peak"), cause, join([*self._stated_for(span), why]))
        for polarisation in self.case.facts.polarisations:
            in_it = [look for look in looks if look.trace.acquisition.polarisation in (None, polarisation)]
            none = say("no trace there is {p}", "không có vết phổ nào ở phân cực {p}", p=POLARISATIONS[polarisation])
            left = _uncovered(piece, [look for look in in_it if look in able])
            for span in (part for each in left for part in subtract(each, nowhere)):
                cause, why = self._excuse(span, in_it) or ("position", none)
                yield _Gap(Next("sweep", *span, piece.band.rbw, "peak", polarisation), cause, why)

    def _excuse(self, span: Span, looks: list[Stretch]) -> tuple[str, Text] | None:
        """The cause for which those that reach into a span cover nothing, and why."""
        found = [self.blind[o] for o in looks if o in self.blind and o.span[0] < span[1] and span[0] < o.span[1]]
        return (found[0][0], join(why for _, why in found)) if found else None

    def _stated_for(self, span: Span) -> Iterator[Text]:
        """The source's own reasons for its gaps, less those that concern another span."""
        spectrum = self.case.spectrum
        for reason in spectrum.gap_reasons:
            places = [(low, high) for text, low, high in spectrum.gap_places if text == reason]
            if not places or any(low < span[1] and span[0] < high for low, high in places):
                yield reason


@dataclass(frozen=True)
class _Gap:
    sweep: Next  # that would close it
    cause: str
    why: Text


def _told(alike: list[_Gap]) -> Text:
    """Gaps that differ only in their spans, as one sentence. Spans that touch become one."""
    first, everywhere = alike[0], (-math.inf, math.inf)
    spans = subtract(everywhere, subtract(everywhere, [gap.sweep.span for gap in alike]))
    named = [say("{a} to {b}", "từ {a} đến {b}", a=hz(start), b=hz(stop)) for start, stop in spans]
    problem = say(
        "{span} was not validly scanned in {rbw}",
        "dải {span} chưa được quét hợp lệ với băng thông {rbw}",
        span=named[0],
        rbw=hz(first.sweep.rbw),
    )
    if named[1:]:
        problem = say("{p}, nor was {rest}", "{p}, cũng như dải {rest}", p=problem, rest=join(named[1:], ", "))
    problem = join([problem, first.why], ": ")
    if problem.remedy:
        return problem
    return advised(problem, join(replace(first.sweep, start=start, stop=stop).advice for start, stop in spans))


def _uncovered(piece: Piece, looks: list[Stretch]) -> list[Span]:
    """Two files may end and begin a bin apart, which is no gap."""
    spans, slack = [], dict[float, float]()
    for look in looks:
        start, stop = max(look.span[0], look.trace.swept[0]), min(look.span[1], look.trace.swept[1])
        spans.append((start, stop))
        slack[start] = slack[stop] = min(look.trace.spacing, look.trace.rbw) + 1e-9 * stop
    left = subtract((piece.start, piece.stop), spans)
    return [(low, high) for low, high in left if high - low > max(slack.get(low, 0.0), slack.get(high, 0.0))]
