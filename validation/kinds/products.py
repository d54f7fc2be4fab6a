"""Worlds of products that poll, burst, time out, run two carriers at once, or have a fixed antenna."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from validation import draws, limits
from validation.dimensions import behaviours
from validation.dimensions.instruments import laboratory
from validation.draws import hertz, seeded
from validation.kinds import qcvn25, qcvn55_spurious
from validation.planting import Scanned, plant
from validation.world import Kind, World, sample

_POLL, _GATE = (0.05, 0.5), (1.6e-3, 0.02)  # the samples' bursts
_DIPOLE = 2.15  # dBi


def _carrier(
    chance: Random, name: str, carrier: float, point: str, limit: float, burst: tuple[float, float] | None
) -> World:
    """Bursts are read with Table 3's quasi-peak detector. The maker rates the field during a burst within 1 dB."""
    margin = draws.margin(chance, draws.RADIATED, 10)
    readings = behaviours.gated(*burst, qcvn55_spurious.filters(carrier), "quasi-peak", carrier) if burst else [0.0]
    level = limit - margin - (max(readings) if margin > 0 else min(readings))
    eut, rated = sample("55", name), round(level + chance.uniform(-1, 1))
    (own,) = (each for each in eut["ranges"] if each["carriers"][0].replace(" ", "") == point)
    (own if "rated_field" in own else eut)["rated_field"] = f"{rated} dBuA/m"
    simulate = seeded(chance, gain={point: f"{level - rated:.2f} dB"}, ask_depth="0 %")
    return World(f"{point} and site", eut, simulate, margin, f"the {point} carrier", laboratory(chance, site=True))


def two_carriers(chance: Random) -> World:
    """A phone's charger is no RFID reader, so it has its own row of Table 5."""
    choices = (
        ("phone", 13.56e6, "13.56MHz", limits.loop_field(13.56e6, "rfid", 0.0012), _POLL),
        ("phone", 145e3, "145kHz", limits.loop_field(145e3, "inductive", 0.0015), None),
        ("dual-reader", 125e3, "125kHz", limits.loop_field(125e3, "rfid", 0.003), None),
        ("dual-reader", 13.56e6, "13.56MHz", limits.loop_field(13.56e6, "rfid", 0.002), None),
    )
    return _carrier(chance, *chance.choice(choices))


def gate_carrier(chance: Random) -> World:
    return _carrier(chance, "shop-gate", 58e3, "58kHz", limits.loop_field(58e3, "inductive", 0.5), _GATE)


def phone_spurious(chance: Random) -> World:
    scan = replace(qcvn55_spurious.below_30_mhz("operating", 13.56e6, (12.6e6, 14.5e6)), burst=_POLL)
    return plant(chance, scan, "13.56MHz and operating", sample("55", "phone"))


def gate_spurious(chance: Random) -> World:
    """From 150 kHz, beyond the skirts of its bursts."""
    scan = qcvn55_spurious.below_30_mhz("operating", 58e3, (9e3, 150e3))
    return plant(chance, replace(scan, burst=_GATE), "operating", sample("55", "shop-gate"))


def dual_reader_spurious(chance: Random) -> World:
    """The other carrier is on the air too, and is no spurious emission."""
    spans = [(9e3, 100e3), (150e3, 12.6e6), (14.5e6, 30e6)]
    carrier, point = chance.choice(((125e3, "125kHz"), (13.56e6, "13.56MHz")))
    scan = replace(
        qcvn55_spurious.below_30_mhz("operating", carrier), spans=spans, taken=(250e3, 375e3, 625e3, 27.12e6)
    )
    return plant(chance, scan, f"{point} and operating", sample("55", "dual-reader"))


def hand_held(chance: Random) -> World:
    """In one time slot of two, with a time-out. Levels are averaged over the burst."""
    scan = Scanned(
        [(9e3, 1.55e9)],
        lambda _: limits.station_spurious("general", limits.dbm(5)),
        carrier=155e6,
        excluded=(155e6 - 62.5e3, 155e6 + 62.5e3),
        burst=(27.5e-3, 60e-3),
    )
    return plant(chance, scan, "antenna", sample("47", "time-slot"))


def fixed_antenna(chance: Random) -> World:
    """B.8 holds the e.i.r.p. to the limit, and the emission is planted as e.r.p."""
    carrier = 446.09375e6
    scan = Scanned(
        [(30e6, 3e9)],
        lambda _: limits.station_spurious("general", limits.dbm(0.5)) - _DIPOLE,
        port="radiated",
        distance=3.0,
        carrier=carrier,
        excluded=(carrier - 62.5e3, carrier + 62.5e3),
    )
    return plant(chance, scan, "antenna", sample("47", "fixed-antenna"))


def fixed_antenna_tolerance(chance: Random) -> World:
    """15 ppm for a portable set."""
    error, margin = draws.error(chance, 15e-6 * 446.09375e6)
    simulate = seeded(chance, frequency_error=hertz(error))
    return World("", sample("47", "fixed-antenna"), simulate, margin, "an error", laboratory(chance))


def latching(chance: Random) -> World:
    """A citizens' band set that stops after 10 s. Its clock starts again at each keying."""
    scan = qcvn25.scanned("operating", "antenna", "dsb", qcvn25.CHANNELS["19"])
    return plant(chance, scan, "conducted and operating", sample("25", "latching"))


KINDS = (
    Kind("55", "2.4.2", "two-carriers", two_carriers, 2),
    Kind("55", "2.4.2", "shop-gate", gate_carrier),
    Kind("55", "2.4.9", "phone", phone_spurious),
    Kind("55", "2.4.9", "shop-gate", gate_spurious),
    Kind("55", "2.4.9", "dual-reader", dual_reader_spurious),
    Kind("47", "2.1.4", "fixed-antenna", fixed_antenna_tolerance),
    Kind("47", "2.1.5", "fixed-antenna", fixed_antenna),
    Kind("47", "2.1.5", "hand-held", hand_held),
    Kind("25", "2.2.1.5", "latching", latching),
)
