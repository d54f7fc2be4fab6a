"""What a swept analyser shows: the emissions together, its noise, and what its mixer and oscillator add."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.instruments.physics import FrontEnd
from pytest_qcvn.sim.passage import Settings, detected, extent, in_time
from pytest_qcvn.sim.signals import Component

_NOISE_OVER_MEAN = {"quasi-peak": 3.2, "average": math.pi / 4}  # power ratios
_UNSEEN = 30.0  # dB under the noise
_THIRD_HARMONIC = 20 * math.log10(3)  # dB under the product of two tones
_MOST_PARTS = 4096  # into which the bins under one emission are cut
_EDGES_AWAITED = 256


def with_distortion(components: Sequence[Component], attenuation: float, front: FrontEnd) -> list[Component]:
    """The mixer's products, referred to the input: they fall as attenuation is added, and real emissions do not."""
    made = list(components)
    strong = sorted((c for c in components if c.level - attenuation > -50), key=lambda c: -c.level)
    for c in strong:
        mixer = c.level - attenuation
        third = 2 * (front.third_intercept - mixer) + _THIRD_HARMONIC
        for order, below in ((2, front.second_intercept - mixer), (3, third)):
            wander = c.wander and replace(c.wander, span=order * c.wander.span)
            made.append(replace(c, frequency=order * c.frequency, level=c.level - max(below, 6.0), wander=wander))
    other = next((c for c in strong if c.frequency != strong[0].frequency), None)
    for twice, once in ((strong[0], other), (other, strong[0])) if other else ():
        level = once.level - max(2 * (front.third_intercept - twice.level + attenuation), 6.0)
        if 2 * twice.frequency > once.frequency:
            gates = tuple(dict.fromkeys((*twice.gates, *once.gates)))
            made.append(Component(2 * twice.frequency - once.frequency, level, gates=gates))
    return made


def trace(
    components: Sequence[Component],
    settings: Settings,
    front: FrontEnd,
    starts: Array,
    chance: np.random.Generator,
    path_noise: Array | float = 0.0,
) -> Array:
    """The levels in dBm, held over sweeps that begin at these times. `path_noise` is in milliwatts in 1 Hz."""
    own = _floor(front, settings.start, settings.stop, settings.points) * 10 ** (settings.attenuation / 10)
    floor = (own + path_noise) * NOISE_BANDWIDTH * settings.width
    faintest = front.noise_density + settings.attenuation + 10 * math.log10(settings.width) - _UNSEEN
    scatter = _scatter(settings, chance)
    power, lines = floor * scatter, []
    for component in components:
        if component.level + front.phase_noise[0] + 10 * math.log10(settings.width) > faintest:
            _add_phase_noise(power, scatter, component, settings, front, starts)
    for component in with_distortion(components, settings.attenuation, front):
        low, high = extent(component, settings.width)
        if high < settings.start - settings.spacing or low > settings.stop + settings.spacing:
            continue
        if component.level < faintest and not component.weighting:
            continue
        if component.shape and component.shape.noise_like:
            _add_noise_like(power, scatter, component, settings, starts)
        else:
            lines.append((low, high, component))
    signal, lift = np.zeros(settings.points), np.zeros(settings.points)
    on_it = settings.dwell * settings.width * min(settings.width / (settings.spacing or settings.width), 1.0)
    for cluster in _clusters(lines):
        first, part = _together(cluster, settings, starts)
        bins = slice(first, first + len(part))
        heard = max(_heard(component, settings.width) for component in cluster)
        lift[bins] = np.maximum(lift[bins], _highest_of(on_it * heard * settings.count))
        # Clusters that share a bin pass through the filter one after the other.
        signal[bins] = np.maximum(signal[bins], part) if settings.follows_peaks else signal[bins] + part
    if settings.detector == "peak" and lines:  # the noise in phase with a line adds to its voltage
        power += np.sqrt(2 * signal * floor) * lift
    return np.asarray(10 * np.log10(power + signal))


def first_edge(components: Sequence[Component], settings: Settings, level: float, now: float) -> float | None:
    """When the level in zero span next rises through a video trigger's, if it ever does."""
    gates = {gate for component in components for gate in component.gates}
    if not gates:
        return None
    edges = np.unique(np.concatenate([gate.edges(now, _EDGES_AWAITED) for gate in gates]))
    moments = edges + np.array([[-1], [1]]) * min(gate.duration for gate in gates) / 100
    power, held = np.zeros(moments.shape), replace(settings, detector="peak", points=2, time=1e8)
    for component in components:
        on = np.prod([gate.distance(moments, 0.0) == 0 for gate in component.gates], axis=0)
        power += on * 10 ** (component.level / 10) * detected(component, held, np.array([now]))[1].max(initial=0.0)
    before, after = power >= 10 ** (level / 10)
    rising = edges[after & ~before]
    return float(rising[0]) if len(rising) else None


@lru_cache(maxsize=16)
def _floor(front: FrontEnd, start: float, stop: float, points: int) -> Array:
    """Milliwatts in 1 Hz."""
    return np.asarray(10 ** (front.noise_at(np.linspace(start, stop, points)) / 10))


