"""Worlds of QCVN 25: a citizens' band transmitter, and the emissions of its receiver."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

import numpy as np

from validation import draws, limits, planting, receiver
from validation.dimensions.instruments import laboratory
from validation.draws import hertz, seconds, seeded, watts
from validation.kinds import warming
from validation.planting import Scanned, plant
from validation.receiver import Envelope, Filter
from validation.world import Emission, Keys, Kind, World, sample

CHANNELS = {"1": 26.965e6, "19": 27.185e6, "40": 27.405e6}
_RATED = {"dsb": 30.0, "usb": limits.dbm(4), "lsb": limits.dbm(4)}  # which are also the limits
_EXTREMES = {
    "normal": {},
    "hot-low": {"hotter_than": "50 °C", "voltage_below": "11 V"},
    "cold-high": {"colder_than": "-5 °C", "voltage_above": "15 V"},
}
_STEPS = (47e6, 74e6, 87.5e6, 118e6, 174e6, 230e6, 470e6, 862e6, 1e9)
_TONE, _SAMPLES = 1250.0, 256
_OFFSETS = np.fft.fftfreq(_SAMPLES, 1 / _TONE / _SAMPLES)


def radio(chance: Random, mode: str = "", **changes: object) -> tuple[Keys, str, float]:
    """A set with one mode and one test channel, that mode, and the channel's frequency."""
    mode, channel = mode or chance.choice(list(_RATED)), chance.choice(list(CHANNELS))
    rated = {"dsb": "1 W"} if mode == "dsb" else {"ssb": "4 W"}
    keys = {"modes": [mode], "test_channels": [channel], "rated_power": rated, **changes}
    return sample("25", "eut", **keys), mode, CHANNELS[channel]


def _power(mode: str, level: float) -> Keys:
    return {"power" if mode == "dsb" else "peak_power": watts(level)}


def rated_power(chance: Random) -> World:
    (eut, mode, _), margin = radio(chance), draws.margin(chance, most=2)
    side = chance.choice((1, -1))
    simulate = seeded(chance, **_power(mode, _RATED[mode] + (2 - margin) * side))
    world = World("", eut, simulate, margin, "power", laboratory(chance, power=_RATED[mode]))
    return warming.in_level(chance, world, side) if margin < 1.5 else world  # or the other side becomes the worse


def frequency_error(chance: Random) -> World:
    (eut, _, _), (error, margin), point = radio(chance), draws.error(chance, 600), chance.choice(list(_EXTREMES))
    simulate = seeded(chance, frequency_error="0 Hz", drift=[{**_EXTREMES[point], "frequency": hertz(error)}])
    world = World(point, eut, simulate, margin, "an error", laboratory(chance))
    return warming.in_frequency(chance, world, error)


def carrier_power(chance: Random) -> World:
    (eut, mode, _), margin, point = radio(chance), draws.margin(chance, most=4), chance.choice(list(_EXTREMES))
    drift = [{**_EXTREMES[point], "level": f"{1 - margin:.2f} dB"}]
    simulate = seeded(chance, **_power(mode, _RATED[mode] - 1), drift=drift)
    world = World(point, eut, simulate, margin, "power", laboratory(chance, power=_RATED[mode]))
    return warming.in_level(chance, world)


def radiated_power(chance: Random) -> World:
    eut, mode, channel = radio(chance, station="hand-portable", antenna="both")
    margin, extras = draws.margin(chance, draws.RADIATED, 5), laboratory(chance, site=True)
    level = _RATED[mode] - margin
    if margin < 0 and chance.random() < 0.6:
        extras += (draws.weaker_line(chance, channel, _RATED[mode], "dBm"),)
    world = World("MHz", eut, seeded(chance, **_power(mode, level)), margin, "e.r.p.", extras)
    return warming.in_level(chance, world)


