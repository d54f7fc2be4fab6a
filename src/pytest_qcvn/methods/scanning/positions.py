"""Finding the position in which an emission is highest: azimuth, height and polarisation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import MAST, TURNTABLE, Polarisation
from pytest_qcvn.rf.errors import Inconclusive


@dataclass(frozen=True)
class Position:
    azimuth: float | None = None
    height: float | None = None
    polarisation: Polarisation | None = None

    def settings(self) -> dict[str, str]:
        shown = {"azimuth": "{:g}°", "height": "{:g} m", "polarisation": "{}"}
        return {name: form.format(value) for name, form in shown.items() if (value := getattr(self, name)) is not None}


@dataclass(frozen=True)
class Site:
    """The positions that a method searches. With none, the signal comes by cable."""

    azimuth_step: float | None = None
    heights: tuple[float, float] | None = None  # lowest and highest
    polarisations: tuple[Polarisation, ...] = ()


CABLE = Site()
OPEN_SITE = Site(15.0, (1.0, 4.0), ("horizontal", "vertical"))
_FINE_AZIMUTH, _FINE_HEIGHT = 3.0, 0.25


class Positioners:
    def __init__(self, bench: Bench, site: Site) -> None:
        self.bench, self.site = bench, site
        self.at = Position()

    def move(self, to: Position) -> None:
        if to.polarisation is not None and to.polarisation != self.at.polarisation:
            self.bench.use(MAST).polarise(to.polarisation)
        if to.height is not None and to.height != self.at.height:
            self.bench.use(MAST).lift(to.height)
        if to.azimuth is not None and to.azimuth != self.at.azimuth:
            self.bench.use(TURNTABLE).turn(to.azimuth)
        self.at = to

    def coarse(self) -> list[Position]:
        """A grid that no emission escapes, with the table turning back and forth to save its time."""
        site = self.site
        azimuths: list[float | None] = [*np.arange(0, 360, site.azimuth_step).tolist()] if site.azimuth_step else [None]
        heights = [site.heights[0], sum(site.heights) / 2] if site.heights else [None]
        grid = []
        for polarisation in site.polarisations or [None]:
            for height in dict.fromkeys(heights):
                grid += [Position(azimuth, height, polarisation) for azimuth in azimuths]
                azimuths.reverse()
        return grid

    def maximise(self, level: Callable[[], float], starts: Sequence[Position]) -> Position:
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
                best = best_of([replace(best, height=h) for h in np.arange(low, high + 0.01, _FINE_HEIGHT).tolist()])
            if self.site.azimuth_step and best.azimuth is not None:
                reach = int(self.site.azimuth_step * 0.6 / _FINE_AZIMUTH)
                turns = [(best.azimuth + n * _FINE_AZIMUTH) % 360 for n in range(-reach, reach + 1)]
                best_of([replace(best, azimuth=azimuth) for azimuth in turns])
        self.move(max(levels, key=levels.__getitem__))
        return self.at


def in_any_position(positioners: Positioners, attempt: Callable[[], object]) -> Position:
    """The first of a few positions in which a signal is found: the first may be in a null of its pattern."""
    *others, last = positioners.coarse()[::6]
    for position in others:
        positioners.move(position)
        try:
            attempt()
        except InstrumentError:
            raise
        except Inconclusive:
            continue
        return position
    positioners.move(last)
    attempt()
    return last
