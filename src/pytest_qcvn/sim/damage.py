"""What burns a simulated instrument's input, and the record of it.

The figures are the simulator's own, and no driver reads them. R&S's rule of 10 dB is the FSH's. The FPL's manual allows
-13 dBm at the mixer and does not say where damage begins: here it begins 10 dB higher. The others are assumed.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from pytest_qcvn.sim.signals import Component

LOG_VARIABLE = "QCVN_SIM_DAMAGE_LOG"  # names a file that gets one line for each damaged input
_PREAMPLIFIER = 10.0  # dB less that an input takes with its preamplifier on


@dataclass(frozen=True)
class Endurance:
    """In dBm."""

    attenuated: float  # with 10 dB of attenuation or more
    bare: float  # with less
    mixer: float = math.inf  # after the attenuator

    def most(self, attenuation: float, *, preamplifier: bool) -> float:
        """The highest level that the input survives with these settings."""
        level = min(self.attenuated if attenuation >= 10 else self.bare, self.mixer + attenuation)
        return level - _PREAMPLIFIER if preamplifier else level


@dataclass(frozen=True)
class Damage:
    role: str
    level: float  # dBm that arrived
    most: float  # dBm that the input took, as it was set

    def log(self) -> None:
        if name := os.environ.get(LOG_VARIABLE):
            with Path(name).open("a", encoding="utf-8") as file:
                file.write(f"{self.role}: {self.level:+.1f} dBm > {self.most:+.1f} dBm\n")


def total_level(components: Iterable[Component]) -> float:
    """In dBm, while all of them are on."""
    return 10 * math.log10(sum(10 ** (component.level / 10) for component in components) + 1e-30)
