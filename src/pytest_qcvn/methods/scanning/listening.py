"""Listening for emissions that are seldom there: max hold while the table turns, and then for as long as needed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.timing import watch_points
from pytest_qcvn.methods.scanning import glimpses
from pytest_qcvn.methods.scanning.glimpses import Glimpse, Held
from pytest_qcvn.methods.scanning.listening_plan import BRIEF, LONGEST, LOOKS, Beat, Planner, Quarry, Stretch, stretches
from pytest_qcvn.methods.scanning.positions import Position
from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.rf import filters
from pytest_qcvn.rf.cover import CHOICE, Cover, Shortfall
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Span, subtract
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.tolerances import (
    CARRIER_WATCH,
    MISSED_BURSTS,
    PLAIN_EXCESS,
    RAREST_DUTY,
    RAREST_PERIOD,
    SLOWEST_PULSES,
)

_WATCHED = range(1, 7)  # the carrier, and its first five harmonics
_NEARLY_AS_GOOD = 0.98  # of what the best position hears, for one to which the table need not turn as far
_HASTE = 10  # times less patience, where the laboratory accepts a lesser cover
_PACES = (1.0, 1.13, 1.19, 1.29, 1.37)  # of the sweep time: no two of them fall in step with the same period


class Post:
    """One beat's sweep, what it has held so far, and the chance that it has still missed each of many emissions."""

    def __init__(self, log: ScanLog, beat: Beat) -> None:
        self.log, self.beat = log, beat
        width = beat.span[1] - beat.span[0]
        sweep = log.plan(
            beat.span, beat.rbw, "peak", max(beat.rbw / 2, width / (watch_points(log.chain.can) - 1)) if width else 0.0
        )
        sweep = sweep if width else replace(sweep, points=watch_points(log.chain.can))
        self.held = Held(log, sweep, crest=beat.crest, is_for_an_edge=beat.is_for_an_edge)
        self.sweep_time = self.held.take(self.held.sweep) if width and not log.chain.by_hand else 0.0
        self._heard = (log.positioners.losses(beat.span) <= beat.room).astype(float)
        self._missed = {quarry: np.ones(self._heard.shape[1]) for quarry in beat.quarries}

    def _quick(self, turn: int) -> float:
        """The time of each sweep: so that all the looks fill the longest period, or else the analyser's own."""
        return max(RAREST_PERIOD / LOOKS, self.sweep_time * _PACES[turn % len(_PACES)])

    def hold_for(self, seconds: float, place: int) -> None:
        time = self._quick(place)
        if count := int(seconds / time):
            self.held.take(replace(self.held.sweep, time=time, count=count))
            self._met(place, time, count)

    def _met(self, place: int, time: float, count: int) -> None:
        """Sweeps meet bursts by their duty, and one in each period at most. They meet pulses by their dwell."""
        beat = self.beat
        dwell = time * beat.rbw / (beat.span[1] - beat.span[0])
        shortest = 0.5 / max(stretch.reference for stretch in beat.stretches)  # a shorter pulse is also wider
        chances = {
            "bursts": max((1 - RAREST_DUTY) ** count, 1 - count * time / RAREST_PERIOD),
            "pulses": max(1 - (dwell + shortest) * SLOWEST_PULSES, 0.0) ** count,
        }
        for quarry, missed in self._missed.items():
            missed *= 1 - self._heard[place] * (1 - chances[quarry])

    def visits(self) -> list[tuple[int, Quarry]]:
        """The positions in which it must still listen, each time where most of what is left can be heard."""
        found, positioners = [], self.log.positioners
        turns = np.array([abs((at.azimuth or 0.0) - (positioners.at.azimuth or 0.0)) for at in positioners.coarse()])
        for quarry, missed in self._missed.items():
            while missed.mean() > MISSED_BURSTS:
                gains = self._heard @ missed
                place = int(np.argmin(np.where(gains >= _NEARLY_AS_GOOD * gains.max(), turns, np.inf)))
                found.append((place, quarry))
                if quarry == "bursts":
                    self._met(place, self._quick(0), LOOKS)
                else:
                    missed *= 1 - self._heard[place]
        return found

    def sweeps_for(self, quarry: Quarry) -> list[Sweep]:
        """What is sure to meet it in one position."""
        sweep, chain = self.held.sweep, self.log.chain
        if quarry == "anything":
            return [replace(sweep, time=min(CARRIER_WATCH * 1.02, chain.longest))]
        if quarry == "pulses":
            return [replace(sweep, time=self.beat.seconds_for(quarry, self.sweep_time))]
        if self.sweep_time <= self._quick(0) / _PACES[-1] or chain.by_hand:
            return [replace(sweep, time=self._quick(0), count=LOOKS)]
        return [replace(sweep, time=self._quick(n), count=math.ceil(LOOKS / len(_PACES))) for n in range(len(_PACES))]


