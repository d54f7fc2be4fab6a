"""Bytes to and from a VISA resource. No VISA object leaves this module."""

from __future__ import annotations

import contextlib
import socket
import time
from collections.abc import Callable
from functools import cache
from typing import Any

_CHUNK = 65_536
_LONGEST_LINE = 2**25


@cache
def _manager(library: str) -> Any:
    import pyvisa

    return pyvisa.ResourceManager(library)


class VisaWire:
    """Any resource of any VISA library."""

    def __init__(self, session: Any, ending: str) -> None:
        self._session, self._ending, self._timeout = session, ending, 0.0

    def send(self, data: bytes, timeout: float) -> None:
        """Also sets the time allowed for the reply."""
        if timeout != self._timeout:
            self._session.timeout, self._timeout = timeout * 1000, timeout
        self._session.write_raw(data)

    def line(self) -> bytes:
        return bytes(self._session.read_raw()).removesuffix(self._ending[-1].encode())

    def exactly(self, count: int) -> bytes:
        self._session.read_termination = None  # data may hold line feeds, and stopping at each is slow
        data: bytes = self._session.read_bytes(count, chunk_size=count)
        self._session.read_termination = self._ending
        return data

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._session.close()


class SocketWire(VisaWire):
    """The socket of a pyvisa-py session, read directly.

    pyvisa-py reads 4 kB at a time, takes a closed peer for a silent one, and has no switch for Nagle's algorithm.
    """

    def __init__(self, session: Any, ending: str, connection: socket.socket) -> None:
        super().__init__(session, ending)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or a query waits 40 ms behind a write
        self._socket, self._end = connection, ending[-1].encode()
        self._pending = b""
        self._deadline = 0.0
        self.catch_up: Callable[[], object] | None = None  # returns once a simulator has nothing left to compute
        self.glance = 0.0  # seconds to wait before and after it

    def send(self, data: bytes, timeout: float) -> None:
        self._deadline = time.monotonic() + timeout
        self._allow(timeout)
        self._socket.sendall(data)

    def _allow(self, seconds: float) -> None:
        seconds = self.glance if self.catch_up else seconds
        if abs(seconds - self._timeout) > seconds / 100:
            self._socket.settimeout(seconds)
            self._timeout = seconds

    def _receive(self, most: int) -> bytes:
        try:
            if not self.catch_up:
                if (left := self._deadline - time.monotonic()) <= 0:
                    raise TimeoutError("timed out")
                self._allow(left)
            data = self._socket.recv(most)
        except TimeoutError:
            if not self.catch_up:
                raise
            self.catch_up()  # a simulator that is idle and still silent will stay so
            data = self._socket.recv(most)
        if not data:
            raise ConnectionError("the connection was closed")
        return data

    def line(self) -> bytes:
        parts, size = [self._pending], 0
        while self._end not in parts[-1]:
            parts.append(self._receive(_CHUNK))
            if (size := size + len(parts[-1])) > _LONGEST_LINE:
                raise ValueError("a reply without end")
        line, _, self._pending = b"".join(parts).partition(self._end)
        return line

    def exactly(self, count: int) -> bytes:
        parts = [self._pending] if self._pending else []
        missing = count - len(self._pending)
        if missing <= 0:
            data, self._pending = self._pending[:count], self._pending[count:]
            return data
        self._pending = b""
        while missing > 0:
            parts.append(self._receive(max(missing, 16)))  # long data arrives to the byte, and is not copied
            missing -= len(parts[-1])
        data = b"".join(parts)
        if missing:
            data, self._pending = data[:count], data[count:]
        return data


def open_wire(resource: str, library: str, ending: str, baud: int, timeout: float) -> VisaWire:
    session = _manager(library or "@py").open_resource(
        resource, open_timeout=int(timeout * 1000), read_termination=ending
    )
    if baud:
        session.baud_rate = baud
    try:  # not public, so do without it where it is not found
        connection = session.visalib.sessions[session.session].interface
    except (AttributeError, KeyError):
        connection = None
    if isinstance(connection, socket.socket) and resource.upper().endswith("::SOCKET"):
        return SocketWire(session, ending, connection)
    return VisaWire(session, ending)
