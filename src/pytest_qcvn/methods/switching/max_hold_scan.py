"""Emissions while a transmitter changes its state, caught under max hold."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.power.vision_carrier import find_vision_carrier
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.on_air import OnAir
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, read_as

CHOICE = "retunes"  # under a bench file's `choices`
_ROUND_TRIPS, _MOST_ROUND_TRIPS = 5, 1000
_MOST_SWEEPS = 999  # in one hold


@dataclass(frozen=True)
class HeldScan(Method[Spectrum]):
    """Each band is swept throughout several changes from `state` to `other` and back."""

    state: State
    other: State
    scan: Scan
    settling: float  # seconds for which the analyser goes on after each change
    other_is_on_air: bool = True  # False where the transmitter may rightly be silent in `other`
    path: str = "conducted"

    def need(self) -> Need:
        what = say(
            "{quantity} under max hold, while the transmitter changes from {a} to {b} and back",
            "{quantity} ở chế độ giữ cực đại, trong khi máy phát chuyển từ {a} sang {b} và ngược lại",
            quantity=self.scan.limit.quantity,
            a=self.state.id,
            b=self.other.id,
        )
        name = named(self.scan.id, f"{self.state.id}-to-{self.other.id}")
        return Need(name, Spectrum, what, "dBm", "conducted_emission", self.path, self.state.frequency, self.scan)

    def run(self, bench: Bench) -> Spectrum:
        chain, trips = Chain(bench, self.path), _round_trips(bench)
        drive = key(chain, self.state)
        held: dict[Trace, Sweep] = {}
        reasons: list[Text] = []
        slowest = 0.0
        for band in self.scan.bands:
            span, lost = chain.usable(band.start, band.stop)
            reasons += lost
            if span[0] < span[1]:
                sweep = chain.plan(span, band.rbw, "peak", band.rbw / 2)
                seconds = read_as(chain.sweep(sweep).settings["sweep time"], "s")
                slowest = max(slowest, seconds)
                after = replace(sweep, count=min(max(math.ceil(self.settling / seconds), 1), _MOST_SWEEPS))
                held[self._hold(chain, sweep, after, trips)] = after
        traces = list(held)
        if over := dict.fromkeys(e.trace for e in em.emissions(traces, self.scan, 1) if e.margin < 0):
            bench.operate(OFF)
            traces += [replace(chain.trace(held[t]), stage="background", settings=t.settings) for t in over]
        remark = say(
            "{n} changes were watched in each band; a burst shorter than one sweep, {t}, may escape any one of them",
            "đã quan sát {n} lần chuyển trong mỗi dải; xung ngắn hơn một lần quét, {t}, có thể bị bỏ sót ở từng lần",
            n=2 * trips,
            t=Quantity(slowest, "s"),
        )
        gaps = tuple(dict.fromkeys(reasons))
        return drive.noted_in(Spectrum(unit=chain.unit, traces=tuple(traces), gap_reasons=gaps, remarks=(remark,)))

    def _hold(self, chain: Chain, sweep: Sweep, after: Sweep, trips: int) -> Trace:
        highest = chain.trace(sweep)
        for state in (self.other, self.state) * trips:
            change = partial(chain.bench.operate, OnAir.of(state))
            if is_instant(chain.bench):
                change()
            else:
                highest = _higher(highest, sweep_during(chain, sweep, change))
            highest = _higher(highest, chain.trace(after))
            if state == self.state or self.other_is_on_air:  # a change that was never made shows nothing
                find_vision_carrier(chain, state)
        return replace(highest, settings={**highest.settings, "changes under max hold": str(2 * trips)})


def is_instant(bench: Bench) -> bool:
    """On the simulator's clock a change takes no time, so there is nothing to sweep during."""
    return bench.simulated


def sweep_during(chain: Chain, sweep: Sweep, change: Callable[[], None]) -> Trace:
    """Sweep again and again in another thread, since the change may wait for a person at this one's terminal."""
    done = threading.Event()
    first = chain.trace(sweep)  # so that the analyser is set up before anything changes

    def keep_sweeping() -> Trace:
        highest = first
        while not done.is_set():
            highest = _higher(highest, chain.trace(sweep))
        return highest

    with ThreadPoolExecutor(1) as pool:
        held = pool.submit(keep_sweeping)
        try:
            change()
        finally:
            done.set()
        return held.result()


def _higher(held: Trace, new: Trace) -> Trace:
    return replace(new, raw=np.maximum(held.raw, new.raw))


def _round_trips(bench: Bench) -> int:
    typed = bench.spec.choices.get(CHOICE, str(2 * _ROUND_TRIPS))
    if not (typed.isdecimal() and len(typed) < 9 and 2 <= int(typed) <= 2 * _MOST_ROUND_TRIPS):
        raise Inconclusive(
            say(
                "`{key}` under `choices` is {typed}: give a whole number from 2 to {most}",
                "`{key}` trong mục `choices` là {typed}: hãy dùng số nguyên từ 2 đến {most}",
                key=CHOICE,
                typed=typed,
                most=2 * _MOST_ROUND_TRIPS,
            )
        )
    return math.ceil(int(typed) / 2)
