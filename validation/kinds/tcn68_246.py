"""Worlds of TCN 68-246: an analogue television transmitter."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

from validation import draws, limits, planting
from validation.dimensions.instruments import laboratory
from validation.draws import hertz, log_uniform, seeded, watts
from validation.planting import Scanned, plant
from validation.receiver import Filter
from validation.world import Emission, Keys, Kind, World, sample

_CENTRES = {"6": 178e6, "12": 226e6, "21": 474e6, "45": 666e6}  # of channels in Annex B


@dataclass(frozen=True)
class _Transmitter:
    eut: Keys
    power: float  # mean
    centre: float
    point: str

    @property
    def carrier(self) -> float:
        return self.centre - 2.75e6


def _transmitter(chance: Random, ends: tuple[str, str] | None = None) -> _Transmitter:
    ends = ends or chance.choice((("6", "12"), ("21", "45")))
    power, channel = limits.dbm(log_uniform(chance, 5, 5000)), chance.choice(ends)
    eut = sample("68-246", channels=list(ends), rated_power=watts(power + 2.5 + chance.uniform(-0.5, 0.5)))
    return _Transmitter(eut, power, _CENTRES[channel], f"ch{channel}")


def spurious(chance: Random) -> World:
    it = _transmitter(chance)
    scan = Scanned(
        [(9e3, 4.5e9)],
        lambda frequency: limits.television_spurious(frequency, it.power),
        carrier=it.carrier,
        excluded=(it.centre - 20e6, it.centre + 20e6),
        steps=(108e6, 137e6),
    )
    return plant(chance, scan, it.point, it.eut, power=watts(it.power))


def mask(chance: Random) -> World:
    it = _transmitter(chance)
    scan = Scanned(
        [(it.centre + low, it.centre + high) for low, high in ((-20e6, -10e6), (-8.5e6, -7.5e6), (11e6, 20e6))],
        lambda frequency: it.power + 2.5 + limits.television_mask(frequency - it.centre, it.power),
        filters=lambda _: (Filter(50e3),),
        is_mask=True,
    )
    return plant(chance, scan, it.point, it.eut, power=watts(it.power))


def muting(chance: Random) -> World:
    """A leak far from both channels, while the transmitter retunes or has lost its lock."""
    it, margin = _transmitter(chance, ("21", "45")), draws.margin(chance)
    frequency = chance.uniform(*chance.choice(((200e6, 440e6), (500e6, 640e6), (700e6, 920e6))))
    level = limits.television_spurious(frequency, it.power) - margin
    leak = {"level": f"{level:.2f} dBm", "frequency": hertz(frequency), "every": chance.choice((1, 1, 3))}
    name, select = chance.choice((("retune_leak", "retuning"), ("unlock_leak", "frequency_control")))
    if name == "retune_leak":  # up to the one in twenty that the suite promises to catch
        leak["every"] = chance.choice((leak["every"], chance.randint(11, 20)))
    simulate = seeded(chance, power=watts(it.power), **{name: leak})
    planted = f"a leak at {frequency / 1e6:.1f} MHz, at one change in {leak['every']}"
    extras = laboratory(chance, held=True)
    return World(select, it.eut, simulate, margin, planted, extras, Emission(frequency, 100e3))


def cabinet(chance: Random) -> World:
    it = _transmitter(chance)
    scan = Scanned(
        [(30e6, 4.5e9)],
        lambda frequency: limits.cabinet(frequency, it.power),
        "dBuV/m",
        "radiated",
        detector="quasi-peak",
        filters=planting.cispr_filters,
        carrier=it.carrier,
        excluded=(it.centre - 24e6, it.centre + 24e6),
        steps=(230e6,),
    )
    return planting.shielded(chance, plant(chance, scan, it.point, it.eut, power=watts(it.power)))


KINDS = (
    Kind("68-246", "4.2.1", "spurious", spurious, 2),
    Kind("68-246", "4.2.2", "mask", mask),
    Kind("68-246", "4.2.3", "muting", muting),
    Kind("68-246", "4.3", "cabinet", cabinet, 2),
)
