"""The wanted signal of a receiver test, and what counts as receiving it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Reception:
    frequency: float
    criterion: Literal["sinad", "bit-errors", "messages", "declared"]
    threshold: float  # the least SINAD in dB, the most errors for each bit, or the least share of messages
    above_sensitivity: float  # dB, of the wanted signal beside an unwanted one
    # Of a 1 kHz tone. With neither, the generator's carrier is modulated outside it.
    am_depth: float = 0.0
    fm_deviation: float = 0.0
    bandwidth: float = 10e3  # of the receiver
