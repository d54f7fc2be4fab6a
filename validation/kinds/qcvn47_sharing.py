"""Worlds of QCVN 47's Annexes 4 and 5: the e.i.r.p. of a link or an earth station, from its power and its antenna."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from random import Random

from validation import draws, limits
from validation.dimensions.instruments import laboratory
from validation.draws import seeded, watts
from validation.world import Keys, Kind, World, sample

_SYMBOL_RATE = 1024e3  # of the sample earth station, whose spectrum is flat over it
_FEEDERS = {"microwave-link": 1.0, "earth-station": 0.5}  # dB
_FM_TELEVISION = {"emission": "1M28F3FNN"}


def _world(
    chance: Random, name: str, fed: float, margin: float, pattern: Mapping[float, float] | None = None, **keys: object
) -> World:
    """`fed` is the power into the antenna, in dBW. The maker rates it within 0.5 dB."""
    power = fed + 30 + _FEEDERS[name]
    band = {"band": ["1 GHz", "31 GHz"], "source": "example allocation"}
    changes: Keys = {"rated_power": watts(power + chance.uniform(-0.5, 0.5)), "allocation": band, **keys}
    eut = sample("47", name, antenna_pattern="pattern.csv" if pattern else None, **changes)
    rows = "".join(f"{angle:g},{gain:.3f}\n" for angle, gain in sorted((pattern or {}).items()))
    files = {"pattern.csv": f"angle (deg),gain (dBi)\n{rows}"} if pattern else {}
    extras = laboratory(chance, power=power)
    return World("", eut, seeded(chance, power=watts(power)), margin, "e.i.r.p.", extras, files=files)


def _share(bandwidth: float) -> float:
    return 10 * math.log10(bandwidth / _SYMBOL_RATE)


def pointing(chance: Random) -> World:
    """Above 45 dBW at 13 GHz, the beam must be 1.5° from the orbit."""
    margin, fed = draws.margin(chance, most=8), chance.uniform(-3, 6)
    keys = {"frequencies": "13 GHz", "orbit_separation": "1 deg", "antenna_gain": f"{45 - margin - fed:.2f} dBi"}
    return _world(chance, "microwave-link", fed, margin, None, **keys)


def eirp(chance: Random) -> World:
    margin, fed = draws.margin(chance, most=8), chance.uniform(3, 12)
    return _world(chance, "microwave-link", fed, margin, antenna_gain=f"{55 - margin - fed:.2f} dBi")


def towards_the_orbit(chance: Random) -> World:
    """The beam is 1° from the orbit, so half a degree off its axis the limit is 47 dBW."""
    margin = draws.margin(chance, most=3)
    pattern = {0: 50.0, 0.1: 47 - margin, 0.5: 47 - margin, 1: 30, 180: -10}
    return _world(chance, "microwave-link", 0.0, margin, pattern, orbit_separation="1 deg", antenna_gain="50 dBi")


def into_the_antenna(chance: Random) -> World:
    margin = draws.margin(chance, most=8)
    return _world(chance, "microwave-link", 13 - margin, margin)


def horizon(chance: Random, *, research: bool = False) -> World:
    """A lobe a little below the horizon, 23° from the beam. Space research has 55 dBW in 4 kHz."""
    margin, fed, elevation = draws.margin(chance, most=8), chance.uniform(3, 9), chance.choice((-1, 1, 2))
    limit = 55 if research else limits.horizon(14.25e9, elevation)
    pattern = {0.0: 90.0, 2: 0, 22: 0, 23: limit - margin - fed - _share(4e3), 24: 0, 180: 0}
    keys = {"antenna_gain": "90 dBi", "horizon": f"{elevation} deg", "space_research": "yes" if research else "no"}
    return _world(chance, "earth-station", fed, margin, pattern, **keys)


def radiodetermination(chance: Random) -> World:
    """-3 dBW in 4 kHz."""
    margin, fed = draws.margin(chance, most=8), chance.uniform(3, 9)
    gain = f"{-3 - margin - fed - _share(4e3):.2f} dBi"
    keys = {"frequencies": "1615 MHz", "radiodetermination_satellite": "yes", "antenna_gain": gain}
    return _world(chance, "earth-station", fed, margin, None, **keys)


def sidelobe(chance: Random, clause: str) -> World:
    keys, share = {
        "A5.1.1": ({}, _share(40e3)),
        "A5.1.2": ({**_FM_TELEVISION, "energy_dispersal": "yes"}, 0.0),
        "A5.1.3": ({**_FM_TELEVISION, "energy_dispersal": "no"}, 0.0),
        "A5.1.5": ({"frequencies": "29.75 GHz", "geostationary": "yes"}, _share(40e3)),
    }[clause]
    margin, fed = draws.margin(chance, most=5), chance.uniform(6, 9)
    angle = chance.choice((4.0, 6.0, 8.0, 20.0, 40.0, 90.0)) * chance.choice((1, -1))
    pattern = dict.fromkeys((-180, -2.9, 2.9, angle - 0.2, angle + 0.2, 180), -30.0)
    pattern |= {0: 43.0, angle: limits.off_axis(clause, abs(angle)) - margin - fed - share}
    return _world(chance, "earth-station", fed, margin, pattern, **keys)


KINDS = (
    Kind("47", "A4.2", "eirp", pointing),
    Kind("47", "A4.3", "eirp", eirp),
    Kind("47", "A4.4", "eirp", towards_the_orbit),
    Kind("47", "A4.5", "power", into_the_antenna),
    Kind("47", "A4.7", "lobe", horizon),
    Kind("47", "A4.9", "lobe", partial(horizon, research=True)),
    Kind("47", "A4.11", "eirp", radiodetermination),
    *(Kind("47", f"A5.1.{n}", "lobe", partial(sidelobe, clause=f"A5.1.{n}")) for n in (1, 2, 3, 5)),
)
