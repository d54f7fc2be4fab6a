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
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.phase_noise import measure_phase_noise
from pytest_qcvn.methods.analyzer.scan_facts import facts_on_the_bench
from pytest_qcvn.methods.analyzer.timing import MOST_SWEEPS
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.power.vision_carrier import find_vision_carrier
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.acquisition import Carrier, ScanFacts
from pytest_qcvn.rf.arguments import HERTZ, SECONDS
from pytest_qcvn.rf.assessor.assess import Assessment, assess
from pytest_qcvn.rf.assessor.next_acquisition import extent
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.floors import stands_out
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.on_air import OnAir
from pytest_qcvn.rf.scan import Scan, Span, subtract
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text, say, technical
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE, STEADY_LINE
from pytest_qcvn.rf.units import Quantity

CHOICE = "retunes"  # under a bench file's `choices`
_ROUND_TRIPS, _MOST_ROUND_TRIPS = 5, 1000  # by default; and the most that a bench file may ask for
_QUICK, _MOST_PARTS = 0.1, 10  # a band is split until each part is swept in so many seconds
_MOST_PRODUCTS = 20  # of the mixer that are checked, each of which may take a further hold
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
        facts = ScanFacts(
            carriers=tuple(Carrier.of(state, self.scan.reference or state.power) for state in self._on_the_air)
        )
        frequency = self.state.frequency
        return Need(
            name,
            Spectrum,
            what,
            "dBm",
            "conducted_emission",
            self.path,
            frequency,
            self.scan,
            method="held-scan",
            facts=facts,
        )

    @property
    def _on_the_air(self) -> tuple[State, ...]:
        """The states whose carriers reach the analyser while it sweeps."""
        return (self.state, self.other) if self.other_is_on_air else (self.state,)

    def run(self, bench: Bench) -> Spectrum:
        chain, trips = Chain(bench, self.path), _round_trips(bench)
        drive = key(chain, self.state)
        held: dict[Trace, Sweep] = {}
        reasons: list[Text] = []
        slowest = 0.0
        for band in self.scan.bands:
            reasons += chain.usable(band.start, band.stop)[1]
            for span in chain.usable_parts(band.start, band.stop):
                for sweep, seconds in self._quick_sweeps(chain, span, band.rbw):
                    slowest = max(slowest, seconds)
                    after = self._while_settling(sweep, seconds)
                    held[self._hold(chain, sweep, after, trips)] = after
        facts = facts_on_the_bench(self.need().facts, chain)

        def assessed() -> Assessment:
            return assess(Spectrum(unit=chain.unit, traces=tuple(held), facts=facts), self.scan)

        self._without_own_products(chain, held, assessed, trips)
        excesses = assessed().excesses
        wanted = [bound for bound in excesses if bound.verdict == "fail" and self._is_wanted(chain, held, bound.seen)]
        if over := dict.fromkeys(bound.seen.trace for bound in excesses):
            bench.operate(OFF)
            held |= {replace(t, raw=chain.trace(held[t]).raw, stage="background"): held[t] for t in over}
        if any(bound.doubt and bound.doubt.cause == "phase-noise" for bound in assessed().excesses):
            facts = replace(facts, phase_noise=measure_phase_noise(chain) or facts.phase_noise)
        fails = [bound.seen for bound in assessed().excesses if bound.verdict == "fail"]
        leaks = [seen for seen in fails if all(bound.seen.frequency != seen.frequency for bound in wanted)]
        remark = say(
            "{n} changes were watched in each band; a burst shorter than one sweep, {t}, may escape any one of them",
            "đã quan sát {n} lần chuyển trong mỗi dải; xung ngắn hơn một lần quét, {t}, có thể bị bỏ sót ở từng lần",
            n=2 * trips,
            t=Quantity(slowest, "s"),
        )
        spectrum = Spectrum(
            unit=chain.unit,
            traces=tuple(held),
            gap_reasons=tuple(dict.fromkeys(reasons)),
            remarks=(remark,),
            problems=(_WANTED,) if fails and not leaks else (),
            facts=facts,
        )
        return drive.noted_in(spectrum)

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
        return replace(sweep, count=min(max(math.ceil(self.settling / seconds), 1), MOST_SWEEPS))

    def _without_own_products(
        self, chain: Chain, held: dict[Trace, Sweep], assessed: Callable[[], Assessment], trips: int
    ) -> None:
        """Check each excess that the mixer may have made on the settled transmitter, and hold again where it did."""
        for _ in range(_MOST_PRODUCTS):
            suspects = (b.seen for b in assessed().excesses if any(n.action == "check" for n in b.acquisitions()))
            seen = next((s for s in suspects if stands_out(s.trace)[s.index]), None)
            if seen is None:
                return
            span = chain.usable(*extent(seen, self.scan))[0]
            sweep = replace(chain.plan(span, seen.trace.rbw, "peak", seen.trace.rbw / 4), time=_QUICK)
            first = seen.trace.acquisition.attenuation or 0.0
            if (enough := self._check(chain, held, replace(sweep, attenuation=first), seen)) > first:
                sweep = replace(sweep, attenuation=enough)
                after = self._while_settling(sweep, _QUICK)
                held[replace(self._hold(chain, sweep, after, trips), stage="final", covers=span)] = after

    def _check(self, chain: Chain, held: dict[Trace, Sweep], sweep: Sweep, seen: Emission) -> float:
        """Sweep the settled transmitter with ever more attenuation. Gives that from which the level no longer falls."""
        last, enough = math.inf, sweep.attenuation
        while sweep.attenuation <= chain.can.max_attenuation:
            traces = []
            for state in reversed(self._on_the_air):
                self._settle_in(chain, state)
                traces.append(chain.trace(sweep))
            held[check := replace(reduce(_higher, traces), stage="check")] = sweep
            level = check.top_near(seen.frequency, seen.reach)
            if level > last - STEADY_LINE:
                break
            last, enough = level, sweep.attenuation
            sweep = replace(sweep, attenuation=sweep.attenuation + chain.can.attenuation_step)
        return enough

    def _is_own(self, frequency: float) -> bool:
        return any(low <= frequency <= high for low, high in self.own)

    def _settle_in(self, chain: Chain, state: State) -> None:
        chain.bench.operate(state)
        chain.bench.clock.wait(self.settling, "dwells")
        find_vision_carrier(chain, state)

    def _far_apart(self) -> list[Span]:
        """What the scan leaves out over so wide a span that sweeping it would only slow the rest."""
        extent = self.scan.bands[-1].stop - self.scan.bands[0].start
        return [(low, high) for low, high in self.scan.excluded if high - low > extent / 4]

    def _is_wanted(self, chain: Chain, held: dict[Trace, Sweep], excess: Emission) -> bool:
        """Whether an excess in its own channel is no leak, because the settled transmitter shows as much."""
        if not self._is_own(excess.frequency):
            return False
        states = (self.state, self.other) if self.other_is_on_air else (self.state,)
        nearest = min(states, key=lambda state: abs(state.frequency - excess.frequency))
        if chain.bench.state != replace(nearest, modulation=None):
            chain.bench.operate(nearest)
            chain.bench.clock.wait(self.settling, "dwells")
        settled = chain.trace(held[excess.trace])
        return (
            settled.top_near(excess.frequency, settled.rbw + settled.spacing)
            > float(excess.trace.y[excess.index]) - CLEAR_OF_NOISE
        )

    def _hold(self, chain: Chain, sweep: Sweep, after: Sweep, trips: int) -> Trace:
        highest = chain.trace(sweep)
        for state in (self.other, self.state) * trips:
            change = partial(chain.bench.operate, OnAir.of(state))
            highest = _higher(highest, sweep_during(chain, sweep, change))
            highest = _higher(highest, chain.trace(after))
            if state == self.state or self.other_is_on_air:  # a change that was never made shows nothing
                find_vision_carrier(chain, state)
        return _throughout(highest, 2 * trips)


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

    @property
    def _on_the_air(self) -> tuple[State, ...]:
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
        return _throughout(highest, 2 * trips)


def sweep_during(chain: Chain, sweep: Sweep, change: Callable[[], None]) -> Trace:
    """The highest levels of sweeps that are repeated for as long as the change takes."""
    highest = chain.trace(sweep)  # so that the analyser is set up before anything changes

    def sweep_again() -> None:
        nonlocal highest
        highest = _higher(highest, chain.trace(sweep))

    with chain.bench.clock.meanwhile(sweep_again):
        change()
    return highest


def _throughout(held: Trace, changes: int) -> Trace:
    settings = {**held.settings, "changes under max hold": str(changes)}
    return replace(held, settings=settings, acquisition=replace(held.acquisition, changes=changes))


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
