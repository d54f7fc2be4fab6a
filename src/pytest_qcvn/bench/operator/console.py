"""Where an operator is asked: what a request is, and the console of a command that runs outside pytest."""

from __future__ import annotations

import select
import sys
import time
from dataclasses import dataclass
from typing import Literal, Protocol

from pytest_qcvn.rf.text import NOTHING, Text

READING_TIME = 1.0  # seconds, as on the page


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


def wait_until_read() -> None:
    """Discard what is typed until a request has been on the screen, with no key pressed, for the reading time.

    So an answer that was typed ahead, or repeated for the last request, cannot confirm this one.
    """
    try:
        _discard_typed()
        time.sleep(READING_TIME)
        while _discard_typed():
            time.sleep(READING_TIME)
    except OSError:  # the terminal is gone, which the next read reports
        return


def _discard_typed() -> bool:
    """True if there was something to discard."""
    if sys.platform == "win32":
        import msvcrt

        sys.stdin.fileno()  # raises, as below, if it is no real terminal
        was_typed = bool(msvcrt.kbhit())
        while msvcrt.kbhit():
            msvcrt.getwch()
        return was_typed
    else:
        import termios

        ready, _, _ = select.select([sys.stdin], [], [], 0)
        try:
            termios.tcflush(sys.stdin, termios.TCIFLUSH)
        except termios.error as error:
            raise OSError(*error.args) from None
        return bool(ready)


class StandardConsole:
    def show(self, text: Text) -> None:
        print(f">>> {text.vi}\n>>> {text.en}", flush=True)

    def ask(self, request: Request) -> str:
        self.show(request.complaint or request.task)
        wait_until_read()
        return input(f"    [{request.hint.vi} / {request.hint.en}] ")
