"""Observations of a transmitter that sends bursts, under names that say so."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.carrier import MeanPower
from pytest_qcvn.methods.method import Need, named
from pytest_qcvn.methods.scans import ConductedScan
from pytest_qcvn.rf.arguments import SECONDS
from pytest_qcvn.rf.observation import Reading, Spectrum
from pytest_qcvn.rf.text import Text, join

Bursts = tuple[float, float]  # each one's duration, and their period

_OVER_THE_BURST = Text("averaged over the burst", "lấy trung bình trong thời gian cụm")


def chain_for(bench: Bench, path: str, bursts: Bursts | None) -> Chain:
    """For a method that is given bursts apart from its state."""
    chain = Chain(bench, path)
    chain.seen.given = bursts
    return chain


def over_the_burst(need: Need) -> Need:
    return replace(need, name=named("burst", need.name), what=join([need.what, _OVER_THE_BURST], ", "))


@dataclass(frozen=True)
class BurstPower(MeanPower):
    bursts: Bursts = field(kw_only=True, metadata=SECONDS)

    def need(self) -> Need:
        return over_the_burst(super().need())

    def run(self, bench: Bench) -> Reading:
        return MeanPower(replace(self.state, burst=self.bursts), self.path).run(bench)


@dataclass(frozen=True)
class BurstScan(ConductedScan):
    bursts: Bursts = field(kw_only=True, metadata=SECONDS)

    def need(self) -> Need:
        return over_the_burst(super().need())

    def run(self, bench: Bench) -> Spectrum:
        return ConductedScan.run(replace(self, state=replace(self.state, burst=self.bursts)), bench)
