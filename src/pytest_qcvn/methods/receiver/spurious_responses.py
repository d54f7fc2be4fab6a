"""The search for a receiver's spurious responses, and the rejection of each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.receiver.setup import EMF, Listening, listening
from pytest_qcvn.methods.receiver.sinad import choice
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tones import BOUND, REJECTION, SIGNS, Reception, ResponseSearch
from pytest_qcvn.rf.units import hz, show

_DROP = 10.0  # dB between rounds of peaking
_FINE = 400.0  # hertz


@dataclass(frozen=True)
class SpuriousResponses(Method[Waveform]):
    """One point for each response. The ends of the range are points too, bounded by the searching level."""

    state: State
    reception: Reception
    search: ResponseSearch
    path: str = "receiver"

    def need(self) -> Need:
        what = say(
            "series {r} (dB) against the frequency of each spurious response",
            "dãy {r} (dB) theo tần số của từng đáp ứng tạp",
            r=REJECTION,
        )
        name = named("spurious-responses", self.state.id)
        return Need(name, Waveform, what, "dB", "two_signal", self.path, self.state.frequency)

    def run(self, bench: Bench) -> Waveform:
        search, wanted = self.search, self.reception.level
        whole = choice(bench, search.choice, ("sweep", "calculated")) == "sweep"
        found = dict.fromkeys(search.span, (search.level - wanted, SIGNS["at-least"]))
        with listening(bench, self.path, self.state, self.reception, unwanted=1) as receiver:

            def sinad(frequency: float, level: float) -> float:
                return receiver.sinad([replace(search.unwanted, offset=frequency - self.state.frequency)], level)

            for end in search.span:  # hours are not spent before a path that falls short is noticed
                sinad(end, search.level)
            tried = self._frequencies(whole)
            heard = [f for f in tried if sinad(f, search.level) < self.reception.sinad]
            for run in _runs(heard, search.step):
                frequency, level = self._peak(sinad, run)
                found[frequency] = _rejection(receiver, search, frequency, level)
            receiver.unwanted[0].off()
            receiver.prove()  # still there: a cable that fell meanwhile showed no response
        x = sorted(found)
        rejections, bounds = np.array([found[frequency] for frequency in x]).T
        return Waveform(
            x=np.array(x),
            x_unit="Hz",
            series={REJECTION: rejections, BOUND: bounds},
            units={REJECTION: "dB", BOUND: ""},
            settings={**receiver.settings(), "unwanted level": show(search.level, EMF), "points": str(len(tried))},
            deviations=() if whole else (_calculated(search, len(tried)),),
            interpretations=(search.choice,),
        )

    def _counts(self, frequency: float) -> bool:
        low, high = self.search.span
        return low <= frequency <= high and abs(frequency - self.state.frequency) > self.search.beyond

    def _frequencies(self, whole: bool) -> list[float]:
        search, channel = self.search, self.state.frequency
        reach = int((search.span[1] if whole else search.near) / search.step)
        swept = (channel + number * search.step for number in range(-reach, reach + 1))
        return sorted(filter(self._counts, {*swept, *search.calculated}))

    def _peak(self, sinad: Callable[[float, float], float], run: Sequence[float]) -> tuple[float, float]:
        """The most sensitive frequency of a response, and a level at which it still degrades the SINAD."""
        level, reach = self.search.level, int(self.search.step / _FINE)
        coarse, level = self._last_heard(sinad, run, level)
        near = [coarse + number * _FINE for number in range(-reach, reach + 1)]
        return self._last_heard(sinad, list(filter(self._counts, near)), level)

    def _last_heard(
        self, sinad: Callable[[float, float], float], frequencies: Sequence[float], level: float
    ) -> tuple[float, float]:
        """A swamped receiver reads the same everywhere: lower the level until only the worst is left."""
        while level - _DROP > self.reception.level:
            if not (left := [f for f in frequencies if sinad(f, level - _DROP) < self.reception.sinad]):
                break
            frequencies, level = left, level - _DROP
        return min(frequencies, key=lambda frequency: sinad(frequency, level)), level


def _runs(frequencies: Sequence[float], step: float) -> Iterator[list[float]]:
    """Neighbouring steps belong to one response."""
    run: list[float] = []
    for frequency in frequencies:
        if run and frequency - run[-1] > step * 1.01:
            yield run
            run = []
        run.append(frequency)
    if run:
        yield run


def _rejection(receiver: Listening, search: ResponseSearch, frequency: float, level: float) -> tuple[float, float]:
    found = receiver.degraded_at([replace(search.unwanted, offset=frequency - receiver.frequency)], level)
    return found.level - receiver.reception.level, SIGNS[found.accuracy]


def _calculated(search: ResponseSearch, count: int) -> Text:
    return say(
        "{low} to {high} was not swept: {n} frequencies were tried, those calculated from the declared oscillators "
        "and IFs and those within {near} of the channel",
        "không quét toàn dải {low} đến {high}: đã thử {n} tần số, gồm các tần số tính từ bộ dao động và trung tần "
        "đã công bố và các tần số cách kênh không quá {near}",
        low=hz(search.span[0]),
        high=hz(search.span[1]),
        n=count,
        near=hz(search.near),
    )
