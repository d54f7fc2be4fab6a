"""A slip, and the rule for which slips leave no trace.

A slip leaves a trace if a file or the sheet states the wrong setting, or lacks a span or a polarisation; if a unit or a
figure becomes impossible, such as noise under thermal noise; or if it moves a level that is known twice, as a carrier
is by its declaration, by more than the figures below. Any other slip leaves none, and is counted apart.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from validation.sheets.sheet import Sheet
from validation.sheets.technician import Habits

POWER_KNOWN_TO, FIELD_KNOWN_TO = 6.0, 15.0  # dB: a maker's tolerance, and for a field the site's uncertainty too
UNDER_THERMAL = -177.0  # dBm/Hz: 3 dB under thermal noise
_POWERS = ("mean-power", "peak-sync", "peak-envelope-power", "pulse-power")
_FIELDS = ("h-field", "loop-current", "erp")


@dataclass(frozen=True)
class Slip:
    what: str
    make: Callable[[Sheet], object] = lambda sheet: None
    traceless: bool = False
    habits: Habits | None = None  # with which the scans are taken again


def known_to(observation: str) -> float:
    """The dB by which this reading must be wrong for the declaration to contradict it."""
    kind = observation.removeprefix("burst/").partition("/")[0]
    return POWER_KNOWN_TO if kind in _POWERS else FIELD_KNOWN_TO if kind in _FIELDS else float("inf")
