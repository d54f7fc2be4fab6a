"""The modes of 2.1.1.5, and the test modulations of 2.1.3.5."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, PlainSerializer

from pytest_qcvn.api import Text
from pytest_qcvn.files.fields import will_not_do
from pytest_qcvn.rf.tones import Stimulus, Tones

OVERDRIVE = 20.0  # dB
DEPTH = 60.0  # per cent
TONE = 1e3
MICROPHONE_VOLTS = 1.5  # 2.2.1.4.3 h)


@dataclass(frozen=True)
class Mode:
    id: str
    sideband: int  # +1 upper, -1 lower, 0 both

    @property
    def kind(self) -> Literal["dsb", "ssb"]:
        return "ssb" if self.sideband else "dsb"

    @property
    def bandwidth(self) -> float:
        return 3e3 if self.sideband else 6e3

    @property
    def shift(self) -> float:
        """From the channel to the line on the air, under the one-tone modulation."""
        return self.sideband * TONE

    @property
    def wanted(self) -> Stimulus:
        """The generator's wanted signal for the receiver: 2.1.3.5.1 b) and 2.1.3.5.2 c)."""
        return Stimulus(self.shift) if self.sideband else Stimulus(tone=TONE, am_depth=DEPTH)


DSB, USB, LSB = Mode("dsb", 0), Mode("usb", 1), Mode("lsb", -1)
FM = Mode("fm", 0)  # declared, and never tested: 25-angle-modulation
_SPELLINGS = {
    **dict.fromkeys(("dsb", "am", "a3e"), (DSB,)),
    **dict.fromkeys(("ssb", "j3e"), (USB, LSB)),
    **dict.fromkeys(("fm", "pm", "f3e", "g3e"), (FM,)),
    "usb": (USB,),
    "lsb": (LSB,),
}


def _read(given: object) -> tuple[Mode, ...]:
    words = [str(word).strip().lower() for word in (given if isinstance(given, list | tuple) else [given])]
    if not words or any(word not in _SPELLINGS for word in words):
        raise will_not_do(
            given,
            Text(
                "list dsb, usb, lsb and fm, or those of them that the equipment has",
                "hãy liệt kê những chế độ mà thiết bị có trong số dsb, usb, lsb và fm",
            ),
        )
    return tuple(mode for mode in (DSB, USB, LSB, FM) if any(mode in _SPELLINGS[word] for word in words))


Modes = Annotated[
    tuple[Mode, ...], BeforeValidator(_read), PlainSerializer(lambda modes: [m.id for m in modes], when_used="json")
]


def one_tone(mode: Mode, rated: float | None, path: str) -> Tones:
    """2.1.3.5.1 a) and 2.1.3.5.2 b). `rated` is in dBm."""
    if not mode.sideband:
        return Tones("tone", (1250.0,), depth=DEPTH, overdrive=OVERDRIVE, path=path)
    notes = ("25-drive-level",)
    return Tones("tone", (TONE,), mode.sideband, power=rated, overdrive=OVERDRIVE, path=path, interpretations=notes)


def two_tones(tone: Tones) -> Tones:
    """The two-tone test modulation of 2.1.3.5.2 a)."""
    return replace(tone, id="two-tones", frequencies=(400.0, 2500.0))


def at_rated_power(tone: Tones) -> Tones:
    """2.1.3.5.2 b), for the frequency error."""
    return replace(tone, id="rated-tone", overdrive=0.0)


def at_microphone_limit(tones: Tones) -> Tones:
    notes = (*tones.interpretations, "25-microphone")
    return replace(tones, id=f"{tones.id}-1.5V", volts=MICROPHONE_VOLTS, interpretations=notes)


def while_calling(tones: Tones) -> Tones:
    return replace(tones, interpretations=(*tones.interpretations, "25-selective-calling"))
