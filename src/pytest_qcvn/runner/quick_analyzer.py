"""The analyser of a plan: a simulated model's figures and speed, without its commands."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pytest_qcvn.instruments.analyzer_tables import SweepLimits
from pytest_qcvn.instruments.roles import Capabilities, Sweep, Swept
from pytest_qcvn.methods.analyzer.segmented_sweep import acquire, segments_for
from pytest_qcvn.sim.instruments.analyzer import Analyzer
from pytest_qcvn.sim.passage import Settings


class QuickAnalyzer:
    """Computes a peak sweep's segments and holds at once, so that a plan costs the same CPU on every model.

    The clock moves as if each had been commanded. Everything else goes to the model's own driver.
    """

    def __init__(self, driver: Any, model: Analyzer) -> None:
        self._driver, self._model = driver, model

    def __getattr__(self, name: str) -> Any:
        return getattr(self._driver, name)

    @cached_property
    def _can(self) -> SweepLimits:
        examine = getattr(self._driver, "examine", None)
        self._driver.take_over()  # which clears what its last user left
        return SweepLimits.of(examine() if examine else self._driver.capabilities)

    def examine(self) -> Capabilities:
        return replace(self._can, joins_segments=True)

    def sweep(self, sweep: Sweep) -> Swept:
        if sweep.detector != "peak":
            return acquire(self._driver.sweep, self._can, sweep)
        span, commands = sweep.stop - sweep.start, self._driver.commands
        segments, points = segments_for(sweep, self._can), self._can.points_at_least(sweep.points)
        quickest = segments * self._model.quickest(span / segments, sweep.rbw, points // segments)
        time = max(sweep.time or 0.0, quickest)
        settings = Settings(
            sweep.start, sweep.stop, points, sweep.rbw, sweep.cispr, "peak", sweep.attenuation, time, sweep.count
        )
        acquired = self._model.acquire_at_once(settings, segments * (1 if "count" in commands else sweep.count))
        x = np.linspace(sweep.start, sweep.stop, points) if span else np.linspace(0.0, time, points)
        overloaded = acquired.overloaded if "overload" in commands else None
        return Swept(x, acquired.levels, sweep.rbw, overloaded, time=time)
