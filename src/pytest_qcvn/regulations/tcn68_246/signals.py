"""The test signals of A.1.3."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.api import NOTHING, Text
from pytest_qcvn.rf.television import Picture

TONE, DEVIATION = 1e3, 50e3  # A.1.3.1 and A.1.3.2
MEAN_BELOW_SYNC = 2.5  # dB (4.2.2.3)

# With blanking near 75 % of sync and white near 12 %, the mean is 2.3 dB down for black and 5.3 dB at half luminance.
BLACK = Picture("black", Text("a black picture", "hình đen"), (1.5, 3.5))
LUMINANCE = Picture("350mV", Text("350 mV of luminance", "mức chói 350 mV"), (4.0, 8.0))
NO_PICTURE = Picture("no-video", Text("no video signal", "không có tín hiệu hình"))


@dataclass(frozen=True)
class Signal:
    picture: Picture
    tone: bool = False
    question: Text = NOTHING  # to whoever sets the video generator

    @property
    def key(self) -> str:
        return f"picture-{self.picture.id}"


SPURIOUS = Signal(
    BLACK,
    tone=True,
    question=Text(
        "Is the picture “black” composite sync with black level (A.1.3.1)?",
        "Tín hiệu hình “black” có phải là các xung đồng bộ tổng hợp với mức đen (mục A.1.3.1) không?",
    ),
)
OUT_OF_BAND = Signal(
    LUMINANCE,
    tone=True,
    question=Text(
        "Is the picture “350mV” composite sync and 350 mV luminance with a full-amplitude signal (A.1.3.2)?",
        "Tín hiệu hình “350mV” có phải là các xung đồng bộ tổng hợp và mức chói 350 mV với một tín hiệu toàn biên "
        "(mục A.1.3.2) không?",
    ),
)
HIGHEST_POWER = Signal(BLACK)  # 3.1, the note on mean power
NO_SIGNAL = Signal(NO_PICTURE)  # 4.2.3.2, note
