"""Which of a record's observations a resumed run need not take again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pytest_qcvn.methods.method import Method
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Result
from pytest_qcvn.rf.observation import Answer, Observation, Origin, Spectrum
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.sources.record import RecordSource
from pytest_qcvn.verdict import validity
from pytest_qcvn.verdict.rules import Rules


def stored(folder: RunFolder) -> dict[str, Observation]:
    """All its evidence by file, oldest first and without arrays; also what no result cites."""
    found = {file: folder.observation(file, arrays=False) for file in folder.evidence()}
    return dict(sorted(found.items(), key=lambda entry: (entry[1].origin.time, entry[0])))


def trusted(evidence: Sequence[str], attempts: Sequence[Result]) -> Iterator[str]:
    """The files that no attempt casts doubt on, with those behind a verdict last, so that they win.

    A test that only lacked something leaves what it had as good as new. One with a doubtful check does not:
    an unmet condition spoils readings that look valid by themselves. A file that was reused and still gave no
    verdict is measured afresh, so that resuming never goes round in a circle.
    """
    settled, doubted, tries = set[str](), set[str](), Counter[tuple[str, str]]()
    for attempt in attempts:
        if attempt.verdict != "inconclusive":
            settled.update(attempt.evidence)
            continue
        tries.update((attempt.id, file) for file in attempt.evidence)
        spoilt = any(check.verdict == "inconclusive" for check in attempt.checks)
        doubted.update(file for file in attempt.evidence if spoilt or tries[attempt.id, file] > 1)
    for backed in (False, True):
        yield from (f for f in evidence if (f in settled) == backed and (backed or f not in doubted))


@dataclass
class Reuse:
    """Serves what was measured on the bench and is still valid. A stated fact or a data sheet is read again."""

    record: RecordSource
    rules: Callable[[], Rules]
    same_bench: Callable[[Origin], bool]

    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        found = self.record.observe(method, environment)
        if found is None or found.origin.source != "bench" or not (found.measurand or isinstance(found, Answer)):
            return None
        if isinstance(found, Spectrum) and (found.gap_reasons or any(trace.problems for trace in found.traces)):
            return None
        valid = not found.reservations and not validity.problems(found, self.rules(), environment)
        return found if valid and self.same_bench(found.origin) else None
