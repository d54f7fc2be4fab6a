"""The operator's console for a command that runs outside pytest."""

from __future__ import annotations

from pytest_qcvn.rf.text import Text


class StandardConsole:
    def show(self, text: Text) -> None:
        print(f">>> {text.vi}\n>>> {text.en}", flush=True)

    def read(self, hint: Text) -> str:
        return input(f"    [{hint.vi} / {hint.en}] ")
