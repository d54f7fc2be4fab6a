"""The periods about a transmitter's switching in which its frequency is limited."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.units import Array

POWER, FREQUENCY_ERROR = "power", "frequency_error"  # the series of a transient's waveform


@dataclass(frozen=True)
class Period:
    name: str
    start: float  # seconds from the switching instant
    stop: float
    limit: Limit


@dataclass(frozen=True)
class Switching:
    id: str
    rising: bool
    threshold: float  # dBm, whose crossing is the switching instant
    periods: tuple[Period, ...]


def switching_instant(times: Array, power: Array, switching: Switching) -> float | None:
    """The first instant above the threshold when switching on, and the last when switching off."""
    on = np.flatnonzero(power > switching.threshold)
    if not len(on) or (on[0] == 0 if switching.rising else on[-1] == len(times) - 1):
        return None
    return float(times[on[0] if switching.rising else on[-1]])
