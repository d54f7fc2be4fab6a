"""Worlds of QCVN 47's clause 2.1: mobile sets, broadcasting, ships, links and radars."""

from __future__ import annotations

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from validation import draws, limits, planting, receiver
from validation.dimensions.instruments import laboratory
from validation.draws import hertz, seconds, seeded, watts
from validation.kinds import warming
from validation.limits import Span
from validation.planting import Scanned, plant
from validation.receiver import Filter
from validation.world import Keys, Kind, World, sample


@dataclass(frozen=True)
class _Station:
    sample: str
    service: str
    carrier: float
    watts: float
    domain: float  # hertz from the carrier to the spurious domain
    span: Span
    point: str = ""


_MOBILE = _Station("eut", "general", 150e6, 25, 62.5e3, (9e3, 1.5e9))
_STATIONS = (
    _MOBILE,
    _MOBILE,
    _Station("fm-broadcast", "fm-broadcasting", 102.7e6, 1000, 640e3, (9e3, 1.027e9)),
    _Station("ship-station", "ssb-mobile", 8292.4e3, 150, 10e3, (9e3, 1e9), "8.2924MHz and "),
    _Station("microwave-link", "general", 7442e6, 1, 70e6, (30e6, 26e9)),
)
# Sample, test point, and the tolerance of Table 2-1 in hertz.
_TOLERANCES = (
    ("eut", "", 15e-6 * 150e6),
    ("fm-broadcast", "", 2000),
    ("ship-station", "8.2924MHz", 50),
    ("microwave-link", "", 200e-6 * 7442e6),
    ("radar", "", 1250e-6 * 9410e6),
)
# Sample, test point, and the pulse's width and period.
_RADARS = (
    ("radar", "", 1e-6, 1e-3),
    ("radar", "", 1e-6, 1e-3),
    ("marine-radar", " and 800ns", 800e-9, 1.667e-3),
    ("marine-radar", " and 300ns", 300e-9, 833e-6),
)


def stated(emission: str, bandwidth: str) -> Keys:
    return {
        "emission": emission,
        "necessary_bandwidth": {"formula": "stated", "bandwidth": bandwidth, "source": "maker"},
    }


def tolerance(chance: Random) -> World:
    name, point, allowed = chance.choice(_TOLERANCES)
    error, margin = draws.error(chance, allowed)
    simulate = seeded(chance, frequency_error=hertz(error))
    world = World(point, sample("47", name), simulate, margin, "an error", laboratory(chance))
    return warming.in_frequency(chance, world, error)


def _scanned(station: _Station, power: float) -> Scanned:
    return Scanned(
        [station.span],
        lambda _: limits.station_spurious(station.service, power),
        carrier=station.carrier,
        excluded=(station.carrier - station.domain, station.carrier + station.domain),
    )


def _power(chance: Random, station: _Station) -> float:
    return limits.dbm(station.watts) + chance.uniform(-1, 0.5)


def spurious(chance: Random) -> World:
    station = chance.choice(_STATIONS)
    power = _power(chance, station)
    eut = sample("47", station.sample)
    return plant(chance, _scanned(station, power), f"{station.point}antenna", eut, power=watts(power))


def cabinet(chance: Random) -> World:
    power = _power(chance, _MOBILE)
    scan = replace(_scanned(_MOBILE, power), spans=[(30e6, 1.5e9)], port="radiated", distance=3.0)
    return planting.shielded(chance, plant(chance, scan, "cabinet", sample("47"), power=watts(power)))


def time_slots(chance: Random) -> World:
    """Levels are averaged over the burst. Half of the makers do not declare the bursts."""
    duration, period = chance.choice(((27.5e-3, 60e-3), (40e-3, 60e-3), (14.2e-3, 56.7e-3), (0.5e-3, 4e-3)))
    burst, declared = {"duration": seconds(duration), "period": seconds(period)}, chance.random() < 0.5
    eut = sample("47", burst=burst if declared else None, **stated("16K0G1DDT", "16 kHz"))
    power = _power(chance, _MOBILE)
    scan = replace(_scanned(_MOBILE, power), burst=(duration, period))
    return replace(plant(chance, scan, "antenna", eut, power=watts(power), burst=burst), excused=not declared)


