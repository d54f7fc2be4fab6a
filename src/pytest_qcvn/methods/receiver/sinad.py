"""A receiver's weighted SINAD: read from the audio analyser, or computed from audio that the oscilloscope samples."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.meters import MeasuresSinad
from pytest_qcvn.instruments.oscilloscope import OSCILLOSCOPE, Acquisition, Input
from pytest_qcvn.instruments.roles import AUDIO_ANALYZER
from pytest_qcvn.rf import audio
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array

AUDIO_CHANNEL = 3  # the oscilloscope's; 1 and 2 are those of the transients
_SECONDS, _POINTS = 0.5, 16_000  # bins of 2 Hz, up to 16 kHz
_SCREENS = (0.02, 20.0)  # volts on each side of zero
_PULLING = 0.7  # of the nominal tone: how far a mistuned sideband receiver may move it


def choice(bench: Bench, key: str, options: Sequence[str]) -> str:
    """What the bench file chose under `choices`; by default, the first option."""
    chosen = bench.spec.choices.get(key, options[0]).lower()
    if chosen not in options:
        raise Inconclusive(
            say(
                "the bench's choice `{key}` is {chosen}",
                "lựa chọn `{key}` của hệ đo là {chosen}",
                remedy=("write one of {options} under `choices`", "hãy ghi một trong {options} ở mục `choices`"),
                key=key,
                chosen=chosen,
                options=", ".join(options),
            )
        )
    return chosen


class SampledAudio:
    """The oscilloscope as an audio analyser."""

    def __init__(self, bench: Bench) -> None:
        self.scope = bench.use(OSCILLOSCOPE)
        self._screen = _SCREENS[1]

    def _samples(self) -> tuple[Array, float]:
        """On a screen that the audio fills, since the converter's steps count as noise."""
        for _ in range(4):
            screen = Input(AUDIO_CHANNEL, -self._screen, self._screen)
            captured = self.scope.capture(Acquisition((screen,), 0.0, _SECONDS, _POINTS))
            volts = captured.volts[AUDIO_CHANNEL]
            peak = float(np.abs(volts).max())
            if not captured.clipped and (peak > self._screen / 4 or self._screen == _SCREENS[0]):
                return volts, 1 / float(captured.x[1] - captured.x[0])
            self._screen = _SCREENS[1] if captured.clipped else min(max(2 * peak, _SCREENS[0]), _SCREENS[1])
        raise Inconclusive(
            say(
                "the audio does not stay on the oscilloscope's screen",
                "tín hiệu âm tần vượt khỏi màn hình máy hiện sóng",
                remedy=("turn the volume down", "hãy giảm âm lượng"),
            )
        )

    def rms(self) -> float:
        return float(np.std(self._samples()[0]))

    def tone(self) -> float:
        return audio.strongest_tone(*self._samples())

    def sinad(self, tone: float) -> float:
        return audio.sinad(*self._samples(), tone)


class SinadMeter:
    """Whichever instrument the bench has, or names under `choices: {sinad: meter}` or `sampled`."""

    def __init__(self, bench: Bench, tone: float = 1e3) -> None:
        self.nominal = self.tone = tone
        self.readings = 0
        only_scope = bench.has(OSCILLOSCOPE) and not bench.has(AUDIO_ANALYZER)
        self.source = choice(bench, "sinad", ("sampled", "meter") if only_scope else ("meter", "sampled"))
        instrument = SampledAudio(bench) if self.source == "sampled" else bench.use(AUDIO_ANALYZER)
        self.volts = instrument.rms
        if not isinstance(instrument, MeasuresSinad):
            raise Inconclusive(
                say(
                    "this audio analyser measures no SINAD",
                    "trình điều khiển máy phân tích âm tần không đo được SINAD",
                    remedy=Text(
                        "use `choices: {sinad: sampled}` and an oscilloscope",
                        "hãy dùng `choices: {sinad: sampled}` và máy hiện sóng",
                    ),
                )
            )
        self._instrument = instrument

    def lock(self) -> None:
        """With the wanted signal alone: hold the notch on its tone, which a sideband receiver's tuning moves."""
        found = self._instrument.tone()
        self.tone = found if abs(found - self.nominal) <= _PULLING * self.nominal else self.nominal

    def read(self) -> float:
        """In dB, through the ITU-T O.41 weighting."""
        self.readings += 1
        return self._instrument.sinad(self.tone)
