"""From an emission to the level that reaches the start of a signal path."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pytest_qcvn.files.paths import SignalPath
from pytest_qcvn.sim.signals import Component, Pattern

ERP_TO_FIELD_AT_10_M = 2.15 + 10 * math.log10(30) + 90 - 20  # dBm e.r.p. to dBµV/m, in free space
FREE_SPACE_IMPEDANCE = 20 * math.log10(376.73)  # dBΩ
_CROSS_POLARISED = 15.0


@dataclass
class Pose:
    """Where the turntable and the mast are."""

    azimuth: float = 0.0
    height: float = 1.0
    polarisation: str = "horizontal"


def off_axis(pattern: Pattern, pose: Pose, *, mast: bool) -> float:
    """The dB lost by not being where the emission is highest."""
    turned = abs((pose.azimuth - pattern.azimuth + 180) % 360 - 180)
    loss = min(3 * (2 * turned / pattern.beamwidth) ** 2, pattern.depth)
    if mast:
        loss += min(((pose.height - pattern.height) / 0.9) ** 2, 8.0)
        loss += _CROSS_POLARISED * (pose.polarisation != pattern.polarisation)
    return loss


def received(component: Component, path: SignalPath, pose: Pose) -> float | None:
    """The level in the path's unit, or None if this path does not see it."""
    if component.port == "antenna":
        return component.level if component.unit == path.unit else None
    if not path.unit.endswith("/m"):
        return None
    field = component.level + {"dBm": ERP_TO_FIELD_AT_10_M, "dBuA/m": FREE_SPACE_IMPEDANCE}.get(component.unit, 0.0)
    field += 20 * math.log10(10 / (path.distance or 10.0))
    if component.pattern:
        field -= off_axis(component.pattern, pose, mast=path.unit == "dBuV/m")
    return field - (FREE_SPACE_IMPEDANCE if path.unit == "dBuA/m" else 0.0)
