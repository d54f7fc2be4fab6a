"""A test whose process dies leaves a note, from which it is recorded as inconclusive.

A pytest-xdist worker leaves it for the controller. Any other run leaves it in its folder, for --qcvn-resume.
"""

from __future__ import annotations

import contextlib
import json
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path

import pytest

from pytest_qcvn.plugin.clause_test import TEST
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.record.codec import decode, encode
from pytest_qcvn.record.results import Result
from pytest_qcvn.rf.text import Text
from pytest_qcvn.runner.assessment import Assessment

_NOTE = "running.json"
_DIED = Text("the process that ran this test died", "tiến trình chạy bài đo này đã bị dừng đột ngột")


def register(session: Session) -> None:
    given = getattr(session.config, "workerinput", {}).get("qcvn_crash_note")
    session.config.pluginmanager.register(Crashes(Path(given) if given else None))


@dataclass(eq=False)
class Crashes:
    for_controller: Path | None
    _note: Path | None = None

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self) -> Generator[None, object, object]:
        self._note = None
        try:
            return (yield)
        finally:
            if self._note:
                self._note.unlink(missing_ok=True)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> Generator[None, None, None]:
        test = item.stash.get(TEST, None)
        # A suite's test needs no note in its folder: the record lists it as not run.
        if test and test.assessment.started and (test.own or self.for_controller):
            folder = test.assessment.folder.path
            note = {"folder": str(folder), "result": encode(test.undecided(_DIED))}
            self._note = self.for_controller or folder / _NOTE
            self._note.write_text(json.dumps(note), encoding="utf-8")
        return (yield)

    def pytest_qcvn_started(self, assessment: Assessment) -> None:
        note = assessment.folder.path / _NOTE
        if assessment.continues and note.is_file():
            with contextlib.suppress(ValueError):  # cut short, so its test had not begun
                assessment.record(decode(Result, json.loads(note.read_bytes())["result"]))
            note.unlink()
