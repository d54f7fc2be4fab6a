"""The search for a receiver's spurious responses, and the rejection of each."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import GENERATOR_2
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.receiver.generator_purity import (
    Ceiling,
    harmonic_ceiling,
    harmonic_order,
    noise_ceiling,
    speech_co_channel,
    speech_tolerance,
)
from pytest_qcvn.methods.receiver.level_search import Feed
from pytest_qcvn.methods.receiver.setup import EMF, Listening, listening
from pytest_qcvn.methods.receiver.sinad import choice
from pytest_qcvn.rf.arguments import DECIBELS
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE
from pytest_qcvn.rf.tones import BOUND, REJECTION, SIGNS, Reception, ResponseSearch, Stimulus
from pytest_qcvn.rf.units import db, hz, show

SEARCHES = ("sweep", "prescan", "calculated")
_DROP = 10.0  # dB between rounds of peaking
_FINE = 400.0  # hertz between the steps of peaking, well within a speech channel
_DEVIATION, _WINDOW = 250e3, 450e3  # of the prescan's wide FM, and the part of its span that is relied on
_LOWEST_WINDOW = 1e6  # below it, a generator may not give that deviation
_UNEVEN = 2.0  # dB by which the lines of wide FM differ from place to place
_REHEARSED = 20  # steps that a rehearsal takes of a long sweep

Found = dict[float, tuple[float, float]]  # by frequency: the rejection, and its accuracy as a sign


@dataclass(frozen=True)
class SpuriousResponses(Method[Waveform]):
    """One point for each response. The ends of the range are points too, bounded by what the search could find."""

    state: State
    reception: Reception
    search: ResponseSearch
    path: str = "receiver"
    # dB; a ratio well over it needs no check of the generator
    required: float = field(default=math.inf, kw_only=True, metadata=DECIBELS)
    rehearsed: bool = field(default=False, kw_only=True)

    def need(self) -> Need:
        what = say(
            "series {r} (dB) against the frequency of each spurious response",
            "dãy `{r}` (dB) theo tần số của từng đáp ứng tạp",
            r=REJECTION,
        )
        name = named("spurious-responses", self.state.id)
        return Need(
            name, Waveform, what, "dB", "two_signal", self.path, self.state.frequency, method="spurious-responses"
        )

    def for_rehearsal(self) -> SpuriousResponses:
        """It takes a few steps of a long sweep, and waits for as long as the others would take."""
        return replace(self, rehearsed=True)

    def quicker_way(self) -> Text:
        return say(
            "with `{key}: prescan` under `choices` it takes under an hour, and the report states the departure",
            "với `{key}: prescan` ở mục `choices` mất chưa đến một giờ, và báo cáo ghi rõ sai khác này",
            key=self.search.choice,
        )

    def run(self, bench: Bench) -> Waveform:
        search, channel = self.search, self.state.frequency
        kind, filtered = choice(bench, search.choice, SEARCHES), f"{self.path}-low-pass"
        with listening(bench, self.path, self.state, self.reception, unwanted=1) as receiver:
            tuner = _Tuner(bench, receiver, search, self.rehearsed)
            for end in search.span:  # hours are not spent before a path that falls short is noticed
                tuner.degrades(end, search.level)
            sure = tuner.prescan_reach() if kind == "prescan" else search.level - self.reception.level
            heard = tuner.heard(kind)
            below = [f for f in heard if harmonic_order(f, channel, search.beyond)]
            found = tuner.rejections([f for f in heard if f not in below])
            others = list(found)
            receiver.unwanted[0].off()
            receiver.prove()  # still there: a cable that fell meanwhile showed no response
            ceilings = self._below_the_channel(bench, tuner, below, filtered, found)
        for frequency in others:
            if found[frequency][0] < self.required + CLEAR_OF_NOISE:
                offsets = {GENERATOR_2: frequency - channel}
                ceilings[frequency] = noise_ceiling(bench, offsets, channel, speech_tolerance(self.reception.sinad))
        doubted = {f: ceiling for f, ceiling in ceilings.items() if ceiling.explains(found[f][0])}
        found |= {f: (found[f][0], SIGNS["at-least"]) for f in doubted}
        found = dict.fromkeys(search.span, (sure, SIGNS["at-least"])) | found
        x = sorted(found)
        rejections, bounds = np.array([found[frequency] for frequency in x]).T
        departure = {"prescan": _prescanned(search, sure), "calculated": _calculated(search, tuner.tried)}.get(kind)
        return Waveform(
            x=np.array(x),
            x_unit="Hz",
            series={REJECTION: rejections, BOUND: bounds},
            units={REJECTION: "dB", BOUND: ""},
            settings={**receiver.settings(), "unwanted level": show(search.level, EMF), "points": str(tuner.tried)},
            reservations=tuple(c.why for f, c in doubted.items() if found[f][0] < self.required < math.inf),
            deviations=(departure,) if departure else (),
            interpretations=(search.choice,),
        )

    def _below_the_channel(
        self, bench: Bench, tuner: _Tuner, heard: Sequence[float], filtered: str, found: Found
    ) -> dict[float, Ceiling]:
        """At half and a third of the channel, and so on: through a low-pass filter, if the bench has one."""
        receiver, channel = tuner.receiver, self.state.frequency
        if heard and filtered in bench.spec.paths:
            receiver.unwanted = [Feed(bench, filtered, GENERATOR_2)]
            bench.operate(self.state)
            receiver.want(self.reception.level)
            heard = [f for f in heard if tuner.degrades(f, self.search.level)]
            tuner.prove_filter(channel / 2)
        more, loss = tuner.rejections(heard), receiver.unwanted[0].loss
        found |= more
        tolerated = speech_co_channel(self.reception.sinad)
        return {f: harmonic_ceiling(bench, f, channel, tolerated + loss(channel) - loss(f), filtered) for f in more}


@dataclass
class _Tuner:
    """The unwanted signal, moved about while the receiver listens to the wanted one."""

    bench: Bench
    receiver: Listening
    search: ResponseSearch
    rehearsed: bool
    tried: int = 0

    def _at(self, frequency: float, *, wide: bool = False) -> list[Stimulus]:
        stimulus = replace(self.search.unwanted, offset=frequency - self.receiver.frequency)
        return [replace(stimulus, am_depth=0.0, fm_deviation=_DEVIATION) if wide else stimulus]

    def degrades(self, frequency: float, level: float, *, wide: bool = False) -> bool:
        return self.receiver.sinad(self._at(frequency, wide=wide), level) < self.receiver.reception.sinad

    def heard(self, kind: str) -> list[float]:
        """The frequencies at which the searching level degrades the reception."""
        search, channel = self.search, self.receiver.frequency
        low, high = search.span
        stretches = [(channel - search.near, channel + search.near)]
        if kind == "prescan":
            first = min(max(low, _LOWEST_WINDOW), high)
            centres = np.minimum(np.arange(first, high, _WINDOW) + _WINDOW / 2, high).tolist()
            responding = self._degrading(centres, wide=True)
            stretches += [(low, first), *((at - _DEVIATION, at + _DEVIATION) for at in responding)]
        listed = {*search.calculated, *(f for stretch in stretches for f in self._steps(*stretch))}
        heard = self._degrading(sorted(filter(self._counts, listed)), whole=True)
        if kind == "sweep":
            heard += self._degrading([f for f in self._steps(low, high) if f not in listed and self._counts(f)])
        return sorted(heard)

    def _steps(self, low: float, high: float) -> list[float]:
        channel, step = self.receiver.frequency, self.search.step
        numbers = np.arange(math.ceil((low - channel) / step), math.floor((high - channel) / step) + 1)
        return [float(frequency) for frequency in channel + numbers * step]

    def _counts(self, frequency: float) -> bool:
        low, high = self.search.span
        return low <= frequency <= high and abs(frequency - self.receiver.frequency) > self.search.beyond

    def _degrading(self, frequencies: Sequence[float], *, wide: bool = False, whole: bool = False) -> list[float]:
        self.tried += len(frequencies)
        taken = frequencies
        if self.rehearsed and not whole:  # the windows that respond on any receiver, and a few that do not
            usual = [self.receiver.frequency / order for order in range(1, 6) if wide]
            near = (f for f in frequencies[:-_REHEARSED] if any(abs(f - at) < _WINDOW for at in usual)) if wide else ()
            taken = [*near, *frequencies[-_REHEARSED:]]
        began = sum(self.bench.clock.spent().values())
        found = [f for f in taken if self.degrades(f, self.search.level, wide=wide)]
        if left := len(frequencies) - len(taken):
            self.bench.clock.wait((sum(self.bench.clock.spent().values()) - began) / len(taken) * left, "dwells")
        return found

    def prescan_reach(self) -> float:
        """The greatest rejection that the prescan is sure to find, from how much less its signal harms the channel."""
        receiver, level = self.receiver, self.search.level
        wide = receiver.degraded_at(self._at(receiver.frequency, wide=True), level)
        narrow = [receiver.degraded_at(self._at(receiver.frequency + side * 1.2e3), level) for side in (1, -1)]
        if wide.accuracy != "exact":
            raise Inconclusive(
                say(
                    "the prescan's wide FM does not reach the receiver",
                    "tín hiệu FM rộng của bước quét sơ bộ không đến được máy thu",
                    remedy=(
                        "check that generator_2 can deviate by 250 kHz",
                        "hãy kiểm tra máy tạo tín hiệu 2 có tạo được độ lệch 250 kHz không",
                    ),
                )
            )
        return level - receiver.reception.level - (wide.level - min(found.level for found in narrow)) - _UNEVEN

    def prove_filter(self, frequency: float) -> None:
        """An unplugged filter shows no response. The channel must still be heard, and the generator too."""
        receiver = self.receiver
        receiver.unwanted[0].off()
        alone = receiver.meter.read() >= receiver.reception.sinad
        loudest = receiver.level_range(receiver.unwanted[0], self._at(receiver.frequency + 1.2e3)[0])[1]
        sides = (receiver.frequency + side * 1.2e3 for side in (1, -1))
        if not alone or not any(self.degrades(f, min(loudest - 1, self.search.level)) for f in sides):
            raise Inconclusive(
                say(
                    "with the low-pass filter in for {f}, a generator is not heard",
                    "khi lắp bộ lọc thông thấp cho {f}, máy thu không thu được một bộ tạo tín hiệu",
                    remedy=("check the cables", "hãy kiểm tra cáp"),
                    f=hz(frequency),
                )
            )

    def rejections(self, heard: Sequence[float]) -> Found:
        found = {}
        for run in _runs(heard, self.search.step):
            frequency, level = self._peak(run)
            threshold = self.receiver.degraded_at(self._at(frequency), level)
            found[frequency] = threshold.level - self.receiver.reception.level, SIGNS[threshold.accuracy]
        return found

    def _peak(self, run: Sequence[float]) -> tuple[float, float]:
        """The most sensitive frequency of a response, and a level at which it still degrades the SINAD."""
        reach = int(self.search.step / _FINE)
        coarse, level = self._last_heard(run, self.search.level)
        near = [coarse + number * _FINE for number in range(-reach, reach + 1)]
        return self._last_heard(list(filter(self._counts, near)), level)

    def _last_heard(self, frequencies: Sequence[float], level: float) -> tuple[float, float]:
        """A swamped receiver reads the same everywhere: lower the level until only the worst is left."""
        while level - _DROP > self.receiver.reception.level:
            if not (left := [f for f in frequencies if self.degrades(f, level - _DROP)]):
                break
            frequencies, level = left, level - _DROP
        return min(frequencies, key=lambda frequency: self.receiver.sinad(self._at(frequency), level)), level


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


def _prescanned(search: ResponseSearch, sure: float) -> Text:
    return say(
        "{low} to {high} was prescanned with the unwanted signal deviated by {d}, which finds any response with less "
        "than {r} of rejection; what responded was searched and measured with the text's signal",
        "dải {low} đến {high} được quét sơ bộ bằng tín hiệu không mong muốn có độ lệch tần {d}, phát hiện được mọi đáp "
        "ứng có độ triệt dưới {r}; các đoạn có đáp ứng được dò và đo bằng tín hiệu theo quy chuẩn",
        low=hz(search.span[0]),
        high=hz(search.span[1]),
        d=hz(_DEVIATION),
        r=db(sure),
    )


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
