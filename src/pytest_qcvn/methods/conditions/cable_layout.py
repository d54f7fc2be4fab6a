"""The layout of the cables that radiates most, which the operator finds and describes."""

from __future__ import annotations

from dataclasses import dataclass, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.rf.observation import Answer
from pytest_qcvn.rf.state import NORMAL, State
from pytest_qcvn.rf.text import Text

KEY = "cables"
_ONCE_MORE = Text(
    "The report must give the configuration: answer again, and describe it after the answer.",
    "Báo cáo phải ghi cấu hình: hãy trả lời lại, và mô tả cấu hình sau câu trả lời.",
)


@dataclass(frozen=True)
class CableLayout(Method[Answer]):
    """Asked once in a run, with the equipment transmitting on the site so that the operator can watch the analyser."""

    state: State
    question: Text
    path: str = "radiated"

    def need(self) -> Need:
        return Need(named("inspection", KEY), Answer, self.question, in_environment=False)

    def run(self, bench: Bench) -> Answer:
        chain = Chain(bench, self.path)
        bench.reach(NORMAL)
        key(chain, self.state)
        answer = bench.operator.ask(KEY, self.question)
        if answer.yes and not answer.comment and bench.operator is bench.person and bench.person.console:
            answer = replace(bench.operator.ask(KEY, _ONCE_MORE), question=self.question)
        bench.unkey()
        return answer
