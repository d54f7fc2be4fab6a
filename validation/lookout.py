"""Whether a scan showed the planted emission. It watches the simulator, so a sweep that was thrown away counts."""

from __future__ import annotations

import contextlib
import copy
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from unittest import mock

import numpy as np

from pytest_qcvn.methods.scanning.scanner import Scanner
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim import detection
from pytest_qcvn.sim.instruments.physics import FrontEnd
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.signals import Component
from validation.world import Emission

_STANDS_OUT = 6.0  # dB over what the same sweep shows without it


@dataclass
class Lookout:
    """A sweep may show less than its strength: in the weaker polarisation, or by catching only a pulse's edge."""

    emission: Emission | None
    within: float = math.inf  # dB of its strength, for a sweep to count
    polarisation: Callable[[], str] | None = None  # of the sweep that is being taken; None where positions vary too
    _strengths: dict[str, float] = field(default_factory=dict)  # by polarisation
    _shortfalls: dict[str, float] = field(default_factory=dict)  # the least, in dB under its strength there

    @property
    def seen(self) -> bool:
        strongest = max(self._strengths.values(), default=0.0)
        return any(strongest - self._strengths[each] + short <= self.within for each, short in self._shortfalls.items())

    def missed_for_time(self, sure_of: float) -> bool:
        """Whether no sweep showed it, and it recurs more slowly than the period that the scan is sure of."""
        period = self.emission.period if self.emission else None
        return period is not None and not self.seen and period > sure_of

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        emission, trace = self.emission, detection.trace
        if emission is None or emission.period is None:
            yield
            return

        def watched(
            components: Sequence[Component],
            settings: Settings,
            front: FrontEnd,
            starts: Array,
            chance: np.random.Generator,
            path_noise: Array | float = 0.0,
        ) -> Array:
            planted = [c for c in components if c.gates and abs(c.frequency - emission.frequency) < 1.0]
            in_span = settings.start - emission.reach <= emission.frequency <= settings.stop + emission.reach
            if not (in_span and planted):
                return trace(components, settings, front, starts, chance, path_noise)
            place = self.polarisation() if self.polarisation else f"{planted[0].level:.0f}"
            self._strengths.setdefault(place, planted[0].level)
            if self._shortfalls.get(place, math.inf) <= 0:
                return trace(components, settings, front, starts, chance, path_noise)
            others = [c for c in components if all(c is not each for each in planted)]
            without = trace(others, settings, front, starts, copy.deepcopy(chance), path_noise)
            levels = trace(components, settings, front, starts, chance, path_noise)
            if (shown := levels[levels - without >= _STANDS_OUT]).size:
                short = _whole(planted[0], settings.rbw) - float(shown.max())
                self._shortfalls[place] = min(short, self._shortfalls.get(place, math.inf))
            return levels

        scan, scans = Scanner.scan, itertools.count()

        def from_the_first_scan(scanner: Scanner) -> None:
            if not next(scans):  # a search for the carrier is no evidence of other emissions
                self._shortfalls.clear()
            scan(scanner)

        with mock.patch.object(detection, "trace", watched), mock.patch.object(Scanner, "scan", from_the_first_scan):
            yield


def _whole(component: Component, rbw: float) -> float:
    """About what a filter shows of a whole pulse. One that is shorter than its response never fills it."""
    return component.level + 20 * math.log10(min(1.0, *(gate.duration * rbw for gate in component.gates)))
