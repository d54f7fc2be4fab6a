"""The analyser at the end of one signal path: corrected traces that wait for bursts and avoid overload."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.analyzer_tables import SweepLimits
from pytest_qcvn.instruments.roles import ANALYZER, Sweep, Swept
from pytest_qcvn.methods.analyzer import burst_average
from pytest_qcvn.methods.analyzer.burst_gate import BurstGate
from pytest_qcvn.methods.analyzer.known_carrier import Carrier
from pytest_qcvn.methods.analyzer.segmented_sweep import (
    Linearity,
    acquire,
    highest_of,
    in_segments,
    points_for,
    segment_of,
    segments_for,
)
from pytest_qcvn.methods.analyzer.timing import PERIOD_ERROR, Burst, room_in, seconds_of, slow_time, sweeps_to_meet
from pytest_qcvn.rf.acquisition import Acquisition
from pytest_qcvn.rf.corrections import Correction, constant, covered_by_all
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import CISPR_BANDWIDTHS, SKIRT
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import hz

SAMPLES_PER_BIN = 100  # independent ones, whose mean scatters by 0.4 dB
SAMPLES_IN_A_MEAN = 1000  # in a single reading, which then scatters by 0.14 dB
_QUICK = 0.5  # seconds: a slow sweep no longer than this is not worth improving on
_OF_THE_STEP = 0.9  # of the longest step on the air; the rest is for setting the analyser and reading it


class Sweeper:
    def __init__(self, bench: Bench, path: str) -> None:
        self.bench = bench
        self.analyzer = bench.use(ANALYZER)
        examine = getattr(self.analyzer, "examine", None)  # a driver can find out what this very unit takes
        self.can = SweepLimits.of(examine() if examine else self.analyzer.capabilities)
        self.path = bench.set_up(path)
        self.corrections = self.path.corrections()
        self.unit = self.path.unit
        self.attenuation = 10.0
        self.noise_density = -math.inf  # corrected, in 1 Hz, as seen beside the last carrier
        self.seen = Carrier()
        self._linearity = Linearity(self._acquire, self.can)
        self._fastest: dict[tuple[int, float], float] = {}  # the analyser's own sweep time, by span and bandwidth
        self._gate = BurstGate(bench, self.can)

    @property
    def burst(self) -> Burst | None:
        """The bursts that every trace waits for: as measured, or else as declared."""
        return self.seen.burst

    @property
    def by_hand(self) -> bool:
        """Whether a person works the analyser, so that each further sweep costs minutes."""
        return self.bench.rack.entry(ANALYZER).is_manual

    @property
    def longest(self) -> float:
        """The seconds that one acquisition may take, with the equipment as it is."""
        duty, state = self.bench.clock.duty, self.bench.state
        return _OF_THE_STEP * duty.longest_step if duty and state and state.mode == "operating" else math.inf

    def known_ambients(self) -> list[Span]:
        """The spans in which the lab lists ambient signals, where this path can hear them."""
        listed = self.bench.spec.ambients
        return [(ambient.span[0], ambient.span[1]) for ambient in listed] if self.path.unit.endswith("/m") else []

    def loss(self, frequency: float) -> float:
        return sum(correction.at(frequency) for correction in self.corrections)

    def suit(self, arriving: float) -> None:
        """Choose the attenuation for the strongest signal at the input, in dBm."""
        step, least = self.can.attenuation_step, self.can.min_attenuation
        wanted = math.ceil((arriving - self.can.mixer_level - 0.5) / step) * step
        self.attenuation = min(max(wanted, least), self.can.max_attenuation)

    def usable_parts(self, start: float, stop: float) -> list[Span]:
        """The parts of a span that the analyser and every table cover. A gap in a table divides it."""
        parts = covered_by_all(self.corrections, max(start, self.can.lowest), min(stop, self.can.highest))
        return [(low, high) for low, high in parts if low < high]

    def usable(self, start: float, stop: float) -> tuple[Span, list[Text]]:
        """The usable part of a span that is nearest its middle, and why the rest is lost."""
        reasons = [c.shortfall(start, stop).reason for c in self.corrections if not c.covers(start, stop)]
        if start < self.can.lowest or stop > self.can.highest:
            reasons.append(
                say(
                    "the analyser covers only {low} to {high}",
                    "máy phân tích phổ chỉ đo được từ {low} đến {high}",
                    low=hz(self.can.lowest),
                    high=hz(self.can.highest),
                )
            )
        if parts := self.usable_parts(start, stop):
            middle = (start + stop) / 2
            return min(parts, key=lambda part: max(part[0] - middle, middle - part[1])), reasons
        tables = [c.frequencies for c in self.corrections if c.frequencies]
        low = max(start, self.can.lowest, *(table[0] for table in tables))
        return (low, min(stop, self.can.highest, *(table[-1] for table in tables))), reasons

    def to_sum(self, centre: float, width: float) -> Span:
        """The span over which an emission's power is summed. A part of it alone would read too low."""
        if reasons := self.usable(centre - width / 2, centre + width / 2)[1]:
            raise Inconclusive(reasons[0])
        return self.usable(centre - 1.5 * width, centre + 1.5 * width)[0]

    def plan(self, span: Span, rbw: float, detector: Detector, spacing: float = 0.0, *, cispr: bool = False) -> Sweep:
        """A sweep in this bandwidth, or the next below, with bins at most `spacing` apart."""
        if detector not in self.can.detectors:
            raise Inconclusive(
                say(
                    "the analyser has no {d} detector, which is needed here",
                    "máy phân tích phổ không có bộ tách sóng {d} cần cho phép đo",
                    remedy=("use one that has", "hãy dùng máy khác"),
                    d=detector,
                )
            )
        if 0 < span[1] - span[0] < self.can.least_span:
            span = (sum(span) - self.can.least_span) / 2, (sum(span) + self.can.least_span) / 2
        cispr = self.can.cispr and rbw in CISPR_BANDWIDTHS and (cispr or rbw not in self.can.bandwidths)
        rbw = rbw if cispr else self.can.bandwidth_at_most(rbw)
        points = points_for((span[1] - span[0]) / spacing if spacing else 0, self.can)
        # An r.m.s. bin needs many independent samples, or the highest of them is only chance.
        time = min(max(points * SAMPLES_PER_BIN / rbw, 0.05), 60.0) if detector == "rms" else None
        return Sweep(span[0], span[1], rbw, detector, points, self.attenuation, time, cispr)

    def _acquire(self, sweep: Sweep) -> Swept:
        return acquire(self.analyzer.sweep, self.can, sweep, self.longest)

    def sweep(self, sweep: Sweep) -> Swept:
        """Sweep, adding attenuation for as long as the analyser is overloaded. It waits for no burst."""
        self.attenuation = max(self.attenuation, self.bench.inputs.least_attenuation)
        sweep = replace(sweep, attenuation=max(sweep.attenuation, self.attenuation))
        while self._linearity.is_overloaded(sweep, swept := self._acquire(sweep)):
            if sweep.attenuation >= self.can.max_attenuation:
                raise Inconclusive(
                    say(
                        "the analyser shows overload{cause} at its highest attenuation",
                        "máy phân tích phổ bị quá tải{cause} ở mức suy hao cao nhất",
                        remedy=("add an attenuator or a filter", "hãy thêm bộ suy hao hoặc bộ lọc"),
                        cause=say(" ({c})", " ({c})", c=swept.overload_cause) if swept.overload_cause else "",
                    )
                )
            self.attenuation = min(sweep.attenuation + 10, self.can.max_attenuation)
            sweep = replace(sweep, attenuation=self.attenuation)
        return swept

    def _meeting(self, sweep: Sweep, burst: Burst) -> Swept:
        """Slowed or held until every frequency has met a burst."""
        if sweep.start == sweep.stop:  # any other detector than peak needs its own time once the burst has come
            settling = 0.0 if sweep.detector == "peak" else sweep.time or 0.0
            return self.sweep(replace(sweep, time=max(settling + (1 + PERIOD_ERROR) * burst[1], sweep.time or 0.0)))
        if (slow := slow_time(sweep, burst)) <= max(_QUICK, sweep.time or 0.0) or self.by_hand:
            return self.sweep(replace(sweep, time=max(slow, sweep.time or 0.0)))
        if not self._own_time(segment_of(sweep, self.can, segments_for(sweep, self.can))):
            return self.sweep(replace(sweep, time=slow))

        def met(segment: Sweep) -> Swept:
            return highest_of([self.sweep(each) for each in sweeps_to_meet(segment, burst, self._own_time(segment))])

        return in_segments(met, self.can, sweep, self._segments_to_meet(sweep, burst))

    def _segments_to_meet(self, sweep: Sweep, burst: Burst) -> int:
        """As few as its points need; or, where that is quicker, so many that each is swept within one burst."""

        def seconds(count: int) -> float:
            segment = segment_of(sweep, self.can, count)
            return count * seconds_of(sweeps_to_meet(segment, burst, self._own_time(segment)))

        fewest = segments_for(sweep, self.can)
        whole = max(fewest * self._own_time(segment_of(sweep, self.can, fewest)), sweep.time or 0.0)
        if not 0 < room_in(burst) < whole / fewest:
            return fewest
        # Half the room is left for the part of a sweep's time that does not shrink with its span.
        to_fit = math.ceil(whole / (room_in(burst) / 2))
        if (sweep.stop - sweep.start) / to_fit < max(2 * SKIRT * sweep.rbw, self.can.least_span):
            return fewest  # each would lie within one filter
        return min(fewest, to_fit, key=seconds)

    def _own_time(self, sweep: Sweep) -> float:
        """The seconds that the analyser chooses for this span and bandwidth; zero if it cannot tell."""
        if (like := (round(sweep.stop - sweep.start), sweep.rbw)) not in self._fastest:
            self._fastest[like] = self.sweep(replace(sweep, time=None, count=1)).time
        return self._fastest[like]

    def trace(self, sweep: Sweep) -> Trace:
        """A corrected trace. Zero span gives one point: the mean power, or the highest reading.

        Of bursts, every frequency has met one, and a mean is that during the burst.
        """
        if (burst := self.burst) is None:
            return self.corrected(sweep, self.sweep(sweep))
        if not self.by_hand and (within := self._gate.sweep(self.sweep, sweep, burst, self.seen.frequency)):
            gated = self.corrected(sweep, within)  # no count of sweeps decides whether it met a burst
            return replace(gated, acquisition=replace(gated.acquisition, sweeps=None, mode=None))
        if sweep.detector != "rms":
            held = self.corrected(sweep, self._meeting(sweep, burst))  # over several holds, each of its own count
            return replace(held, acquisition=replace(held.acquisition, sweeps=None, mode="max-hold"))
        mean = self.corrected(sweep, self.sweep(burst_average.whole_periods(sweep, burst[1])))
        raised = partial(burst_average.burst_over_mean, self.sweep, self.can, burst)
        if sweep.start == sweep.stop:
            correction = constant(burst_average.STEP, raised(sweep.start, sweep))
        else:
            peak = self._meeting(replace(sweep, detector="peak", time=None), burst)
            gain = np.full(len(mean.x), raised(float(peak.x[np.argmax(peak.levels)]), sweep))
            if mean.rbw * burst[0] >= burst_average.FOLLOWS:  # a steady neighbour is no higher than its own peak
                gain = np.clip(np.interp(mean.x, peak.x, peak.levels) - mean.raw, 0.0, gain)
            correction = Correction(burst_average.STEP, tuple(np.round(gain, 2).tolist()), tuple(mean.x.tolist()))
        return replace(mean, corrections=(*mean.corrections, correction))

    def corrected(self, sweep: Sweep, swept: Swept) -> Trace:
        x, raw = swept.x, swept.levels
        if sweep.start == sweep.stop:
            mean = 10 * np.log10(np.mean(10 ** (raw.astype(float) / 10)))
            x, raw = (
                np.array([sweep.start]),
                np.array([mean if sweep.detector == "rms" else raw.max()], dtype=float),
            )
        for correction in self.corrections:
            if not correction.covers(sweep.start, sweep.stop):
                raise correction.shortfall(sweep.start, sweep.stop)
        return Trace(
            x=x,
            raw=raw,
            raw_unit="dBm",
            rbw=swept.rbw,
            detector=sweep.detector,
            corrections=self.corrections,
            settings=swept.settings,
            included=(),
            acquisition=Acquisition(
                vbw=swept.vbw,
                attenuation=max(sweep.attenuation, self.attenuation),
                sweep_time=swept.time or None,
                sweeps=sweep.count,
                samples=swept.samples,
                mode="max-hold" if sweep.count > 1 else "write",
            ),
        )
