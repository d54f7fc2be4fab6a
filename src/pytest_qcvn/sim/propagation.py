"""From an emission to the level that reaches the start of a signal path."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.rf.units import SPEED_OF_LIGHT
from pytest_qcvn.sim.signals import Component, Pattern

ERP_TO_FIELD_AT_10_M = 2.15 + 10 * math.log10(30) + 90 - 20  # dBm e.r.p. to dBµV/m, in free space
FREE_SPACE_IMPEDANCE = 20 * math.log10(376.73)  # dBΩ
_CROSS_POLARISED = 15.0
_LOWEST_ANTENNA = 20e6  # below it, a broadband antenna fades beyond what its table says


@dataclass
class Pose:
    """Where the turntable and the mast are."""

    azimuth: float = 0.0
    height: float = 1.0
    polarisation: str = "horizontal"


def off_axis(pattern: Pattern, pose: Pose, *, mast: bool) -> float:
    """The dB lost by not being where the emission is highest. A loop is turned, and not raised."""
    turned = abs((pose.azimuth - pattern.azimuth + 180) % 360 - 180)
    loss = min(3 * (2 * turned / pattern.beamwidth) ** 2, pattern.depth)
    if mast:
        loss += min(((pose.height - pattern.height) / 0.9) ** 2, 8.0)
    return loss + _CROSS_POLARISED * (pose.polarisation != pattern.polarisation)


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
    component: Component, path: SignalPath, pose: Pose, *, loop: bool = False, reflection: float = 0.0
) -> float | None:
    """The level in the path's unit, or None if this path does not see it."""
    if component.port == "antenna":
        return component.level if component.unit == path.unit else None
    if not path.unit.endswith("/m"):
        return None
    field, distance, loop = field_at_10_m(component), path.distance or 10.0, loop or path.unit == "dBuA/m"
    if loop:
        field += dipole_field(component.frequency, distance) - dipole_field(component.frequency, 10.0)
    else:
        field += 20 * math.log10(10 / distance) + (reflection if component.unit == "dBm" else 0.0)
        field -= 20 * math.log10(max(_LOWEST_ANTENNA / component.frequency, 1.0))
    if component.pattern:
        field -= off_axis(component.pattern, pose, mast=not loop)
    return in_unit_of(path, field)
