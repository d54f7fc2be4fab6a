"""The final reading of one emission: in the reference bandwidth, in its best position, and sure that it was there."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.bench_floor import Settled, settle
from pytest_qcvn.methods.scanning.position_sweep import Survey
from pytest_qcvn.methods.scanning.pursuit import HOLDS, LINE, SAME, Pursuit, held, top_of
from pytest_qcvn.methods.scanning.scan_log import GROUND_GAIN, ScanLog
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Span

NEAR_LIMIT = 6.0  # dB: a peak this close gets a final
MAINS_RATE = 0.01  # seconds: what rectified mains drives repeats at least this often
_LIFTED = 30.0  # dB over the noise's peaks, under which they add more than 0.3 dB to a line
_MOST_LIFT, _LONGER_DWELL = 3.0, 2.0  # dB: that noise is taken to add to a line, and by which a dwell raises its peaks
_FINE = 30  # narrow filters in the reference bandwidth
_IN_TUNE = 0.08  # of a filter, where it loses under 0.1 dB
_SAMPLES = 300
_HIDDEN = 35.0  # dB, the most that facing away in the wrong polarisation hides
_FLANK = 20.0  # dB by which the top of an unsteady emission may lie over the part that the prescan met
_BRIEF = HOLDS[2]  # seconds of holding for an emission that would pass as it was seen


def dwelling(sweep: Sweep, period: float) -> Sweep:
    """Slow enough for the top of the filter to stay on each frequency for this period."""
    return replace(sweep, time=4 * period * (sweep.stop - sweep.start) / sweep.rbw)


def expected_peak(emission: em.Emission, covers: Span) -> float | None:
    """The peak that a final must find again; none if the earlier reading was noise, or may lie outside its span."""
    trace, index = emission.trace, emission.index
    inside = covers[0] <= trace.x[index] - trace.spacing / 2 and trace.x[index] + trace.spacing / 2 <= covers[1]
    if trace.detector != "peak" or not inside or not em.stands_out(trace)[index]:
        return None
    return em.less(float(trace.y[index]), em.noise_floor(trace, index) - 6, 20)


@dataclass(frozen=True)
class Finals:
    log: ScanLog
    strong_signal: bool  # the analyser may be making emissions of its own
    period: float  # seconds: pulses that repeat this often are not missed

    def settled(self, sweep: Sweep, covers: Span) -> Settled:
        if self.strong_signal:
            return settle(self.log.chain, sweep, lambda trace: self.log.margin(trace, covers))
        return Settled(sweep, self.log.chain.trace(sweep))

    def take(self, emission: em.Emission, covers: Span) -> None:
        log, band, detector = self.log, emission.piece.band, self.log.scan.detector
        # In a narrower bandwidth, the sum at each end needs the bins beyond it.
        exact = log.plan(covers, band.rbw, "peak").rbw >= band.rbw
        span = covers if exact else log.about(emission, covers[1] - covers[0] + band.rbw)
        peak, expected = log.plan(span, band.rbw, "peak", band.rbw / 16), expected_peak(emission, covers)
        mean = None if log.scan.is_peak else log.plan(span, band.rbw, detector, band.rbw / 16)
        peak, expected, aimed = self._aim(Pursuit(log, emission, peak, covers), expected)
        first = self.settled(mean or peak, covers)
        if log.over_the_air and first.fell > LINE:
            first = self._aimed_again(first, peak, covers)
        peak = replace(peak, attenuation=first.sweep.attenuation)
        expected = None if expected is None else expected - first.fell
        if mean and self._decides(Pursuit(log, emission, peak, covers), first, expected):
            log.keep_sweep(first.trace, covers, first.sweep)
            return
        located = replace(log.chain.trace(peak), problems=first.trace.problems) if mean else first.trace
        pursuit = Pursuit(log, emission, peak, covers)
        unsteady = aimed
        if expected is not None and top_of(located, covers)[1] < expected - SAME:
            located, unsteady = self._find_again(pursuit, located, expected, first.fell, aimed=aimed), True
        else:
            located = log.keep_sweep(located, covers, peak)
        if located.problems:
            return
        if detector != "peak" and detector in log.chain.can.detectors:
            unsteady |= self._dwell(pursuit, located, first if mean and located.span == covers else None)
        if log.scan.is_peak:
            self._beneath_the_noise(emission, located, peak)
        if unsteady and not log.chain.by_hand and 0 <= log.margin(log.traces[-1], log.traces[-1].span) < _FLANK:
            self._seek_the_top(pursuit, located)

    def _seek_the_top(self, pursuit: Pursuit, located: Trace) -> None:
        """A prescan meets rare pulses by chance, anywhere on their spectrum. A higher part is a candidate in turn."""
        log, found = self.log, pursuit.all_about(_BRIEF)
        if found.level > top_of(located, located.span)[1] + LINE and not log.is_followed_up(found.frequency):
            survey = Survey.in_one(log.positioners.at, found.sweep, found.trace)
            span = log.about(pursuit.emission, em.SKIRT * found.trace.rbw, found.frequency)
            log.add(survey, log.unsettled(span, found.frequency))

    def _aim(self, pursuit: Pursuit, expected: float | None) -> tuple[Sweep, float | None, bool]:
        """Go to the best position. Gives the sweep for it, the peak to expect, and whether it waited for pauses."""
        log, emission, slow = self.log, pursuit.emission, dwelling(pursuit.near, self.period)
        chain, starts = log.chain, log.starts(emission)
        if expected is None or not log.over_the_air or chain.burst or chain.by_hand or emission.margin > _HIDDEN:
            log.aim(slow, starts)
            return slow, expected, False
        log.positioners.move(starts[0])
        if (waiting := pursuit.waiting()) is None:  # a quick sweep will do, and its noise peaks less
            log.aim(pursuit.near, starts)
            return pursuit.near, expected, False
        if log.is_plain_excess(emission.margin) and (waiting.time or 0) > _BRIEF:
            return slow, expected, True
        highest = log.aim_anew(waiting) - 20 * math.log10(waiting.rbw / pursuit.near.rbw)
        return slow, max(expected, highest - LINE), True

    def _aimed_again(self, first: Settled, peak: Sweep, covers: Span) -> Settled:
        """The analyser's own product led to where the carrier is highest. The EUT's emission may face another way."""
        self.log.aim_anew(replace(peak, attenuation=first.sweep.attenuation))
        again = self.settled(first.sweep, covers)
        rose = self.log.margin(first.trace, covers) - self.log.margin(again.trace, covers)
        return replace(again, fell=max(first.fell - rose, 0.0))

    def _beneath_the_noise(self, emission: em.Emission, located: Trace, like: Sweep) -> None:
        """Noise lifts the peak of a weak line, so a small excess proves nothing; but no peak is under the mean."""
        log, (at, level) = self.log, top_of(located, located.span)
        noise = em.noise_floor(emission.trace, emission.index) + like.attenuation - log.attenuation(emission.trace)
        near = -NEAR_LIMIT - GROUND_GAIN * log.is_estimate < log.margin(located, located.span) < log.reads_low(at)
        if not near or level >= noise + _LIFTED or "rms" not in log.chain.can.detectors or log.chain.burst:
            return
        spot = replace(like, start=at, stop=at, detector="rms", time=max(0.1, _SAMPLES / like.rbw))
        mean = log.keep(log.chain.trace(spot), located.span, lambda: log.chain.trace(spot), replaces=False)
        # Where line and noise account for the whole peak there are no pulses, and a narrow filter has less noise.
        is_line = level - _MOST_LIFT < mean.y[0] >= em.less(level, noise + _LONGER_DWELL, 20)
        if log.scan.detector == "peak" and is_line and not log.is_plain_excess(log.margin(mean, located.span)):
            rbw = log.chain.can.bandwidth_at_least(like.rbw / _FINE)
            sweep = replace(log.chain.plan((like.start, like.stop), rbw, "peak", rbw / 8), attenuation=like.attenuation)
            narrow = log.chain.trace(sweep)
            if (
                log.margin(located, located.span) < log.reads_low(at)
                and top_of(narrow, located.span)[1] > mean.y[0] - LINE
            ):
                log.keep_sweep(narrow, located.span, sweep)
                log.superseded.add(located)

    def needs_more_than(self, narrow: Trace, emission: em.Emission, covers: Span) -> bool:
        """Whether a narrow final lost an excess that the reference filter sees clear of the edge."""
        expected = expected_peak(emission, covers)
        if expected is None or not _is_clear(emission) or emission.margin >= 0 or self.log.margin(narrow, covers) < 0:
            return False
        return em.is_top(emission) and top_of(narrow, covers)[1] < expected - SAME

    def quasi_peak(self, emission: em.Emission, narrow: Trace) -> None:
        """After a narrow final beside a step, if the clause asks for quasi-peak."""
        if self.log.scan.detector == "quasi-peak" and "quasi-peak" in self.log.chain.can.detectors:
            near = self.log.plan(narrow.span, emission.piece.band.rbw, "peak", emission.piece.band.rbw / 16)
            self._dwell(Pursuit(self.log, emission, near, narrow.span), narrow, None)

    def _decides(self, pursuit: Pursuit, mean: Settled, expected: float | None) -> bool:
        """Whether a swept mean stands alone: of a steady line, of noise, or of what passes even as a peak."""
        emission, covers = pursuit.emission, pursuit.covers
        level = top_of(mean.trace, covers)[1]
        if mean.trace.problems:
            return True
        if expected is not None and level >= expected - LINE:
            if self.log.margin(mean.trace, covers) >= 0:
                return True
            # One pulse in one short bin reads far over the mean.
            return top_of(self.log.chain.trace(pursuit.near), covers)[1] <= level + SAME
        if expected is None:
            return self.log.margin(mean.trace, covers) >= SAME
        return not self.log.over_the_air and emission.margin + mean.fell >= 0

    def _unsure(self, emission: em.Emission) -> float:
        """The margin within which the prescan alone cannot pass an emission."""
        return self.log.positioners.loss + self.log.reads_low(emission.frequency)

    def _find_again(self, pursuit: Pursuit, empty: Trace, expected: float, fell: float, *, aimed: bool) -> Trace:
        log, emission = self.log, pursuit.emission
        margin = emission.margin + fell - max(expected + fell - float(emission.trace.y[emission.index]), 0.0)
        # On a site, what comes and goes was perhaps seen only from behind.
        matters = margin < (self._unsure(emission) if aimed or not log.over_the_air else _HIDDEN / 2)
        found = None
        if matters or margin < NEAR_LIMIT or log.over_the_air:
            log.positioners.move(log.positioners.at if aimed else log.starts(emission)[0])
            found = pursuit.find(expected, HOLDS[-1] if matters else _BRIEF)
        if found is None and not matters:  # the prescan's reading stands, and passes
            log.passed.append(pursuit.covers)
            return replace(empty, problems=(pursuit.lost(expected),))
        if found is None:
            return log.keep_sweep(replace(empty, problems=(pursuit.lost(expected),)), pursuit.covers, pursuit.near)
        covers, trace = pursuit.covers, found.trace
        if found.moved:
            log.passed.append(covers)
            covers = log.about(emission, em.SKIRT * trace.rbw, found.frequency)
        # Held for longer than it took to find, so that its top is not missed, nor an ambient signal afterwards.
        sweep = held(found.sweep, min(4 * max((found.sweep.time or 0) * found.sweep.count, 1.0), HOLDS[-1]))
        if log.over_the_air and not aimed and not log.is_plain_excess(log.margin(trace, covers)):
            log.aim_anew(sweep)
        longer = log.chain.trace(sweep)
        return log.keep_sweep(replace(trace, raw=np.maximum(trace.raw, longer.raw)), covers, sweep)

    def _dwell(self, pursuit: Pursuit, located: Trace, mean: Settled | None) -> bool:
        """Read each peak of a final that is near the limit with the clause's own detector. True if one is pulsed."""
        log, rbw, covers = self.log, pursuit.emission.piece.band.rbw, located.span
        if mean:  # the highest mean need not lie under the highest peak
            tops = [top_of(located, covers)[0], _middle_of_top(mean.trace, covers, rbw)]
            places = tops[: 1 if abs(tops[0] - tops[1]) < _IN_TUNE * rbw else 2]
        else:
            near = NEAR_LIMIT + log.reads_low(covers[0])
            found = [e for e in em.emissions([located], log.scan, 2) if e.margin < near or not log.scan.is_peak]
            places = list(filter(None, (_top_beside(located, emission.frequency, rbw) for emission in found)))
        detector: Detector = log.scan.detector
        readings = [pursuit.read(at, float(np.interp(at, located.x, located.y)), detector) for at in places]
        for reading in sorted(readings, key=lambda each: each.level):
            at = float(reading.trace.x[0])
            span = log.about(pursuit.emission, 2 * rbw, at)
            if covers[0] <= at <= covers[1]:
                span = covers if mean else _with_flanks(located, at, span)
            if reading.peak:
                log.keep_sweep(reading.peak[0], span, reading.peak[1])
            log.keep(reading.trace, span, reading.take)
        return any(reading.peak for reading in readings)

    def sharpen(self, emission: em.Emission) -> Trace:
        """Dwell on a bin of a mask: the mean of a few samples scatters, and the highest of many bins is too high."""
        log, rbw = self.log, emission.trace.rbw
        covers = log.about(emission, rbw / 2)
        near = replace(log.plan(covers, rbw, "peak", rbw / 16), attenuation=log.attenuation(emission.trace))
        level = float(emission.trace.y[emission.index])
        reading = Pursuit(log, emission, near, covers).read(emission.frequency, level, log.scan.detector)
        if not covers[0] <= (at := float(reading.trace.x[0])) <= covers[1]:
            log.passed.append(covers)
            covers = log.about(emission, rbw / 2, at)
        if reading.peak:
            log.keep_sweep(reading.peak[0], covers, reading.peak[1])
        return log.keep(reading.trace, covers, reading.take)


