"""The scan itself: a peak prescan, finals where they matter, and backgrounds for what is over the limit."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.scanning.position_sweep import Survey, survey
from pytest_qcvn.methods.scanning.positions import CABLE, Position, Positioners
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Band, Scan, Span, subtract
from pytest_qcvn.rf.text import Text

NEAR_LIMIT = 6.0  # dB: a peak this close gets a final
OUT_OF_NOISE = 6.0  # dB: so do the highest few that stand this far out of the noise
HIGHEST_FEW = 4
MOST_FINALS = 30
STEADY = 0.25  # dB by which a level may move with the attenuation
QUASI_PEAK_DWELL = 1.0  # seconds
_PRESCAN_POINTS = 10_001
_ANALYSERS_OWN = Text(
    "the level still falls at the analyser's highest attenuation, so the analyser makes part of it: "
    "add an attenuator, or a filtered path",
    "mức vẫn giảm ở suy hao cao nhất của máy phân tích phổ, nên một phần do chính máy sinh ra: "
    "hãy thêm bộ suy hao hoặc đường tín hiệu có bộ lọc",
)


class Scanner:
    def __init__(
        self, chain: Chain, scan: Scan, positioners: Positioners, *, strong_signal: bool, sweeps: int = 1
    ) -> None:
        self.chain, self.scan, self.positioners, self.sweeps = chain, scan, positioners, sweeps
        self.strong_signal = strong_signal  # the analyser may be making emissions of its own
        self.traces: list[Trace] = []
        self.gap_reasons: list[Text] = []
        self._settled: set[Trace] = set()
        self._unsteady: set[Sweep] = set()  # over the limit, and still falling at the highest attenuation
        self._again: dict[Trace, Callable[[], Trace]] = {}  # the same sweep in the same positions
        self._surveys: dict[Trace, Survey] = {}

    def prescan(self) -> None:
        """A mask is swept finely with its own detector; anything else with peak."""
        scan, sweeps = self.scan, []
        # Each further sweep is repeated in every position, so a site's prescan runs across steps and the carrier.
        whole = scan.centre is not None or self._over_the_air
        parts = (
            [(b.start, b.stop, b) for b in scan.bands] if whole else [(p.start, p.stop, p.band) for p in scan.pieces]
        )
        for start, stop, band in parts:
            span, reasons = self.chain.usable(start, stop)
            self.gap_reasons += reasons
            if span[0] >= span[1]:
                continue
            if self._is_direct:
                sweeps += self._segments(span, band.rbw, scan.detector, band.rbw / 10)
            else:
                rbw = band.prescan_rbw or band.rbw
                spacing = max(rbw / 2, (span[1] - span[0]) / (_PRESCAN_POINTS - 1))  # peak keeps what lies between
                sweeps += self._segments(span, rbw, "peak", spacing)
        self._survey([replace(sweep, count=self.sweeps) for sweep in sweeps])

    @property
    def _over_the_air(self) -> bool:
        return self.positioners.site != CABLE

    @property
    def _is_direct(self) -> bool:
        return self.scan.centre is not None and self.scan.detector != "quasi-peak"

    def finals(self) -> None:
        """Measure the candidates, worst first, until none is left."""
        done = 0
        while done < MOST_FINALS and (candidates := self._candidates()):
            covered: list[Span] = []
            # The carrier's skirt last, so that its narrow final cannot stand for a pulse beside it.
            for emission in sorted(candidates[: MOST_FINALS - done], key=lambda e: em.is_skirt(e, self.scan)):
                if not any(low <= emission.frequency <= high for low, high in covered):
                    covered.append(self._final(emission))
                    done += 1

    def over_limit(self) -> list[Trace]:
        return list(dict.fromkeys(e.trace for e in em.emissions(self.traces, self.scan, 1) if e.margin < 0))

    def backgrounds(self, traces: Sequence[Trace]) -> None:
        """Repeat these traces; the caller has switched the equipment off."""
        self.traces += [replace(self._again[t](), stage="background", settings=t.settings) for t in traces]

    def _candidates(self) -> list[em.Emission]:
        if self._is_direct and not self._over_the_air:
            return []
        found = [e for e in em.emissions(self.traces, self.scan, HIGHEST_FEW * 2) if not self._is_harmless_skirt(e)]
        return [e for rank, e in enumerate(found) if e.trace not in self._settled and _needs_final(e, rank)]

    def _is_harmless_skirt(self, emission: em.Emission) -> bool:
        """The carrier's own skirt, far under the limit, is not worth another tour of the site."""
        return self._over_the_air and emission.margin >= NEAR_LIMIT and em.is_skirt(emission, self.scan)

    def _final(self, emission: em.Emission) -> Span:
        trace, piece, band = emission.trace, emission.piece, emission.piece.band
        reach = em.SKIRT * max(trace.rbw, band.rbw) + trace.spacing
        covers = self._about(emission, reach)
        if trace.spacing > 2 * band.rbw or em.is_wide(trace, band):
            return self._zoom(emission, covers)
        near = em.CARRIER_SKIRT * band.rbw + trace.spacing
        at_step = em.step_beside(emission, self.scan, near) is not None
        at_carrier = self.scan.centre is None and em.beside_exclusion(emission, self.scan, near)
        narrow = (at_carrier and em.is_skirt(emission, self.scan)) or (
            (at_carrier or at_step) and not self._is_impulsive(emission)
        )
        if narrow:
            final = self._narrow_final(emission, self._unsettled(emission, self._about(emission, reach + near)))
        else:
            detector: Detector = "peak" if self.scan.detector == "quasi-peak" else self.scan.detector
            # In a narrower bandwidth, the sum at each end needs the bins beyond it.
            exact = self._plan(covers, band.rbw, detector, band.rbw).rbw >= band.rbw
            sweep = self._plan(
                covers if exact else self._about(emission, reach + band.rbw),
                band.rbw,
                detector,
                band.rbw / 16,
            )
            self._aim(sweep, self._starts(trace, emission.index))
            final = self._keep(self._steady(sweep, covers), covers)
        if self.scan.detector == "quasi-peak" and not (at_carrier and narrow):
            self._quasi_peak(final, piece.band)
        return final.span

    def _about(self, emission: em.Emission, reach: float) -> Span:
        low, high = emission.frequency - reach, emission.frequency + reach
        return self.chain.usable(max(low, emission.piece.start), min(high, emission.piece.stop))[0]

    def _unsettled(self, emission: em.Emission, span: Span) -> Span:
        """The part of a span, about an emission, that no final has decided."""
        parts = subtract(span, [trace.span for trace in self._settled])
        return min(parts, key=lambda p: max(p[0] - emission.frequency, emission.frequency - p[1]), default=span)

    def _zoom(self, emission: em.Emission, covers: Span) -> Span:
        """Sweep a coarse bin again in the reference bandwidth; what that finds is a candidate in turn."""
        rbw = emission.piece.band.rbw
        if self.scan.detector == "rms" and em.is_wide(emission.trace, emission.piece.band) and not self._over_the_air:
            # A noise-like emission may fill hundreds of reference bandwidths, too many for a final each.
            for sweep in self._segments(covers, rbw, "rms", rbw / 16):
                self._survey([sweep], (sweep.start, sweep.stop))
            return covers
        sweep = self._plan(covers, rbw, "peak", max(rbw / 2, (covers[1] - covers[0]) / (_PRESCAN_POINTS - 1)))
        self._survey([sweep], covers)
        return covers

    def _narrow_final(self, emission: em.Emission, covers: Span) -> Trace:
        """Beside a carrier or a limit step, the reference filter sees the other side too."""
        band = emission.piece.band
        detector: Detector = "peak" if self.scan.detector == "quasi-peak" else self.scan.detector
        low, high = (
            max(covers[0] - band.rbw, emission.piece.start),
            min(covers[1] + band.rbw, emission.piece.stop),
        )
        span = self.chain.usable(low, high)[0]
        finest = (span[1] - span[0]) / (self.chain.can.points[1] - 1)
        rbw = self.chain.can.bandwidth_at_least(max(band.rbw / 35, 4 * finest))
        sweep = self.chain.plan(span, rbw, detector, rbw / 8)
        if self._over_the_air:  # the skirt hid where this emission peaks
            (found,) = survey(self.chain, self.positioners, [sweep])
            self._aim(sweep, found.starts(int(np.argmax(found.trace.y))))
        return self._keep(self._steady(sweep, covers), covers)

    def _is_impulsive(self, emission: em.Emission) -> bool:
        """Whether a narrow bandwidth loses part of the peak, and so cannot stand for the reference one."""
        band = emission.piece.band
        if self.scan.detector not in ("peak", "quasi-peak"):
            return False
        span = self.chain.usable(emission.frequency - 3.5 * band.rbw, emission.frequency + 3.5 * band.rbw)[0]
        self.positioners.move(self._starts(emission.trace, emission.index)[0])
        narrow = self.chain.trace(self.chain.plan(span, band.rbw / 10, "peak", band.rbw / 50))
        away = np.maximum(np.abs(narrow.x - emission.frequency) - emission.trace.spacing / 2, 0)
        summed = em.channel_power(narrow.x, narrow.y - 12 * (away / band.rbw) ** 2, narrow.rbw)  # a Gaussian's skirt
        return self.scan.impulsive or bool(emission.trace.y[emission.index] > summed + 2)

    def _quasi_peak(self, located: Trace, band: Band) -> None:
        """Dwell on each peak of this final that is near the limit."""
        for emission in em.emissions([located], self.scan, 2):
            if emission.margin < NEAR_LIMIT and "quasi-peak" in self.chain.can.detectors:
                # Under a sloping limit, the least margin lies a little beside the top.
                near = np.abs(located.x - emission.frequency) <= band.rbw / 4
                top = int(np.argmax(np.where(near, located.y, -np.inf)))
                at = float(np.clip(located.x[top], *located.span))
                if located.y[top] < located.y[np.abs(located.x - at) <= band.rbw / 2].max():
                    continue  # the skirt of another
                dwell = self._plan((at, at), band.rbw, "quasi-peak", 0.0)
                covers = max(at - 2 * band.rbw, located.span[0]), min(at + 2 * band.rbw, located.span[1])
                self._keep(replace(dwell, time=QUASI_PEAK_DWELL), covers)

    def _plan(self, span: Span, rbw: float, detector: Detector, spacing: float) -> Sweep:
        return self.chain.plan(
            span, rbw, detector, spacing, cispr=self.scan.cispr or self.scan.detector == "quasi-peak"
        )

    def _segments(self, span: Span, rbw: float, detector: Detector, spacing: float) -> list[Sweep]:
        count = math.ceil((span[1] - span[0]) / spacing / (self.chain.can.points[1] - 1) - 1e-9)
        return [self._plan(part, rbw, detector, spacing) for part in pairwise(np.linspace(*span, count + 1).tolist())]

    def _survey(self, sweeps: Sequence[Sweep], covers: Span | None = None) -> None:
        for found in survey(self.chain, self.positioners, sweeps):
            trace = replace(found.trace, stage="final", covers=covers) if covers else found.trace
            self.traces.append(trace)
            self._surveys[trace] = found
            self._again[trace] = partial(self._held, found.sweep)

    def _held(self, sweep: Sweep) -> Trace:
        return survey(self.chain, self.positioners, [sweep])[0].trace

    def _starts(self, trace: Trace, index: int) -> list[Position]:
        return self._surveys[trace].starts(index)

    def _aim(self, sweep: Sweep, starts: Sequence[Position]) -> None:
        self.positioners.maximise(lambda: float(self.chain.sweep(sweep).levels.max()), starts)

    def _steady(self, sweep: Sweep, covers: Span) -> Sweep:
        """Add attenuation until the level stops falling: until then, the analyser made part of it."""

        def worst(candidate: Sweep) -> float:
            found = em.emissions([replace(self.chain.trace(candidate), covers=covers)], self.scan, 1)
            return found[0].margin if found else math.inf

        if not self.strong_signal:
            return sweep
        margin, step = worst(sweep), self.chain.can.attenuation_step
        while sweep.attenuation + step <= self.chain.can.max_attenuation:
            more = replace(sweep, attenuation=sweep.attenuation + step)
            gained = worst(more) - margin
            if gained <= STEADY:
                # An excess must survive the higher attenuation, where only noise has grown.
                return more if margin < 0 or gained > 0 else sweep
            sweep, margin = more, margin + gained
        if margin < 0 and margin - worst(replace(sweep, attenuation=sweep.attenuation - step)) > STEADY:
            self._unsteady.add(sweep)
        return sweep

    def _keep(self, sweep: Sweep, covers: Span) -> Trace:
        position = self.positioners.at

        def take() -> Trace:
            self.positioners.move(position)
            return self.chain.trace(sweep)

        trace = replace(take(), problems=(_ANALYSERS_OWN,) if sweep in self._unsteady else ())
        trace = replace(trace, stage="final", covers=covers, settings={**trace.settings, **position.settings()})
        self.traces.append(trace)
        self._settled.add(trace)
        self._again[trace] = take
        return trace


def _needs_final(emission: em.Emission, rank: int) -> bool:
    if emission.margin < 0:
        return True
    stands_out = emission.trace.y[emission.index] > em.noise_floor(emission.trace, emission.index) + OUT_OF_NOISE
    return bool(stands_out) and (emission.margin < NEAR_LIMIT or rank < HIGHEST_FEW)
