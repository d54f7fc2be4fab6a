"""The search for a receiver's spurious responses, and the rejection of each."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, permutations

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import GENERATOR_2, GENERATOR_3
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
from pytest_qcvn.methods.receiver.response_prescan import WIDEST, Prescan
from pytest_qcvn.methods.receiver.setup import EMF, listening
from pytest_qcvn.methods.receiver.sinad import choice
from pytest_qcvn.methods.receiver.tuner import Found, Tuner
from pytest_qcvn.rf.arguments import DECIBELS
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE
from pytest_qcvn.rf.tones import BOUND, REJECTION, SIGNS, Reception, ResponseSearch
from pytest_qcvn.rf.units import db, hz, show

SEARCHES = ("prescan", "sweep", "calculated")
_MOST_WINDOWS = 50  # that respond and are followed up: five times as many as on a sound receiver


@dataclass(frozen=True)
class _Searched:
    heard: list[float]  # where the text's signal degrades the reception
    span: Span  # that was searched
    sure: float  # dB of rejection, under which no response was missed
    deviations: tuple[Text, ...] = ()
    reservations: tuple[Text, ...] = ()


@dataclass(frozen=True)
class SpuriousResponses(Method[Waveform]):
    """One point for each response. The ends of the search are points too, bounded by what it could find."""

    state: State
    reception: Reception
    search: ResponseSearch
    path: str = "receiver"
    # dB; a ratio well over it needs no check of the generator, and a prescan need not find it
    required: float = field(default=math.inf, kw_only=True, metadata=DECIBELS)
    rehearsed: bool = field(default=False, kw_only=True)

    def need(self) -> Need:
        what = say(
            "series {r} (dB) against the frequency of each spurious response, and of each end of the search",
            "dãy `{r}` (dB) theo tần số của từng đáp ứng tạp và của hai đầu dải đã dò",
            r=REJECTION,
        )
        name = named("spurious-responses", self.state.id)
        return Need(
            name, Waveform, what, "dB", "two_signal", self.path, self.state.frequency, method="spurious-responses"
        )

    @property
    def _filtered(self) -> str:
        return f"{self.path}-low-pass"

    def setup_on(self, bench: Bench) -> str:
        """The filter stays in the second generator's arm if a third generator can search without it."""
        has_third = bench.has(GENERATOR_3) and not bench.spec.instruments[GENERATOR_3.key].is_manual
        return self._filtered if has_third and self._filtered in bench.spec.paths else self.path

    def for_rehearsal(self) -> SpuriousResponses:
        """It takes a few steps of a long sweep, and waits for as long as the others would take."""
        return replace(self, rehearsed=True)

    def quicker_way(self) -> Text:
        return say(
            "with `{key}: prescan` under `choices` it takes minutes, and the report states the departure",
            "với `{key}: prescan` ở mục `choices` chỉ mất vài phút, và báo cáo ghi rõ sai khác này",
            key=self.search.choice,
        )

    def run(self, bench: Bench) -> Waveform:
        search, channel, setup = self.search, self.state.frequency, self.setup_on(bench)
        kind = choice(bench, search.choice, SEARCHES)
        searcher = GENERATOR_2 if setup == self.path else GENERATOR_3
        with listening(bench, self.path, self.state, self.reception, searcher, setup=setup) as receiver:
            tuner = Tuner(bench, receiver, search, self.rehearsed)
            tuner.heard(search.span)  # no time is spent before a path that falls short is noticed
            searched = self._prescan(tuner) if kind == "prescan" else self._step(tuner, whole=kind == "sweep")
            below = [f for f in searched.heard if harmonic_order(f, channel, search.beyond)]
            others = tuner.rejections([f for f in searched.heard if f not in below], self.required)
            receiver.unwanted[0].off()
            receiver.prove()  # still there: a cable that fell meanwhile showed no response
            found, ceilings = self._below_the_channel(tuner, below)
        for frequency, (rejection, _) in others.items():
            if rejection < self.required + CLEAR_OF_NOISE:
                offsets = {searcher: frequency - channel}
                ceilings[frequency] = noise_ceiling(bench, offsets, channel, speech_tolerance(self.reception.sinad))
        found |= others
        doubted = {f: ceiling for f, ceiling in ceilings.items() if ceiling.explains(found[f][0])}
        found |= {f: (found[f][0], SIGNS["at-least"]) for f in (*doubted, *self._echoes(bench, others))}
        found = dict.fromkeys(searched.span, (searched.sure, SIGNS["at-least"])) | found
        x = sorted(found)
        rejections, bounds = np.array([found[frequency] for frequency in x]).T
        unclear = (ceiling.why for f, ceiling in doubted.items() if found[f][0] < self.required < math.inf)
        readings = str(receiver.meter.readings)
        return Waveform(
            x=np.array(x),
            x_unit="Hz",
            series={REJECTION: rejections, BOUND: bounds},
            units={REJECTION: "dB", BOUND: ""},
            settings={**receiver.settings(), "unwanted level": show(search.level, EMF), "readings": readings},
            reservations=(*searched.reservations, *unclear),
            deviations=searched.deviations,
            interpretations=(search.choice,),
        )

    def _near(self, tuner: Tuner) -> list[float]:
        return tuner.steps(self.state.frequency - self.search.near, self.state.frequency + self.search.near)

    def _step(self, tuner: Tuner, *, whole: bool) -> _Searched:
        """With the text's signal alone: at the likely frequencies, and if `whole` at every other step."""
        search, sure = self.search, self.search.level - self.reception.level
        likely = {*filter(tuner.counts, search.calculated), *self._near(tuner)}
        heard = tuner.heard(sorted(likely))
        if not whole:
            return _Searched(heard, (min(likely), max(likely)), sure, (_calculated(search, len(likely)),))
        heard += tuner.heard(tuner.long_sweep([f for f in tuner.steps(*search.span) if f not in likely]))
        return _Searched(heard, search.span, sure)

    def _prescan(self, tuner: Tuner) -> _Searched:
        search, prescan = self.search, Prescan(tuner, self.required + CLEAR_OF_NOISE)
        windows = list(islice(prescan.responding(), _MOST_WINDOWS))
        # The image and its like go in the report, however well they are rejected.
        steps = {f for f in search.calculated if f < 3 * self.state.frequency and tuner.counts(f)}
        steps.update(self._near(tuner))
        for low, high in windows:
            steps.update(tuner.steps(low - search.step, high + search.step))
        heard = tuner.heard(sorted(steps))
        if len(windows) < _MOST_WINDOWS:
            return _Searched(heard, search.span, prescan.sure, (_prescanned(search.span, prescan.sure),))
        span = search.span[0], windows[-1][1]
        return _Searched(heard, span, prescan.sure, (_prescanned(span, prescan.sure),), (_stopped(search, span[1]),))

    def _below_the_channel(self, tuner: Tuner, heard: Sequence[float]) -> tuple[Found, dict[float, Ceiling]]:
        """At half and a third of the channel, and so on: through a low-pass filter, if the bench has one."""
        bench, receiver, channel = tuner.bench, tuner.receiver, self.state.frequency
        if heard and self._filtered in bench.spec.paths:
            receiver.unwanted = [Feed(bench, self._filtered, GENERATOR_2)]
            bench.operate(self.state)
            receiver.want(self.reception.level)
            heard = tuner.heard(heard)
            _prove_filter(tuner)
        found, loss = tuner.rejections(heard, self.required), receiver.unwanted[0].loss
        tolerated = speech_co_channel(self.reception.sinad) + loss(channel)
        return found, {f: harmonic_ceiling(bench, f, channel, tolerated - loss(f), self._filtered) for f in found}

    def _echoes(self, bench: Bench, found: Found) -> list[float]:
        """The responses that may be only a harmonic of the generator, falling on a much stronger response."""
        return [
            frequency
            for frequency, stronger in permutations(found, 2)
            if harmonic_order(frequency, stronger, self.search.beyond)
            and harmonic_ceiling(bench, frequency, stronger, found[stronger][0]).explains(found[frequency][0])
        ]


