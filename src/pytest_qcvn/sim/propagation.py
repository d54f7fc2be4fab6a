"""From an emission to the level that reaches the start of a signal path."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.rf.units import SPEED_OF_LIGHT, Array
from pytest_qcvn.sim.signals import Component, Pattern

ERP_TO_FIELD_AT_10_M = 2.15 + 10 * math.log10(30) + 90 - 20  # dBm e.r.p. to dBµV/m, in free space
FREE_SPACE_IMPEDANCE = 20 * math.log10(376.73)  # dBΩ
_CROSS_POLARISED = 15.0
_REFLECTED = 0.95  # of the voltage: a real floor leaves its nulls about 25 dB deep
_MAST = np.linspace(1.0, 4.0, 301)  # metres, in steps of a centimetre
_LARGEST_SITE = 30.0  # metres; a longer range is for a beam that misses the ground
_LOWEST_ANTENNA = 20e6  # below it, a broadband antenna fades beyond what its table says


@dataclass
class Pose:
    """Where the turntable and the mast are."""

    azimuth: float = 0.0
    height: float = 1.0
    polarisation: str = "horizontal"


@dataclass(frozen=True)
class Ground:
    """A site's conducting floor."""

    reflects_to: float = 0.0  # hertz; above it, absorbers cover the floor
    table_height: float = 1.0
    stated_gain: float | None = None  # dB over free space, in place of the computed one


_FREE_SPACE = Ground()


def off_axis(pattern: Pattern, pose: Pose) -> float:
    """The dB lost by not facing the lobe, in its polarisation."""
    turned = abs((pose.azimuth - pattern.azimuth + 180) % 360 - 180)
    loss = min(3 * (2 * turned / pattern.beamwidth) ** 2, pattern.depth)
    return loss if pose.polarisation == pattern.polarisation else loss + _CROSS_POLARISED


def two_rays(frequency: float, distance: float, source: float, height: Array, polarisation: str) -> Array:
    """The field of a short dipole over a ground plane, in dB from its field at this distance in free space."""
    direct, reflected = np.hypot(distance, height - source), np.hypot(distance, height + source)
    # A vertical dipole sends less upwards and downwards, and the antenna takes less from there.
    sign, falls = (1, 3) if polarisation == "vertical" else (-1, 1)
    turn = np.exp(2j * np.pi * frequency / SPEED_OF_LIGHT * (reflected - direct))
    field = (distance / direct) ** falls + sign * _REFLECTED * (distance / reflected) ** falls * turn
    return np.asarray(20 * np.log10(np.abs(field)))


@lru_cache(maxsize=4096)
def _lobes(frequency: float, distance: float, source: float, polarisation: str) -> Array:
    return two_rays(frequency, distance, source, _MAST, polarisation).astype(np.float32)


def _over_ground(component: Component, distance: float, pose: Pose, ground: Ground) -> float:
    """In dB. A field strength is that of the best height; an e.r.p. gains there what a dipole on the table does."""
    pattern, frequency = component.pattern, float(f"{component.frequency:.5g}")
    reflects = frequency <= ground.reflects_to and distance <= _LARGEST_SITE
    gain = ground.stated_gain or 0.0
    if reflects and ground.stated_gain is None:
        gain = float(_lobes(frequency, distance, ground.table_height, (pattern or pose).polarisation).max())
    gain *= component.unit == "dBm"
    if pattern is None:
        return gain
    if not reflects or pattern.source_height is None:
        return gain - min(((pose.height - pattern.height) / 0.9) ** 2, 8.0)
    lobes = _lobes(frequency, distance, pattern.source_height, pattern.polarisation)
    return gain + float(lobes[min(max(round((pose.height - 1) * 100), 0), len(lobes) - 1)] - lobes.max())


def dipole_field(frequency: float, distance: float) -> float:
    """The H-field of a magnetic moment of 1 A·m² in dBµA/m: on its axis or in its plane, whichever is higher."""
    phase = 2j * math.pi * frequency * distance / SPEED_OF_LIGHT
    strongest = max(abs(2 * (1 + phase)), abs(1 + phase + phase**2))
    return 20 * math.log10(strongest / (4 * math.pi * distance**3)) + 120


def field_at_10_m(component: Component) -> float:
    """In dBµV/m."""
    return component.level + {"dBm": ERP_TO_FIELD_AT_10_M, "dBuA/m": FREE_SPACE_IMPEDANCE}.get(component.unit, 0.0)


def in_unit_of(path: SignalPath, field: float) -> float:
    return field - (FREE_SPACE_IMPEDANCE if path.unit == "dBuA/m" else 0.0)


def received(
    component: Component, path: SignalPath, pose: Pose, *, loop: bool = False, ground: Ground = _FREE_SPACE
) -> float | None:
    """The level in the path's unit, or None if this path does not see it."""
    if component.port == "antenna":
        return component.level if component.unit == path.unit else None
    if not path.unit.endswith("/m"):
        return None
    field, distance, loop = field_at_10_m(component), path.distance or 10.0, loop or path.unit == "dBuA/m"
    if loop:  # it is turned, and not raised
        field += dipole_field(component.frequency, distance) - dipole_field(component.frequency, 10.0)
    else:
        field += 20 * math.log10(10 / distance) + _over_ground(component, distance, pose, ground)
        field -= 20 * math.log10(max(_LOWEST_ANTENNA / component.frequency, 1.0))
    if component.pattern:
        field -= off_axis(component.pattern, pose)
    return in_unit_of(path, field)
