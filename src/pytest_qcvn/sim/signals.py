"""Signals as the simulator passes them from the equipment to an instrument."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.timing import Gate, Wander

Port = Literal["antenna", "radiated"]


@dataclass(frozen=True, eq=False)
class Shape:
    """How modulation spreads a signal's power: ascending offsets, and the share at each."""

    offsets: Array
    shares: Array
    continuous: bool = False  # evenly spaced samples of a density, and not separate lines
    noise_like: bool = False  # its envelope in a narrow filter fluctuates
    crest: float = 1.0  # peak envelope power over mean power, of the whole signal
    phases: Array | None = None  # of evenly spaced lines, in radians: their envelope in any filter follows
    matched: float | None = None  # this is one pulse's spectrum, and a filter this wide begins to pass its peak


@dataclass(frozen=True)
class Pattern:
    """The direction in which an emission is highest, and how it falls away."""

    azimuth: float
    height: float
    polarisation: str
    beamwidth: float = 120.0
    depth: float = 12.0  # dB, behind the lobe
    source_height: float | None = None  # over a ground plane its lobes, and not `height`, say where it is highest


@dataclass(frozen=True)
class Component:
    """One emission. Field strengths are those at 10 m; dBm at the radiated port is e.r.p."""

    frequency: float
    level: float  # mean, while it is on
    unit: str = "dBm"
    port: Port = "antenna"
    shape: Shape | None = None  # None is one steady line
    pattern: Pattern | None = None  # None is the same in every direction
    # For what repeats too fast for a sweep to miss: dB above `level` that a detector reads, by name and bandwidth.
    weighting: Callable[[str, float], float] | None = None
    # For zero span: power relative to `level` at each time since the sweep began.
    envelope: Callable[[Array], Array] | None = None
    gates: tuple[Gate, ...] = ()  # it is on the air while all of them are on
    wander: Wander | None = None
    continuous: bool = False  # it goes on between the equipment's bursts

    def at(self, level: float, unit: str = "dBm") -> Component:
        """The same at another level. Every sweep does this to every emission, so `replace` is too slow."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), level=level, unit=unit)
        return other

    @property
    def mean_level(self) -> float:
        """Over a long time."""
        return self.level + sum(10 * math.log10(gate.duty) for gate in self.gates)


def shape_of(baseband: NDArray[np.complex128], period: float, *, noise_like: bool = False, group: int = 1) -> Shape:
    """The spectrum of one period of a complex envelope, with `group` neighbouring lines merged."""
    lines = np.fft.fftshift(np.fft.fft(baseband))
    power = np.abs(lines) ** 2
    offsets = np.fft.fftshift(np.fft.fftfreq(len(baseband), period / len(baseband)))
    shares = (power / power.sum()).reshape(-1, group).sum(axis=1)
    first, *_, last = np.flatnonzero(shares > 1e-17).tolist() * 2
    envelope = np.abs(baseband) ** 2
    return Shape(
        offsets.reshape(-1, group).mean(axis=1)[first : last + 1],
        shares[first : last + 1],
        continuous=noise_like,
        noise_like=noise_like,
        crest=float(envelope.max() / envelope.mean()),
        phases=np.angle(lines[first : last + 1]) if group == 1 and not noise_like else None,
    )


@lru_cache(maxsize=64)
def flat_noise(bandwidth: float) -> Shape:
    offsets = (np.arange(-1, 257) - 127.5) / 256 * bandwidth
    return Shape(offsets, np.pad(np.full(256, 1 / 256), 1), continuous=True, noise_like=True, crest=20.0)


@dataclass(frozen=True, eq=False)
class Audio:
    """One period of an audio voltage."""

    samples: Array
    period: float
    noise_like: bool = False

    @property
    def rms(self) -> float:
        return float(np.std(self.samples))
