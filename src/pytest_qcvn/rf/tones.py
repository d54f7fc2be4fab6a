"""Test signals for amplitude-modulated equipment."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.rf.observation import Accuracy
from pytest_qcvn.rf.state import Modulation

# The series of a search for responses. The second is optional, and holds each rejection's accuracy as a sign.
REJECTION, BOUND = "rejection", "bound"
SIGNS: dict[Accuracy, float] = {"exact": 0.0, "at-least": 1.0, "at-most": -1.0}  # where the true value lies


@dataclass(frozen=True)
class Tones(Modulation):
    """Tones at the microphone input. Each is set alone to give a depth or a power, and then all are raised."""

    frequencies: tuple[float, ...]
    sideband: int = 0  # +1 upper, -1 lower, 0 both
    depth: float = 0.0  # per cent, with both sidebands
    power: float | None = None  # dBm, with one; None where only the transmitter's own maximum can be seen
    overdrive: float = 0.0  # dB
    volts: float | None = None  # r.m.s. of the whole signal, in place of the overdrive
    path: str = "conducted"  # on which the level is set
    interpretations: tuple[str, ...] = ()
    controls: tuple[tuple[str, str], ...] = ()  # the equipment's, while the level is set; none keeps the state's


@dataclass(frozen=True)
class Stimulus:
    """A signal at a receiver's input, placed from the channel's frequency."""

    offset: float = 0.0
    tone: float = 1e3
    am_depth: float = 0.0  # per cent
    fm_deviation: float = 0.0


@dataclass(frozen=True)
class Reception:
    """The wanted signal of a receiver test, and the SINAD at which the test is read."""

    wanted: Stimulus
    level: float  # dBµV e.m.f.
    sinad: float  # dB


@dataclass(frozen=True)
class ResponseSearch:
    """Where, and with what, a receiver's spurious responses are looked for."""

    unwanted: Stimulus
    level: float  # dBµV e.m.f.
    span: tuple[float, float]
    beyond: float  # hertz from the channel, within which nothing counts
    step: float  # at most the receiver's bandwidth
    choice: str  # the key under a bench's `choices`, and the interpretation, that allows the shorter search:
    calculated: tuple[float, ...]  # these frequencies,
    near: float  # and a sweep this far on each side of the channel
