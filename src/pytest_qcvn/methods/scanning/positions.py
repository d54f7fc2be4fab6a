"""Finding the position in which an emission is highest: azimuth, height and polarisation."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import MAST, TURNTABLE, MovingTurntable
from pytest_qcvn.methods.analyzer.carrier_search import NoCarrier
from pytest_qcvn.methods.scanning import lobes
from pytest_qcvn.rf.acquisition import Polarisation
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.units import Array


@dataclass(frozen=True)
class Position:
    azimuth: float | None = None
    height: float | None = None
    polarisation: Polarisation | None = None

    def settings(self) -> dict[str, str]:
        shown = {"azimuth": "{:g}°", "height": "{:g} m", "polarisation": "{}"}
        return {name: form.format(value) for name, form in shown.items() if (value := getattr(self, name)) is not None}

    def noted_in(self, trace: Trace) -> Trace:
        taken = replace(trace.acquisition, azimuth=self.azimuth, height=self.height, polarisation=self.polarisation)
        return replace(trace, settings={**trace.settings, **self.settings()}, acquisition=taken)


@dataclass(frozen=True)
class Site:
    """The positions that a method searches. With none, the signal comes by cable."""

    azimuth_step: float | None = None
    heights: tuple[float, float] | None = None  # lowest and highest
    polarisations: tuple[Polarisation, ...] = ()


CABLE = Site()
OPEN_SITE = Site(15.0, (1.0, 4.0), ("horizontal", "vertical"))  # the heights are those that the texts ask for
_FINE_AZIMUTH, _RISES = 3.0, 0.1  # degrees, a third of the narrowest lobe; and the least dB worth turning on for
_MOST_LOSS, _LEAST_LOSS = 15.0, 5.0  # dB that a tour may lose of an emission, where the noise leaves room and where not
_NEAREST = 3.0  # metres, where a path states no distance
_USUAL_SPAN = (30e6, 1e9)  # hertz, for which a tour is planned until a scan names its own


class Positioners:
    def __init__(self, bench: Bench, site: Site, distance: float | None = None) -> None:
        self.bench, self.site = bench, site
        self.at = Position()
        path = bench.spec.paths.get(bench.setup)
        self.distance = distance or (path and path.distance) or _NEAREST
        self._span, self._most_loss = _USUAL_SPAN, _MOST_LOSS
        self._poses: tuple[lobes.Pose, ...] = ()
        self._step_takes = 0.0  # seconds, once the table has been timed

    def plan(self, span: Span, room: float = _MOST_LOSS) -> None:
        """Suit the tour to these frequencies, and to the dB that it may lose without losing an emission in noise."""
        self._span, self._most_loss = span, float(math.floor(min(max(room, _LEAST_LOSS), _MOST_LOSS)))
        self._poses = ()

    def _tour(self, heights: Span) -> lobes.Tour:
        size = self.bench.spec.eut_size or lobes.USUAL_SIZE
        return lobes.tour(self._span, self.distance, size, heights, self.site.azimuth_step or 0.0, self._most_loss)

    @property
    def loss(self) -> float:
        """The dB by which an emission's maximum may lie over the best of the coarse positions."""
        if self.site.heights:
            return self._tour(self.site.heights).loss
        width = float(lobes.beamwidth(self._span[1], self.bench.spec.eut_size or lobes.USUAL_SIZE))
        return 3 * ((self.site.azimuth_step or 0.0) / width) ** 2

    def losses(self, span: Span) -> Array:
        """The dB that each position of the tour, in rows, loses of each of many emissions in this span."""
        if not self._poses:
            self._poses = tuple(
                (at.azimuth, at.height, at.polarisation and at.polarisation == "vertical") for at in self.coarse()
            )
        size = self.bench.spec.eut_size or lobes.USUAL_SIZE
        return lobes.losses(span, self.distance, size, self.site.heights, self._poses)

    def below_free_space(self, frequency: float) -> float:
        return lobes.below_free_space(frequency, self.distance, self.site.heights) if self.site.heights else 0.0

    def move(self, to: Position) -> None:
        if to.polarisation is not None and to.polarisation != self.at.polarisation:
            self.bench.use(MAST).polarise(to.polarisation)
        if to.height is not None and to.height != self.at.height:
            self.bench.use(MAST).lift(to.height)
        if to.azimuth is not None and to.azimuth != self.at.azimuth:
            self.bench.use(TURNTABLE).turn(to.azimuth)
        self.at = to

    def step(self, to: Position, meanwhile: Callable[[float], None]) -> None:
        """Move; and where only the table turns, by one step, do something for as many seconds as that takes."""
        table = self.bench.use(TURNTABLE) if to.azimuth is not None and self.at.azimuth is not None else None
        turned = abs((to.azimuth or 0.0) - (self.at.azimuth or 0.0))
        is_a_step = replace(to, azimuth=self.at.azimuth) == self.at and 0 < turned < 2 * (self.site.azimuth_step or 0.0)
        if not (is_a_step and isinstance(table, MovingTurntable) and to.azimuth is not None):
            return self.move(to)
        if not self._step_takes:
            began = sum(self.bench.clock.spent().values())
            self.move(to)
            self._step_takes = sum(self.bench.clock.spent().values()) - began
            return None
        table.start_turn(to.azimuth)
        try:
            meanwhile(round(self._step_takes, 2))
        except BaseException:  # also on Ctrl-C: nothing is left moving
            table.stop()
            self.at = replace(self.at, azimuth=None)
            raise
        table.finish_turn(to.azimuth)
        self.at = to

    def coarse(self) -> list[Position]:
        """The tour: whole turns of the table, each at its own height, back and forth to save time."""
        site, grid = self.site, list[Position]()
        passes: list[tuple[float | None, float]] = [*self._tour(site.heights).passes] if site.heights else [(None, 0)]
        for number, polarisation in enumerate(site.polarisations or [None]):
            for height, first in passes[:: -1 if number % 2 else 1]:
                turn = np.round(np.arange(first, 360, site.azimuth_step)).tolist() if site.azimuth_step else [None]
                backwards = bool(grid) and (grid[-1].azimuth or 0) > 180
                grid += [Position(azimuth, height, polarisation) for azimuth in turn[:: -1 if backwards else 1]]
        return grid

    def maximise(self, level: Callable[[], float], starts: Sequence[Position], frequency: float) -> Position:
        """From each start, search the heights and then the azimuths nearby; end in the best position."""
        if starts[0] == Position():
            return self.at
        levels: dict[Position, float] = {}

        def best_of(positions: Sequence[Position]) -> Position:
            for position in positions:
                if position not in levels:
                    self.move(position)
                    levels[position] = level()
            return max(positions, key=levels.__getitem__)

        for best in starts:
            if not self.site.heights and not self.site.azimuth_step:
                best_of([best])
            if self.site.heights:
                low, high = self.site.heights
                step = lobes.height_step(frequency, self.distance)
                heights = np.linspace(low, high, math.ceil((high - low) / step) + 1).round(2).tolist()
                best = best_of([replace(best, height=height) for height in heights])
                for nearer in (step / 2, step / 4):
                    around = np.clip((best.height or low) + np.array([0, -nearer, nearer]), low, high)
                    best = best_of([replace(best, height=height) for height in around.round(2).tolist()])
            if self.site.azimuth_step and best.azimuth is not None:
                reach = max(int(self.site.azimuth_step * 0.6 / _FINE_AZIMUTH), 1)
                for _ in range(round(180 / (reach * _FINE_AZIMUTH))):  # on, for as long as the level rises
                    middle = best.azimuth or 0.0
                    turns = [(middle + n * _FINE_AZIMUTH) % 360 for n in range(-reach, reach + 1)]
                    before, best = levels[best_of([best])], best_of([replace(best, azimuth=turn) for turn in turns])
                    if best.azimuth not in (turns[0], turns[-1]) or levels[best] < before + _RISES:
                        break
        self.move(max(levels, key=levels.__getitem__))
        return self.at


def in_any_position(positioners: Positioners, attempt: Callable[[], object]) -> Position:
    """The first of a few positions in which a signal is found: the first may be in a null of its pattern."""
    *others, last = positioners.coarse()[::6]
    for position in others:
        positioners.move(position)
        try:
            attempt()
        except NoCarrier:
            continue
        return position
    positioners.move(last)
    attempt()
    return last