def _scatter(settings: Settings, chance: np.random.Generator) -> Array:
    """What the detector reads of noise in each bin, over its mean power."""
    samples, points = max(settings.dwell * settings.width, 1.0), settings.points  # independent ones in a bin
    if settings.detector == "peak":
        return math.log(samples * settings.count + 20) + 0.5 * chance.standard_exponential(points)
    if settings.detector == "quasi-peak":  # its meter averages for a tenth of a second
        samples = max(samples, 0.1 * settings.width)
    elif settings.detector == "sample":
        samples = 1.0
    held = 1 + _highest_of(settings.count) / math.sqrt(samples)
    return _NOISE_OVER_MEAN.get(settings.detector, 1.0) * held * chance.gamma(samples, 1 / samples, points)


def _heard(component: Component, width: float) -> float:
    """The share of the time for which it is in a filter, which draws a short pulse out."""
    return math.prod(min(max(gate.duty, 1 / (width * gate.period)), 1.0) for gate in component.gates)


def _highest_of(samples: float) -> float:
    """The mean of the highest among so many normal samples, in standard deviations."""
    return 0.0 if samples <= 1 else NormalDist().inv_cdf((samples - 0.375) / (samples + 0.25))


def _add_phase_noise(
    power: Array, scatter: Array, component: Component, settings: Settings, front: FrontEnd, starts: Array
) -> None:
    """The oscillator's skirt, which each signal carries into the filter."""
    grid = settings.start, settings.stop, settings.points
    first, skirt = _skirt(front, float(f"{component.frequency:.7g}"), *grid, settings.width)
    if not len(skirt):
        return
    bins = slice(first, first + len(skirt))
    if component.gates:
        gated = Component(component.frequency, component.level, gates=component.gates)
        skirt = skirt * in_time(gated, settings, starts, first, len(skirt))
    power[bins] += skirt * scatter[bins] * 10 ** (component.level / 10)


@lru_cache(maxsize=24)
def _skirt(front: FrontEnd, carrier: float, start: float, stop: float, points: int, width: float) -> tuple[int, Array]:
    frequencies = np.linspace(start, stop, points)
    first, last = np.searchsorted(frequencies, [carrier - 100e6, carrier + 100e6]).tolist()
    offsets = np.maximum(np.abs(frequencies[first:last] - carrier), width)
    return first, 10 ** (front.phase_noise_at(offsets, carrier) / 10) * NOISE_BANDWIDTH * width


def _add_noise_like(power: Array, scatter: Array, component: Component, settings: Settings, starts: Array) -> None:
    """It scatters as noise does, until the filter takes in the whole signal and follows its envelope."""
    shape = component.shape
    assert shape
    first, part = _together([component], settings, starts)
    bins, whole = slice(first, first + len(part)), 10 ** (component.level / 10)
    passed = np.minimum(part / whole, 1.0)
    if settings.follows_peaks:
        power[bins] += np.minimum(part * scatter[bins], np.maximum(shape.crest * np.minimum(50 * part, whole), part))
    else:
        steadied = passed / shape.crest if component.gates or shape.crest < 10 else 0.0
        power[bins] += part * (steadied + (1 - steadied) * scatter[bins])


def _clusters(lines: list[tuple[float, float, Component]]) -> Iterator[list[Component]]:
    """Emissions, with their extents, in groups that can be in one filter together."""
    cluster: list[Component] = []
    end = -math.inf
    for low, high, component in sorted(lines, key=lambda line: line[0]):
        if cluster and low > end:
            yield cluster
            cluster = []
        cluster.append(component)
        end = max(end, high)
    if cluster:
        yield cluster


def _together(cluster: Sequence[Component], settings: Settings, starts: Array) -> tuple[int, Array]:
    """The first bin that they reach, and their milliwatts from there. Different frequencies peak in voltage."""
    by_frequency: defaultdict[float, list[tuple[int, Array]]] = defaultdict(list)
    beating = settings.follows_peaks and len({c.frequency for c in cluster}) > 1
    parts = _parts(cluster, settings) if beating or any(c.gates or c.wander for c in cluster) else 1
    fine = settings.divided(parts)
    for component in cluster:
        first, share = detected(component, fine, starts)
        if len(share):
            by_frequency[component.frequency].append((first, share * 10 ** (component.level / 10)))
    if not by_frequency:
        return 0, np.zeros(0)
    sums = [_added(group) for group in by_frequency.values()]
    first, power = _added([(at, np.sqrt(each)) for at, each in sums] if beating else sums)
    power = power**2 if beating else power
    if parts == 1:
        return first, power
    edges = np.maximum(np.arange(-(first % parts), len(power), parts), 0)
    if settings.follows_peaks:
        return first // parts, np.maximum.reduceat(power, edges)
    return first // parts, np.add.reduceat(power, edges) / parts


def _parts(cluster: Sequence[Component], settings: Settings) -> int:
    """Into how many a bin is cut, so that the filter hardly moves within one."""
    lows, highs = zip(*(extent(component, settings.width) for component in cluster), strict=True)
    covered = min(max(highs), settings.stop) - max(min(lows), settings.start)
    return max(math.ceil(settings.spacing / max(settings.width / 4, covered / _MOST_PARTS) - 0.01), 1)


def _added(rows: Sequence[tuple[int, Array]]) -> tuple[int, Array]:
    if len(rows) == 1:
        return rows[0]
    first = min(at for at, _ in rows)
    total = np.zeros(max(at + len(row) for at, row in rows) - first)
    for at, row in rows:
        total[at - first : at - first + len(row)] += row
    return first, total
