"""Antennas in free space."""

from __future__ import annotations

import math

_AT_ONE_MEGAHERTZ = 29.77  # 20 log(λ / 9.73), with λ in metres: the factor is 9.73 / (λ √gain)


def gain_plus_factor(frequency: float) -> float:
    """An antenna's gain in dBi plus its factor in dB/m, which in 50 Ω depends on the frequency alone."""
    return 20 * math.log10(frequency / 1e6) - _AT_ONE_MEGAHERTZ
