"""A prescan for spurious responses with wide FM, whose lines cover nearly twice its deviation in one reading.

The lines thin out in proportion to the deviation, so the level rises with it: every window finds the same rejection.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.instruments.link import InstrumentError, LinkError
from pytest_qcvn.methods.receiver.tuner import Tuner
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.tones import Stimulus

WIDEST = 1e6  # hertz of deviation, which a laboratory's generator gives over most of the range
_NARROWEST = WIDEST / 32  # still ten speech channels wide, and what a generator gives at any frequency
_RELIED_ON = 0.95  # of the deviation, which a generator sets to a few per cent
_UNEVEN = 2.0  # dB by which the lines differ from place to place, or are lost in the meter's notch


class Prescan:
    def __init__(self, tuner: Tuner, sought: float) -> None:
        """`sought` is the rejection to be found, in dB. Without one, the widest windows have the text's level."""
        self.tuner, self.receiver = tuner, tuner.receiver
        self._handicap = self._measured_handicap()
        with_text_level = tuner.search.level - self._level_for(0.0, WIDEST)
        self.sure = sought if math.isfinite(sought) else with_text_level

    def responding(self) -> Iterator[Span]:
        """The narrow windows in which something responds, in ascending order."""
        low, high = self.tuner.search.span
        count = math.ceil((high - low) / (2 * _RELIED_ON * WIDEST))
        windows = list(pairwise(np.linspace(low, high, count + 1).tolist()))
        # Any receiver responds at its channel, and to the generator's harmonics below it.
        busy = [window for window in windows if window[0] < self.receiver.frequency + WIDEST]
        for window in busy:
            yield from self._narrowed(window, WIDEST)
        for window in self.tuner.long_sweep(windows[len(busy) :]):
            yield from self._narrowed(window, WIDEST)

    def _narrowed(self, window: Span, deviation: float) -> Iterator[Span]:
        """Halve a window for as long as it is not shown to be quiet."""
        low, high = window
        centre = float(round((low + high) / 2))
        if self._is_quiet(centre, deviation):
            return
        if deviation <= _NARROWEST:
            yield window
            return
        yield from self._narrowed((low, centre), deviation / 2)
        yield from self._narrowed((centre, high), deviation / 2)

    def _is_quiet(self, centre: float, deviation: float) -> bool:
        """False also if the generator does not give this deviation, or the level that it takes."""
        receiver, signal = self.receiver, self._wide(centre, deviation)
        (feed,), level = receiver.unwanted, self._level_for(self.sure, deviation)
        if level > receiver.level_range(feed, signal)[1]:
            return False
        try:
            receiver.send(feed, signal, level)
        except InstrumentError as error:
            if isinstance(error, LinkError) or deviation <= _NARROWEST:
                raise
            return False
        return receiver.meter.read() >= receiver.reception.sinad

    def _level_for(self, rejection: float, deviation: float) -> float:
        spread = 10 * math.log10(deviation / _NARROWEST)
        return self.receiver.reception.level + rejection + self._handicap + spread + _UNEVEN

    def _wide(self, centre: float, deviation: float) -> Stimulus:
        return replace(self.tuner.at(centre), am_depth=0.0, fm_deviation=deviation)

    def _measured_handicap(self) -> float:
        """The dB by which the narrowest window does less harm to the channel than the text's signal does."""
        receiver, tuner = self.receiver, self.tuner
        narrow = min(receiver.degraded_at([tuner.at(beat)], tuner.search.level).level for beat in tuner.beats())
        wide = receiver.degraded_at([self._wide(receiver.frequency, _NARROWEST)], tuner.search.level)
        # The lines are strongest at a window's edge, unless the signal is not deviated.
        edge = self._wide(receiver.frequency + round(_RELIED_ON * _NARROWEST), _NARROWEST)
        if wide.accuracy != "exact" or receiver.sinad([edge], wide.level + _UNEVEN) >= receiver.reception.sinad:
            raise Inconclusive(
                say(
                    "the prescan's wide FM does not reach the receiver",
                    "tín hiệu FM rộng của bước quét sơ bộ không đến được máy thu",
                    remedy=(
                        "check the generator's FM, or write `{key}: sweep` under `choices`",
                        "hãy kiểm tra chức năng FM của máy tạo tín hiệu, hoặc ghi `{key}: sweep` ở mục `choices`",
                    ),
                    key=tuner.search.choice,
                )
            )
        return wide.level - narrow
