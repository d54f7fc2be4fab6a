"""The layout of the cables that radiates most, which the operator finds and describes."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.rf.observation import Answer
from pytest_qcvn.rf.state import NORMAL, State
from pytest_qcvn.rf.text import Text

KEY = "cables"


@dataclass(frozen=True)
class CableLayout(Method[Answer]):
    """Asked once in a run, with the equipment transmitting on the site so that the operator can watch the analyser."""

    state: State
    question: Text
    path: str = "radiated"

    def need(self) -> Need:
        return Need(named("inspection", KEY), Answer, self.question, in_environment=False, described=True)

    def run(self, bench: Bench) -> Answer:
        chain = Chain(bench, self.path)
        bench.reach(NORMAL)
        key(chain, self.state)
        answer = bench.operator.ask(KEY, self.question, described=True)
        bench.unkey()
        return answer
