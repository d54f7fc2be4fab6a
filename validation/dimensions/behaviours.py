"""How an emission behaves in time and frequency, and what the reference receiver reads of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from random import Random

from validation import receiver
from validation.draws import hertz, log_uniform, seconds
from validation.receiver import Detector, Filter
from validation.world import Keys

SOON_ENDS = "a line that soon ends"  # no final can be taken of it
RARE, PING = "a line that is seldom there", "a ping on a harmonic"
_MOMENT = 1.0  # seconds: what lasts this long has its own mean power, however long it then pauses


@dataclass(frozen=True)
class Form:
    """How an emission behaves, and how many dB above its planted level it reads."""

    name: str
    keys: Keys = field(default_factory=dict)
    readings: Sequence[float] = (0.0,)
    extent: float = 0.0  # hertz to each side
    period: float | None = None
    duration: float = 0.0  # for which it is on in each period
    twin: float = 0.0  # hertz to a second line of the same level


Former = Callable[[Random, float, Sequence[Filter], Detector], Form]


def line(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    return Form("a line")


def pulsed(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    width = log_uniform(chance, 0.2, 20) / filters[0].width
    period = max(log_uniform(chance, 1e-3, 0.02 if detector == "rms" else 0.2), 3 * width)
    readings = [receiver.pulses(width, period, rbw, detector, at) for rbw in filters]
    keys = {"pulse": {"width": seconds(width), "rate": f"{1 / period:.4f} Hz"}}
    return Form("pulses", keys, readings, 1 / width, period, width)


def pair(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    spacing = round(filters[0].width * chance.uniform(0.05, 0.3))
    readings = [receiver.comb(2, spacing, rbw, detector, at) for rbw in filters]
    return Form("two lines in one filter", {}, readings, spacing, twin=spacing)


def intermittent(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    period = log_uniform(chance, 0.02, 20)
    return paused("a line that pauses", period * chance.uniform(0.2, 0.7), period, filters, detector, at)


def rare(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    period = log_uniform(chance, 0.1, 5)
    return paused(RARE, period * log_uniform(chance, 0.01, 0.05), period, filters, detector, at)


def ping(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    return paused(PING, log_uniform(chance, 0.002, 0.05), chance.uniform(5, 10), filters, detector, at)


def paused(name: str, duration: float, period: float, filters: Sequence[Filter], detector: Detector, at: float) -> Form:
    keys = {"intermittent": {"duration": seconds(duration), "period": seconds(period)}}
    return Form(name, keys, gated(duration, period, filters, detector, at), 1 / duration, period, duration)


def gated(duration: float, period: float, filters: Sequence[Filter], detector: Detector, at: float) -> list[float]:
    readings = [receiver.pulses(duration, period, rbw, detector, at) for rbw in filters]
    return readings if detector != "rms" else [0.0] if duration >= _MOMENT else [*readings, 0.0]


def at_first(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    """It is there from keying, and gone before a second look."""
    keys = {"intermittent": {"duration": seconds(log_uniform(chance, 2, 120)), "period": "1 h", "start": "0 s"}}
    return Form(SOON_ENDS, keys, period=3600.0)


def unbroken(chance: Random, at: float, filters: Sequence[Filter], detector: Detector) -> Form:
    return Form("a line that goes on between bursts", {"continuous": "yes"})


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


def in_bursts(
    form: Form, burst: tuple[float, float], filters: Sequence[Filter], detector: Detector, at: float
) -> Sequence[float]:
    """Its readings when the whole equipment sends in bursts. A mean is that over the burst."""
    if "continuous" in form.keys:
        return form.readings
    if detector == "quasi-peak":
        changes = gated(*burst, filters, detector, at)
    else:  # a short burst spreads beyond a narrow filter
        duty = 10 * math.log10(burst[0] / burst[1])
        changes = [receiver.pulses(*burst, rbw, "rms", at) - duty for rbw in filters]
    return [reading + change for reading in form.readings for change in (*changes, 0.0)]


ALL: tuple[Former, ...] = (
    line,
    line,
    line,
    pulsed,
    pulsed,
    pair,
    intermittent,
    rare,
    rare,
    at_first,
    wandering,
    warming,
    broadband,
)
# The reference receiver has no reading for an emission that has a rhythm of its own within the equipment's bursts.
IN_BURSTS: tuple[Former, ...] = (line, line, unbroken, pair, wandering, warming, broadband)
