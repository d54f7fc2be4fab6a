"""The lobes of a radiated emission, in height and in azimuth, and the passes that cannot miss them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.floors import Mask
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.tolerances import CROSS_POLARISED, FROM_BEHIND
from pytest_qcvn.rf.units import SPEED_OF_LIGHT, Array

Pose = tuple[float | None, float | None, bool | None]  # azimuth, height, and whether the antenna is vertical

USUAL_SIZE = 1.0  # metres, of equipment with its cables
_SOURCES = (0.8, 2.0)  # metres above the ground: from the table's top to that of a rack
_NARROWEST, _WIDEST = 10.0, 120.0  # degrees, between a lobe's 3 dB points
_APERTURE = 51.0  # degrees: the beamwidth of an aperture one wavelength across
_HEIGHT_STEP, _BROAD = 0.1, 0.85  # metres: between the heights tried, and from a broad lobe's top to 1 dB under it
_SHIFTS = (0, 1 / 2, 1 / 4, 3 / 4, 1 / 8, 5 / 8, 3 / 8, 7 / 8)  # of a step: each pass looks between the earlier ones
_EMISSIONS, _COVERED = 3000, 99.7  # tried, and the per cent of them that a tour's loss holds for


@dataclass(frozen=True)
class Tour:
    passes: tuple[tuple[float, float], ...]  # each one's height, and its first azimuth
    loss: float  # dB by which the best of its positions may lie under an emission's maximum


def beamwidth(frequency: Array | float, size: float) -> Array:
    return np.asarray(np.clip(_APERTURE * SPEED_OF_LIGHT / frequency / size, _NARROWEST, _WIDEST))


def _field(frequency: Array, distance: float, source: Array, height: Array, sign: Array) -> Array:
    """Of the direct ray and the one from a perfect ground, in dB from free space. A horizontal wave is inverted."""
    direct, reflected = np.hypot(distance, height - source), np.hypot(distance, height + source)
    lag = np.exp(-2j * np.pi * frequency * (reflected - direct) / SPEED_OF_LIGHT)
    return np.asarray(20 * np.log10(np.abs(distance / direct + sign * lag * distance / reflected) + 1e-3))


def below_free_space(frequency: float, distance: float, heights: Span) -> float:
    """The most dB that a ground plane takes from an emission at the mast's best height."""
    mast = np.linspace(*heights, 31)
    field = _field(np.array(frequency), distance, np.array(_SOURCES[0]), mast, np.array(-1.0))
    return max(-float(field.max()), 0.0)


def height_step(frequency: float, distance: float) -> float:
    """A third of the least distance between two lobes, within what a mast is worth moving."""
    between = SPEED_OF_LIGHT / frequency * math.hypot(distance, _SOURCES[1]) / (2 * _SOURCES[1])
    return round(min(max(between / 3, _HEIGHT_STEP), 0.25), 2)


@dataclass(frozen=True, eq=False)
class _Emissions:
    """Spread evenly over frequency, source height, polarisation and azimuth."""

    mast: Array  # the heights that are tried
    in_height: Array  # dB that each of those loses of each emission
    width: Array  # degrees, of each one's lobe
    azimuth: Array  # as a share of a turn
    is_vertical: Mask


@lru_cache(maxsize=64)
def _emissions(span: Span, distance: float, size: float, heights: Span, count: int) -> _Emissions:
    spread = np.outer(np.sqrt([2.0, 3.0, 5.0, 7.0]), np.arange(1, count + 1)) % 1
    frequency = span[0] + (span[1] - span[0]) * spread[0] ** 2
    source = _SOURCES[0] + (_SOURCES[1] - _SOURCES[0]) * spread[1]
    mast = np.round(np.arange(heights[0], heights[1] + _HEIGHT_STEP / 2, _HEIGHT_STEP), 2)
    field = _field(frequency, distance, source, mast[:, None], np.where(spread[2] < 0.5, -1.0, 1.0))
    in_height = field.max(axis=0) - field
    # Over absorbers, as every fourth emission is, there is one broad lobe at any height.
    in_height[:, ::4] = np.minimum(((mast[:, None] - mast[np.arange(0, count, 4) % len(mast)]) / _BROAD) ** 2, 9)
    return _Emissions(mast, in_height, beamwidth(frequency, size), spread[3], spread[2] >= 0.5)


@lru_cache(maxsize=64)
def losses(span: Span, distance: float, size: float, heights: Span | None, poses: tuple[Pose, ...]) -> Array:
    """The dB that each position, in rows, loses of each of many emissions. What a site does not move loses nothing."""
    made = _emissions(span, distance, size, heights or (1.0, 1.0), _EMISSIONS // 5)
    azimuth, height, is_vertical = np.array(poses, dtype=float).T[:, :, None]  # None is NaN
    turned = np.abs((azimuth - 360 * made.azimuth + 180) % 360 - 180)
    lost = np.nan_to_num(np.minimum(12 * (turned / made.width) ** 2, FROM_BEHIND))
    lost += CROSS_POLARISED * (np.abs(is_vertical - made.is_vertical) == 1)
    if heights:
        lost += made.in_height[np.abs(height - made.mast).argmin(axis=1)]
    return np.asarray(lost, dtype=np.float32)


@lru_cache(maxsize=64)
def tour(span: Span, distance: float, size: float, heights: Span, step: float, most_loss: float) -> Tour:
    """The fewest turns of the table, each at its own height, that lose at most so many dB of any emission.

    Each pass is put at the height that helps the worst emissions most. No step means that the table does not turn.
    """
    made = _emissions(span, distance, size, heights, _EMISSIONS)
    best, passes, loss = np.full(_EMISSIONS, np.inf), list[tuple[float, float]](), math.inf
    for shift in _SHIFTS:
        turned = np.abs((made.azimuth - shift + 0.5) % 1 - 0.5) * step
        with_each = np.minimum(best, made.in_height + 12 * (turned / made.width) ** 2)
        chosen = int(np.argmin(np.mean(with_each**4, axis=1)))
        best, loss = with_each[chosen], float(np.percentile(with_each[chosen], _COVERED))
        passes.append((float(made.mast[chosen]), shift * step))
        if loss <= most_loss and len(passes) > 1:
            break
    return Tour(tuple(sorted(passes)), loss)
