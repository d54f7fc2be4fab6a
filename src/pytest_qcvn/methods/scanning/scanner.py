"""The scan itself: a peak prescan, finals where they matter, and backgrounds for what is over the limit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.segmented_sweep import highest_of
from pytest_qcvn.methods.scanning.edges import Edges
from pytest_qcvn.methods.scanning.finals import MAINS_RATE, NEAR_LIMIT, Finals, expected_peak
from pytest_qcvn.methods.scanning.position_sweep import Survey
from pytest_qcvn.methods.scanning.positions import Positioners
from pytest_qcvn.methods.scanning.pursuit import SAME, Pursuit, top_of
from pytest_qcvn.methods.scanning.scan_log import ScanLog, background_of
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Scan, Span
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import UnitError, read_as

CHOICE = "slowest_period"  # under a bench file's `choices`
HIGHEST_FEW = 4  # emissions get a final, however far under the limit
MOST_FINALS, MOST_WITHOUT_AN_EXCESS = 30, 200
_PRESCAN_POINTS = 10_001
_MEAN_PERIOD = 1e-3  # seconds on each frequency, under a limit on mean power, which rarer pulses add little to
_LONGEST_PERIOD = 10.0
_PAUSES = (0.05, 0.11, 0.17, 0.23, 0.29, 0.37, 0.43, 0.59, 0.71)  # seconds before each quick sweep, in no rhythm
_SCATTER = 15.0  # dB by which a mask's highest bin may lie over its mean, with noise or one pulse in it
_FAR_UNDER = 20.0  # dB
_SEEN = 4.0  # dB by which an emission must rise over the noise's highest bin to be sure of a final
_TOO_MANY = say(
    "more emissions lie near the limit than a scan follows up, so some were not maximised",
    "số phát xạ gần giới hạn quá nhiều cho một lần quét, nên một số chưa được tìm cực đại",
    remedy=("scan the range in parts", "hãy quét từng phần dải"),
)


class Scanner:
    def __init__(
        self, chain: Chain, scan: Scan, positioners: Positioners, *, strong_signal: bool, sweeps: int = 1
    ) -> None:
        self.chain, self.positioners, self.sweeps = chain, positioners, sweeps
        self.log = ScanLog(chain, scan, positioners)
        self.gap_reasons: list[Text] = []
        self.reservations: list[Text] = []
        self.deviations: list[Text] = []
        self._chosen_period = _chosen_period(chain)
        self._finals = Finals(self.log, strong_signal, max(self._chosen_period or 0.0, MAINS_RATE))
        self._edges = Edges(self._finals)

    @property
    def scan(self) -> Scan:
        return self.log.scan

    @property
    def traces(self) -> list[Trace]:
        return self.log.traces

    @property
    def _is_direct(self) -> bool:
        return self.scan.centre is not None and self.scan.detector != "quasi-peak"

    def prescan(self) -> None:
        """A mask is swept finely with its own detector; anything else with peak."""
        scan, sweeps = self.scan, []
        # Each further sweep is repeated in every position, so a site's prescan runs across steps and the carrier.
        whole = scan.centre is not None or self.log.over_the_air
        parts = (
            [(b.start, b.stop, b) for b in scan.bands] if whole else [(p.start, p.stop, p.band) for p in scan.pieces]
        )
        for start, stop, band in parts:
            self.gap_reasons += self.chain.usable(start, stop)[1]
            for span in self.chain.usable_parts(start, stop):
                if self._is_direct:
                    sweeps += self._segments(span, band.rbw, scan.detector, band.rbw / 10)
                else:
                    rbw = band.prescan_rbw or band.rbw
                    spacing = max(rbw / 2, (span[1] - span[0]) / (_PRESCAN_POINTS - 1))  # peak keeps what lies between
                    sweeps += self._segments(span, rbw, "peak", spacing)
        sweeps = [replace(sweep, count=self.sweeps) for sweep in sweeps]
        if self.log.over_the_air:
            self._plan_tour(sweeps)
            self.log.survey([self._slowed(sweep) for sweep in sweeps])
        else:
            for sweep in sweeps:
                self._by_cable(sweep)

    def _slowed(self, sweep: Sweep) -> Sweep:
        """So that the filter stays on each frequency for the period that is to be caught."""
        usual = 0.0 if self.log.over_the_air else MAINS_RATE if self.scan.is_peak else _MEAN_PERIOD
        seconds = (self._chosen_period or usual) * (sweep.stop - sweep.start) / sweep.rbw
        return replace(sweep, time=seconds) if seconds > (sweep.time or 0.0) else sweep

    def _by_cable(self, sweep: Sweep) -> None:
        """One slow sweep is sure of what repeats quickly; quick ones after it meet what pauses for longer."""
        trace = self.chain.trace(slow := self._slowed(sweep))
        if sweep.detector == "peak" and not self.chain.by_hand and not self.chain.burst:
            quick = []
            for pause in _PAUSES:
                self.chain.bench.clock.wait(pause, "dwells")
                quick.append(self.chain.sweep(replace(sweep, count=1)))
            trace = replace(trace, raw=highest_of([replace(quick[0], x=trace.x, levels=trace.raw), *quick]).levels)
        self.log.add(Survey.in_one(self.positioners.at, slow, trace), None)

    def _plan_tour(self, sweeps: Sequence[Sweep]) -> None:
        """The nearer the noise lies to the limit, the less of an emission the tour may lose."""
        if not sweeps:
            return
        span, room = (min(sweep.start for sweep in sweeps), max(sweep.stop for sweep in sweeps)), math.inf
        if self.positioners.site.heights:
            self.positioners.move(self.positioners.coarse()[0])
            traces = [self.chain.corrected(sweep, self.chain.sweep(sweep)) for sweep in sweeps]
            noise = [replace(t, raw=np.where(em.stands_out(t), np.median(t.raw), t.raw)) for t in traces]
            room = min(em.least_margin(trace, self.scan) for trace in noise) - _SEEN
        self.positioners.plan(span, room if room > -_SEEN else math.inf)  # noise over the limit: no tour helps

    @property
    def slowest_period(self) -> float | None:
        """What repeats at least this often was in the prescan's filter, at whatever frequency."""
        swept = [trace for trace in self.log.surveys if trace.stage == "prescan"]
        dwells = [(t.acquisition.sweep_time or 0.0) * t.rbw / max(float(t.x[-1] - t.x[0]), t.rbw) for t in swept]
        sure = max(min(dwells, default=0.0), self.chain.burst[1] if self.chain.burst else 0.0)
        return float(f"{sure:.2g}") or None

    def finals(self) -> None:
        """Measure the candidates, worst first, until none is left."""
        if self._is_direct and not self.log.over_the_air:
            self._sharpen_mask()
            self._without_own_products()
        else:
            self._follow_up()
        # A final over the limit is not replaced by one taken beside it, at another time or in another position.
        self.traces.sort(key=lambda trace: self._is_decisive(trace) and em.least_margin(trace, self.scan) < 0)

    def _is_decisive(self, trace: Trace) -> bool:
        stands = trace in self.log.settled and trace not in self.log.superseded
        return stands and trace.stage == "final" and trace.detector == self.scan.detector

    def _follow_up(self) -> None:
        done = 0
        while candidates := self._candidates():
            covered: list[Span] = []
            for emission in candidates:
                if done >= (MOST_FINALS if done >= MOST_FINALS and self._has_excess() else MOST_WITHOUT_AN_EXCESS):
                    self.reservations += [_TOO_MANY] * (0 <= emission.margin < self.positioners.loss)
                    return
                if not any(low <= emission.frequency <= high for low, high in covered):
                    covered.append(self._final(emission))
                    done += 1

    def _has_excess(self) -> bool:
        return any(e.margin < 0 and e.trace in self.log.settled for e in em.emissions(self.traces, self.scan, 1))

    def _sharpen_mask(self) -> None:
        for _ in range(MOST_WITHOUT_AN_EXCESS if self.scan.detector == "rms" and not self.chain.by_hand else 0):
            worst = em.emissions(self.traces, self.scan, 1)[:1]
            if not worst or not -_SCATTER < worst[0].margin < 0 or not self._is_open(worst[0]):
                return
            if em.least_margin(self._finals.sharpen(worst[0]), self.scan) < 0:
                return

    def _without_own_products(self) -> None:
        """Where a mask's excess falls with more attenuation, the analyser made it, and all is swept again."""
        log, worst = self.log, em.emissions(self.traces, self.scan, 1)[:1]
        if not worst or worst[0].margin >= 0:
            return
        rbw, sweeps = worst[0].trace.rbw, [found.sweep for found in log.surveys.values()]
        covers = log.about(worst[0], max(em.SKIRT * rbw, worst[0].piece.band.rbw))
        settled = self._finals.settled(log.plan(covers, rbw, self.scan.detector, rbw / 10), covers)
        if settled.fell > SAME:
            log.forget()
            for sweep in sweeps:
                self._by_cable(replace(sweep, attenuation=settled.sweep.attenuation))
            self._sharpen_mask()
        if settled.trace.problems:
            self.traces[:] = [replace(trace, problems=settled.trace.problems) for trace in self.traces]

    def over_limit(self) -> list[Trace]:
        return list(dict.fromkeys(e.trace for e in em.emissions(self.traces, self.scan, 1) if e.margin < 0))

    def backgrounds(self, traces: Sequence[Trace]) -> None:
        """Repeat these traces; the caller has switched the equipment off."""
        for trace in traces:
            self.traces.append(quiet := background_of(trace, self.log.again[trace]()))
            self.log.repeats[quiet] = trace

    def _is_open(self, emission: em.Emission) -> bool:
        passed = any(low <= emission.frequency <= high for low, high in self.log.passed)
        return emission.trace not in self.log.settled and not passed

    def _candidates(self) -> list[em.Emission]:
        """Whatever is over the limit; and of what stands out of the noise, the highest few and all near the limit."""
        count = 2 * HIGHEST_FEW + len(self.log.passed)
        over = [e for e in em.emissions(self.traces, self.scan, count) if e.margin < 0]
        real = em.emissions(self.traces, self.scan, count, standing_out=True)
        real = [e for e in real if not self._is_harmless(e)]
        near = [e for rank, e in enumerate(real) if e.margin >= 0 and (rank < HIGHEST_FEW or self._is_near(e))]
        return [emission for emission in (*over, *near) if self._is_open(emission)]

    def _is_near(self, emission: em.Emission) -> bool:
        return emission.margin < max(NEAR_LIMIT, self.positioners.loss + SAME) + self.log.reads_low(emission.frequency)

    def _is_harmless(self, emission: em.Emission) -> bool:
        """Far under the limit, the carrier's skirt is not worth another tour, nor a wide bin a sweep in r.m.s."""
        if self.scan.detector == "rms" and em.is_wide(emission.trace, emission.piece.band):
            return not self._is_near(emission) and emission.margin > _FAR_UNDER
        return self.log.over_the_air and not self._is_near(emission) and em.is_skirt(emission, self.scan)

    def _final(self, emission: em.Emission) -> Span:
        log, trace, band = self.log, emission.trace, emission.piece.band
        reach = em.SKIRT * max(trace.rbw, band.rbw) + trace.spacing
        covers = log.about(emission, reach)
        if trace.spacing > 2 * band.rbw or em.is_wide(trace, band):
            return self._zoom(emission, covers)
        near = em.CARRIER_SKIRT * band.rbw + trace.spacing
        excluded = em.exclusion_beside(emission, self.scan, near) if self.scan.centre is None else None
        if excluded and self.scan.is_peak:
            if cleared := self._edges.clear(emission, excluded):
                return cleared
            covers = log.unsettled(covers, emission.frequency)
        elif excluded or (em.step_beside(emission, self.scan, near) and not self._edges.is_impulsive(emission)):
            wider = log.unsettled(log.about(emission, reach + near), emission.frequency)
            narrow = self._edges.narrow(emission, wider)
            if not self._finals.needs_more_than(narrow, emission, covers):
                self._finals.quasi_peak(emission, narrow)
                return wider
        self._finals.take(emission, covers)
        log.passed.append((emission.frequency,) * 2)  # whatever is left of it is not taken up again
        return covers

    def _zoom(self, emission: em.Emission, covers: Span) -> Span:
        """Sweep a coarse bin again in the reference bandwidth; what that finds is a candidate in turn."""
        log, band = self.log, emission.piece.band
        if self.scan.detector == "rms" and em.is_wide(emission.trace, band) and not log.over_the_air:
            # A noise-like emission may fill hundreds of reference bandwidths, too many for a final each.
            spacing = self.chain.can.bandwidth_at_most(band.rbw) / 2.2
            for sweep in self._segments(covers, band.rbw, "rms", spacing):
                log.survey([sweep], (sweep.start, sweep.stop))
            return covers
        spacing = max(band.rbw / 2, (covers[1] - covers[0]) / (_PRESCAN_POINTS - 1))
        sweep, starts = self._slowed(log.plan(covers, band.rbw, "peak", spacing)), log.starts(emission)
        (zoomed,) = log.survey([sweep], covers)
        if (expected := expected_peak(emission, covers)) is not None and self._is_near(emission):
            expected -= 20 * math.log10(max(emission.trace.rbw / zoomed.rbw, 1.0))
            if top_of(zoomed, covers)[1] < expected - SAME:
                self.positioners.move(starts[0])
                if found := Pursuit(log, emission, sweep, covers).find(expected):
                    span = log.about(emission, em.SKIRT * band.rbw, found.frequency) if found.moved else covers
                    log.add(Survey.in_one(starts[0], found.sweep, found.trace), span)
        return covers

    def _segments(self, span: Span, rbw: float, detector: Detector, spacing: float) -> list[Sweep]:
        count = math.ceil((span[1] - span[0]) / spacing / (self.chain.can.points[1] - 1) - 1e-9)
        parts = pairwise(np.linspace(*span, count + 1).tolist())
        return [self.log.plan(part, rbw, detector, spacing) for part in parts]


def _chosen_period(chain: Chain) -> float | None:
    if (typed := chain.bench.spec.choices.get(CHOICE)) is None:
        return None
    try:
        if 0 < (seconds := read_as(typed, "s")) <= _LONGEST_PERIOD:
            return seconds
    except UnitError:
        pass
    raise Inconclusive(
        say(
            "`{key}` under `choices` is {typed}",
            "`{key}` trong mục `choices` là {typed}",
            remedy=(
                "give a time of at most 10 s with its unit, such as 100 ms",
                "hãy ghi thời gian không quá 10 s kèm đơn vị, ví dụ 100 ms",
            ),
            key=CHOICE,
            typed=typed,
        )
    )