def adjacent_emission(chance: Random) -> World:
    """Within 400 Hz of the adjacent channel's middle, where Table B.1's filter takes less than 0.3 dB."""
    (eut, _, channel), margin = radio(chance, "dsb", microphone_socket="no"), draws.margin(chance)
    offset, period = chance.choice((10e3, -10e3)), draws.log_uniform(chance, 3, 20)
    behaviours: dict[str, Keys] = {
        "a line": {},
        "noise": {"bandwidth": "800 Hz"},
        "a line that wanders": {"wander": {"span": "800 Hz", "period": seconds(period)}},
        "a line that drifts as it warms": {"warm_up": {"frequency": "400 Hz"}},
        "a line that pauses": {"intermittent": {"duration": seconds(period / 2), "period": seconds(period)}},
    }
    name, keys = chance.choice(list(behaviours.items()))
    level = limits.dbm(20e-6) - margin + (0.3 if margin < 0 else 0.0)
    spur = {"offset": hertz(offset), "level": f"{level:.2f} dBm", **keys}
    emission = Emission(channel + offset, 1e3, period if "intermittent" in keys else None)
    return World("", eut, seeded(chance, spurs=[spur]), margin, name, laboratory(chance), emission)


def overmodulated(depth_limit: float, drive_error: float = 0.0) -> Envelope:
    """One period of the simulated DSB transmitter, driven 20 dB above 60 % at 1250 Hz (2.1.3.5.1).

    Its design: a soft clipper, a 3 kHz low-pass, a modulator that cuts off, and an amplifier with 12 dB of headroom.
    """

    def envelope(drive: float) -> receiver.Reals:
        clip = depth_limit * math.pi / 4
        clipped = clip * np.tanh(drive / clip * np.cos(2 * np.pi * np.arange(_SAMPLES) / _SAMPLES))
        modulated = np.maximum(1 + np.fft.ifft(np.fft.fft(clipped) / np.hypot(1, (_OFFSETS / 3e3) ** 8)).real, 0)
        saturation = 4 * 10**1.2
        return np.asarray(modulated * np.sqrt((saturation + 1) / (saturation + modulated**2)))

    drives = np.linspace(0.5, 1.5, 11)
    depths = [np.ptp(wave) / (wave.max() + wave.min()) for wave in map(envelope, drives)]
    return envelope(float(np.interp(0.6, depths, drives)) * 10 ** (1 + drive_error / 20)).astype(complex)


def adjacent_power(envelope: Envelope) -> list[float]:
    """In dBc, through Table B.1's filter."""
    loss = np.interp(np.abs(_OFFSETS - 10e3), (0, 3000, 4250, 5500, 9500), (0, 2, 6, 26, 90))
    return [10 * math.log10(np.sum(np.abs(np.fft.fft(envelope) / _SAMPLES) ** 2 * 10 ** (-loss / 10)))]


def splatter_peak(envelope: Envelope) -> list[float]:
    """In dBc: from 20 kHz, where the filter clears the carrier; and of all that lies beyond the adjacent channel."""

    def highest(signal: Envelope, nearest: float) -> float:
        offsets = np.arange(nearest, 40e3, 1e3)
        return max(receiver.periodic(signal, 1 / _TONE, float(at), Filter(9e3, 6), "peak", 27e6) for at in offsets)

    beyond = np.fft.ifft(np.fft.fft(envelope) * (np.abs(_OFFSETS) >= 15e3))
    return [highest(envelope, 20e3), highest(beyond, 15e3)]


def _splatter(chance: Random, select: str, limit: float, read: Callable[[Envelope], list[float]]) -> World:
    """The depth is drawn until every right reading, for a drive within 0.5 dB, is on one side of the limit."""
    (eut, _, _), passing, carrier = radio(chance, "dsb", microphone_socket="no"), chance.random() < 0.4, 29.5
    while True:
        depth = round(chance.uniform(95, 135), 1)
        margins = [limit - carrier - dbc for off in (-0.5, 0.5) for dbc in read(overmodulated(depth / 100, off))]
        margin = min(margins) if passing else max(margins)
        if (margin if passing else -margin) >= draws.CONDUCTED and (passing or margin > -12):
            simulate = seeded(chance, power=watts(carrier), modulation_limit=f"{depth} %")
            return World(select, eut, simulate, round(margin, 2), "overmodulation", laboratory(chance))


