"""How a trace was taken, as read back from the analyser or as a file or a sheet states it."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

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
    azimuth: float | None = None
    height: float | None = None
    polarisation: Polarisation | None = None  # None where it was held over both
    path: str = ""  # the signal path, where that is not the observation's own
    notched: bool = False  # its levels came corrected for a filter whose table shows a notch at the carrier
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
        azimuth=number("azimuth", "deg"),
        height=number("height", "m"),
        polarisation=_POLARISATIONS.get(_plain(polarisation)),
    )


def _plain(words: str) -> str:
    letters = unicodedata.normalize("NFD", words.lower().replace("đ", "d").replace("_", " "))
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())
