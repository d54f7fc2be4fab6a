"""Plants an emission in a scan's range, at a known margin from the limit.

Where the text allows several receivers, or leaves the averaging open, a reading has a lowest and a highest right
value. A failing emission is over the limit by its margin at the lowest, and a passing one under it at the highest.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from validation import draws
from validation.dimensions import behaviours
from validation.dimensions.behaviours import Form
from validation.dimensions.instruments import laboratory
from validation.draws import hertz, knob, listed_ambient, log_uniform, seconds
from validation.limits import Span
from validation.receiver import Detector, Filter
from validation.world import Emission, Extra, Keys, World

_ERP_TO_FIELD = 86.9  # dBm to dBµV/m at 10 m
_PLAIN = 6.0  # dB over the limit, from which an emission must be caught though it is seldom there
_LONGEST_DWELL = 0.2  # seconds on each frequency that a lab would spend


def analyzer_filters(frequency: float) -> tuple[Filter, ...]:
    """The reference bandwidths of QCVN 70, QCVN 47 and TCN 68-246."""
    return (Filter(1e3 if frequency < 150e3 else 10e3 if frequency < 30e6 else 100e3 if frequency < 1e9 else 1e6),)


def cispr_filters(frequency: float) -> tuple[Filter, ...]:
    """A measuring receiver's bandwidth, or the analyser's that QCVN 55's Table 3 and QCVN 25's Table 5 also admit."""
    widths = (200, 300) if frequency < 150e3 else (9e3, 10e3) if frequency < 30e6 else (120e3, 100e3)
    return (Filter(widths[0], 6), Filter(widths[1])) if frequency < 1e9 else (Filter(1e6, 6), Filter(1e6))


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
    is_mask: bool = False  # its limit slopes, so the skirts of pulses must lie within its spans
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
    within = 0.0 if is_pulsed and not scan.is_mask else reach
    if not scan.covers(frequency, width / 2 + within) or reach > frequency / 20:
        return False
    others = [*scan.steps, *scan.taken, 150e3, 30e6, 1e9]
    if form.name not in ("a line", behaviours.PING) or frequency not in scan.harmonics:  # these take its place
        others += scan.harmonics
    return all(abs(frequency - other) > reach + 2.5 * scan.filters(other * 1.001)[0].width for other in others)


def _emission(chance: Random, scan: Scanned) -> tuple[float, Form]:
    while True:
        frequency, former = _place(chance, scan), chance.choice(behaviours.IN_BURSTS if scan.burst else behaviours.ALL)
        if frequency in scan.harmonics and former is behaviours.rare:
            former = behaviours.ping
        filters, detector = scan.filters(frequency), scan.detector_at(frequency)
        form = former(chance, frequency, filters, detector)
        if not _is_clear(scan, frequency, form):
            continue
        if scan.burst:
            form = replace(form, readings=behaviours.in_bursts(form, scan.burst, filters, detector, frequency))
        return frequency, form


def _beam(chance: Random, frequency: float, distance: float) -> Keys:
    """A lobe no narrower than equipment half a metre across can make."""
    if frequency < 30e6 or chance.random() < 0.4:
        return {}
    narrowest = min(max(51 * 3e8 / frequency / 0.5, 15), 120)
    beam = {"azimuth": f"{chance.uniform(0, 360):.0f} deg", "beamwidth": f"{chance.uniform(narrowest, 120):.0f} deg"}
    if chance.random() < 0.6:
        return beam | _between_heights(frequency, distance)
    return beam | {"height": f"{chance.uniform(1, 4):.1f} m", "polarisation": chance.choice(("horizontal", "vertical"))}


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


def _ambient(chance: Random, scan: Scanned, planted: Emission | None, margin: float) -> Extra:
    """Another station: anywhere, on the emission or beside it. A strong one may leave a test undecided."""
    frequency, is_near = _anywhere(chance, scan), planted is not None and chance.random() < 0.5
    if planted and is_near:
        frequency = planted.frequency + planted.reach * chance.choice((0, chance.uniform(2, 5), -chance.uniform(2, 5)))
    over, width = chance.uniform(-30, 20), scan.filters(frequency)[0].width
    level, unit = scan.limit(frequency) + over, scan.unit
    field = f"{level + _ERP_TO_FIELD:.1f} dBuV/m" if unit == "dBm" else f"{level:.1f} {unit}"
    station: Keys = {"frequency": hertz(frequency), "level": field}
    if chance.random() < 0.3:
        station["bandwidth"] = hertz(2 * width)
    if chance.random() < 0.2:
        period = log_uniform(chance, 0.1, 10)
        station["intermittent"] = {"duration": seconds(period / 2), "period": seconds(period)}
    bench: Keys = {"simulate": {"ambient": [station]}}
    if chance.random() < 0.4:
        bench["ambients"] = [listed_ambient(frequency, 3 * width)]
    is_listed, is_on_it = "ambients" in bench, planted is not None and abs(frequency - planted.frequency) < 3 * width
    hides = is_listed and is_on_it and over > -margin
    return Extra("a listed ambient" if is_listed else "an ambient", bench, is_near or over > -16, hides)


def _site(chance: Random) -> Extra:
    keys: Keys = {"table_height": f"{chance.uniform(0.8, 1.5):.1f} m", "size": f"{chance.uniform(0.1, 0.5):.2f} m"}
    if chance.random() < 0.3:
        keys["ground_reflection"] = f"{chance.uniform(0, 4.5):.1f} dB"
    return knob("another table", **keys)


def _is_promised(form: Form, margin: float) -> bool:
    """Whether a bench must catch it with no option set."""
    if form.period is None or margin > -_PLAIN:
        return False
    is_often = form.duration / form.period >= 0.01 and form.period <= 5
    return is_often or form.period <= 1 / 50 or form.name == behaviours.PING


def plant(chance: Random, scan: Scanned, select: str, eut: Keys, **simulate: object) -> World:
    """Healthy equipment in one world of eight, and one deciding emission in the others."""
    world = World(select, eut, draws.seeded(chance, **simulate), None, carrier=scan.carrier)
    if chance.random() >= 1 / 8:
        frequency, form = _emission(chance, scan)
        margin = draws.margin(chance, draws.RADIATED if scan.radiated else draws.CONDUCTED)
        if margin < 0 and form.name in (behaviours.RARE, behaviours.PING):
            margin -= _PLAIN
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
            emission=Emission(frequency, reach, form.period, _is_promised(form, margin)),
            excused=form.name == behaviours.SOON_ENDS,
        )
    extras = list(laboratory(chance, site=scan.radiated, held=scan.burst is not None))
    if chance.random() < 0.3:
        extras.append(_legal_lines(chance, scan, world.emission))
    if scan.radiated and chance.random() < 0.2:
        extras.append(_ambient(chance, scan, world.emission, world.margin or 0.0))
    elif scan.radiated and world.emission and chance.random() < 0.15:
        listed = listed_ambient(world.emission.frequency, 3 * world.emission.reach)
        extras.append(Extra("a listed ambient that is not there", {"ambients": [listed]}))
    if scan.radiated and chance.random() < 0.3:
        extras.append(_site(chance))
    period = world.emission and world.emission.period
    if period and period <= _LONGEST_DWELL and chance.random() < 0.2:  # the lab asks to be sure of what is planted
        extras.append(Extra("a long dwell", {"choices": {"slowest_period": seconds(1.2 * period)}}))
    return replace(world, extras=tuple(extras))


def shielded(chance: Random, world: World) -> World:
    """A cabinet may leak too little of its carrier to be heard."""
    if chance.random() >= 0.25:
        return world
    return replace(world, extras=(*world.extras, knob("shielding", shielding=f"{chance.randint(20, 60)} dB")))