def radar(chance: Random) -> World:
    """A harmonic, or a parasitic pulse that no search of the harmonics finds. The limit is 60 dB below the peak power.

    A filter of 1/τ reads the pulse and the emission a little low, so the ratio is right with or without that allowance.
    """
    name, point, width, period = chance.choice(_RADARS)
    margin, low = (
        draws.margin(chance, draws.RADIATED),
        receiver.pulses(width, period, Filter(1 / width), "peak", 9.41e9),
    )
    level = f"{-60 - margin - (low if margin < 0 else 0.0):.2f} dBc"
    if chance.random() < 0.4:
        planted, simulate = "the second harmonic", seeded(chance, harmonics={2: level})
    else:
        frequency = chance.uniform(*chance.choice(((3e9, 9e9), (10e9, 18e9), (19.5e9, 25.9e9))))
        spur = {
            "frequency": hertz(frequency),
            "level": level,
            "pulse": {"width": seconds(width), "rate": hertz(1 / period)},
        }
        planted, simulate = f"pulses at {frequency / 1e6:.0f} MHz", seeded(chance, spurs=[spur])
    extras, has_filter = laboratory(chance, site=True), width == 1e-6  # no analyser has one of 1.25 or 3.33 MHz
    return World(f"antenna{point}", sample("47", name), simulate, margin, planted, extras, excused=not has_filter)


def mask(chance: Random) -> World:
    """The sample's own mask, beyond the modulation."""
    carrier, power = 102.7e6, 60 + chance.uniform(-1, 0.5)
    scan = Scanned(
        [(carrier - 635e3, carrier - 400e3), (carrier + 400e3, carrier + 635e3)],
        lambda at: power + float(np.interp(abs(at - carrier), (300e3, 450e3, 640e3), (-35, -70, -80))),
        filters=lambda _: (Filter(1e3),),
        is_mask=True,
    )
    return plant(chance, scan, "", sample("47", "fm-broadcast"), power=watts(power))


def occupied_band(chance: Random) -> World:
    """The allocation ends 12 kHz away. 99 % of the power lies within 0.8 to 1 of the band that the modulation fills."""
    margin = draws.margin(chance, most=3)
    filled = 24e3 * 10 ** (-margin / 20) / (1.0 if margin > 0 else 0.8)
    eut = sample("47", frequencies=["148.012 MHz"], **stated("16K0G1DDT", "16 kHz"))
    return World("", eut, seeded(chance, bandwidth=hertz(filled)), margin, "a wide emission", laboratory(chance))


def _power_cap(chance: Random, most: float, **keys: object) -> World:
    """Whatever its true power, it is rated just within the cap."""
    margin = draws.margin(chance, most=3)
    eut = sample(
        "47", "eut", rated_power=watts(most - 0.1), allocation={"band": ["4 MHz", "9 MHz"], "source": "plan"}, **keys
    )
    world = World("", eut, seeded(chance, power=watts(most - margin)), margin, "power", laboratory(chance))
    return warming.in_level(chance, world)


def tropical_power(chance: Random) -> World:
    """50 kW of carrier. The simulated mean power includes the sidebands of 80 % modulation."""
    keys = {"station": "broadcasting", "service": "mf-hf-broadcasting", "frequencies": "4800 kHz"}
    world = _power_cap(chance, limits.dbm(50e3), **keys, **stated("9K00A3E", "9 kHz"))
    mean = limits.dbm(50e3 * (1 + 0.8**2 / 2)) - (world.margin or 0.0)
    return replace(world, simulate={**world.simulate, "power": watts(mean)})


def coast_power(chance: Random) -> World:
    """10 kW at 8 MHz."""
    keys = {"station": "coast", "service": "below-30mhz", "frequencies": "8500 kHz", "direct_printing": "no"}
    keys |= {"selective_calling": "no"}
    return _power_cap(chance, limits.dbm(10e3), **keys, **stated("304HF1B", "304 Hz"))


KINDS = (
    Kind("47", "3.2", "band", occupied_band),
    Kind("47", "A5.2.4", "power", tropical_power),
    Kind("47", "A5.9.5", "power", coast_power),
    Kind("47", "2.1.4", "error", tolerance, 2),
    Kind("47", "2.1.5", "spurious", spurious, 3),
    Kind("47", "2.1.5", "cabinet", cabinet),
    Kind("47", "2.1.5", "time-slots", time_slots, 2),
    Kind("47", "2.1.5", "radar", radar),
    Kind("47", "2.1.6", "mask", mask),
)
