"""What the analysers' dialects have in common."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace

from pytest_qcvn.instruments.roles import Capabilities
from pytest_qcvn.rf.observation import Detector

Curve = tuple[tuple[float, float], ...]
DETECTORS: tuple[Detector, ...] = ("peak", "quasi-peak", "rms", "average", "sample")
RANGE = {"start": "FREQ:STAR", "stop": "FREQ:STOP", "centre": "FREQ:CENT", "span": "FREQ:SPAN"}
TIME = {"time": "SWE:TIME", "auto_time": "SWE:TIME:AUTO", "sweep": "INIT:IMM"}


@dataclass(frozen=True)
class SweepLimits(Capabilities):
    """With the further figures by which a sweep is split into segments."""

    longest_sweep: float = 1000.0  # seconds: few analysers take a sweep time much longer
    least_span: float = 10.0  # Hz, other than zero span
    joins_segments: bool = False  # whether the driver itself sweeps a span of more than `points` in segments

    @classmethod
    def of(cls, can: Capabilities) -> SweepLimits:
        """The usual ones, where a driver states none."""
        return cls(**{field.name: getattr(can, field.name) for field in fields(can)})


def steps(each_decade: tuple[int, ...], lowest: float, highest: float) -> tuple[float, ...]:
    return tuple(b for power in range(8) for step in each_decade if lowest <= (b := step * 10.0**power) <= highest)


def phase_noise(*densities: float) -> Curve:
    """From dBc/Hz at 1 kHz, 10 kHz, 100 kHz and 1 MHz."""
    return tuple(zip((1e3, 10e3, 100e3, 1e6), map(float, densities), strict=True))


def up_to(
    least: Capabilities, pattern: str, hertz: float, quieter: Mapping[str, Curve] | None = None
) -> Callable[[str], Capabilities]:
    """The highest frequency from a number in the identity or the options; failing that, the smallest model's.

    `quieter` gives the phase noise of the family's better models, by a pattern for their identity.
    """

    def capabilities(identity: str) -> Capabilities:
        found = re.search(pattern, identity)
        curve = next((c for model, c in (quieter or {}).items() if re.search(model, identity)), least.phase_noise)
        return replace(least, highest=float(found[1]) * hertz if found else least.highest, phase_noise=curve)

    return capabilities