def _prove_filter(tuner: Tuner) -> None:
    """An unplugged filter shows no response. The channel must still be heard, and the generator too."""
    receiver = tuner.receiver
    (feed,), beats = receiver.unwanted, tuner.beats()
    feed.off()
    alone = receiver.meter.read() >= receiver.reception.sinad
    loudest = receiver.level_range(feed, tuner.at(beats[0]))[1]
    if not alone or not any(tuner.degrades(beat, min(loudest - 1, tuner.search.level)) for beat in beats):
        raise Inconclusive(
            say(
                "with the low-pass filter in for {f}, {role} is not heard",
                "khi lắp bộ lọc thông thấp cho {f}, máy thu không thu được {role}",
                remedy=("check the cables", "hãy kiểm tra cáp"),
                f=hz(receiver.frequency / 2),
                role=(feed if alone else receiver.wanted).role.key,
            )
        )


def _stopped(search: ResponseSearch, at: float) -> Text:
    return say(
        "the prescan stopped at {f}, because the receiver responded in {n} of its windows",
        "bước quét sơ bộ dừng tại {f}, vì máy thu có đáp ứng trong {n} đoạn",
        remedy=(
            "check the generator's noise and level, or write `{key}: sweep` under `choices`",
            "hãy kiểm tra tạp âm và mức ra của máy tạo tín hiệu, hoặc ghi `{key}: sweep` ở mục `choices`",
        ),
        f=hz(at),
        n=_MOST_WINDOWS,
        key=search.choice,
    )


def _prescanned(span: Span, sure: float) -> Text:
    return say(
        "{low} to {high} was prescanned with the unwanted signal deviated by up to {d}, which finds any response with "
        "less than {r} of rejection; what responded was searched and measured with the text's signal",
        "dải {low} đến {high} được quét sơ bộ bằng tín hiệu không mong muốn có độ lệch tần đến {d}, phát hiện được mọi "
        "đáp ứng có độ triệt dưới {r}; các đoạn có đáp ứng được dò và đo bằng tín hiệu theo quy chuẩn",
        low=hz(span[0]),
        high=hz(span[1]),
        d=hz(WIDEST),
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
