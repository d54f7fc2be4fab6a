"""Plants an emission in a scan's range, at a known margin from the limit.

Where the text allows several receivers, or leaves the averaging open, a reading has a lowest and a highest right
value. A failing emission is over the limit by its margin at the lowest, and a passing one under it at the highest.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from random import Random

import numpy as np

from validation import draws, receiver
from validation.draws import hertz, knob, log_uniform, seconds
from validation.limits import Span
from validation.receiver import Detector, Filter
from validation.world import Emission, Extra, Keys, World

_ERP_TO_FIELD = 86.9  # dBm to dBµV/m at 10 m
_LONGEST_DWELL = 0.2  # seconds on each frequency that a lab would spend
_MOMENT = 1.0  # seconds: what lasts this long has its own mean power, however long it then pauses


def analyzer_filters(frequency: float) -> tuple[Filter, ...]:
    """The reference bandwidths of QCVN 70, QCVN 47 and TCN 68-246."""
    return (Filter(1e3 if frequency < 150e3 else 10e3 if frequency < 30e6 else 100e3 if frequency < 1e9 else 1e6),)


def cispr_filters(frequency: float) -> tuple[Filter, ...]:
    """A measuring receiver's bandwidth, or the analyser's that QCVN 55's Table 3 and QCVN 25's Table 5 also admit."""
    widths = (200, 300) if frequency < 150e3 else (9e3, 10e3) if frequency < 30e6 else (120e3, 100e3)
    return (Filter(widths[0], 6), Filter(widths[1])) if frequency < 1e9 else (Filter(1e6, 6), Filter(1e6))


@dataclass(frozen=True)
class Form:
    """How an emission behaves, and how many dB above its planted level it reads."""

    name: str
    keys: Keys = field(default_factory=dict)
    readings: Sequence[float] = (0.0,)
    extent: float = 0.0  # hertz to each side
    period: float | None = None
    twin: float = 0.0  # hertz to a second line of the same level


Former = Callable[[Random, float, Sequence[Filter], Detector], Form]


def line(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    return Form("a line")


def pulsed(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    width = log_uniform(chance, 0.2, 20) / filters[0].width
    period = max(log_uniform(chance, 1e-3, 0.02 if detector == "rms" else 0.2), 3 * width)
    readings = [receiver.pulses(width, period, rbw, detector, at) for rbw in filters]
    keys = {"pulse": {"width": seconds(width), "rate": f"{1 / period:.4f} Hz"}}
    return Form("pulses", keys, readings, 1 / width, period)


def pair(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    spacing = round(filters[0].width * chance.uniform(0.05, 0.3))
    readings = [receiver.comb(2, spacing, rbw, detector, at) for rbw in filters]
    return Form("two lines in one filter", {}, readings, spacing, twin=spacing)


def intermittent(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    period = log_uniform(chance, 0.02, 20)
    duration = period * chance.uniform(0.2, 0.7)
    keys = {"intermittent": {"duration": seconds(duration), "period": seconds(period)}}
    return Form("a line that pauses", keys, gated(duration, period, filters, detector, at), period=period)


def gated(duration: float, period: float, filters: Sequence[Filter], detector: Detector, at: float) -> list[float]:
    readings = [receiver.pulses(duration, period, rbw, detector, at) for rbw in filters]
    return readings if detector != "rms" else [0.0] if duration >= _MOMENT else [*readings, 0.0]


def wandering(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    """Slowly enough for any detector to settle while it passes."""
    widths = log_uniform(chance, 1, 12)
    span, period = widths * filters[0].width, widths * log_uniform(chance, 5, 60)
    return Form("a line that wanders", {"wander": {"span": hertz(span), "period": seconds(period)}}, extent=span / 2)


def warming(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    shift = filters[0].width * log_uniform(chance, 1, 12) * chance.choice((1, -1))
    keys = {"warm_up": {"frequency": hertz(shift), "time_constant": seconds(log_uniform(chance, 30, 300))}}
    return Form("a line that drifts as it warms", keys, extent=abs(shift))


def broadband(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    """The peak of noise grows with the time for which it is watched, so it has a wide range of right values."""
    width = filters[0].width * log_uniform(chance, 4, 20)
    above = {"rms": (-0.3, 0.0), "quasi-peak": (3.0, 7.5), "peak": (4.0, 13.0)}[detector]
    readings = [10 * math.log10(rbw.noise_bandwidth / width) + more for rbw in filters for more in above]
    return Form("noise", {"bandwidth": hertz(width)}, readings, width / 2)


ALL_FORMS: tuple[Former, ...] = (line, line, line, pulsed, pulsed, pair, intermittent, wandering, warming, broadband)


@dataclass(frozen=True)
class Scanned:
    """What a clause scans, as its text says."""

    spans: Sequence[Span]
    limit: Callable[[float], float]
    unit: str = "dBm"
    port: str = "antenna"
    state: str = "operating"
    detector: Detector = "rms"
    filters: Callable[[float], Sequence[Filter]] = analyzer_filters
    carrier: float = 0.0  # whose harmonics the equipment has
    excluded: Span | None = None  # about the carrier
    steps: Sequence[float] = ()  # of the limit
    taken: Sequence[float] = ()  # by other emissions of the healthy equipment
    forms: Sequence[Former] = ALL_FORMS
    burst: tuple[float, float] | None = None  # of the whole equipment
    distance: float = 10.0  # metres, on the simulated site

    @property
    def radiated(self) -> bool:
        return self.port == "radiated"

    @property
    def harmonics(self) -> list[float]:
        return [order * self.carrier for order in range(2, 6) if self.covers(order * self.carrier, 0.0)]

    def detector_at(self, frequency: float) -> Detector:
        return "peak" if self.detector == "quasi-peak" and frequency > 1e9 else self.detector

    def covers(self, frequency: float, reach: float) -> bool:
        low, high = frequency - reach, frequency + reach
        outside = self.excluded is None or high < self.excluded[0] or low > self.excluded[1]
        return outside and any(start <= low and high <= stop for start, stop in self.spans)

    def spur(self, frequency: float, level: float, **more: object) -> Keys:
        state = {} if self.state == "operating" else {"state": self.state}
        return {"port": self.port, "frequency": hertz(frequency), "level": f"{level:.2f} {self.unit}", **state, **more}


def _anywhere(chance: Random, scan: Scanned) -> float:
    (span,) = chance.choices(scan.spans, [math.log(stop / start) for start, stop in scan.spans])
    return (
        log_uniform(chance, *span)
        if chance.random() < (0.3 if scan.radiated and span[0] > 1e7 else 0.6)
        else chance.uniform(*span)
    )


def _place(chance: Random, scan: Scanned) -> float:
    """Half of all emissions lie where a scan is hardest: beside the carrier, beside a step, or on a harmonic."""
    where, side = chance.random(), chance.choice((1, -1))
    if where < 0.2 and scan.excluded:
        edge = scan.excluded[side > 0]
        return edge + side * scan.filters(edge)[0].width * chance.uniform(0.6, 3)
    if 0.2 <= where < 0.35 and scan.steps:
        step = chance.choice(scan.steps)
        return step + side * scan.filters(step * 1.001)[0].width * chance.uniform(2.6, 6)
    return chance.choice(scan.harmonics) if 0.35 <= where < 0.5 and scan.harmonics else _anywhere(chance, scan)


def _is_clear(scan: Scanned, frequency: float, form: Form) -> bool:
    """Whether one limit and one filter apply to all of it, and nothing else adds to it."""
    width, is_pulsed = scan.filters(frequency)[0].width, "pulse" in form.keys
    reach = form.extent * (8 if is_pulsed else 1)  # the skirts of pulses reach far
    if not scan.covers(frequency, width / 2 + (0 if is_pulsed else form.extent)) or reach > frequency / 20:
        return False
    others = [*scan.steps, *scan.taken, 150e3, 30e6, 1e9]
    if form.name != "a line" or frequency not in scan.harmonics:  # a line on a harmonic states that harmonic's level
        others += scan.harmonics
    return all(abs(frequency - other) > reach + 2.5 * scan.filters(other * 1.001)[0].width for other in others)


def _emission(chance: Random, scan: Scanned) -> tuple[float, Form]:
    while True:
        frequency, former = _place(chance, scan), chance.choice(scan.forms)
        filters, detector = scan.filters(frequency), scan.detector_at(frequency)
        form = former(chance, frequency, filters, detector)
        if scan.burst and detector == "quasi-peak":
            form = replace(form, readings=[*gated(*scan.burst, filters, detector, frequency), 0.0])
        if _is_clear(scan, frequency, form):
            return frequency, form


def _beam(chance: Random, frequency: float, distance: float) -> Keys:
    """A lobe no narrower than equipment half a metre across can make."""
    if frequency < 30e6 or chance.random() < 0.4:
        return {}
    narrowest = min(max(51 * 3e8 / frequency / 0.5, 15), 120)
    return {
        "azimuth": f"{chance.uniform(0, 360):.0f} deg",
        "beamwidth": f"{chance.uniform(narrowest, 120):.0f} deg",
        **(_between_heights(frequency, distance) if chance.random() < 0.7 else {}),
    }


def _between_heights(frequency: float, distance: float) -> Keys:
    """The source whose two rays over a ground plane come nearest to cancelling at both 1 m and 2.5 m."""
    heights = np.linspace(1, 4, 61)

    def hidden(source: float, sign: int) -> float:
        direct, reflected = np.hypot(distance, heights - source), np.hypot(distance, heights + source)
        field = np.abs(1 / direct + sign * np.exp(2j * np.pi * frequency / 3e8 * (reflected - direct)) / reflected)
        return float(max(field[0], field[30]) / field.max())

    source, sign = min(itertools.product(np.arange(0.5, 2.0, 0.05).tolist(), (1, -1)), key=lambda way: hidden(*way))
    return {"source_height": f"{source:.2f} m", "polarisation": "vertical" if sign > 0 else "horizontal"}


def _legal_lines(chance: Random, scan: Scanned, planted: Emission | None) -> Extra:
    spurs, taken = [], [*scan.taken, *([planted.frequency] if planted else [])]
    for _ in range(chance.choice((1, 2, 6))):
        frequency = _anywhere(chance, scan)
        if _is_clear(replace(scan, taken=taken), frequency, Form("", extent=8 * planted.reach if planted else 0.0)):
            taken.append(frequency)
            spurs.append(scan.spur(frequency, scan.limit(frequency) - chance.uniform(2.5, 10)))
    return knob("legal lines", spurs=spurs)


def _ambient(chance: Random, scan: Scanned, planted: Emission | None) -> Extra:
    """A broadcast station. Near or over the limit, or on the emission itself, it may leave the test undecided."""
    on_it = planted is not None and chance.random() < 0.3
    frequency = planted.frequency if planted and on_it else _anywhere(chance, scan)
    over = chance.uniform(-30, 20)
    level, unit = scan.limit(frequency) + over, scan.unit
    field = f"{level + _ERP_TO_FIELD:.1f} dBuV/m" if unit == "dBm" else f"{level:.1f} {unit}"
    return knob("an ambient", ambient=[{"frequency": hertz(frequency), "level": field}], excuses=on_it or over > -16)


def plant(chance: Random, scan: Scanned, select: str, eut: Keys, **simulate: object) -> World:
    """Healthy equipment in one world of eight, and one deciding emission in the others."""
    world = World(select, eut, draws.seeded(chance, **simulate), None)
    if chance.random() >= 1 / 8:
        frequency, form = _emission(chance, scan)
        margin = draws.margin(chance, draws.RADIATED if scan.radiated else draws.CONDUCTED)
        limits = [
            scan.limit(frequency + side * form.extent) for side in (-1, 0, 1) if "pulse" not in form.keys or not side
        ]
        level = (min(limits) - max(form.readings) if margin > 0 else max(limits) - min(form.readings)) - margin
        keys = form.keys | (_beam(chance, frequency, scan.distance) if scan.radiated and not form.twin else {})
        if scan.radiated and form.twin:  # they come from one place
            keys = {"azimuth": "70 deg", "beamwidth": "120 deg", "source_height": "1 m", "polarisation": "vertical"}
        spurs = [scan.spur(frequency + offset, level, **keys) for offset in {0.0, form.twin}]
        reach = form.extent + scan.filters(frequency)[0].width
        world = replace(
            world,
            simulate={**world.simulate, "spurs": spurs},
            margin=margin,
            planted=f"{form.name} at {frequency / 1e6:.6g} MHz",
            emission=Emission(frequency, reach, scan.limit(frequency), scan.unit, form.period),
        )
    extras = list(draws.laboratory(chance, site=scan.radiated, held=scan.burst is not None))
    if chance.random() < 0.3:
        extras.append(_legal_lines(chance, scan, world.emission))
    if scan.radiated and chance.random() < 0.2:
        extras.append(_ambient(chance, scan, world.emission))
    period = world.emission and world.emission.period
    if period and period <= _LONGEST_DWELL and chance.random() < 0.6:  # the lab asks to be sure of what is planted
        extras.append(Extra("a long dwell", {"choices": {"slowest_period": seconds(1.2 * period)}}))
    return replace(world, extras=tuple(extras))


def shielded(chance: Random, world: World) -> World:
    """A cabinet may leak too little of its carrier to be heard."""
    if chance.random() >= 0.25:
        return world
    return replace(world, extras=(*world.extras, knob("shielding", shielding=f"{chance.randint(20, 60)} dB")))
