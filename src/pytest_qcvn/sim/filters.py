"""A steady signal through a Gaussian resolution filter, bin by bin."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.signals import Shape

REACH = 4.0  # bandwidths; a Gaussian filter is 190 dB down there
IMPULSE_BANDWIDTH = math.sqrt(2) * NOISE_BANDWIDTH  # over the 3 dB bandwidth
LINE = Shape(np.zeros(1), np.ones(1))
_FINE = 24  # grid points in one bandwidth
_TAIL_AT = np.linspace(0, 10, 1001)  # bandwidths
_LOG_TAIL = np.log([math.erfc(2 * math.sqrt(math.log(2)) * x) / 2 for x in _TAIL_AT])


def gain(offset: Array, width: float) -> Array:
    """In power. `width` is the 3 dB bandwidth."""
    return np.asarray(np.exp(-4 * math.log(2) * np.minimum((offset / width) ** 2, 100)))


@lru_cache(maxsize=512)
def response(
    shape: Shape, centre: float, start: float, stop: float, points: int, width: float, peak: bool
) -> tuple[int, Array]:
    """The first bin that a signal of unit power reaches, and its mean or peak power in that bin and the next."""
    spacing = (stop - start) / (points - 1)
    low = max(centre + shape.offsets[0] - REACH * width, start - spacing / 2)
    high = min(centre + shape.offsets[-1] + REACH * width, stop + spacing / 2)
    if low > high:
        return 0, np.zeros(0)
    if not spacing:
        grid, power = _filtered(shape, start - centre, start - centre, width)
        return 0, np.full(points, float((power * _beats(shape, grid, width) if peak else power).max()))
    first = max(math.floor((low - start) / spacing + 0.5), 0)
    last = min(math.floor((high - start) / spacing + 0.5), points - 1)
    edges = start - centre + (np.arange(first, last + 2) - 0.5) * spacing
    grid, power = _filtered(shape, low - centre, high - centre, width)
    if peak:
        power = power * _beats(shape, grid, width)
    log_power = np.log(np.maximum(power, 1e-300))

    def at(x: Array) -> Array:
        return np.exp(np.interp(x, grid, log_power, left=-690, right=-690))

    if peak:
        inside = np.clip(np.searchsorted(edges, grid) - 1, 0, len(edges) - 2)
        valid = (grid >= edges[0]) & (grid <= edges[-1])
        out = np.maximum(at(edges[:-1]), at(edges[1:]))
        np.maximum.at(out, inside[valid], power[valid])
    elif spacing <= width / 2:  # Simpson's rule over each bin
        out = (at(edges[:-1]) + 4 * at(edges[:-1] + spacing / 2) + at(edges[1:])) / 6
    else:
        area = np.concatenate(([0.0], np.cumsum((power[1:] + power[:-1]) / 2 * np.diff(grid))))
        out = np.maximum(np.diff(np.interp(edges, grid, area)), 0) / spacing
    return first, np.asarray(out, dtype=float)


def _filtered(shape: Shape, low: float, high: float, width: float) -> tuple[Array, Array]:
    """The power through the filter, on a fine grid of offsets from `low` to `high`."""
    offsets, shares = shape.offsets, shape.shares
    if low == high and not shape.continuous:
        return np.array([low]), np.array([float(np.sum(shares * gain(offsets - low, width)))])
    if shape.continuous and offsets[1] - offsets[0] > width / 2:  # the filter sees a flat density
        density = shares / (offsets[1] - offsets[0]) * NOISE_BANDWIDTH * width
        grid = np.linspace(low, high, 1 if low == high else max(int((high - low) / (offsets[1] - offsets[0]) * 4), 2))
        return grid, np.interp(grid, offsets, density, left=0, right=0)
    step, reach = width / _FINE, int(REACH * _FINE)
    origin = low if low == high else 0.0
    first, last = math.floor((low - origin) / step), math.ceil((high - origin) / step)
    a, b = np.searchsorted(offsets, [low - REACH * width, high + REACH * width])
    place = (offsets[a:b] - origin) / step - (first - reach - 1)
    below, size = np.floor(place).astype(int), last - first + 2 * reach + 4
    lines = np.bincount(below, shares[a:b] * (1 - (place - below)), size)
    lines += np.bincount(below + 1, shares[a:b] * (place - below), size)
    power = np.convolve(
        lines.astype(np.float64), gain(np.linspace(-reach * step, reach * step, 2 * reach + 1), width), "valid"
    )
    return origin + np.arange(first, last + 1) * step, np.asarray(power[1 : last - first + 2], dtype=float)


def mean_gain(low: Array, high: Array, width: float) -> Array:
    """For a line that moves steadily from one offset to another."""
    below, above = (np.exp(np.interp(np.abs(end) / width, _TAIL_AT, _LOG_TAIL)) for end in (low, high))
    area = np.where(low * high < 0, 1 - below - above, np.abs(below - above)) * NOISE_BANDWIDTH * width
    moved = high - low
    return np.where(moved > width / 10, area / np.maximum(moved, width / 10), gain((low + high) / 2, width))


def rise(bandwidths: float) -> float:
    """The share of a pulse's voltage that a filter reaches, from its bandwidth times the pulse's width."""
    return math.erf(math.sqrt(math.pi) / 2 * IMPULSE_BANDWIDTH * bandwidths)


@lru_cache(maxsize=256)
def most_passed(shape: Shape, width: float) -> float:
    """The share of a signal's power that a filter passes, where it is densest."""
    if shape.continuous and (step := shape.offsets[1] - shape.offsets[0]) > width / 2:
        return float(shape.shares.max() / step * NOISE_BANDWIDTH * width)
    return float(_filtered(shape, shape.offsets[0], shape.offsets[-1], width)[1].max())


def _beats(shape: Shape, grid: Array, width: float) -> Array | float:
    """Peak over mean power at each offset: the lines within the filter add in voltage."""
    if shape.phases is None or len(shape.offsets) < 2 or width < (shape.offsets[1] - shape.offsets[0]) / 6:
        return 1.0
    return np.asarray(np.interp(grid, *_envelope_peaks(shape, width)))


@lru_cache(maxsize=256)
def _envelope_peaks(shape: Shape, width: float) -> tuple[Array, Array]:
    """Offsets, and at each the peak over the mean power of the envelope that leaves the filter."""
    assert shape.phases is not None
    apart, lines = float(shape.offsets[1] - shape.offsets[0]), np.sqrt(shape.shares) * np.exp(1j * shape.phases)
    step = min(width, apart * len(lines)) / 8 if width > apart else apart / 16
    at = np.arange(shape.offsets[0] - width, shape.offsets[-1] + width, max(step, width / 64))
    taken = min(2 * math.ceil(REACH * width / apart) + 1, len(lines))
    first = np.clip(np.round((at - shape.offsets[0]) / apart).astype(int) - taken // 2, 0, len(lines) - taken)
    offsets = sliding_window_view(shape.offsets, taken)[first] - at[:, None]
    passed = sliding_window_view(lines, taken)[first] * np.sqrt(gain(offsets, width))
    envelope = np.abs(np.fft.ifft(passed, 1 << math.ceil(math.log2(3 * taken)))) ** 2 + 1e-300
    return at, envelope.max(axis=1) / envelope.mean(axis=1)
