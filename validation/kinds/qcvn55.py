"""Worlds of QCVN 55: the carrier of a loop, where it lies, and the receiver."""

from __future__ import annotations

import math
from random import Random

from validation import draws, limits
from validation.dimensions.instruments import laboratory
from validation.draws import hertz, seeded
from validation.kinds import warming
from validation.world import Keys, Kind, World, sample

# Sample, carrier, the rest of its test point's id, and Table 5's application, loop area and wireless power.
_LOOPS = (
    ("eut", 13.56e6, "", ("rfid", 0.04, False)),
    ("lf-reader", 125e3, "", ("rfid", 0.01, False)),
    ("charger", 165e3, "15W and ", ("inductive", 0.0015, True)),
    ("two-antennas", 125e3, "small and ", ("inductive", 0.08, False)),
    ("transceiver", 27.095e6, "", ("transport", 0.05, False)),
)
_EXTREMES = {"cold-low": {"colder_than": "5 °C"}, "hot-high": {"hotter_than": "30 °C"}}


def tuned(carrier: float, low: float, high: float) -> list[Keys]:
    return [{"edges": [hertz(low), hertz(high)], "carriers": [hertz(carrier)]}]


def steady_field(chance: Random, name: str, level: float, **changes: object) -> tuple[Keys, Keys]:
    """The declaration and the knobs of a loop with a bare carrier, rated within 1 dB of its true field."""
    eut = sample("55", name, rated_field=f"{level + chance.uniform(-1, 1):.1f} dBuA/m", **changes)
    return eut, seeded(chance, field=f"{level:.2f} dBuA/m", ask_depth="0 %")


def h_field(chance: Random) -> World:
    (name, carrier, point, row), margin = chance.choice(_LOOPS), draws.margin(chance, draws.RADIATED, 12)
    level, extras = limits.loop_field(carrier, *row) - margin, laboratory(chance, site=True)
    if margin < 0 and chance.random() < 0.5:
        extras += (draws.weaker_line(chance, carrier, level + margin, "dBuA/m"),)
    world = World(f"{point}site", *steady_field(chance, name, level), margin, "the carrier", extras)
    return warming.in_level(chance, world)


def h_field_at_an_extreme(chance: Random) -> World:
    (name, carrier, point, row), margin = chance.choice(_LOOPS), draws.margin(chance, draws.RADIATED, 6)
    extreme, (eut, knobs) = (
        chance.choice(list(_EXTREMES)),
        steady_field(chance, name, limits.loop_field(carrier, *row) - 6),
    )
    knobs |= {"drift": [{**_EXTREMES[extreme], "level": f"{6 - margin:.2f} dB"}]}
    knobs |= {"fixture_loss": f"{chance.randint(15, 28)} dB"}
    world = World(point + extreme, eut, knobs, margin, "a change of level", laboratory(chance, site=True))
    return warming.in_level(chance, world, worst_last=True)


def drift_into_another_row(chance: Random) -> World:
    """When cold, a 134.2 kHz loop leaves its row of Table 5 for the next, whose limit is 42 dBµA/m."""
    margin, shift = draws.margin(chance, draws.RADIATED, 20), chance.uniform(1.5e3, 4e3)
    level = limits.loop_field(134.2e3 + shift, "inductive", 0.01) - margin
    eut, knobs = steady_field(chance, "lf-reader", level, application="inductive", ranges=tuned(134.2e3, 133e3, 135e3))
    knobs |= {"drift": [{**_EXTREMES["cold-low"], "frequency": hertz(shift)}]}
    return World("cold-low", eut, knobs, margin, "a drift over 135 kHz", laboratory(chance, site=True))


def carrier_current(chance: Random) -> World:
    margin = draws.margin(chance, most=8)
    amperes = f"{10 ** ((limits.loop_moment(40e3) - margin) / 20) / 60:.4f} A"  # in the sample's 60 m²
    eut, knobs = sample("55", "large-loop", rated_current=amperes), seeded(chance, current=amperes, ask_depth="0 %")
    world = World("", eut, knobs, margin, "the current", laboratory(chance))
    return warming.in_level(chance, world)


def e_field(chance: Random) -> World:
    margin = draws.margin(chance, draws.RADIATED, 12)
    files = steady_field(chance, "e-field", limits.e_field(3.3e6) - margin)
    world = World("external", *files, margin, "the carrier", laboratory(chance, site=True))
    return warming.in_level(chance, world)


def low_level(chance: Random, select: str = "") -> World:
    """Table H.1 allows -15 dBµA/m in 10 kHz at 10.6 MHz."""
    margin = draws.margin(chance, draws.RADIATED, 8)
    files = steady_field(chance, "low-level", -15 - margin)
    return World(select, *files, margin, "the carrier", laboratory(chance, site=True))


