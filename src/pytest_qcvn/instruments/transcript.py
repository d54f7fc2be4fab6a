"""The instrument log: every command, reply, fault and retry."""

from __future__ import annotations

import contextlib
import logging
import time
from functools import lru_cache


@lru_cache(maxsize=1)
def _stamp(second: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S%z", time.localtime(second))


class Transcript(logging.Logger):
    """Not registered with `logging`, so that its thousands of lines stay out of pytest's capture."""

    def traffic(self, line: str) -> None:
        """Like `debug`, without building a record for a file: that costs more than the exchange itself."""
        for handler in self.handlers:
            if isinstance(handler, logging.FileHandler) and handler.stream:
                with contextlib.suppress(OSError):  # a full disk must not stop the command that unkeys the bench
                    handler.stream.write(f"{_stamp(int(time.time()))} {line}\n")
                    handler.stream.flush()
            else:
                handler.handle(self.makeRecord(self.name, logging.DEBUG, "", 0, line, (), None))

    def callHandlers(self, record: logging.LogRecord) -> None:
        if self.handlers:  # with no run open, a fault's reason says it all
            super().callHandlers(record)


LOG = Transcript("pytest_qcvn.instruments")
