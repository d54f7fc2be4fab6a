"""Files that an operator saves from an instrument in mid-run."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from pytest_qcvn.bench.operator.person import Person, Retype
from pytest_qcvn.rf.errors import BadValue, reason_of
from pytest_qcvn.rf.text import Text, join, say

if TYPE_CHECKING:
    from pytest_qcvn.files.traces.recorded import Recorded

FILE = Text("the file's path; or skip", "đường dẫn tới tệp; hoặc bỏ qua")


def refuse(faults: Mapping[Text, object]) -> None:
    if wrong := join((name for name, found in faults.items() if found), ", "):
        raise Retype(say("this is not what was asked for: {w}", "tệp không đúng yêu cầu: {w}", w=wrong))


class Exports:
    def __init__(self, person: Person) -> None:
        self.person = person
        self.simulated = False  # it was given a simulator's export
        self._seen: set[int] = set()

    def read(self, typed: str) -> list[Recorded]:
        from pytest_qcvn.files.traces import read_traces

        try:
            return read_traces(self.person.allowed(Path(typed.strip("\"'")).expanduser()))
        except BadValue as error:
            raise Retype(error.reason) from None
        except (ValueError, RuntimeError) as error:  # as for a path with a NUL, or ~ and an unknown user
            raise Retype(say("the file cannot be read: {e}", "không đọc được tệp: {e}", e=reason_of(error))) from None

    def accept(self, trace: Recorded) -> None:
        """Refuse values seen before: noise makes every acquisition differ, so the file was not saved again."""
        mark = hash((trace.x.tobytes(), trace.y.tobytes()))
        refuse({Text("the values of an earlier file", "số liệu của tệp trước"): mark in self._seen})
        self._seen.add(mark)
        self.simulated |= trace.simulated
