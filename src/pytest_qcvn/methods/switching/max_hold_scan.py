"""Emissions while a transmitter changes its state, caught under max hold."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from itertools import pairwise

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.bench_floor import (
    is_product,
    like_phase_noise,
    measure_phase_noise,
    phase_noise_line,
    settle,
    steady,
)
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.power.vision_carrier import find_vision_carrier
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.arguments import HERTZ, SECONDS
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.on_air import OnAir
from pytest_qcvn.rf.scan import Scan, Span, subtract
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import NOTHING, Text, say, technical
from pytest_qcvn.rf.units import Quantity

CHOICE = "retunes"  # under a bench file's `choices`
_ROUND_TRIPS, _MOST_ROUND_TRIPS = 5, 1000
_MOST_SWEEPS = 999  # in one hold
_QUICK, _MOST_PARTS = 0.1, 10  # a band is split until each part is swept in so many seconds
_STEADY = 6.0  # dB within which an excess is what the settled transmitter shows anyway
_OVER_NOISE = 4.0  # dB: what is nearer to the noise cannot fail
_FALLS = 1.0  # dB with more attenuation, from which a level was the analyser's own
_EXAMINED = 10  # excesses of each stretch
_FINE = 10  # times narrower: a filter in which a line stays over the noise as attenuation is added
_HELD_NOISE = 15.0  # dB by which held peaks of noise may exceed its mean
Floor = tuple[tuple[float, float], ...]  # frequency, and level in 1 Hz
_ANALYSERS_NOISE = say(
    "beside the carriers, the analyser's own noise or phase noise is over the limit",
    "cạnh các sóng mang, tạp âm hoặc tạp âm pha của chính máy phân tích phổ vượt giới hạn",
    remedy=("use an analyser with less", "hãy dùng máy có tạp âm thấp hơn"),
)
_WANTED = say(
    "the settled transmitter shows the same level in its channel, so no leak can be told from it",
    "máy phát ở trạng thái ổn định cũng cho mức này trong kênh, nên không phân biệt được rò rỉ",
    remedy=("remove the video and the sound from its inputs", "hãy ngắt tín hiệu hình và tiếng khỏi đầu vào"),
)


@dataclass(frozen=True)
class HeldScan(Method[Spectrum]):
    """Each band is swept throughout several changes from `state` to `other` and back."""

    state: State
    other: State
    scan: Scan
    settling: float = field(metadata=SECONDS)  # seconds for which the analyser goes on after each change
    other_is_on_air: bool = True  # False where the transmitter may rightly be silent in `other`
    path: str = "conducted"
    own: tuple[Span, ...] = field(default=(), metadata=HERTZ)  # its channels, where a steady emission is a wanted one

    def need(self) -> Need:
        what = say(
            "{quantity} under max hold, while the transmitter changes from {a} to {b} and back",
            "{quantity} ở chế độ giữ cực đại, trong khi máy phát chuyển từ {a} sang {b} và ngược lại",
            quantity=self.scan.limit.quantity,
            a=technical(self.state.id, glossary.spoken(self.state.id)),
            b=technical(self.other.id, glossary.spoken(self.other.id)),
        )
        name = named(self.scan.id, f"{self.state.id}-to-{self.other.id}")
        return Need(
            name,
            Spectrum,
            what,
            "dBm",
            "conducted_emission",
            self.path,
            self.state.frequency,
            self.scan,
            method="held-scan",
        )

    def run(self, bench: Bench) -> Spectrum:
        chain, trips = Chain(bench, self.path), _round_trips(bench)
        drive = key(chain, self.state)
        held: dict[Trace, Sweep] = {}
        reasons: list[Text] = []
        slowest = 0.0
        for band in self.scan.bands:
            span, lost = chain.usable(band.start, band.stop)
            reasons += lost
            for planned, seconds in self._quick_sweeps(chain, span, band.rbw):
                sweep, own = self._settled(chain, planned)
                slowest = max(slowest, seconds)
                after = self._while_settling(sweep, seconds)
                held[replace(self._hold(chain, sweep, after, trips), problems=own)] = after
        floor = self._phase_noise(chain, list(held))
        self._without_own_products(chain, held, trips)
        traces = list(held)
        excesses = [e for e in em.emissions(traces, self.scan, 1) if e.margin < 0]
        causes = [self._steady_cause(chain, held[e.trace], e, floor) for e in excesses]
        if over := dict.fromkeys(e.trace for e in excesses):
            bench.operate(OFF)
            traces += [replace(chain.trace(held[t]), stage="background", settings=t.settings) for t in over]
        remark = say(
            "{n} changes were watched in each band; a burst shorter than one sweep, {t}, may escape any one of them",
            "đã quan sát {n} lần chuyển trong mỗi dải; xung ngắn hơn một lần quét, {t}, có thể bị bỏ sót ở từng lần",
            n=2 * trips,
            t=Quantity(slowest, "s"),
        )
        gaps, problems = tuple(dict.fromkeys(reasons)), tuple(dict.fromkeys(causes)) if all(causes) else ()
        spectrum = Spectrum(unit=chain.unit, traces=tuple(traces), gap_reasons=gaps, remarks=(remark,))
        return drive.noted_in(replace(spectrum, problems=problems, phase_noise=floor))

    def _quick_sweeps(self, chain: Chain, span: Span, rbw: float) -> Iterator[tuple[Sweep, float]]:
        """Sweeps that cover a span, each with its duration. A sweep sees a leak only if it passes meanwhile."""

        def timed(part: Span) -> tuple[Sweep, float]:
            sweep = chain.plan(part, rbw, "peak", rbw / 2)
            return sweep, chain.sweep(sweep).time

        for low, high in subtract(span, self._far_apart()):
            parts = min(math.ceil(timed((low, high))[1] / _QUICK), _MOST_PARTS)
            yield from map(timed, pairwise(np.linspace(low, high, parts + 1).tolist()))

    def _while_settling(self, sweep: Sweep, seconds: float) -> Sweep:
        """A sweep of so many seconds, held for as long as the transmitter settles."""
        return replace(sweep, count=min(max(math.ceil(self.settling / seconds), 1), _MOST_SWEEPS))

    def _settled(self, chain: Chain, sweep: Sweep) -> tuple[Sweep, tuple[Text, ...]]:
        """The sweep with the attenuation at which the analyser adds no harmonic of its own, or why there is none."""
        return steady(chain, sweep, self.scan)

    def _without_own_products(self, chain: Chain, held: dict[Trace, Sweep], trips: int) -> None:
        """Hold again, with more attenuation, where an excess falls with it on either settled channel.

        A whole band cannot show that: its noise rises meanwhile, and it was settled on one channel only.
        """
        for state in (self.state, self.other) if self.other_is_on_air else (self.state,):
            lines = em.emissions(list(held), self.scan, _EXAMINED, standing_out=True)  # noise may outrank them
            for excess in (*lines, *em.emissions(list(held), self.scan, 1)):
                at = excess.frequency
                if excess.margin < 0 and not self._is_own(at) and is_product(at, state.frequency, state.bandwidth):
                    self._hold_again(chain, held, excess, state, trips)

    def _is_own(self, frequency: float) -> bool:
        return any(low <= frequency <= high for low, high in self.own)

    def _hold_again(self, chain: Chain, held: dict[Trace, Sweep], excess: em.Emission, on: State, trips: int) -> None:
        trace, piece, at = excess.trace, excess.piece, excess.frequency
        is_noise = trace.y[excess.index] < em.noise_floor(trace, excess.index) + _OVER_NOISE
        if is_noise or any(t.covers and t.span[0] <= at <= t.span[1] for t in held):
            return
        reach = em.SKIRT * trace.rbw + trace.spacing
        span = chain.usable(max(at - reach, piece.start), min(at + reach, piece.stop))[0]
        near = replace(chain.plan(span, trace.rbw, "peak", trace.rbw / 4), attenuation=held[trace].attenuation)
        fine = replace(chain.plan(span, trace.rbw / _FINE, "peak", trace.rbw / _FINE / 4), attenuation=near.attenuation)
        self._settle_in(chain, on)
        settled = settle(chain, fine, lambda seen: excess.limit - float(seen.y.max()))
        self._settle_in(chain, self.state)
        if settled.fell > _FALLS:  # otherwise it is a leak, which a second hold might not meet
            near = replace(near, attenuation=settled.sweep.attenuation, time=_QUICK)
            after = self._while_settling(near, _QUICK)
            again = self._hold(chain, near, after, trips)
            held[replace(again, stage="final", covers=span, problems=settled.trace.problems)] = after

    def _settle_in(self, chain: Chain, state: State) -> None:
        chain.bench.operate(state)
        chain.bench.clock.wait(self.settling, "dwells")
        find_vision_carrier(chain, state)

    def _phase_noise(self, chain: Chain, traces: list[Trace]) -> Floor:
        """The analyser's own, beside each carrier that was on the air. It is measured if an excess is like it."""
        shift, found = self.other.frequency - self.state.frequency, em.emissions(traces, self.scan, 1)
        suspected = any(like_phase_noise(chain, e, traces, _HELD_NOISE, by) for e in found for by in (0.0, shift))
        if suspected:
            measure_phase_noise(chain)
        own = phase_noise_line(chain, suspected=suspected)
        if not shift:
            return own
        middle, moved = self.state.frequency + shift / 2, ((frequency + shift, level) for frequency, level in own)
        nearer_own = (point for point in own if (point[0] - middle) * shift < 0)
        return tuple(sorted([*nearer_own, *(point for point in moved if (point[0] - middle) * shift > 0)]))

    def _far_apart(self) -> list[Span]:
        """What the scan leaves out over so wide a span that sweeping it would only slow the rest."""
        extent = self.scan.bands[-1].stop - self.scan.bands[0].start
        return [(low, high) for low, high in self.scan.excluded if high - low > extent / 4]

    def _steady_cause(self, chain: Chain, sweep: Sweep, excess: em.Emission, floor: Floor) -> Text:
        """Why an excess in its own channel is no leak: the settled transmitter shows as much. Empty if it may be."""
        if not self._is_own(excess.frequency):
            return NOTHING
        states = (self.state, self.other) if self.other_is_on_air else (self.state,)
        chain.bench.operate(min(states, key=lambda state: abs(state.frequency - excess.frequency)))
        chain.bench.clock.wait(self.settling, "dwells")
        settled = chain.trace(sweep)
        near = np.abs(settled.x - excess.frequency) <= settled.rbw + settled.spacing
        if settled.y[near].max() <= excess.level - _STEADY:
            return NOTHING
        density = float(np.interp(excess.frequency, *np.array(floor).T)) if floor else -math.inf
        noise = max(float(np.median(settled.y)), density + 10 * math.log10(settled.rbw))
        return _ANALYSERS_NOISE if excess.level < noise + _HELD_NOISE else _WANTED

    def _hold(self, chain: Chain, sweep: Sweep, after: Sweep, trips: int) -> Trace:
        highest = chain.trace(sweep)
        for state in (self.other, self.state) * trips:
            change = partial(chain.bench.operate, OnAir.of(state))
            highest = _higher(highest, sweep_during(chain, sweep, change))
            highest = _higher(highest, chain.trace(after))
            if state == self.state or self.other_is_on_air:  # a change that was never made shows nothing
                find_vision_carrier(chain, state)
        return replace(highest, settings={**highest.settings, "changes under max hold": str(2 * trips)})


