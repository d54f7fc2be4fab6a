"""Signals as the simulator passes them from the equipment to an instrument."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pytest_qcvn.rf.units import Array

Port = Literal["antenna", "radiated"]


@dataclass(frozen=True, eq=False)
class Shape:
    """How modulation spreads a signal's power: ascending offsets, and the share at each."""

    offsets: Array
    shares: Array
    continuous: bool = False  # evenly spaced samples of a density, and not separate lines
    noise_like: bool = False  # its envelope in a narrow filter fluctuates
    crest: float = 1.0  # peak envelope power over mean power, of the whole signal


@dataclass(frozen=True)
class Pattern:
    """The direction in which an emission is highest, and how it falls away."""

    azimuth: float
    height: float
    polarisation: str
    beamwidth: float = 120.0
    depth: float = 12.0  # dB, behind the lobe


@dataclass(frozen=True)
class Component:
    """One emission. Field strengths are those at 10 m; dBm at the radiated port is e.r.p."""

    frequency: float
    level: float  # mean
    unit: str = "dBm"
    port: Port = "antenna"
    shape: Shape | None = None  # None is one steady line
    pattern: Pattern | None = None  # None is the same in every direction
    # For pulses and bursts: dB above the mean that a detector reads, from its name and bandwidth.
    weighting: Callable[[str, float], float] | None = None
    # For zero span: power relative to `level` at each time since the sweep began.
    envelope: Callable[[Array], Array] | None = None


def shape_of(baseband: NDArray[np.complex128], period: float, *, noise_like: bool = False, group: int = 1) -> Shape:
    """The spectrum of one period of a complex envelope, with `group` neighbouring lines merged."""
    power = np.abs(np.fft.fftshift(np.fft.fft(baseband))) ** 2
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
    )


@dataclass(frozen=True, eq=False)
class Audio:
    """One period of an audio voltage."""

    samples: Array
    period: float
    noise_like: bool = False

    @property
    def rms(self) -> float:
        return float(np.std(self.samples))
