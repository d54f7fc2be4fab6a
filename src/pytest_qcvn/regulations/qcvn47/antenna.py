"""An antenna's gain against the angle from its main beam, as a pattern file gives it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytest_qcvn.api import Quantity, Span, Text, say, subtract
from pytest_qcvn.files.tables.columns import read_columns
from pytest_qcvn.rf.units import Array

_HEADINGS = Text(
    "head the columns `angle (deg)` and `gain (dBi)`, or `gain (dB)` for levels relative to the main beam",
    "hãy đặt tiêu đề cột là `angle (deg)` và `gain (dBi)`, hoặc `gain (dB)` cho mức tương đối so với búp chính",
)
_STEP = 0.05  # degrees, at which the line between two rows is held against a curved limit
_AGREES = 1.0  # dB between a pattern's peak and the declared gain


@dataclass(frozen=True, eq=False)
class Pattern:
    """One cut for each side of the main beam in each plane: rising angles from 0 to 180°, and dBi."""

    cuts: tuple[tuple[Array, Array], ...]

    def angles(self, start: float, stop: float) -> Array:
        """The angles at which to judge: those of the file's rows, and a fine grid between them."""
        own = np.concatenate([angles for angles, _ in self.cuts])
        grid = np.linspace(start, stop, round((stop - start) / _STEP) + 2)
        return np.asarray(np.union1d(grid, own[(own >= start) & (own <= stop)]))

    def gains(self, angles: Array) -> Array:
        """The highest of the cuts; minus infinity where none reaches."""
        return np.asarray(np.max([np.interp(angles, x, y, left=-np.inf, right=-np.inf) for x, y in self.cuts], axis=0))

    def missing(self, start: float, stop: float) -> list[Span]:
        return subtract((start, stop), [(float(angles[0]), float(angles[-1])) for angles, _ in self.cuts])

    def highest_beyond(self, angle: float) -> float | None:
        """The most gain at this angle or any greater one; None if the pattern does not cover them all."""
        return None if self.missing(angle, 180) else float(self.gains(self.angles(angle, 180)).max())

    @property
    def widest_step(self) -> float:
        return max(float(np.diff(angles).max()) for angles, _ in self.cuts)


def read_pattern(path: Path, main_gain: float) -> Pattern:
    """Angles from −180° to 360°, and a column of gains for each plane."""
    table = read_columns(path)
    first, *planes = table.columns
    if first.unit != "deg" or not planes or any(plane.unit not in ("dBi", "dB") for plane in planes):
        raise table.error(
            0,
            say(
                "its units are not stated, or are not those of a pattern",
                "không nêu đơn vị, hoặc đơn vị không phải của đồ thị bức xạ",
                remedy=_HEADINGS,
            ),
        )
    is_angle = (first.values >= -180) & (first.values <= 360)
    if not is_angle.all():
        raise table.error(
            int(np.argmin(is_angle)),
            say(
                "has no angle from -180 to 360 degrees",
                "không có góc nào từ -180 đến 360 độ",
                remedy=("correct it", "hãy sửa lại"),
            ),
        )
    signed = np.where(first.values > 180, first.values - 360, first.values)
    cuts = []
    for plane in planes:
        gains = plane.values + (main_gain if plane.unit == "dB" else 0.0)
        given = ~np.isnan(gains)
        too_high = given & (gains > main_gain + _AGREES)
        if too_high.any():
            row = int(np.argmax(too_high))
            raise table.error(
                row,
                say(
                    "gives {gain}, more than antenna_gain",
                    "cho {gain}, lớn hơn antenna_gain",
                    remedy=("check both, and {headings}", "hãy kiểm tra cả hai, và {headings}"),
                    gain=Quantity(gains[row], "dBi"),
                    headings=_HEADINGS,
                ),
            )
        on_axis = given & (signed == 0)
        if on_axis.any() and gains[given].max() < main_gain - _AGREES:
            message = say(
                "peaks at {gain}, less than antenna_gain",
                "có cực đại {gain}, nhỏ hơn antenna_gain",
                remedy=("check both, and {headings}", "hãy kiểm tra cả hai, và {headings}"),
                gain=Quantity(gains[given].max(), "dBi"),
                headings=_HEADINGS,
            )
            raise table.error(int(np.argmax(on_axis)), message)
        for side in (signed >= 0, (signed <= 0) | (signed == 180)):
            angles, place = np.unique(np.abs(signed[side & given]), return_inverse=True)
            highest = np.full(len(angles), -np.inf)
            np.maximum.at(highest, place, gains[side & given])
            # A side with nothing but its ends was not measured, and is no straight line between them.
            if len(angles) > 1 and ((angles > 0) & (angles < 180)).any():
                cuts.append((angles, highest))
    if not cuts:
        raise table.error(
            0,
            say(
                "holds too few angles",
                "có quá ít góc",
                remedy=(
                    "give the gain from the main beam to 180 degrees",
                    "hãy ghi độ tăng ích từ búp chính tới 180 độ",
                ),
            ),
        )
    return Pattern(tuple(cuts))
