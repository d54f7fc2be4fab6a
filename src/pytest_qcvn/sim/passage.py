"""One emission as a sweep passes it: each frequency is seen at one moment, and only what is on the air then."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim import filters, pulses
from pytest_qcvn.sim.signals import Component, Shape
from pytest_qcvn.sim.timing import Gate, Wander

_RINGING = math.sqrt(math.log(2)) / math.pi  # a Gaussian filter's impulse response: its deviation times bandwidth
_MOST_AT_ONCE = 500_000  # sweeps times bins
_FEWEST_PULSES = 1e-5  # duty below which a pulse train has too many lines to list


@dataclass(frozen=True)
class Settings:
    start: float
    stop: float
    points: int
    rbw: float  # as set: 3 dB wide, or 6 dB if `cispr`
    cispr: bool
    detector: str
    attenuation: float
    time: float  # of one sweep
    count: int = 1  # sweeps whose maximum is held
    video: float = math.inf

    @property
    def width(self) -> float:
        """The 3 dB bandwidth."""
        return self.rbw / math.sqrt(2) if self.cispr else self.rbw

    @property
    def spacing(self) -> float:
        return (self.stop - self.start) / (self.points - 1)

    @property
    def dwell(self) -> float:
        """On one bin."""
        return self.time / self.points

    @property
    def follows_peaks(self) -> bool:
        return self.detector in ("peak", "quasi-peak")

    def divided(self, parts: int) -> Settings:
        """The same sweep, with each bin cut into so many."""
        if parts == 1:
            return self
        beyond = self.spacing / 2 * (1 - 1 / parts)
        return replace(self, start=self.start - beyond, stop=self.stop + beyond, points=self.points * parts)


def extent(component: Component, width: float) -> tuple[float, float]:
    """The lowest and highest frequency at which a filter can see it."""
    offsets = (component.shape or filters.LINE).offsets
    reach = filters.REACH * _spread(component, width) + (component.wander.span / 2 if component.wander else 0.0)
    return component.frequency + float(offsets[0]) - reach, component.frequency + float(offsets[-1]) + reach


def detected(component: Component, settings: Settings, starts: Array) -> tuple[int, Array]:
    """The first bin that it reaches, and from there the share of its power that the detector reads.

    A sweep begins at each of `starts`, and the highest reading is held. Noise is given as its mean.
    """
    component = _simplified(component, settings, starts)
    shape, width = component.shape or filters.LINE, _spread(component, settings.width)
    if component.wander:
        first, power = _reached(component, settings)
    else:
        grid = settings.start, settings.stop, settings.points
        first, power = filters.response(shape, component.frequency, *grid, width, settings.follows_peaks)
        if settings.follows_peaks and shape.crest > 1 and shape.phases is None and not shape.noise_like:
            # With no phases to go by, beats appear as the filter takes in more of the signal.
            most = shape.shares.max()
            power = power * (1 + (shape.crest - 1) * np.clip((power - most) / (1 - most + 1e-12), 0, 1))
    if not len(power):
        return first, power
    if component.gates or component.wander:
        power = power * in_time(component, settings, starts, first, len(power))
    if component.envelope and not settings.spacing:
        power = power * component.envelope(np.linspace(0, settings.time, settings.points))
    elif component.weighting:
        power = power * 10 ** (component.weighting(settings.detector, settings.rbw) / 10)
    if settings.detector == "quasi-peak" and settings.spacing:  # the meter has no time to rise
        wide = settings.width + float(shape.offsets[-1] - shape.offsets[0])
        power = power * pulses.risen(component.frequency, settings.dwell * wide / settings.spacing) ** 2
    return first, power


def in_time(component: Component, settings: Settings, starts: Array, first: int, bins: int) -> Array:
    """What its pauses and its wandering leave of it, in so many bins from the first."""
    index, held = np.arange(first, first + bins, dtype=float), np.zeros(bins)
    if not component.wander and settings.dwell >= max(gate.period for gate in component.gates):
        starts = starts[:1]  # every sweep sees the same
    for some in np.array_split(starts, min(math.ceil(len(starts) * bins / _MOST_AT_ONCE), len(starts))):
        begin = some[:, None] + index * settings.dwell
        left = np.ones(begin.shape)
        for gate in component.gates:
            left *= _gated(component, gate, settings, begin, index)
        if component.wander:
            left *= _met(component, component.wander, settings, begin, index)
        held = np.maximum(held, left.max(axis=0))
    return held


def _simplified(component: Component, settings: Settings, starts: Array) -> Component:
    """What hardly moves during the sweeps stands still; and a filter narrower than a pulse rate sees steady lines."""
    wander = component.wander
    if wander and min(wander.span, wander.speed * (starts[-1] + settings.time - starts[0])) < settings.width / 8:
        component = replace(component, frequency=component.frequency + float(wander.offset(starts)[0]), wander=None)
    if component.gates and not component.shape and not component.wander:
        fastest = min(component.gates, key=lambda gate: gate.period)
        if settings.width * fastest.period < 1 and fastest.duty > _FEWEST_PULSES:
            others = tuple(gate for gate in component.gates if gate is not fastest)
            return replace(component, shape=_comb(fastest.duty, fastest.period), gates=others)
    return component


@lru_cache(maxsize=32)
def _comb(duty: float, period: float) -> Shape:
    """The lines of a train of rounded pulses. Their shares add up to its duty."""
    orders = np.arange(-math.ceil(3 / duty), math.ceil(3 / duty) + 1)
    sides = np.where(orders == 0, 0.0, np.exp(-math.pi * (orders * duty) ** 2))
    shares = np.where(orders == 0, duty**2, sides / sides.sum() * (duty - duty**2))
    return Shape(orders / period, shares, phases=np.zeros(len(orders)))


def _spread(component: Component, width: float, gates: tuple[Gate, ...] | None = None) -> float:
    """A filter's width as this emission shows it: a pulse fills the inverse of its duration."""
    gates = component.gates if gates is None else gates
    if not gates or (component.shape and component.shape.matched):
        return width
    return math.hypot(width, *(1 / (NOISE_BANDWIDTH * gate.duration) for gate in gates))


