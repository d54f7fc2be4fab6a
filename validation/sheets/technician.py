"""A scan as a technician takes it on 691 points: peak sweeps, zooms, finals, and sweeps with the equipment off.

The technician knows the clause's range, bandwidths, detector and limit, and sees the analyser's screen. None of the
product's scanning is used, and nothing that was planted is known.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.rf.scan import Band, Span
from pytest_qcvn.rf.units import Array
from validation.dimensions.accessories import FILTERED
from validation.sheets.orders import Order
from validation.sheets.station import POINTS, Screen, Station, Sweep

POLARISATIONS = ("horizontal", "vertical")
DWELL = 0.02  # seconds on each bandwidth of a peak sweep, unless the equipment's bursts are slower
_SLOW_BIN = 0.25  # seconds on each point of an r.m.s. or quasi-peak sweep
_LONGEST_SWEEP, _QUICK_SWEEP = 16_000.0, 0.02
HEADROOM = 3.0  # dB under the mixer's overload
_SILENCE = -100.0  # dBm
_WATCH, _LONG_WATCH = 30.0, 900.0  # seconds of a final; the latter if the emission has not come back by then
_NEAR = 7.0  # dB under the limit, from which an emission is looked into
_GONE = 20.0  # dB under what a wider sweep showed: the emission has paused
LONGER_HOLD = 10  # times as many sweeps
_CLEARS = 2.5  # bandwidths from a line, where a Gaussian filter is 75 dB down
_LINE = 5.0  # bandwidths: what is wider than this near the limit is no single line
_SKIRT, _RIPPLE = 12.0, 2.0  # dB: a Gaussian filter's fall one bandwidth from a line, and what noise may add there
_MOST_EMISSIONS, _MOST_PARTS, _MOST_ZOOMS = 40, 8, 3
_FIELD_TO_ERP, _FREE_SPACE = -86.9, 51.5  # dB: from dBµV/m at 10 m to dBm, and from dBµA/m to dBµV/m


@dataclass(frozen=True)
class Habits:
    """The defaults are those of a competent technician."""

    types_means: bool = False  # an r.m.s. final is typed, and not exported as a zoom
    video: float = 3.0  # times the RBW
    hurries: bool = False  # one quick sweep in clear/write
    overdrives: bool = False  # the least attenuation that shows no overload, and no check with more
    detunes: float = 0.0  # bandwidths between a final and its line
    crosses_finals: bool = False  # each is taken in the other polarisation
    analyzer: str = ""  # in place of the bench's
    forgets_to_key: bool = False


@dataclass(frozen=True)
class Final:
    sweep: Sweep
    reading: float  # dBm at the analyser


@dataclass
class Notes:
    """What the technician brings back from one scan."""

    screens: list[Screen] = field(default_factory=list)
    finals: list[Final] = field(default_factory=list)
    to_erp: dict[Sweep, float] = field(default_factory=dict)  # dB found by substitution
    carrier: float = -math.inf  # the highest level seen, in the scan's unit
    arriving: dict[str, float] = field(default_factory=dict)  # by path: the highest dBm at the analyser
    states_phase_noise: bool = False  # from the analyser's data sheet, where the bench file does not


class Technician:
    def __init__(self, station: Station, order: Order, habits: Habits, notes: Notes | None = None) -> None:
        self.station, self.order, self.scan, self.habits = station, order, order.scan, habits
        self.notes = notes or Notes()
        path = station.paths[order.need.setup]
        self._on_site = path.unit.endswith("/m")
        self.polarisations = POLARISATIONS if self._on_site else ("",)
        self._is_erp = self._on_site and order.need.unit == "dBm"
        self._detector = "peak" if order.change else self.scan.detector

    def measure(self) -> Notes:
        for polarisation in self.polarisations:
            for band in self.scan.bands:
                for sweep in self._first_sweeps(band, polarisation):
                    self._look(sweep, _MOST_ZOOMS)
            self._look_at_the_carrier(polarisation)
        over = [screen for screen in self.notes.screens if self._margins(screen).min() < 0]
        self.notes.screens += [self.station.take(replace(screen.sweep, equipment_on=False)) for screen in over]
        return self.notes

    def _first_sweeps(self, band: Band, polarisation: str) -> Iterator[Sweep]:
        """One peak sweep for a band. A mask is swept finely, and a held scan in parts that are soon swept."""
        tables = [c.frequencies for c in self.station.paths[self.order.need.setup].corrections() if c.frequencies]
        start = max(band.start, *(table[0] for table in tables), 0.0)
        stop = min(band.stop, *(table[-1] for table in tables), self.station.analyzer.highest)
        if start >= stop:
            return
        whole = self.settings_for((start, stop), band.rbw, "peak", polarisation)
        if self.order.change:
            parts = math.ceil(_own_time(whole) / 0.1) if self.order.change.watched else 1
            yield from self._split(whole, min(parts, _MOST_PARTS), "peak")
        elif self.scan.centre is not None and _fine_parts(whole) <= _MOST_PARTS:
            yield from self._split(whole, _fine_parts(whole), "rms" if self._detector == "rms" else "peak")
        else:
            yield whole

    def _split(self, whole: Sweep, parts: int, detector: str) -> Iterator[Sweep]:
        for span in pairwise(np.linspace(whole.start, whole.stop, parts + 1).tolist()):
            yield self.settings_for(span, whole.rbw, detector, whole.polarisation, whole.path)

    def settings_for(self, span: Span, rbw: float, detector: str, polarisation: str, path: str = "") -> Sweep:
        analyzer, bursts = self.station.analyzer, self.station.bursts()
        six_db = self.scan.is_cispr and rbw in analyzer.six_db_bandwidths
        if not six_db:
            wider = (step for step in analyzer.bandwidths if step >= 0.8 * rbw)
            rbw = rbw if rbw in analyzer.bandwidths else next(wider, analyzer.bandwidths[-1])
        path = path or self.order.need.setup
        sweep = Sweep(*span, rbw, detector, POINTS * _SLOW_BIN, path, polarisation, six_db, video=self.habits.video)
        if self.order.change:
            seconds = _own_time(sweep)
            sweep = replace(sweep, seconds=seconds, count=min(math.ceil(self.order.change.settling / seconds), 200) + 1)
        elif self.habits.hurries:
            sweep = replace(sweep, seconds=max(_own_time(sweep), _QUICK_SWEEP), count=1)
        elif detector == "peak":
            dwell = max(DWELL, 1.1 * bursts[1]) if bursts else DWELL
            sweep = replace(sweep, seconds=min(max((span[1] - span[0]) / rbw, POINTS) * dwell, _LONGEST_SWEEP))
        return self._attenuated(sweep)

    def _attenuated(self, sweep: Sweep) -> Sweep:
        """As much attenuation as leaves the noise well under the limit, and never so little as to overload."""
        arriving, overload = self.highest_arriving(sweep.path), self.station.front(sweep).overload
        if self.habits.overdrives:
            return replace(sweep, attenuation=max(math.ceil(arriving - overload), 0))
        for mixer in (-20, -10, -5):
            sweep = replace(sweep, attenuation=max(5 * math.ceil((arriving - mixer) / 5), 0))
            if self._noise_margin(sweep) > 3:
                return sweep
        return self.amplified(sweep)

    def amplified(self, sweep: Sweep) -> Sweep:
        """With the analyser's preamplifier, if nothing that arrives would overload it."""
        return replace(sweep, preamplifier=self.highest_arriving(sweep.path) < -35)

    def highest_arriving(self, path: str) -> float:
        """In dBm at the analyser, from a first look about the carrier with a wide filter and much attenuation."""
        if path not in self.notes.arriving:
            at, self.notes.arriving[path] = self.order.state.frequency, _SILENCE
            if self.order.state.mode == "operating":
                bursts, rbw = self.station.bursts(), min(max(self.order.state.bandwidth, at / 100), 3e6)
                look = Sweep(0.95 * at, 1.05 * at, rbw, "peak", 101 * (bursts[1] if bursts else 0.01), path, points=101)
                looks = (replace(look, polarisation=each) for each in self.polarisations)
                screens = [self.station.take(replace(each, attenuation=20, count=1)) for each in looks]
                self.notes.arriving[path] = max(float(screen.levels.max()) for screen in screens)
                self.notes.carrier = max(self.notes.carrier, *(float(self._levels(s).max()) for s in screens))
        return self.notes.arriving[path]

    def _levels(self, screen: Screen) -> Array:
        """In the scan's unit. An e.r.p. is estimated as in free space, unless it was substituted."""
        if screen.sweep in self.notes.to_erp:
            return screen.levels + self.notes.to_erp[screen.sweep]
        path = self.station.paths[screen.sweep.path]
        levels = screen.levels + sum(correction.nearest(screen.sweep.x) for correction in path.corrections())
        if self._is_erp:
            return np.asarray(levels + _FIELD_TO_ERP + 20 * math.log10((path.distance or 10) / 10))
        return np.asarray(levels - _FREE_SPACE if (path.unit, self.scan.unit) == ("dBuV/m", "dBuA/m") else levels)

    def _margins(self, screen: Screen) -> Array:
        """From each point to the lowest limit within it; infinite where nothing is judged."""
        x, half = screen.sweep.x, screen.sweep.spacing / 2
        limits = np.full(len(x), np.inf)
        for piece in self.scan.pieces:
            inside = (x + half > piece.start) & (x - half < piece.stop)
            for side in (-half, half) if inside.any() else ():
                edges = np.clip(x[inside] + side, piece.start + 1e-3, piece.stop - 1e-3)
                limits[inside] = np.minimum(limits[inside], self.scan.limit.levels(edges))
        return np.asarray(limits + (self.scan.reference or 0.0) - self._levels(screen))

    def _noise(self, sweep: Sweep) -> Screen:
        """The top of the bench's noise."""
        samples = sweep.seconds / sweep.points * sweep.rbw * sweep.count
        over_mean = {"peak": 10 * math.log10(math.log(samples + 20) + 5), "quasi-peak": 6.5}.get(sweep.detector, 1.5)
        density = self.station.noise_density(sweep)
        return Screen(sweep, density + 10 * math.log10(sweep.rbw) + over_mean)

    def _noise_margin(self, sweep: Sweep) -> float:
        return float(self._margins(self._noise(sweep)).min())

    def _emissions(self, screen: Screen) -> list[tuple[Span, float]]:
        """The stretches that stand out of the noise near the limit, worst first, each with its top's frequency."""
        margins, x = self._margins(screen), screen.sweep.x
        near = np.flatnonzero((margins < _NEAR) & (screen.levels > self._noise(screen.sweep).levels + 1))
        runs = np.split(near, np.flatnonzero(np.diff(near) > 4) + 1) if len(near) else []
        runs.sort(key=lambda run: float(margins[run].min()))
        return [((x[run[0]], x[run[-1]]), x[run[np.argmin(margins[run])]]) for run in runs[:_MOST_EMISSIONS]]

    def _look(self, sweep: Sweep, zooms_left: int, expected: float = -math.inf) -> None:
        """Sweep, and then zoom on each emission until its points are close enough for a final.

        A zoom that lacks the level `expected` of it, in dBm at the analyser, is held for longer.
        """
        screen = self._without_overload(sweep)
        if screen.levels.max() < expected - _GONE and not (self.habits.hurries or self.order.change):
            screen = self._without_overload(replace(screen.sweep, count=LONGER_HOLD * sweep.count))
        self.notes.screens.append(screen)
        sweep = screen.sweep
        for (low, high), top in self._emissions(screen):
            if _fine_parts(sweep) == 1:
                self._finish(screen, (low, high), float(top))
            elif zooms_left:
                reach = max(2 * sweep.spacing, 4 * sweep.rbw)
                span = max(float(low) - reach, sweep.start), min(float(high) + reach, sweep.stop)
                zoom = self.settings_for(span, sweep.rbw, "peak", sweep.polarisation, self._path_for(span))
                shrinks = span[1] - span[0] < (sweep.stop - sweep.start) / 10
                is_alike = shrinks and zoom.path == sweep.path
                seen = float(screen.levels[np.argmin(np.abs(sweep.x - top))]) if is_alike else -math.inf
                for part in self._split(zoom, 1 if shrinks else min(_fine_parts(zoom), _MOST_PARTS), "peak"):
                    self._look(part, zooms_left - 1 if shrinks else 0, seen)

    def _without_overload(self, sweep: Sweep) -> Screen:
        """An emission may be stronger than the carrier, for which the attenuation was set."""
        screen = self.station.take(sweep)
        top = float(screen.levels.max())
        overloads = top - sweep.attenuation > self.station.front(sweep).overload - HEADROOM
        if self.habits.overdrives or not overloads or top <= self.highest_arriving(sweep.path) + 1:
            return screen
        self.notes.arriving[sweep.path] = top
        return self._without_overload(self._attenuated(replace(sweep, preamplifier=False)))

    def _path_for(self, span: Span) -> str:
        """Through the bench's high-pass filter, if it has one, from the second harmonic up."""
        passes = self.order.need.setup == "conducted" and span[0] > 1.8 * self.order.state.frequency
        careful = not (self.habits.overdrives or self.order.change)
        return FILTERED if passes and careful and FILTERED in self.station.paths else ""

    def detector_at(self, frequency: float) -> str:
        return "peak" if self._detector == "quasi-peak" and frequency > 1e9 else self._detector

    def sweep_finely(self, whole: Sweep) -> None:
        """In parts whose points are half a bandwidth apart, with these very settings."""
        edges = np.linspace(whole.start, whole.stop, min(_fine_parts(whole), _MOST_PARTS) + 1).tolist()
        self.keep(*(self.station.take(replace(whole, start=start, stop=stop)) for start, stop in pairwise(edges)))

    def _finish(self, screen: Screen, span: Span, top: float) -> None:
        """Read one emission with the clause's detector."""
        sweep, beside = screen.sweep, self._beside_the_carrier()
        detector = self.detector_at(top)
        if beside and beside[0] <= top <= beside[1] and detector == "rms":
            return
        polarisation = sweep.polarisation
        if self.habits.crosses_finals and polarisation:
            polarisation = POLARISATIONS[1 - POLARISATIONS.index(polarisation)]
        slow = self.settings_for((sweep.start, sweep.stop), sweep.rbw, detector, polarisation, sweep.path)
        is_line, checked = _is_one_line(screen, span, top), []
        if self._may_be_the_mixers(span):
            checked = self.until_steady(slow, top)
            slow = checked[-1].sweep
        typed = self._is_erp or (detector != sweep.detector and (detector != "rms" or self.habits.types_means))
        if typed:
            self.type_final(slow, top, float(screen.levels[np.argmin(np.abs(sweep.x - top))]))
        if checked and not (typed and is_line):
            self.keep(*checked)
        elif (detector != sweep.detector or self._is_erp) and not (typed and is_line):
            self.keep(self.station.take(slow))
            if self._is_erp:
                self.notes.to_erp[slow] = self.station.substitute(replace(slow, start=top, stop=top))

    def keep(self, *screens: Screen) -> None:
        taken = {screen.sweep for screen in self.notes.screens}
        self.notes.screens += [screen for screen in screens if screen.sweep not in taken]

    def _may_be_the_mixers(self, span: Span) -> bool:
        """Whether it lies on a harmonic, or beside a carrier whose amplitude is modulated."""
        state = self.order.state
        if self._on_site or state.mode != "operating" or self.habits.overdrives or self.order.change:
            return False
        reach = state.bandwidth + state.frequency * 1e-4
        modulated = any(not carrier.constant_envelope for carrier in self.order.need.facts.carriers)
        if modulated and span[0] - 3 * reach <= state.frequency <= span[1] + 3 * reach:
            return True
        return any(span[0] - n * reach <= n * state.frequency <= span[1] + n * reach for n in (2, 3))

    def until_steady(self, sweep: Sweep, top: float) -> list[Screen]:
        """Add attenuation for as long as the level falls. Gives the two sweeps that agree, or else the last."""
        near = np.abs(sweep.x - top) <= sweep.rbw
        screen = next((each for each in self.notes.screens if each.sweep == sweep), None) or self.station.take(sweep)
        while self._margins(screen)[near].min() < _NEAR:
            more = replace(screen.sweep, attenuation=screen.sweep.attenuation + 5)
            if more.attenuation > 70 or self._noise_margin(more) < 1:
                break
            again = self.station.take(more)
            if screen.levels[near].max() - again.levels[near].max() > 3 * 5:  # more than any product falls: it paused
                again = self.station.take(replace(more, count=LONGER_HOLD * more.count))
            if screen.levels[near].max() - again.levels[near].max() < 0.5:
                return [screen, again]
            screen = again
        return [screen]

    def type_final(self, like: Sweep, top: float, peak: float, *, with_peak: bool = False) -> None:
        """In zero span, for as long as it takes the peak that the sweep showed to come back."""
        at = top + self.habits.detunes * like.rbw
        spot = replace(like, start=at, stop=at, seconds=1.0 if self.habits.hurries else _WATCH, count=1, points=30)
        if not self.habits.hurries and self.station.take(replace(spot, detector="peak")).levels.max() < peak - 1:
            spot = replace(spot, seconds=_LONG_WATCH, points=900)
        for each in (spot, replace(spot, detector="peak")) if with_peak else (spot,):
            self.notes.finals.append(Final(each, float(self.station.take(each).levels.max())))
            if self._is_erp:
                self.notes.to_erp[each] = self.station.substitute(each)

    def _exclusion(self) -> tuple[Span, float] | None:
        """The span left out about the carrier, and the reference bandwidth there."""
        at = self.order.state.frequency
        excluded = next((span for span in self.scan.excluded if span[0] < at < span[1]), None)
        band = next((band for band in self.scan.bands if band.start < at < band.stop), None)
        return (excluded, band.rbw) if excluded and band and self.order.state.mode == "operating" else None

    def _room(self, excluded: Span) -> float:
        half = (excluded[1] - excluded[0]) / 2
        return max(half - self.order.state.bandwidth / 2, half / 4)

    def _beside_the_carrier(self) -> Span | None:
        """Where the reference filter sees the carrier itself, so that a narrower one is needed."""
        if (found := self._exclusion()) is None or self.scan.impulsive:
            return None
        excluded, rbw = found
        if _CLEARS * rbw <= self._room(excluded):
            return None
        return max(excluded[0] - 4 * rbw, self.scan.bands[0].start), excluded[1] + 4 * rbw

    def _look_at_the_carrier(self, polarisation: str) -> None:
        """A narrow sweep beside it; and one over it for a mask that leaves it out."""
        state, own = self.order.state, "rms" if self._detector == "rms" else "peak"
        if (beside := self._beside_the_carrier()) and (found := self._exclusion()):
            widest = min(found[1] / 10, self._room(found[0]) / _CLEARS)
            steps = self.station.analyzer.bandwidths
            whole = self.settings_for(
                beside, max((b for b in steps if b <= widest), default=steps[0]), own, polarisation
            )
            for screen in map(self.station.take, self._split(whole, min(_fine_parts(whole), _MOST_PARTS), own)):
                self.keep(screen)
                margins = self._margins(screen) - 10 * math.log10(found[1] / whole.rbw)  # were it as wide as noise
                top = float(screen.sweep.x[margins.argmin()])
                if self._margins(screen).min() < 0 and self._may_be_the_mixers((top, top)):
                    self.keep(*self.until_steady(screen.sweep, top))
                if self._is_erp and margins.min() < _NEAR:
                    self.notes.to_erp[screen.sweep] = self.station.substitute(replace(whole, start=top, stop=top))
        elif self.scan.centre is not None and not any(b.start < state.frequency < b.stop for b in self.scan.bands):
            below = [band.stop for band in self.scan.bands if band.stop <= state.frequency]
            above = [band.start for band in self.scan.bands if band.start >= state.frequency]
            if below and above:
                whole = self.settings_for((max(below), min(above)), self.scan.bands[0].rbw, "peak", polarisation)
                self.keep(*map(self.station.take, self._split(whole, 1, own if _fine_parts(whole) == 1 else "peak")))


def _is_one_line(screen: Screen, span: Span, top: float) -> bool:
    """Whether it has the filter's own shape. One final says nothing of the sides of pulses, or of a modulated one."""
    sweep = screen.sweep
    inside = (sweep.x >= span[0]) & (sweep.x <= span[1])
    away = np.maximum(np.abs(sweep.x[inside] - top) - sweep.spacing, 0.0) / sweep.rbw
    fall = (2 * _SKIRT if sweep.six_db else _SKIRT) * away**2
    levels = screen.levels[inside]
    return span[1] - span[0] < _LINE * sweep.rbw and bool((levels <= levels.max() - fall + _RIPPLE).all())


def _fine_parts(sweep: Sweep) -> int:
    """Into how many a sweep is split for its points to be half a bandwidth apart."""
    return max(math.ceil(2 * sweep.spacing / sweep.rbw - 1e-6), 1)


def _own_time(sweep: Sweep) -> float:
    """The sweep time that the analyser chooses: the quicker of a swept filter and an FFT."""
    span = sweep.stop - sweep.start
    return max(min(2.5 * span / sweep.rbw**2, 5e-5 * span / sweep.rbw + 4 / sweep.rbw), 0.01)
