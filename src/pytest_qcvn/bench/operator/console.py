"""Where an operator is asked: what a request is, and the console of a command that runs outside pytest."""

from __future__ import annotations

import contextlib
import sys
from dataclasses import dataclass
from typing import Literal, Protocol

from pytest_qcvn.rf.text import NOTHING, Text


@dataclass(frozen=True)
class Request:
    kind: Literal["instruction", "question", "typed"]  # answered by done, by yes or no, or in words
    task: Text
    hint: Text  # what to type
    complaint: Text = NOTHING  # why the last answer to this task would not do


class Console(Protocol):
    def show(self, text: Text) -> None:
        """Say something, and wait for nobody."""

    def ask(self, request: Request) -> str:
        """One line, given after the request was shown. Raises EOFError once the terminal is gone."""


def discard_typed_ahead() -> None:
    """What was typed before a request was shown is no answer to it."""
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        with contextlib.suppress(termios.error, OSError):  # the terminal is gone, which the next read reports
            termios.tcflush(sys.stdin, termios.TCIFLUSH)


class StandardConsole:
    def show(self, text: Text) -> None:
        print(f">>> {text.vi}\n>>> {text.en}", flush=True)

    def ask(self, request: Request) -> str:
        discard_typed_ahead()
        self.show(request.complaint or request.task)
        return input(f"    [{request.hint.vi} / {request.hint.en}] ")