def _gated(component: Component, gate: Gate, settings: Settings, begin: Array, index: Array) -> Array:
    width, shape = settings.width, component.shape
    reached = max(filters.rise(width * gate.duration), gate.duty)
    heard = replace(gate, duration=gate.duration / reached)  # a filter lengthens a short pulse, and keeps its area
    mean = gate.duty * width / _spread(component, width, (gate,))
    if settings.detector in ("rms", "sample"):
        return np.asarray(heard.share(begin, max(settings.dwell, 0.5 / width)) * (mean / heard.duty))
    peak = reached**2
    if shape and shape.matched and gate.duration == min(each.duration for each in component.gates):
        peak = filters.rise(width / shape.matched) ** 2 / filters.most_passed(shape, width)
    peak = max(peak, mean)
    if settings.detector == "average":
        return np.asarray(peak * heard.share(begin, max(settings.dwell, 0.5 / width)) ** 2)
    if settings.video < width:
        peak *= max(filters.rise(2 * settings.video * heard.duration), heard.duty) ** 2
    length: Array | float = settings.dwell
    if settings.detector == "quasi-peak" and heard.duty < 1:
        circuit = pulses.constants(component.frequency)
        peak *= pulses.quasi_peak(gate.duration, gate.period, *circuit, _RINGING / width) ** 2
        if not settings.spacing:  # it holds what it has met since the dwell began
            begin, length = begin - index * settings.dwell, (index + 1) * settings.dwell
    return np.asarray(peak * np.exp(-(np.minimum(heard.distance(begin, length) * width / _RINGING, 15) ** 2)))


def _reached(component: Component, settings: Settings) -> tuple[int, Array]:
    """The bins that a wandering emission may be in."""
    if not settings.spacing:
        return 0, np.ones(settings.points)
    low, high = (round((end - settings.start) / settings.spacing) for end in extent(component, settings.width))
    return max(low, 0), np.ones(max(min(high, settings.points - 1) - max(low, 0) + 1, 0))


def _met(component: Component, wander: Wander, settings: Settings, begin: Array, index: Array) -> Array:
    """How well the moving filter and the moving emission meet in each bin."""
    dwell, spacing = settings.dwell, settings.spacing
    edge = settings.start + (index - 0.5) * spacing - component.frequency
    first, last = edge - wander.offset(begin), edge + spacing - wander.offset(begin + dwell)
    low, high = np.minimum(first, last), np.maximum(first, last)
    for side in (1, -1):
        turn = wander.turns(begin, dwell, top=side > 0)
        apart = np.where(turn <= 1, edge + turn * spacing - side * wander.span / 2, first)
        low, high = np.minimum(low, apart), np.maximum(high, apart)
    width = _spread(component, settings.width)
    blurred = math.hypot(width, _own_width(component.shape or filters.LINE))
    mean = filters.mean_gain(low, high, blurred) * width / blurred
    if not settings.follows_peaks:
        return mean
    too_fast = math.hypot(1, 2 * math.log(2) / math.pi * wander.speed / settings.width**2)
    peak = filters.gain(np.clip(0, low, high), blurred) * width / blurred / too_fast
    crossing = NOISE_BANDWIDTH * blurred / wander.speed
    if settings.detector == "quasi-peak" and crossing < wander.period / 2:
        peak *= pulses.quasi_peak(crossing, wander.period / 2, *pulses.constants(component.frequency)) ** 2
    return np.asarray(np.maximum(peak, mean))


@lru_cache(maxsize=64)
def _own_width(shape: Shape) -> float:
    """Of the Gaussian spectrum that stands for a modulated signal while it wanders."""
    if shape.continuous:
        return float((shape.offsets[1] - shape.offsets[0]) / shape.shares.max() / NOISE_BANDWIDTH)
    return math.sqrt(8 * math.log(2) * float(np.sum(shape.shares * shape.offsets**2)))
