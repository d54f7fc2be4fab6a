"""Finals beside an excluded carrier or a limit's step, where the reference filter sees the other side too."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.bench_floor import Settled
from pytest_qcvn.methods.scanning.finals import Finals, dwelling
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Span

_FINE = 35  # narrow filters in the reference bandwidth
_QUICK = 25  # times shorter than a full average, which is taken only if the margin is not plain
_PLAIN = 3.0  # dB
_HARMLESS = 20.0  # dB under the limit, at which the carrier adds less than 1 dB to a peak at the limit
_REACH = 3.5  # reference bandwidths, beyond which no filter sees a carrier


@dataclass
class Edges:
    finals: Finals
    cleared: set[float] = field(default_factory=set)  # the edges of exclusions whose carrier's reach is known

    def narrow(self, emission: em.Emission, covers: Span) -> Trace:
        """A sweep in a narrow filter, whose bins on this side are summed over the reference bandwidth."""
        log, band = self.finals.log, emission.piece.band
        detector: Detector = "peak" if log.scan.is_peak else log.scan.detector
        low, high = max(covers[0] - band.rbw, emission.piece.start), min(covers[1] + band.rbw, emission.piece.stop)
        sweep = self._narrow_sweep(log.chain.usable(low, high)[0], band.rbw / _FINE, detector)
        quick = replace(sweep, time=sweep.time / _QUICK) if detector == "rms" and sweep.time else sweep
        self._aim(quick, covers)
        found = Settled(quick, log.chain.trace(quick))
        if log.margin(found.trace, covers) < _PLAIN + log.reads_low(low):
            found = self.finals.settled(quick, covers)
        if quick != sweep and abs(log.margin(found.trace, covers)) < _PLAIN:
            sweep = replace(sweep, attenuation=found.sweep.attenuation)
            found = Settled(sweep, replace(log.chain.trace(sweep), problems=found.trace.problems))
        return log.keep_sweep(found.trace, covers, found.sweep)

    def _narrow_sweep(self, span: Span, rbw: float, detector: Detector) -> Sweep:
        chain = self.finals.log.chain
        rbw = chain.can.bandwidth_at_least(max(rbw, 4 * (span[1] - span[0]) / (chain.can.points[1] - 1)))
        return chain.plan(span, rbw, detector, rbw / 8)

    def _aim(self, sweep: Sweep, covers: Span) -> Trace | None:
        """The other side's skirt hid where this side is highest. On a site, the sweep held over all positions."""
        log = self.finals.log
        if not log.over_the_air:
            return None
        (found,) = log.look([sweep := replace(sweep, detector="peak", time=None)])
        inside = (found.trace.x >= covers[0]) & (found.trace.x <= covers[1])
        starts = found.starts(int(np.argmax(np.where(inside, found.trace.y, -np.inf))))
        log.aim(replace(sweep, start=covers[0], stop=covers[1]), starts)
        return found.trace

    def clear(self, emission: em.Emission, excluded: Span) -> Span | None:
        """For a peak limit: a narrow final only as far as the reference filter sees the carrier. Once for each edge.

        Lines and pulses peak higher in the reference filter than their summed power, so it is used wherever it can be.
        """
        log, piece, rbw = self.finals.log, emission.piece, emission.piece.band.rbw
        upwards = emission.frequency >= excluded[1]
        edge = excluded[upwards]
        if edge in self.cleared or edge not in (piece.start, piece.stop):
            return None
        self.cleared.add(edge)
        zone = log.about(emission, _REACH * rbw, edge)
        inside = max(excluded[0], edge - _REACH * rbw), min(excluded[1], edge + _REACH * rbw)
        span = log.chain.usable(min(zone[0], inside[0]), max(zone[1], inside[1]))[0]
        widest = min(rbw / em.NARROW, (excluded[1] - excluded[0]) / 16)
        sweep = self._narrow_sweep(span, log.chain.can.bandwidth_at_most(widest), "peak")
        sweep = sweep if log.over_the_air else dwelling(sweep, self.finals.period)
        everywhere = self._aim(sweep, zone)
        narrow = Settled(sweep, log.chain.trace(sweep))
        whole = log.chain.trace(dwelling(log.plan(zone, rbw, "peak", rbw / 16), self.finals.period))
        leak = em.leak(narrow.trace, log.scan, whole.rbw, whole.x)
        limit = log.scan.limit.levels(whole.x) + (log.scan.reference or 0.0)
        excess = 10 ** ((whole.y - limit) / 20) - 10 ** ((leak - limit) / 20)  # in voltage: 1 is the limit
        harmless = np.flatnonzero(leak <= limit - _HARMLESS)
        reached = harmless[0 if upwards else -1] if len(harmless) else (-1 if upwards else 0)
        # Where the equipment is over the limit even without the carrier's share, the reference filter decides.
        index = int(np.argmax(excess)) if excess.max() > 1 else reached
        index = min(index, reached % len(leak)) if upwards else max(index, reached % len(leak))
        width = max(abs(float(whole.x[index]) - edge), sweep.rbw)
        covers = log.about(emission, width, edge)
        if log.margin(narrow.trace, covers) < 0:
            narrow = self.finals.settled(sweep, covers)
        trace = narrow.trace
        if everywhere:  # the carrier is shown at its highest, as in the prescan
            carrier = (trace.x > excluded[0]) & (trace.x < excluded[1])
            trace = replace(trace, raw=np.where(carrier, np.maximum(trace.raw, everywhere.raw), trace.raw))
        log.keep_sweep(trace, covers, narrow.sweep)
        return covers

    def is_impulsive(self, emission: em.Emission) -> bool:
        """Whether a narrow bandwidth loses part of the peak, and so cannot stand for the reference one."""
        log, rbw = self.finals.log, emission.piece.band.rbw
        if not log.scan.is_peak or log.scan.impulsive:
            return log.scan.impulsive
        span = log.chain.usable(emission.frequency - _REACH * rbw, emission.frequency + _REACH * rbw)[0]
        log.positioners.move(log.starts(emission)[0])
        narrow = log.chain.trace(log.chain.plan(span, rbw / 10, "peak", rbw / 50))
        away = np.maximum(np.abs(narrow.x - emission.frequency) - emission.trace.spacing / 2, 0)
        summed = em.channel_power(narrow.x, narrow.y - 12 * (away / rbw) ** 2, narrow.rbw)  # a Gaussian's skirt
        return bool(emission.trace.y[emission.index] > summed + 2)
