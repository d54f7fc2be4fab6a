"""Emissions while a transmitter changes its state, caught under max hold."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.scan_facts import facts_on_the_bench
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.switching.changes import Changes, Mutings
from pytest_qcvn.methods.switching.leak_search import LeakSearch
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.acquisition import Carrier, ScanFacts
from pytest_qcvn.rf.arguments import HERTZ, SECONDS
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.scan import Scan, Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say, technical
from pytest_qcvn.rf.tolerances import MUTINGS, RETUNES
from pytest_qcvn.rf.units import Quantity

CHOICE = "retunes"  # under a bench file's `choices`
_MOST_CHANGES = 2000  # that a bench file may ask for
_STOPPED = Text(
    "the changes were stopped at the first leak over the limit, so there may be others",
    "đã dừng chuyển trạng thái ở lần rò rỉ đầu tiên vượt giới hạn, nên có thể còn rò rỉ khác",
)
_WANTED = say(
    "the settled transmitter shows the same level in its channel, so no leak can be told from it",
    "máy phát ở trạng thái ổn định cũng cho mức này trong kênh, nên không phân biệt được rò rỉ",
    remedy=("remove the video and the sound from its inputs", "hãy ngắt tín hiệu hình và tiếng khỏi đầu vào"),
)


@dataclass(frozen=True)
class HeldScan(Method[Spectrum]):
    """Each frequency is swept throughout many changes from `state` to `other` and back."""

    state: State
    other: State
    scan: Scan
    settling: float = field(metadata=SECONDS)  # seconds for which the analyser goes on after each change
    other_is_on_air: bool = True  # False where the transmitter may rightly be silent in `other`
    path: str = "conducted"
    own: tuple[Span, ...] = field(default=(), metadata=HERTZ)  # its channels, where a steady emission is a wanted one

    def need(self) -> Need:
        what = say(
            "{quantity} under max hold, while the transmitter changes from {a} to {b} and back, {n} changes in all",
            "{quantity} ở chế độ giữ cực đại, trong khi máy phát chuyển từ {a} sang {b} và ngược lại, tổng {n} lần",
            quantity=self.scan.limit.quantity,
            n=self._usual_count,
            a=technical(self.state.id, glossary.spoken(self.state.id)),
            b=technical(self.other.id, glossary.spoken(self.other.id)),
        )
        name = named(self.scan.id, f"{self.state.id}-to-{self.other.id}")
        facts = ScanFacts(
            carriers=tuple(Carrier.of(state, self.scan.reference or state.power) for state in self._on_the_air)
        )
        frequency = self.state.frequency
        return Need(
            name,
            Spectrum,
            what,
            "dBm",
            "conducted_emission",
            self.path,
            frequency,
            self.scan,
            method="held-scan",
            facts=facts,
        )

    @property
    def _on_the_air(self) -> tuple[State, ...]:
        """The states whose carriers reach the analyser while it sweeps."""
        return (self.state, self.other) if self.other_is_on_air else (self.state,)

    def _changes(self, chain: Chain) -> Changes:
        return Changes(chain, self.state, self.other, self.settling, self._on_the_air)

    @property
    def _usual_count(self) -> int:
        return int(RETUNES if self.other_is_on_air else MUTINGS)

    def run(self, bench: Bench) -> Spectrum:
        chain, count = Chain(bench, self.path), _chosen_count(bench, self._usual_count)
        drive = key(chain, self.state)
        whole = self.scan.bands[0].start, self.scan.bands[-1].stop
        facts = facts_on_the_bench(self.need().facts, chain)
        search = LeakSearch(self._changes(chain), self.scan, count, self.own, facts)
        search.cover(chain.usable_parts(*whole))
        search.in_the_reference_bandwidth()
        search.without_own_products()
        only_wanted = search.fails_only_where_wanted()
        reasons = (reason for band in self.scan.bands for reason in chain.usable(band.start, band.stop)[1])
        spectrum = Spectrum(
            unit=chain.unit,
            traces=tuple(search.traces),
            gap_reasons=tuple(dict.fromkeys(reasons)),
            remarks=() if search.stopped_early else (_cover(search),),
            reservations=(_STOPPED,) if search.stopped_early else (),
            problems=(_WANTED,) if only_wanted else (),
            facts=search.facts,
        )
        return drive.noted_in(spectrum)


@dataclass(frozen=True)
class MutedScan(HeldScan):
    """Swept only once the transmitter has settled in `other`, so that its own carriers are judged too."""

    other_is_on_air: bool = False

    def need(self) -> Need:
        what = say(
            "{quantity} under max hold, only after the transmitter has changed from {a} to {b}",
            "{quantity} ở chế độ giữ cực đại, chỉ sau khi máy phát đã chuyển từ {a} sang {b}",
            quantity=self.scan.limit.quantity,
            a=technical(self.state.id, glossary.spoken(self.state.id)),
            b=technical(self.other.id, glossary.spoken(self.other.id)),
        )
        return replace(super().need(), what=what)

    @property
    def _on_the_air(self) -> tuple[State, ...]:
        return ()

    def _changes(self, chain: Chain) -> Changes:
        return Mutings(chain, self.state, self.other, self.settling, self._on_the_air)


def _cover(search: LeakSearch) -> Text:
    return say(
        "{n} changes were watched at each frequency; a leak shorter than one sweep, {t}, may escape any one of them",
        "đã quan sát {n} lần chuyển tại mỗi tần số; rò rỉ ngắn hơn một lần quét, {t}, có thể bị bỏ sót ở từng lần",
        n=search.count,
        t=Quantity(max((trace.acquisition.sweep_time or 0.0 for trace in search.traces), default=0.0), "s"),
    )


def _chosen_count(bench: Bench, usual: int) -> int:
    """An even number, since each change is followed by one back."""
    typed = bench.spec.choices.get(CHOICE, str(usual))
    if not (typed.isdecimal() and len(typed) < 9 and 2 <= int(typed) <= _MOST_CHANGES):
        raise Inconclusive(
            say(
                "`{key}` under `choices` is {typed}",
                "`{key}` trong mục `choices` là {typed}",
                remedy=("give a whole number from 2 to {most}", "hãy dùng số nguyên từ 2 đến {most}"),
                key=CHOICE,
                typed=typed,
                most=_MOST_CHANGES,
            )
        )
    return 2 * math.ceil(int(typed) / 2)