class Listener:
    def __init__(self, log: ScanLog, carrier: float) -> None:
        self.log, self._carrier = log, carrier
        self._accepts = _accepts_less(log)
        longest = LONGEST / _HASTE if self._accepts else LONGEST
        is_rough = getattr(log.chain.analyzer, "pre_compliance", False)  # and so is only ever used for a quick look
        self._planner = Planner(log, BRIEF / 2 if is_rough else longest)
        self._posts: list[Post] = []
        self._stretches: list[Stretch] = []
        self._first_looks: list[Held] = []
        self._watched: list[float] = []
        self._short: list[Shortfall] = []
        self._chance = Random(0)  # a fixed order of the posts could fall in step with an emission
        self.is_done = False

    @property
    def cover(self) -> Cover:
        everywhere = (Shortfall(stretch.start, stretch.stop) for stretch in self._stretches)
        return Cover(tuple(self._short if self.is_done else everywhere), tuple(self._watched), self._accepts)

    def cover_with(self, other: Listener) -> Cover:
        """After another has listened to part of the range."""
        theirs = [(each.start, each.stop) for each in other.cover.short]
        reached = [part for each in other._stretches for part in subtract((each.start, each.stop), theirs)]
        left = [Shortfall(*part, s.over) for s in self.cover.short for part in subtract((s.start, s.stop), reached)]
        return replace(self.cover, short=tuple(left))

    def begin(self, first_looks: Sequence[tuple[Sweep, Trace]]) -> None:
        """With the scan's first peak sweeps, which show its noise."""
        self._first_looks = [Held(self.log, sweep, [(self.log.positioners.at, trace)]) for sweep, trace in first_looks]
        self._stretches = stretches(self.log, [trace for _, trace in first_looks])

    def _open_posts(self) -> None:
        if not self._posts and not self._short:
            is_peak = self.log.scan.is_peak
            kinds: list[tuple[Quarry, ...]] = [("bursts", "pulses")] if is_peak else [("bursts",), ("pulses",)]
            self._posts = [
                post
                for kind in kinds
                for post in self._posts_for(replace(self._planner, quarries=kind), self._stretches)
            ]

    def _posts_for(self, planner: Planner, parts: Sequence[Stretch]) -> Iterator[Post]:
        for beat in planner.beats(parts):
            if beat.over > PLAIN_EXCESS:
                self._fell_short(beat, beat.over if beat.rbw else None)
            if beat.rbw:
                yield Post(self.log, beat)

    def _fell_short(self, beat: Beat, over: float | None) -> None:
        beyond = beat.stretches[0].reference / 2 if "anything" in beat.quarries else 0.0
        self._short.append(Shortfall(beat.span[0] - beyond, beat.span[1] + beyond, over))

    def move(self, to: Position) -> None:
        """One step of the tour, during which the analyser would else be idle."""
        log = self.log
        if log.chain.by_hand:
            return log.positioners.move(to)
        self._open_posts()

        def listen(seconds: float) -> None:
            if self._posts:
                (post,) = self._chance.choices(self._posts, [post.beat.seconds for post in self._posts])
                post.hold_for(seconds, log.positioners.coarse().index(log.positioners.at))

        log.positioners.step(to, listen)

    def finish(self) -> None:
        """Listen until the cover is reached, and keep as evidence whatever came that the prescan does not show."""
        self._open_posts()
        posts = [*self._posts, *self._posts_for(replace(self._planner, quarries=("anything",)), list(self._to_watch()))]
        seen = [glimpse for held in self._first_looks for glimpse in glimpses.in_(held)]
        while posts:
            self._visit(posts)
            posts = [post for post in posts if post.held.rows]
            seen += (glimpse for post in posts for glimpse in glimpses.in_(post.held))
            posts = [closer for post in posts for closer in self._past_what_is_loud(post)]
        for glimpse in sorted(seen, key=lambda glimpse: glimpse.margin):
            self._examine(glimpse)
        self.is_done = True

    def _to_watch(self) -> Iterator[Stretch]:
        for at in (order * (self.log.chain.seen.frequency or self._carrier) for order in _WATCHED):
            if stretch := next((each for each in self._stretches if each.start <= at <= each.stop), None):
                self._watched.append(at)
                yield replace(stretch, start=at, stop=at)

    def _visit(self, posts: Sequence[Post]) -> None:
        work: defaultdict[int, list[tuple[Post, Sweep]]] = defaultdict(list)
        for post in posts:
            sweeps = [(place, sweep) for place, quarry in post.visits() for sweep in post.sweeps_for(quarry)]
            if sum((sweep.time or 0.0) * sweep.count for _, sweep in sweeps) > 2 * self._planner.longest:
                self._fell_short(post.beat, None)  # the analyser is far slower than its first look suggested
                continue
            for place, sweep in sweeps:
                work[place].append((post, sweep))
        positions, is_low = self.log.positioners.coarse(), (self.log.positioners.at.azimuth or 0.0) < 180
        for place in sorted(work, key=lambda place: (-(positions[place].azimuth or 0.0), place), reverse=is_low):
            self.log.positioners.move(positions[place])
            for post, sweep in work[place]:
                post.held.take(sweep)

    def _past_what_is_loud(self, post: Post) -> Iterator[Post]:
        """A steady signal deafens a wide filter near it, and beyond an exclusion or a step even the reference one."""
        beat, parts = post.beat, list[Stretch]()
        if "anything" in beat.quarries or beat.is_for_an_edge:
            return
        for start, stop in glimpses.deaf_spans(post.held):
            within = (replace(s, start=max(s.start, start), stop=min(s.stop, stop)) for s in beat.stretches)
            parts += (part for part in within if part.start < part.stop)
        wide = [part for part in parts if part.reference < beat.rbw]
        widest = max([beat.rbw / 10, *(part.reference for part in wide)])
        yield from self._posts_for(
            replace(self._planner, quarries=beat.quarries, widest=min(widest, beat.rbw / 2)), wide
        )
        if "bursts" in beat.quarries and not self.log.scan.centre:  # pulses are wider than such a zone
            edges = [part for part in parts if part not in wide and self._is_at_an_edge(part)]
            yield from self._posts_for(replace(self._planner, is_for_an_edge=True), edges)

    def _is_at_an_edge(self, part: Stretch) -> bool:
        reach = 2 * filters.CARRIER_SKIRT * part.reference
        edges = (*self.log.scan.excluded, *((step, step) for step in self.log.scan.steps))
        return any(low - reach <= part.stop and part.start <= high + reach for low, high in edges)

    def _examine(self, glimpse: Glimpse) -> None:
        """What a wide or coarse sweep met is looked for again in the reference filter, where it was heard best."""
        log = self.log
        if glimpses.is_known(log, glimpse):
            return
        if glimpse.is_resolved:
            return glimpses.keep(log, glimpse)
        log.positioners.move(glimpse.position)
        again = glimpses.in_(self._held_again(glimpse.span, min(glimpse.reference, glimpse.held.sweep.rbw)))
        for closer in again:
            glimpses.keep(log, closer)
        if not (again or glimpse.recurs) and glimpse.margin < log.positioners.loss:
            first = glimpse.held.rows[0][1]
            reach = first.rbw + first.spacing
            wide = self._held_again(
                log.chain.usable(glimpse.frequency - reach, glimpse.frequency + reach)[0], first.rbw
            )
            if wide.trace.y.max() < glimpse.level - PLAIN_EXCESS:  # it came once, and nothing else tells what it was
                glimpses.keep(log, glimpse, once=True)

    def _held_again(self, span: Span, rbw: float) -> Held:
        stretch = min(self._stretches, key=lambda each: max(each.start - span[1], span[0] - each.stop))
        post = Post(self.log, Beat((replace(stretch, start=span[0], stop=span[1]),), ("bursts", "pulses"), 0.0, rbw))
        for sweep in (*post.sweeps_for("bursts"), *post.sweeps_for("pulses"), *post.sweeps_for("bursts")):
            post.held.take(sweep)
        return post.held


def _accepts_less(log: ScanLog) -> bool:
    """A pre-compliance run states no conformity, so it need not ask."""
    spec = log.chain.bench.spec
    if (typed := spec.choices.get(CHOICE)) not in (None, "accepted"):
        raise Inconclusive(
            say(
                "`{key}` under `choices` is {typed}",
                "`{key}` trong mục `choices` là {typed}",
                remedy=("give `accepted`, or leave it out", "hãy ghi `accepted` hoặc bỏ mục này"),
                key=CHOICE,
                typed=typed,
            )
        )
    return typed is not None or log.chain.bench.is_pre_compliance
