"""How a trace was taken, as read back from the analyser or as a file or a sheet states it."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from pytest_qcvn.rf.state import UNMODULATED, ColouredNoise, State
from pytest_qcvn.rf.units import UnitError, read_as

Polarisation = Literal["horizontal", "vertical"]
TraceMode = Literal["write", "max-hold", "min-hold", "average"]

# As people type them, without accents.
_POLARISATIONS: dict[str, Polarisation] = {
    **dict.fromkeys(("horizontal", "horiz", "hor", "h", "ngang", "nam ngang"), "horizontal"),
    **dict.fromkeys(("vertical", "vert", "ver", "v", "dung", "doc", "thang dung"), "vertical"),
}
_POLARISATION_KEYS = ("polarisation", "polarization", "pol", "phan cuc")


@dataclass(frozen=True, kw_only=True)
class Acquisition:
    """What is not known is None or empty. It is stored in run folders, so a new field needs a default."""

    vbw: float | None = None
    attenuation: float | None = None
    preamplifier: bool | None = None
    sweep_time: float | None = None  # of each sweep
    sweeps: int | None = None
    samples: int | None = None  # averaged in each point, where a longer sweep time adds none
    mode: TraceMode | None = None
    changes: int = 0  # of the transmitter's state, throughout which the maximum was held
    azimuth: float | None = None
    height: float | None = None
    polarisation: Polarisation | None = None  # None where it was held over both
    path: str = ""  # the signal path, where that is not the observation's own
    off_maximum: float = 0.0  # the most dB by which the best of the positions swept may lie under an emission's maximum
    unsteady: bool = False  # it was held until an emission came that is not always there
    analyzer: str = ""  # the model
    file: str = ""

    @property
    def is_aimed(self) -> bool:
        """Taken in one position on a site, and not held over all of them."""
        return any(part is not None for part in (self.azimuth, self.height, self.polarisation))


def stated_in(settings: Mapping[str, str]) -> Acquisition:
    """Read the `settings` of a data sheet's file or final. What is no known key or value is only printed."""
    given = {_plain(key): value for key, value in settings.items()}
    polarisation = next((given[key] for key in _POLARISATION_KEYS if key in given), "")

    def number(key: str, unit: str) -> float | None:
        try:
            return read_as(given[key], unit)
        except (KeyError, UnitError):
            return None

    sweeps = number("sweeps", "")
    return Acquisition(
        vbw=number("vbw", "Hz"),
        attenuation=number("attenuation", "dB"),
        sweep_time=number("sweep time", "s"),
        sweeps=round(sweeps) if sweeps else None,
        off_maximum=number("off maximum", "dB") or 0.0,
        changes=round(number("changes under max hold", "") or 0),
        azimuth=number("azimuth", "deg"),
        height=number("height", "m"),
        polarisation=_POLARISATIONS.get(_plain(polarisation)),
    )


def _plain(words: str) -> str:
    letters = unicodedata.normalize("NFD", words.lower().replace("đ", "d").replace("_", " "))
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


@dataclass(frozen=True)
class Carrier:
    """One that was on the air during a scan."""

    frequency: float
    bandwidth: float
    level: float | None = None  # in the scan's unit, where that is known apart from the traces
    burst: tuple[float, float] | None = None  # each one's duration, and their period
    constant_envelope: bool = False  # so that a mixer cannot spread it

    @classmethod
    def of(cls, state: State, level: float | None) -> Carrier:
        is_fm = state.modulation == UNMODULATED or isinstance(state.modulation, ColouredNoise)
        burst = state.burst if state.burst and state.burst[0] < state.burst[1] else None
        return cls(state.frequency, state.bandwidth, level, burst, constant_envelope=is_fm and not burst)


@dataclass(frozen=True, kw_only=True)
class ScanFacts:
    """What a scan's traces are assessed with. What was neither measured nor stated is None or empty."""

    carriers: tuple[Carrier, ...] = ()
    over_the_air: bool = False
    polarisations: tuple[Polarisation, ...] = ()  # in each of which the clause wants the scan
    phase_noise: tuple[tuple[float, float], ...] = ()  # the analyser's: offset in Hz, and dBc/Hz
    second_intercept: float | None = None  # dBm at its mixer
    third_intercept: float | None = None
    below_free_space: tuple[tuple[float, float], ...] = ()  # frequency, and the most dB that the site takes
