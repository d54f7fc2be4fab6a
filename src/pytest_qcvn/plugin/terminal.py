"""The real terminal behind pytest's capture, for prompts and progress."""

from __future__ import annotations

import contextlib
import shutil
import sys
import threading

import pytest

from pytest_qcvn.bench.operator.console import Request, wait_until_read
from pytest_qcvn.plugin.pytest_internals import keyboard, uncaptured
from pytest_qcvn.rf.text import Text


class Terminal:
    def __init__(self, config: pytest.Config, language: str) -> None:
        self._config = config
        self._languages = (language,) if language in ("vi", "en") else ("vi", "en")
        self._lock = threading.RLock()  # the duty cycle's timer speaks from its own thread
        self._asking = False
        self._status = ""  # the line of progress that is on show
        self._on_own_line = False  # and not after pytest's dots
        with self._uncaptured(), keyboard(self._config):
            self.is_screen = bool(sys.stdout and sys.stdout.isatty())
            self.is_attended = bool(sys.stdin and sys.stdin.isatty())

    def _uncaptured(self) -> contextlib.AbstractContextManager[None]:
        return contextlib.nullcontext() if self._asking else uncaptured(self._config)

    def words(self, text: Text) -> list[str]:
        return list(dict.fromkeys(getattr(text, language) for language in self._languages))

    def _write(self, text: str) -> None:
        with self._lock, self._uncaptured(), contextlib.suppress(OSError):  # a closed terminal must not stop unkeying
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
            sys.stdout.flush()

    def _fresh_line(self) -> str:
        start = f"\r{' ' * len(self._status)}\r" if self._status else "" if self._on_own_line else "\n"
        self._status, self._on_own_line = "", True
        return start

    def show(self, text: Text) -> None:
        lines = "".join(f">>> {line}\n" for line in self.words(text))
        self._write(("\n" if self._asking else self._fresh_line()) + lines)

    def ask(self, request: Request) -> str:
        self.show(request.complaint or request.task)
        with self._uncaptured(), keyboard(self._config):
            self._asking = True
            try:
                wait_until_read()
                self._write(f"    [{' / '.join(self.words(request.hint))}] ")
                line = sys.stdin.readline()
            except UnicodeDecodeError:
                return ""
            except OSError:
                raise EOFError from None
            except KeyboardInterrupt:
                self._on_own_line = False
                raise
            finally:
                self._asking = False
        if not line:
            raise EOFError
        return line

    def status(self, text: Text) -> None:
        """On a screen, one line that is written over; in a log, a line each time."""
        line = "    " + self.words(text)[-1]
        if self.is_screen:
            line = line[: shutil.get_terminal_size().columns - 1]
            self._write(self._fresh_line() + line)
            self._status = line
        else:
            self._write(f"{self._fresh_line()}{line}\n")

    def hand_back(self) -> None:
        """pytest is about to write."""
        if self._status:
            self._write(self._fresh_line())
        self._on_own_line = False
