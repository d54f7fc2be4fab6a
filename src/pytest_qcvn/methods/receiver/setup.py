"""A receiver on the bench: a wanted signal at its input, unwanted ones beside it, and SINAD at its output."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import GENERATOR, Generator, Role, TestSignal
from pytest_qcvn.methods.receiver.level_search import Feed, Threshold, search
from pytest_qcvn.methods.receiver.sinad import SinadMeter
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.tolerances import TWO_INSTRUMENTS
from pytest_qcvn.rf.tones import Reception, Stimulus
from pytest_qcvn.rf.units import DBM_TO_DBUV_EMF, Quantity, db, hz, show

EMF = "dBuVemf"
DETUNING = 400.0  # hertz: well within a speech channel, and no multiple beats at the 1 kHz that the meter takes out
HEARD = 6.0  # dB of SINAD, which noise alone does not give
_SILENT = 1e-3  # volts: an audio output under this is not connected
_STRONG = 40.0  # dB over the wanted level, to find the tone
_UNWANTED_RANGE = (-20.0, 100.0)  # dB from the wanted level


class Listening:
    """Levels are dBµV e.m.f. at the receiver's input."""

    def __init__(self, feeds: Sequence[Feed], meter: SinadMeter, frequency: float, reception: Reception) -> None:
        self.wanted, *self.unwanted = feeds
        self.meter, self.frequency, self.reception = meter, frequency, reception

    def level_range(self, feed: Feed, stimulus: Stimulus) -> tuple[float, float]:
        low, high = feed.level_range(self.frequency + stimulus.offset)
        return low + DBM_TO_DBUV_EMF, high + DBM_TO_DBUV_EMF

    def send(self, feed: Feed, stimulus: Stimulus, level: float) -> None:
        frequency, (low, high) = self.frequency + stimulus.offset, self.level_range(feed, stimulus)
        if not low - 1e-6 <= level <= high + 1e-6:
            raise Inconclusive(
                say(
                    "the generator gives {low} to {high} at {f}, and {level} is needed",
                    "bộ tạo tín hiệu cho từ {low} đến {high} tại {f}, nhưng cần {level}",
                    remedy=("change the path's loss", "hãy đổi suy hao"),
                    low=Quantity(low, EMF),
                    high=Quantity(high, EMF),
                    f=hz(frequency),
                    level=Quantity(level, EMF),
                )
            )
        dbm = level - DBM_TO_DBUV_EMF
        feed.send(TestSignal(frequency, dbm, stimulus.am_depth, stimulus.fm_deviation, stimulus.tone))

    def want(self, level: float) -> None:
        self.send(self.wanted, self.reception.wanted, level)

    def tune_in(self) -> None:
        """Find the audio and its tone on a strong signal."""
        low, high = self.level_range(self.wanted, self.reception.wanted)
        self.want(min(max(self.reception.level + _STRONG, low), high))
        if self.meter.volts() < _SILENT:
            raise Inconclusive(
                say(
                    "the receiver gives no audio",
                    "máy thu không có tín hiệu âm tần",
                    remedy=(
                        "check the audio cable, the volume and the squelch",
                        "hãy kiểm tra cáp âm tần, âm lượng và mạch làm câm",
                    ),
                )
            )
        self.meter.lock()

    def prove(self) -> None:
        """An unplugged generator degrades nothing: each must first be heard as the wanted one is."""
        reception = self.reception
        self.want(reception.level)
        if (alone := self.meter.read()) <= reception.sinad:
            raise Inconclusive(
                say(
                    "the wanted signal alone gives only {sinad} SINAD",
                    "riêng tín hiệu mong muốn chỉ cho SINAD {sinad}",
                    remedy=("check the cables, and see the sensitivity", "hãy kiểm tra cáp và xem kết quả độ nhạy"),
                    sinad=db(round(alone, 1) + 0.0),
                )
            )
        self.wanted.off()
        for feed in self.unwanted:
            self.send(feed, reception.wanted, reception.level)
            heard = self.meter.read()
            feed.off()
            if abs(heard - alone) > TWO_INSTRUMENTS:
                raise Inconclusive(
                    say(
                        "{role} gives {heard} SINAD where the first gives {alone}",
                        "{role} cho SINAD {heard}, còn bộ thứ nhất cho {alone}",
                        remedy=("check its cable and level", "hãy kiểm tra cáp và mức ra"),
                        role=feed.role.key,
                        heard=db(heard),
                        alone=db(alone),
                    )
                )
        self.want(reception.level)

    def sinad(self, stimuli: Sequence[Stimulus], level: float) -> float:
        """With these unwanted signals, all at one level."""
        for feed, stimulus in zip(self.unwanted, stimuli, strict=True):
            self.send(feed, stimulus, level)
        return self.meter.read()

    def degraded_at(self, stimuli: Sequence[Stimulus], highest: float | None = None) -> Threshold:
        """The unwanted level that brings the SINAD down to the test's figure."""
        ranges = [self.level_range(feed, stimulus) for feed, stimulus in zip(self.unwanted, stimuli, strict=True)]
        low, high = (self.reception.level + end for end in _UNWANTED_RANGE)
        low, high = max(low, *(r[0] for r in ranges)), min(highest or high, *(r[1] for r in ranges))
        return search(lambda level: self.sinad(stimuli, level) >= self.reception.sinad, low, high, rising=False)

    def settings(self, threshold: Threshold | None = None) -> dict[str, str]:
        found = {"SINAD": f"{show(self.reception.sinad, 'dB')} (O.41)", "SINAD source": self.meter.source}
        return found | ({"readings": str(threshold.readings)} if threshold else {})


@contextmanager
def listening(
    bench: Bench, path: str, state: State, reception: Reception, *unwanted: Role[Generator], setup: str = ""
) -> Iterator[Listening]:
    """The generators are off before and after: the next test may key a transmitter, or use fewer of them.

    `setup` is what is cabled, where that differs from `path` only in another generator's arm.
    """
    feeds = [Feed(bench, path, role, setup) for role in (GENERATOR, *unwanted)]
    bench.operate(state)
    with ExitStack() as afterwards:
        for feed in feeds:
            feed.off()
            afterwards.callback(feed.off)
        receiver = Listening(feeds, SinadMeter(bench, reception.wanted.tone), state.frequency, reception)
        receiver.tune_in()
        if unwanted:
            receiver.prove()
        yield receiver
        for feed in receiver.unwanted:
            if feed not in feeds:  # it took another's place meanwhile
                feed.off()
