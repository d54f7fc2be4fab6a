"""What a swept analyser shows: filter shape, bins, detectors, noise, and its mixer's own harmonics."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.emissions import NOISE_BANDWIDTH
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.signals import Component, Shape

_REACH = 4.0  # bandwidths; a Gaussian filter is 190 dB down there
_FINE = 24  # grid points in one bandwidth
_NOISE_OVER_MEAN = {"peak": 5.0, "quasi-peak": 3.2, "average": math.pi / 4}  # power ratios
_LINE = Shape(np.zeros(1), np.ones(1))


@dataclass(frozen=True)
class FrontEnd:
    noise_density: float = -160.0  # dBm/Hz with no attenuation
    second_intercept: float = 75.0  # dBm at the mixer
    third_intercept: float = 40.0
    overload: float = 3.0


@dataclass(frozen=True)
class Settings:
    start: float
    stop: float
    points: int
    rbw: float  # as set: 3 dB wide, or 6 dB if `cispr`
    cispr: bool
    detector: str
    attenuation: float
    time: float

    @property
    def width(self) -> float:
        """The 3 dB bandwidth."""
        return self.rbw / math.sqrt(2) if self.cispr else self.rbw


def _gain(offset: Array, width: float) -> Array:
    return np.asarray(np.exp(-4 * math.log(2) * np.minimum((offset / width) ** 2, 100)))


@lru_cache(maxsize=512)
def _response(
    shape: Shape, centre: float, start: float, stop: float, points: int, width: float, peak: bool
) -> tuple[int, Array]:
    """The first bin that a signal of unit power reaches, and its power in that bin and the next ones."""
    spacing = (stop - start) / (points - 1)
    low = max(centre + shape.offsets[0] - _REACH * width, start - spacing / 2)
    high = min(centre + shape.offsets[-1] + _REACH * width, stop + spacing / 2)
    if low > high:
        return 0, np.zeros(0)
    if not spacing:
        return 0, np.full(points, float(_filtered(shape, start - centre, start - centre, width)[1].max()))
    first = max(math.floor((low - start) / spacing + 0.5), 0)
    last = min(math.floor((high - start) / spacing + 0.5), points - 1)
    edges = start - centre + (np.arange(first, last + 2) - 0.5) * spacing
    grid, power = _filtered(shape, low - centre, high - centre, width)
    log_power = np.log(np.maximum(power, 1e-300))

    def at(x: Array) -> Array:
        return np.exp(np.interp(x, grid, log_power, left=-690, right=-690))

    inside = np.clip(np.searchsorted(edges, grid) - 1, 0, len(edges) - 2)
    valid = (grid >= edges[0]) & (grid <= edges[-1])
    if peak:
        out = np.maximum(at(edges[:-1]), at(edges[1:]))
        np.maximum.at(out, inside[valid], power[valid])
    elif spacing <= width / 2:  # Simpson's rule over each bin
        out = (at(edges[:-1]) + 4 * at(edges[:-1] + spacing / 2) + at(edges[1:])) / 6
    else:
        step = float(grid[1] - grid[0])
        out = np.bincount(inside[valid], power[valid], len(edges) - 1) * step / spacing
    return first, np.asarray(out, dtype=float)


def _filtered(shape: Shape, low: float, high: float, width: float) -> tuple[Array, Array]:
    """The power through the filter, on a fine grid of offsets from `low` to `high`."""
    offsets, shares = shape.offsets, shape.shares
    if low == high and not shape.continuous:
        return np.array([low]), np.array([float(np.sum(shares * _gain(offsets - low, width)))])
    if shape.continuous and offsets[1] - offsets[0] > width / 2:  # the filter sees a flat density
        density = shares / (offsets[1] - offsets[0]) * NOISE_BANDWIDTH * width
        grid = np.linspace(low, high, 1 if low == high else max(int((high - low) / (offsets[1] - offsets[0]) * 4), 2))
        return grid, np.interp(grid, offsets, density, left=0, right=0)
    step, reach = width / _FINE, int(_REACH * _FINE)
    origin = low if low == high else 0.0
    first, last = math.floor((low - origin) / step), math.ceil((high - origin) / step)
    a, b = np.searchsorted(offsets, [low - _REACH * width, high + _REACH * width])
    place = (offsets[a:b] - origin) / step - (first - reach - 1)
    below, size = np.floor(place).astype(int), last - first + 2 * reach + 4
    lines = np.bincount(below, shares[a:b] * (1 - (place - below)), size)
    lines += np.bincount(below + 1, shares[a:b] * (place - below), size)
    power = np.convolve(
        lines.astype(np.float64), _gain(np.linspace(-reach * step, reach * step, 2 * reach + 1), width), "valid"
    )
    return origin + np.arange(first, last + 1) * step, np.asarray(power[1 : last - first + 2], dtype=float)


def _detected(component: Component, settings: Settings) -> tuple[int, Array]:
    shape, detector = component.shape or _LINE, settings.detector
    follows_peaks = detector in ("peak", "quasi-peak")
    first, power = _response(
        shape,
        component.frequency,
        settings.start,
        settings.stop,
        settings.points,
        settings.width,
        follows_peaks,
    )
    if shape.noise_like:  # never more than the whole signal's own peak
        power = np.minimum(
            power * _NOISE_OVER_MEAN.get(detector, 1.0),
            np.maximum(shape.crest * np.minimum(power * 50, 1), power),
        )
    elif follows_peaks and shape.crest > 1:  # beats appear as the filter takes in more of the signal
        power = power * (
            1 + (shape.crest - 1) * np.clip((power - shape.shares.max()) / (1 - shape.shares.max() + 1e-12), 0, 1)
        )
    level = component.level
    if component.envelope and settings.start == settings.stop and len(power):
        power = power * component.envelope(np.linspace(0, settings.time, settings.points))
    elif component.weighting:
        level += component.weighting(detector, settings.rbw)
    return first, power * 10 ** (level / 10)


def with_distortion(components: Sequence[Component], attenuation: float, front: FrontEnd) -> list[Component]:
    """The mixer's harmonics, referred to the input: they fall as attenuation is added, and real ones do not."""
    made = list(components)
    for component in components:
        mixer = component.level - attenuation
        if mixer > -50:
            for order, intercept in ((2, front.second_intercept), (3, front.third_intercept)):
                level = component.level - (order - 1) * (intercept - mixer)
                made.append(replace(component, frequency=order * component.frequency, level=level))
    return made


def is_overloaded(components: Sequence[Component], attenuation: float, front: FrontEnd) -> bool:
    return sum(10 ** ((c.level - attenuation) / 10) for c in components) > 10 ** (front.overload / 10)


def trace(components: Sequence[Component], settings: Settings, front: FrontEnd, seed: int) -> Array:
    """The levels in dBm."""
    mean = 10 ** ((front.noise_density + settings.attenuation) / 10) * NOISE_BANDWIDTH * settings.width
    samples = max(settings.time / settings.points * settings.width, 1.0)  # independent ones in a bin
    chance = np.random.default_rng(seed)
    if settings.detector == "peak":
        power = mean * (math.log(samples + 20) + 0.5 * chance.standard_exponential(settings.points))
    elif settings.detector == "sample":
        power = mean * chance.standard_exponential(settings.points)
    else:
        power = (
            mean * _NOISE_OVER_MEAN.get(settings.detector, 1.0) * chance.gamma(samples, 1 / samples, settings.points)
        )
    for component in with_distortion(components, settings.attenuation, front):
        first, part = _detected(component, settings)
        power[first : first + len(part)] += part
    return np.asarray(10 * np.log10(power))
