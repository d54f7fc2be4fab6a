"""Starting a control script so that its name, its arguments and what it prints all arrive whole."""

from __future__ import annotations

import locale
import os
import re
import sys
from pathlib import Path

_PLAIN = re.compile(r"[^\s&|<>^()]+")  # a word that cmd.exe leaves as it is


def command_line(arguments: list[str]) -> list[str] | str:
    """For Popen. Windows hands a .bat file to cmd.exe unquoted, which would cut a folder named R&D in two."""
    if sys.platform != "win32" or Path(arguments[0]).suffix.lower() not in (".bat", ".cmd"):
        return arguments
    script, *rest = arguments
    quoted = [word if _PLAIN.fullmatch(word) and '"' not in word else _quoted(word) for word in rest]
    return f'"{os.environ["COMSPEC"]}" /d /s /c "{" ".join([_quoted(script), *quoted])}"'


def _quoted(word: str) -> str:
    return '"' + word.replace('"', '""') + '"'


def environment() -> dict[str, str]:
    """On Windows, a Python script that prints Vietnamese to a file would otherwise fail, even one that unkeys."""
    return {"PYTHONIOENCODING": "utf-8", **os.environ}


def printed(output: bytes) -> str:
    try:
        return output.decode()
    except UnicodeDecodeError:  # an older program writes in the system's code page
        return output.decode(locale.getencoding(), errors="replace")
