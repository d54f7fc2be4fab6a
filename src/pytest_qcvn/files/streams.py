"""Vietnamese in pipes and redirected output."""

from __future__ import annotations

import codecs
import io
import os


def use_utf8(*streams: object) -> None:
    """Windows gives a pipe or a file the ANSI code page, which lacks most Vietnamese letters.

    An encoding that the user chose with PYTHONIOENCODING stays.
    """
    for stream in streams:
        if not isinstance(stream, io.TextIOWrapper):
            continue
        encoding = stream.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8"
        if stream.writable():
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
        elif codecs.lookup(stream.encoding) != codecs.lookup(encoding):  # input that was read from cannot be changed
            stream.reconfigure(encoding=encoding, errors="replace")
