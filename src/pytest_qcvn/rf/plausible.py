"""The range in which each kind of figure can lie. A value beyond it is a slip. The manual's table lists them."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pytest_qcvn.rf.filters import THERMAL_NOISE


@dataclass(frozen=True)
class Range:
    figure: str
    low: float
    high: float
    unit: str
    reason: str

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high


# A reading by its unit, a transducer's factor by its kind, and two figures of a site.
RANGES = {
    "dBm": Range("A power", THERMAL_NOISE, 110, "dBm", "From thermal noise in 1 Hz to 100 MW"),
    "dBuVemf": Range(
        "A receiver's input", -35, 160, "dBuVemf", "From thermal noise in its narrowest channel to beyond any generator"
    ),
    "dB": Range("A ratio", -180, 180, "dB", "More than the range of any generator"),
    "dBc": Range("A level relative to the carrier", -200, 60, "dBc", "More than the range of any analyser"),
    "antenna": Range("An antenna's factor", -6, 90, "dB/m", "The lowest is a dipole's at 30 MHz, -2.4 dB/m"),
    "loop": Range("A loop's factor", -62, 60, "dBS/m", "An active loop has about -32 dBS/m"),
    "gain": Range("An antenna's gain up to 1 GHz", -math.inf, 22, "dBi", "No measuring antenna is that large"),
    "distance": Range("A measuring distance above 30 MHz", 1, 100, "m", "Sites measure at 1 m to 30 m"),
}
