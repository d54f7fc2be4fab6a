"""Worlds of QCVN 70: an FM transmitter between 54 and 68 MHz."""

from __future__ import annotations

from random import Random

from validation import draws, limits, planting
from validation.dimensions.instruments import laboratory
from validation.draws import hertz, log_uniform, seeded, watts
from validation.kinds import warming
from validation.planting import Scanned, plant
from validation.receiver import Filter
from validation.world import Keys, Kind, World, sample


def _transmitter(chance: Random, power: float) -> tuple[Keys, float, str]:
    """The declaration, a test frequency and its id. The rated power is within 1 dB of the true one."""
    megahertz = chance.choice((54, 61, 68))
    return sample("70", rated_power=watts(power + chance.uniform(-1, 1))), megahertz * 1e6, f"{megahertz}MHz"


def _power(chance: Random) -> float:
    return limits.dbm(log_uniform(chance, 1, 48))


def output_power(chance: Random) -> World:
    margin = draws.margin(chance, most=6)
    power = limits.dbm(50) - margin
    eut, _, point = _transmitter(chance, power)
    world = World(point, eut, seeded(chance, power=watts(power)), margin, "power", laboratory(chance, power=power))
    return warming.in_level(chance, world)


def frequency_error(chance: Random) -> World:
    (error, margin), power = draws.error(chance, 3000, most=20), _power(chance)
    (eut, _, point), simulate = _transmitter(chance, power), seeded(chance, frequency_error=hertz(error))
    world = World(point, eut, simulate, margin, "an error", laboratory(chance, power=power))
    return warming.in_frequency(chance, world, error)


def spurious(chance: Random) -> World:
    power = _power(chance)
    eut, carrier, point = _transmitter(chance, power)
    scan = Scanned(
        [(9e3, 1e9)],
        lambda frequency: limits.fm_spurious(frequency, power),
        carrier=carrier,
        excluded=(carrier - 250e3, carrier + 250e3),
        steps=(87e6, 137e6),
    )
    return plant(chance, scan, f"{point} and {chance.choice(('unmodulated', 'noise'))}", eut, power=watts(power))


def mask(chance: Random) -> World:
    """Lines lie where the modulation's own spectrum is far under the mask."""
    power = _power(chance)
    eut, carrier, point = _transmitter(chance, power)
    offsets = ((-250e3, -115e3), (-66e3, -56e3), (56e3, 66e3), (115e3, 250e3))
    scan = Scanned(
        [(carrier + low, carrier + high) for low, high in offsets],
        lambda frequency: power + limits.fm_mask(frequency - carrier),
        filters=lambda _: (Filter(1e3),),
        is_mask=True,
    )
    return plant(chance, scan, point, eut, power=watts(power))


def cabinet(chance: Random) -> World:
    """The text names no bandwidth, so either of the usual ones is right."""
    power = _power(chance)
    eut, carrier, point = _transmitter(chance, power)
    scan = Scanned(
        [(30e6, 1e9)],
        lambda frequency: limits.cabinet(frequency, power),
        "dBuV/m",
        "radiated",
        detector="peak",
        filters=planting.cispr_filters,
        carrier=carrier,
        excluded=(carrier - 250e3, carrier + 250e3),
        steps=(230e6,),
    )
    return planting.shielded(chance, plant(chance, scan, point, eut, power=watts(power)))


KINDS = (
    Kind("70", "2.2.1", "power", output_power),
    Kind("70", "2.2.2", "error", frequency_error),
    Kind("70", "2.2.3", "spurious", spurious, 4),
    Kind("70", "2.2.4", "mask", mask, 2),
    Kind("70", "2.3.1", "cabinet", cabinet, 3),
)