def _is_clear(emission: em.Emission) -> bool:
    """Of its piece's edge: far from it, or falling towards it, which no skirt from the other side does."""
    piece, trace, at = emission.piece, emission.trace, emission.frequency
    edge = min(piece.start, piece.stop, key=lambda end: abs(end - at))
    falls = np.interp(edge, trace.x, trace.y) < trace.y[emission.index] - SAME
    return bool(abs(edge - at) > em.SKIRT * piece.band.rbw or falls)


def _middle_of_top(mean: Trace, covers: Span, rbw: float) -> float:
    """Where the mean is highest. Of a noise-like emission, the highest bin lies anywhere near that."""
    at, level = top_of(mean, covers)
    weights = np.maximum(10 ** ((mean.y - level) / 10) - 0.5, 0.0) * (np.abs(mean.x - at) <= 0.75 * rbw)
    return float(np.clip(np.average(mean.x, weights=weights), *covers)) if weights.any() else at


def _with_flanks(located: Trace, at: float, span: Span) -> Span:
    """What one dwell stands for: its own filter; and on the highest top of a final, all that falls away from it."""
    low, high = located.span
    if np.interp(at, located.x, located.y) >= top_of(located, located.span)[1] - LINE:
        for outwards, end in ((located.x <= at, 0), (located.x >= at, 1)):
            flank = located.y[outwards][:: 1 if end else -1]
            if np.all(flank <= np.minimum.accumulate(flank) + LINE):
                span = (span[0], high) if end else (low, span[1])
    return max(span[0], low), min(span[1], high)


def _top_beside(located: Trace, frequency: float, rbw: float) -> float | None:
    """Under a sloping limit, the least margin lies a little beside the top. None on the skirt of another emission."""
    at, level = top_of(located, (max(frequency - rbw / 4, located.span[0]), min(frequency + rbw / 4, located.span[1])))
    around = (max(at - rbw / 2, located.span[0]), min(at + rbw / 2, located.span[1]))
    return at if math.isclose(level, top_of(located, around)[1], abs_tol=LINE) else None