def adjacent_splatter(chance: Random) -> World:
    return _splatter(chance, "", limits.dbm(20e-6), adjacent_power)


def spurious_splatter(chance: Random) -> World:
    return _splatter(chance, "conducted and operating", limits.cb_spurious(27e6, "operating"), splatter_peak)


def scanned(state: str, port: str, mode: str, channel: float) -> Scanned:
    """To 2 GHz, since what lies above is scanned only after a finding."""
    transmitting, radiated = state == "operating", port == "radiated"
    scan = Scanned(
        [(25e6 if radiated else 9e3, 2e9)],
        lambda frequency: limits.cb_spurious(frequency, state),
        port=port,
        distance=6.0,
        state=state,
        detector="quasi-peak" if radiated and state != "receive" else "peak",
        filters=planting.cispr_filters,
        steps=_STEPS if transmitting else _STEPS[-1:],
        taken=[order * (channel - 10.695e6) for order in (1, 2)],  # the first oscillator
    )
    if transmitting:  # SSB's two tones and their products fill more of the adjacent channel
        excluded = 15e3 if mode == "dsb" and not radiated else 25e3
        scan = replace(scan, carrier=channel, excluded=(channel - excluded, channel + excluded))
    return scan


def _emissions(chance: Random, state: str, port: str) -> World:
    (eut, mode, channel), radiated = radio(chance), port == "radiated"
    select = ("radiated" if radiated else "conducted") + ("" if state == "receive" else f" and {state}")
    world = plant(chance, scanned(state, port, mode, channel), select, eut)
    return planting.shielded(chance, world) if radiated else world


def transmitter_spurious(chance: Random, port: str) -> World:
    return _emissions(chance, chance.choice(("operating", "operating", "standby")), port)


def receiver_spurious(chance: Random) -> World:
    return _emissions(chance, "receive", chance.choice(("antenna", "antenna", "radiated")))


def transient(chance: Random) -> World:
    """The error decays from switch-on, so each period's worst is at its start: t2 begins after 5 ms."""
    (eut, _, _), period = radio(chance), chance.choice(("t1", "t2", "t3"))
    error, margin = draws.error(chance, 5e3 if period == "t2" else 10e3, most=3)
    knobs: Keys = {
        "t1": {"switch_on_error": hertz(error), "settling": seconds(2e-3)},
        "t2": {"switch_on_error": hertz(error * math.exp(5 / 20)), "settling": seconds(20e-3)},
        "t3": {"switch_off_error": hertz(error)},
    }[period]
    simulate = seeded(chance, frequency_error="0 Hz", **knobs)
    return World("off]" if period == "t3" else "on]", eut, simulate, margin, f"an error in {period}")


KINDS = (
    Kind("25", "2.1.3.4", "power", rated_power),
    Kind("25", "2.2.1.1", "error", frequency_error),
    Kind("25", "2.2.1.2", "power", carrier_power),
    Kind("25", "2.2.1.3", "erp", radiated_power, 2),
    Kind("25", "2.2.1.4", "emission", adjacent_emission),
    Kind("25", "2.2.1.4", "splatter", adjacent_splatter),
    Kind("25", "2.2.1.5", "conducted", partial(transmitter_spurious, port="antenna"), 4),
    Kind("25", "2.2.1.5", "radiated", partial(transmitter_spurious, port="radiated"), 2),
    Kind("25", "2.2.1.5", "splatter", spurious_splatter),
    Kind("25", "2.2.1.6", "transient", transient),
    Kind("25", "2.2.2.5", "spurious", receiver_spurious, 2),
)
