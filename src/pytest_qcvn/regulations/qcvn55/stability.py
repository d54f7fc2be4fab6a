"""2.4.11: what the carrier may do while the supply falls to zero."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace

from pytest_qcvn.api import (
    Basis,
    Criterion,
    Inconclusive,
    Judging,
    Limit,
    Observation,
    Quantity,
    Reading,
    Text,
    Waveform,
    clause,
    say,
)
from pytest_qcvn.regulations.qcvn55 import carrier, spurious
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.parts import Variant
from pytest_qcvn.rf.plot import Plot, Series, series
from pytest_qcvn.rf.units import is_level

BASIS = Basis(clause("2.4.11.3"), ("55-channel",))
_WIDEST_STEP = 0.1  # of the normal voltage
_OFFSET = Text("offset from the channel's centre", "độ lệch so với tâm kênh")


@dataclass(frozen=True)
class _Stop:
    volts: float
    frequency: float  # zero where nothing stood above the noise
    field: float  # dBµA/m at 10 m


def _stops(ramp: Waveform, field: float, volts: float) -> list[_Stop]:
    if (ramp.x_unit, ramp.units.get("frequency")) != ("V", "Hz") or not is_level(ramp.units.get("level", "")):
        raise Inconclusive(
            Text(
                "the ramp needs the series `frequency` in hertz and `level` in decibels, against volts",
                "phép đo cần dãy `frequency` tính bằng hertz và dãy `level` tính bằng decibel, theo điện áp",
            )
        )
    rows = sorted(zip(ramp.x.tolist(), *(ramp.series[key].tolist() for key in ("frequency", "level")), strict=True))
    steps = [high - low for low, high in zip([0.0, *(r[0] for r in rows)], [*(r[0] for r in rows), volts], strict=True)]
    if max(steps) > _WIDEST_STEP * volts * 1.001 or not rows[-1][1]:
        raise Inconclusive(
            say(
                "the ramp must begin with a carrier at {v}, and fall to zero in steps of at most {step}",
                "phép đo phải bắt đầu với sóng mang tại {v} và giảm về không theo các bước không quá {step}",
                v=Quantity(volts, "V"),
                step=Quantity(_WIDEST_STEP * volts, "V"),
            )
        )
    return [_Stop(at, frequency, field + level - rows[-1][2]) for at, frequency, level in rows]


def findings(
    ramp: Waveform,
    centre: float,
    spacing: float,
    volts: float,
    field: Reading,
    carrier_limit: Limit | None,
    own: Callable[[Limit], Limit],
) -> Iterator[tuple[Reading, Limit]]:
    """The worst step of each kind. `field` is the carrier's at the normal voltage, `volts`.

    `own` gives a lab's own value for a limit.
    """
    common = {each.name: getattr(ramp, each.name) for each in fields(Observation)}

    def at(stop: _Stop, value: float, limit: Limit) -> tuple[Reading, Limit]:
        reading = Reading(
            **common,
            value=value,
            unit=limit.unit,
            frequency=stop.frequency or centre,
            accuracy="exact" if stop.frequency else "at-most",
        )
        if limit.unit != "Hz":  # a level is as uncertain as the one that it counts from
            reading = replace(reading, measurand=field.measurand, uncertainty=field.uncertainty)
        quantity = say("{q}, on {v}", "{q}, ở điện áp {v}", q=limit.quantity, v=Quantity(stop.volts, "V"))
        return reading, replace(limit, quantity=quantity)

    def excess(stop: _Stop) -> float:
        return stop.field - own(spurious.level_at(stop.frequency or centre)).value

    stops = _stops(ramp, field.value, volts)
    inside = [stop for stop in stops if stop.frequency and abs(stop.frequency - centre) <= spacing / 2]
    # Either it keeps its channel, or it is below the spurious limit.
    if held := [stop for stop in stops if stop.frequency and (stop in inside or excess(stop) > 0)]:
        worst = max(held, key=lambda stop: abs(stop.frequency - centre))
        yield at(worst, worst.frequency - centre, Limit(_OFFSET, spacing / 2, "Hz", BASIS, "magnitude"))
    for group in ([s for s in stops if s.frequency and s not in held], [s for s in stops if not s.frequency]):
        if group:
            worst = max(group, key=excess)
            yield at(worst, worst.field, spurious.level_at(worst.frequency or centre))
    if inside and carrier_limit:
        worst = max(inside, key=lambda stop: stop.field)
        yield at(worst, worst.field, carrier_limit)


def plot(ramp: Waveform, centre: float, spacing: float) -> Plot:
    heard = ramp.series["frequency"] > 0
    ends = (0.0, float(ramp.x.max()))
    edges = (Series("limit", ends, (side * spacing / 2,) * 2) for side in (-1, 1))
    trace = series("trace", ramp.x[heard], ramp.series["frequency"][heard] - centre)
    return Plot(_OFFSET, Text("supply voltage", "điện áp nguồn"), "V", "Hz", ends, (trace, *edges))


@dataclass(frozen=True)
class KeepsChannelOrStops(Criterion[Waveform]):
    """2.4.11.3, for a ramp of the supply. `field` is the carrier's at the normal voltage."""

    eut: Device
    frequency: float
    variant: Variant | None
    field: Reading

    def apply(self, subject: Waveform, judge: Judging) -> None:
        eut, centre, spacing = self.eut, self.frequency, self.eut.channel_spacing or 0.0
        highest = carrier.table_5(eut, centre, self.variant) if eut.product_class != 3 else None
        for found in findings(subject, centre, spacing, eut.nominal_voltage, self.field, highest, judge.in_force):
            judge(*found)
        judge.plot(plot(subject, centre, spacing))
