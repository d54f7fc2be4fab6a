"""An analogue television channel, and the test signals that are sent in it."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.rf.state import Modulation
from pytest_qcvn.rf.text import Text

CHANNEL_WIDTH = 8e6  # systems D and K
CENTRE_OFFSET = 2.75e6  # above the vision carrier
SOUND_OFFSET = 6.5e6  # systems D and K
SOUND_OFFSETS = (5.5e6, 6.0e6, SOUND_OFFSET)  # systems G and H, I, and D and K


@dataclass(frozen=True)
class Channel:
    vision: float
    number: int | None = None
    sound_offset: float = SOUND_OFFSET

    @property
    def centre(self) -> float:
        return self.vision + CENTRE_OFFSET

    @property
    def sound(self) -> float:
        return self.vision + self.sound_offset

    @property
    def edges(self) -> tuple[float, float]:
        return self.within(CHANNEL_WIDTH / 2)

    @property
    def id(self) -> str:
        return f"ch{self.number}" if self.number else f"{self.vision / 1e6:.10g}MHz"

    def within(self, reach: float) -> tuple[float, float]:
        """The span that reaches so far to each side of the centre."""
        return self.centre - reach, self.centre + reach


@dataclass(frozen=True)
class Picture:
    """A video signal. A person or the equipment control applies it, as the state's setting `picture`."""

    id: str
    name: Text
    # The dB by which the vision carrier's mean lies below peak sync with this picture, which tells it from another.
    below_sync: tuple[float, float] | None = None


@dataclass(frozen=True)
class TelevisionSignal(Modulation):
    """A picture, and a tone on the sound carrier unless the deviation is zero."""

    picture: Picture
    settling: float  # seconds from a change of channel until the output is steady
    tone: float = 0.0
    deviation: float = 0.0
    sound_offset: float = SOUND_OFFSET
