"""Whether any sweep showed the planted emission. It watches the simulator, so a sweep that was thrown away counts."""

from __future__ import annotations

import contextlib
import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from unittest import mock

import numpy as np

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim import detection
from pytest_qcvn.sim.instruments.physics import FrontEnd
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.signals import Component
from validation.world import Emission

_STANDS_OUT = 6.0  # dB over what the same sweep shows without it


@dataclass
class Lookout:
    emission: Emission | None
    seen: bool = False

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
        ) -> Array:
            others = [c for c in components if not (c.gates and abs(c.frequency - emission.frequency) < 1.0)]
            in_span = settings.start - emission.reach <= emission.frequency <= settings.stop + emission.reach
            if self.seen or not in_span or len(others) == len(components):
                return trace(components, settings, front, starts, chance)
            without = trace(others, settings, front, starts, copy.deepcopy(chance))
            levels = trace(components, settings, front, starts, chance)
            self.seen = bool((levels - without).max() >= _STANDS_OUT)
            return levels

        with mock.patch.object(detection, "trace", watched):
            yield