@dataclass(frozen=True)
class MutedScan(HeldScan):
    """Swept only once the transmitter has settled in `other`, so that its own carriers are judged too."""

    other_is_on_air: bool = False

    def need(self) -> Need:
        what = say(
            "{quantity} under max hold, only after the transmitter has changed from {a} to {b}",
            "{quantity} ở chế độ giữ cực đại, chỉ sau khi máy phát đã chuyển từ {a} sang {b}",
            quantity=self.scan.limit.quantity,
            a=technical(self.state.id, glossary.spoken(self.state.id)),
            b=technical(self.other.id, glossary.spoken(self.other.id)),
        )
        return replace(super().need(), what=what)

    def _settled(self, chain: Chain, sweep: Sweep) -> tuple[Sweep, tuple[Text, ...]]:
        return sweep, ()  # no carrier is on the air while it sweeps

    def _without_own_products(self, chain: Chain, held: dict[Trace, Sweep], trips: int) -> None:
        pass

    def _phase_noise(self, chain: Chain, traces: list[Trace]) -> Floor:
        return ()

    def _hold(self, chain: Chain, sweep: Sweep, after: Sweep, trips: int) -> Trace:
        traces = []
        for _ in range(trips):
            chain.bench.operate(OnAir.of(self.other))
            chain.bench.clock.wait(self.settling, "dwells")
            traces.append(chain.trace(after))
            chain.bench.operate(OnAir.of(self.state))
            chain.bench.clock.wait(self.settling, "dwells")
            find_vision_carrier(chain, self.state)  # so the silence was the transmitter's, and not a cable's
        highest = reduce(_higher, traces)
        return replace(highest, settings={**highest.settings, "changes under max hold": str(2 * trips)})


def sweep_during(chain: Chain, sweep: Sweep, change: Callable[[], None]) -> Trace:
    """The highest levels of sweeps that are repeated for as long as the change takes."""
    highest = chain.trace(sweep)  # so that the analyser is set up before anything changes

    def sweep_again() -> None:
        nonlocal highest
        highest = _higher(highest, chain.trace(sweep))

    with chain.bench.clock.meanwhile(sweep_again):
        change()
    return highest


def _higher(held: Trace, new: Trace) -> Trace:
    return replace(new, raw=np.maximum(held.raw, new.raw))


def _round_trips(bench: Bench) -> int:
    typed = bench.spec.choices.get(CHOICE, str(2 * _ROUND_TRIPS))
    if not (typed.isdecimal() and len(typed) < 9 and 2 <= int(typed) <= 2 * _MOST_ROUND_TRIPS):
        raise Inconclusive(
            say(
                "`{key}` under `choices` is {typed}",
                "`{key}` trong mục `choices` là {typed}",
                remedy=("give a whole number from 2 to {most}", "hãy dùng số nguyên từ 2 đến {most}"),
                key=CHOICE,
                typed=typed,
                most=2 * _MOST_ROUND_TRIPS,
            )
        )
    return math.ceil(int(typed) / 2)
