"""Frequency-dependent corrections, which are never extrapolated."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.glossary import part_name
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import Array, hz

PartKind = Literal["attenuator", "coupler", "cable", "filter", "amplifier", "antenna", "loop", "probe"]
PART_KINDS: tuple[PartKind, ...] = get_args(PartKind)
# Besides a part of the path: a change of unit, an e.r.p. estimated from a field, its substitution, or anything else.
CorrectionKind = Literal[PartKind, "unit", "estimate", "substitution", ""]


@dataclass(frozen=True)
class Gap:
    """Between two rows of a table, where no value may be interpolated. The two rows themselves hold."""

    start: float
    stop: float
    reason: Text


@dataclass(frozen=True)
class Correction:
    """Decibels to add to a raw reading: a loss or an antenna factor; a gain is negative.

    With no frequencies, its one value holds everywhere.
    """

    name: str
    values: tuple[float, ...]
    frequencies: tuple[float, ...] = ()
    kind: CorrectionKind = ""
    gaps: tuple[Gap, ...] = ()  # by rising start

    def covers(self, start: float, stop: float) -> bool:
        within = not self.frequencies or (self.frequencies[0] <= start and stop <= self.frequencies[-1])
        return within and not self._gaps_in(start, stop)

    def _gaps_in(self, start: float, stop: float) -> list[Gap]:
        return [gap for gap in self.gaps if gap.start < stop and start < gap.stop]

    def covered(self, start: float, stop: float) -> list[tuple[float, float]]:
        """The parts of a span that it covers, in rising order."""
        if self.frequencies:
            start, stop = max(start, self.frequencies[0]), min(stop, self.frequencies[-1])
        parts = []
        for gap in self._gaps_in(start, stop):
            parts.append((start, gap.start))
            start = max(start, gap.stop)
        return [(low, high) for low, high in (*parts, (start, stop)) if low <= high]

    def nearest(self, x: Array) -> Array:
        """Interpolated, with the end values held: for estimates, never for a result."""
        if not self.frequencies:
            return np.full(x.shape, self.values[0])
        return np.interp(x, self.frequencies, self.values)

    def over(self, x: Array) -> Array:
        """The correction at each ascending frequency."""
        if not self.covers(float(x[0]), float(x[-1])):
            raise self.shortfall(float(x[0]), float(x[-1]))
        return self.nearest(x)

    def at(self, frequency: float) -> float:
        return float(self.over(np.array([frequency]))[0])

    def shortfall(self, start: float, stop: float) -> Inconclusive:
        """Why it does not cover this span."""
        if gaps := self._gaps_in(start, stop):
            return Inconclusive(join(gap.reason for gap in gaps[:3]))
        return Inconclusive(
            say(
                "the correction table of {name} covers {low} to {high}, not {needed}",
                "bảng hiệu chỉnh của {name} chỉ có từ {low} đến {high}, không có {needed}",
                remedy=("extend the table", "hãy bổ sung bảng"),
                name=part_name(self.name),
                low=hz(self.frequencies[0]),
                high=hz(self.frequencies[-1]),
                needed=hz(start if start < self.frequencies[0] else stop),
            )
        )


def covered_by_all(corrections: Iterable[Correction], start: float, stop: float) -> list[tuple[float, float]]:
    """The parts of a span that every correction covers, in rising order."""
    parts = [(start, stop)] if start <= stop else []
    for correction in corrections:
        parts = [covered for part in parts for covered in correction.covered(*part)]
    return parts


def constant(name: str, decibels: float, kind: CorrectionKind = "") -> Correction:
    return Correction(name, (decibels,), kind=kind)


def to_magnetic_field(wave_impedance: float) -> Correction:
    """For a receiver that is scaled in dBµV/m, although its antenna is a loop."""
    return constant("dBµV/m to dBµA/m", -wave_impedance, "unit")
