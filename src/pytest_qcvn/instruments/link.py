"""One connection to an instrument, through PyVISA. No VISA object leaves this module."""

from __future__ import annotations

import contextlib
import logging
import math
import socket
from collections.abc import Iterator
from functools import cache
from typing import Any

from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, say

LOG = logging.getLogger("pytest_qcvn.instruments")
LOG.propagate = False  # thousands of lines, which belong in the run's log and not in pytest's capture
TIMEOUT = 5.0
_NO_VALUE = 9.9e37  # SCPI's infinity; its not-a-number is just above


class InstrumentError(Inconclusive):
    """A fault of the bench."""

    def __init__(self, name: str, problem: Text) -> None:
        super().__init__(say("the {name} {problem}", "{name} {problem}", name=name, problem=problem))


@cache
def _manager() -> Any:
    import pyvisa

    return pyvisa.ResourceManager("@py")


class Link:
    def __init__(self, name: str, resource: str) -> None:
        self.name, self.resource = name, resource
        self._session: Any = None
        self._timeout = 0.0

    def _open(self) -> Any:
        session = _manager().open_resource(self.resource, read_termination="\n", write_termination="\n")
        # Nagle's algorithm holds a query behind a write for 40 ms; pyvisa-py has no public switch for it.
        with contextlib.suppress(AttributeError, KeyError, OSError):
            session.visalib.sessions[session.session].interface.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._timeout = 0.0
        return session

    @contextlib.contextmanager
    def _talking(self, command: str, timeout: float) -> Iterator[Any]:
        LOG.debug("%s < %.200s", self.name, command)
        try:
            self._session = self._session or self._open()
            if timeout != self._timeout:
                self._session.timeout, self._timeout = timeout * 1000, timeout
            self._session.write(command)
            yield self._session
        except Exception as error:  # pyvisa-py raises bare Exception among others
            LOG.warning("%s ! %s", self.name, error)
            self.close()  # a late reply would otherwise answer the next query
            problem = say(
                "at {resource} did not answer {command} ({error}): check its power, cable and address",
                "tại {resource} không trả lời lệnh {command} ({error}): hãy kiểm tra nguồn, cáp và địa chỉ",
                resource=self.resource,
                command=command[:40],
                error=str(error),
            )
            raise InstrumentError(self.name, problem) from None
        except BaseException:
            self.close()
            raise

    def write(self, command: str) -> None:
        with self._talking(command, TIMEOUT):
            pass

    def query(self, command: str, timeout: float = TIMEOUT) -> str:
        with self._talking(command, timeout) as session:
            reply: str = session.read_raw().decode("latin-1").strip("\0\r\n ")
            if not reply:
                raise ValueError("empty reply")
        LOG.debug("%s > %.200s", self.name, reply)
        return reply

    def number(self, command: str, timeout: float = TIMEOUT) -> float:
        reply = self.query(command, timeout)
        try:
            value = float(reply.split(",")[0])
        except ValueError:
            value = math.nan
        if not abs(value) < _NO_VALUE:
            problem = say(
                "answered {command} with {reply}, which is no reading",
                "trả lời lệnh {command} bằng {reply}, không phải một số đo",
                command=command,
                reply=reply[:40],
            )
            raise InstrumentError(self.name, problem)
        return value

    def block(self, command: str, timeout: float = TIMEOUT) -> bytes:
        """A definite-length block, read by its header, since its data may hold line feeds."""
        with self._talking(command, timeout) as session:
            header = session.read_bytes(2)
            if header[:1] != b"#" or header[1:] not in b"123456789":
                raise ValueError(f"{header!r} does not begin a block of known length")
            length = int(session.read_bytes(int(header[1:])))
            session.read_termination = None
            data: bytes = session.read_bytes(length + 1, chunk_size=length + 1)
            session.read_termination = "\n"
        LOG.debug("%s > block of %d bytes", self.name, length)
        return data[:-1]

    def close(self) -> None:
        session, self._session = self._session, None
        if session is not None:
            with contextlib.suppress(Exception):
                session.close()
