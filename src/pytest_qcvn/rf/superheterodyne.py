"""The frequencies at which a superheterodyne receiver may respond."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Conversion:
    intermediate: float
    above: bool  # the oscillator lies above the signal that it converts

    def oscillator(self, signal: float) -> float:
        return signal + self.intermediate if self.above else signal - self.intermediate


def responses(tuned: float, conversions: Sequence[Conversion], low: float, high: float) -> list[float]:
    """Images and intermediate frequencies of every mixer, the first one's half-IF response, and its harmonics'.

    Also half and a third of the channel, whose harmonics the first stage may make.
    """
    first = conversions[0]
    oscillator = first.oscillator(tuned)
    found = {oscillator + side * first.intermediate / 2 for side in (1, -1)}
    found |= {tuned / 2, tuned / 3}
    for harmonic in range(1, int(high / oscillator) + 2):
        found |= {harmonic * oscillator + side * first.intermediate for side in (1, -1)}
    for conversion in conversions:
        between = conversion.intermediate
        found |= {
            between,
            between / 2,
            tuned + 2 * between,
            tuned - 2 * between,
            tuned + between / 2,
            tuned - between / 2,
        }
    return sorted({round(frequency) * 1.0 for frequency in found if low <= frequency <= high})