def operating_range(chance: Random) -> World:
    """The carrier drifts; the band ends 7 kHz from 13.56 MHz."""
    (shift, margin), extreme = draws.error(chance, 7e3), chance.choice(list(_EXTREMES))
    knobs = seeded(chance, ask_depth="0 %", drift=[{**_EXTREMES[extreme], "frequency": hertz(shift)}])
    world = World(extreme, sample("55"), knobs, margin, "a drift", laboratory(chance))
    return warming.in_frequency(chance, world, shift, worst_last=True)


def tone_outside_the_band(chance: Random) -> World:
    """A tone with more than 0.5 % of the power takes the 99 % band with it. Table 1's band ends at 190 kHz."""
    margin, frequency = draws.margin(chance, most=13), chance.uniform(205e3, 215e3)
    share = 0.005 * 10 ** (-margin / 10)
    spur = {
        "port": "radiated",
        "frequency": hertz(frequency),
        "level": f"{10 * math.log10(share / (1 - share)):.2f} dBc",
    }
    knobs = seeded(chance, ask_depth="0 %", spurs=[spur])
    return World("15W-normal", sample("55", "charger"), knobs, margin, "a second tone", laboratory(chance))


def modulation_bandwidth(chance: Random) -> World:
    """A sideband beyond 7.5 % of 125 kHz, where -23 dB counts; or beyond the 27 MHz band, where -15 dB does."""
    choices = (("two-antennas", "large-normal", (9.9e3, 14e3), 23), ("transceiver", "normal", (205e3, 300e3), 15))
    (name, point, offsets, drop), margin = chance.choice(choices), draws.margin(chance, most=10)
    offset = chance.uniform(*offsets) * chance.choice((1, -1))
    spur = {"port": "radiated", "offset": hertz(offset), "level": f"{-drop - margin:.2f} dBc"}
    knobs = seeded(chance, ask_depth="0 %", spurs=[spur])
    return World(point, sample("55", name), knobs, margin, "a sideband", laboratory(chance))


def falling_supply(chance: Random) -> World:
    """Below some voltage the carrier moves; its channel ends 5 kHz away."""
    shift, margin = draws.error(chance, 5e3, most=20)
    drift = [{"voltage_below": f"{chance.uniform(4.8, 6):.1f} V", "frequency": hertz(shift)}]
    knobs = seeded(chance, ask_depth="0 %", frequency_error="0 Hz", drift=drift)
    return World("", sample("55", "transceiver"), knobs, margin, "a drift", laboratory(chance))


def selectivity(chance: Random) -> World:
    (spacing, limit), margin = chance.choice(((10, 60), (25, 60), (50, 70))), draws.margin(chance, most=10)
    eut = sample("55", "transceiver", channel_spacing=f"{spacing} kHz")
    knobs = seeded(chance, selectivity=f"{limit + margin:.2f} dB")
    return World("", eut, knobs, margin, "selectivity", laboratory(chance, analyzer=False))


def blocking(chance: Random) -> World:
    """The sample's offsets count from 128 kHz and one receiver bandwidth more."""
    (kilohertz, row), margin = chance.choice(((236, 2), (336, 4), (436, 8), (636, 20))), draws.margin(chance, most=10)
    eut = sample(
        "55", "two-antennas", receiver={"bandwidth": "8 kHz", "criterion": chance.choice(("sinad", "messages"))}
    )
    weak = {"frequency": f"{kilohertz} kHz", "rejection": f"{limits.blocking(125e3, row) + margin:.2f} dB"}
    knobs = seeded(chance, responses=[weak])
    return World(f"large-{kilohertz}kHz", eut, knobs, margin, "a response", laboratory(chance, analyzer=False))


KINDS = (
    Kind("55", "2.4.2", "site", h_field, 2),
    Kind("55", "2.4.2", "extreme", h_field_at_an_extreme),
    Kind("55", "2.4.2", "next-row", drift_into_another_row),
    Kind("55", "2.4.3", "current", carrier_current),
    Kind("55", "2.4.4", "field", e_field),
    Kind("55", "2.4.6", "drift", operating_range),
    Kind("55", "2.4.6", "tone", tone_outside_the_band),
    Kind("55", "2.4.7", "sideband", modulation_bandwidth),
    Kind("55", "2.4.11", "supply", falling_supply),
    Kind("55", "2.5.1", "selectivity", selectivity),
    Kind("55", "2.5.2", "blocking", blocking),
    Kind("55", "H", "field", lambda chance: low_level(chance, "site")),
    Kind("55", "I", "field", low_level),
)
