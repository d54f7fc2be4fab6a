"""Sweeping within bursts that last for seconds: a video trigger in software, which every analyser can follow."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.analyzer_tables import SweepLimits
from pytest_qcvn.instruments.roles import Sweep, Swept
from pytest_qcvn.methods.analyzer.segmented_sweep import Take, acquire
from pytest_qcvn.methods.analyzer.timing import PERIOD_ERROR, SURELY_ON, Burst
from pytest_qcvn.rf.tolerances import CARRIER_CLEAR

_SHORTEST = 1.0  # seconds: a shorter burst is over before an analyser has been set three times


class _NoBurst(Exception):
    """The carrier cannot be heard, or a sweep does not fit in a burst."""


class BurstGate:
    """A sweep counts if it ended before the burst could, and the carrier was heard both before and after it."""

    def __init__(self, bench: Bench, can: SweepLimits) -> None:
        self.bench, self.can = bench, can
        self._started: float | None = None  # on the bench's clock, the earliest that the last burst can have begun
        self._on_until = -math.inf
        self._threshold = math.inf  # dBm at the mixer, between the carrier and its pauses
        self._in_vain = 0  # waits on end that heard no burst, as behind a filter or in a null of the pattern
        self._skipped = 0  # sweeps since the last of those

    def sweep(self, take: Take, sweep: Sweep, burst: Burst, found_at: float) -> Swept | None:
        """The sweep, all of it taken while the carrier is on. None where that cannot be done."""
        state = self.bench.state
        duration, period = burst
        if duration < _SHORTEST or state is None or state.mode != "operating":
            return None
        self._skipped += 1
        if self._skipped < 2**self._in_vain:  # it tries ever more rarely
            return None
        # Half a burst is left for finding it; and no pause may pass unseen between two looks at the carrier.
        longest = min(duration / 2, SURELY_ON * (period - duration))
        if sweep.start == sweep.stop and (sweep.time or 0.0) * sweep.count > longest:
            if sweep.detector != "rms":
                return None
            sweep = replace(sweep, time=longest / sweep.count)  # a shorter average is still an average
        carrier = found_at or state.frequency
        rbw = self.can.bandwidth_at_most(max(state.bandwidth / 10, carrier / 10_000))  # narrow, for a weak carrier
        look = Sweep(carrier, carrier, rbw, "peak", self.can.points[0], sweep.attenuation, duration / 100)
        try:
            return acquire(partial(self._in_a_burst, take, look, burst), self.can, sweep, longest)
        except _NoBurst:
            return None

    def _in_a_burst(self, take: Take, look: Sweep, burst: Burst, sweep: Sweep) -> Swept:
        has_time = self._now() + (sweep.time or 0.0) * sweep.count < self._on_until
        if has_time and self._is_on(take, look):
            swept = take(sweep)
            if self._is_on(take, look):
                return swept
        self._wait_for_start(take, look, burst)
        swept = take(sweep)
        if not self._is_on(take, look):
            raise _NoBurst
        return swept

    def _is_on(self, take: Take, look: Sweep) -> bool:
        return self._now() < self._on_until and _level(take(look), look) >= self._threshold

    def _wait_for_start(self, take: Take, look: Sweep, burst: Burst) -> None:
        """Until the level rises from one short watch to the next."""
        duration, period = burst
        watch = replace(look, time=(watch_time := duration / 20))
        if self._started is not None:  # none is due until a period has nearly passed
            soonest = (1 - PERIOD_ERROR) * period - watch_time
            self.bench.clock.wait(max(soonest - (self._now() - self._started) % period, 0.0), "dwells")
        give_up, began, level = self._now() + 2 * period, -math.inf, math.inf
        while (now := self._now()) < give_up:
            before, level = level, _level(take(watch), watch)
            if level >= before + CARRIER_CLEAR:  # so it came after the watch before this one began
                self._started, self._on_until = began, began + SURELY_ON * duration
                self._threshold, self._in_vain = before + CARRIER_CLEAR, 0
                return
            began = now
        self._started, self._in_vain, self._skipped = None, self._in_vain + 1, 0
        raise _NoBurst

    def _now(self) -> float:
        return self.bench.clock.clock.now()


def _level(swept: Swept, sweep: Sweep) -> float:
    """At the mixer, where the noise is the same whatever the attenuation."""
    return float(swept.levels.max()) - sweep.attenuation
