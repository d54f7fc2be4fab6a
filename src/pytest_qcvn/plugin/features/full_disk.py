"""A run whose folder can no longer be written stops at once, safe and ready to be resumed."""

from __future__ import annotations

import errno
from collections.abc import Generator
from dataclasses import dataclass, replace

import pytest

from pytest_qcvn.plugin.session import Session
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import NOTHING, Text, say

_NO_ROOM = {getattr(errno, name) for name in ("ENOSPC", "EDQUOT", "EFBIG", "EROFS", "EIO") if hasattr(errno, name)}


def register(session: Session) -> None:
    session.config.pluginmanager.register(FullDisk(session))


@dataclass(eq=False)
class FullDisk:
    session: Session
    problem: Text = NOTHING

    def _note(self, error: BaseException | None) -> bool:
        started = any(assessment.started for assessment in self.session.assessments.values())
        if started and isinstance(error, OSError) and error.errno in _NO_ROOM:
            self.problem = reason_of(error)
            return True
        return False

    @pytest.hookimpl(tryfirst=True, wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        try:
            done = yield
        except OSError as error:
            if not self._note(error):
                raise
            done = True
        if self.problem:  # what is measured from here on would be lost
            item.session.shouldfail = self.session.said(self.problem)
        return done

    def pytest_exception_interact(self, call: pytest.CallInfo[object], report: object) -> None:
        if hasattr(report, "qcvn") and call.excinfo:
            self._note(call.excinfo.value)

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None, None, None]:
        try:
            yield
        except OSError as error:
            if not self._note(error):
                raise
            for assessment in self.session.assessments.values():
                if assessment.started:  # for the terminal, which claims no more than the record does
                    assessment.update()
                    assessment.run = replace(assessment.run, conclusion="incomplete")
        if self.problem:
            session.exitstatus = pytest.ExitCode.INTERRUPTED
            for assessment in self.session.assessments.values():
                assessment.warnings.append(
                    say(
                        "THE RUN WAS STOPPED: its folder cannot be written ({why}). What was recorded is kept",
                        "LẦN ĐO ĐÃ BỊ DỪNG: không ghi được vào thư mục ({why}). Những gì đã ghi vẫn được giữ",
                        remedy=(
                            "make room, and go on with --qcvn-resume={folder}",
                            "hãy dọn chỗ trống, rồi đo tiếp bằng --qcvn-resume={folder}",
                        ),
                        why=self.problem,
                        folder=assessment.folder.path,
                    )
                )
