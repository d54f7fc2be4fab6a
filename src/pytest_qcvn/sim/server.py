"""A line-based TCP server on 127.0.0.1 for one simulated instrument."""

from __future__ import annotations

import contextlib
import socket
import threading
from collections.abc import Iterator
from typing import Protocol

from pytest_qcvn.sim.world import World

HOST = "127.0.0.1"
THREAD_NAME = "qcvn-simulator"


class Dropped(Exception):
    """Raised by a device to close the connection in place of a reply."""


class Late(bytes):
    """A reply that arrives only once its client has given up, just before the next on that connection."""


class Device(Protocol):
    """It may have an `ending`, if its lines do not end in a line feed."""

    world: World

    def handle(self, line: str) -> bytes | None: ...


def _lines(client: socket.socket, ending: bytes) -> Iterator[bytes]:
    pending = b""
    while data := client.recv(65_536):
        *lines, pending = (pending + data).split(ending)
        yield from lines


class Server:
    def __init__(self, device: Device) -> None:
        self.device = device
        self._listener = socket.create_server((HOST, 0))
        self.port: int = self._listener.getsockname()[1]
        self._clients: set[socket.socket] = set()
        self._closing = False
        self._thread = threading.Thread(target=self._accept, daemon=True, name=THREAD_NAME)
        self._thread.start()

    @property
    def resource(self) -> str:
        return f"TCPIP::{HOST}::{self.port}::SOCKET"

    def _accept(self) -> None:
        with self._listener:
            while True:
                client, _ = self._listener.accept()
                if self._closing:
                    client.close()
                    return
                self._clients.add(client)
                threading.Thread(target=self._serve, args=(client,), daemon=True, name=THREAD_NAME).start()

    def _serve(self, client: socket.socket) -> None:
        with contextlib.suppress(OSError, Dropped), client:
            late, ending = b"", getattr(self.device, "ending", b"\n")
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for line in _lines(client, ending):
                with self.device.world.lock:
                    reply = self.device.handle(line.decode("latin-1").strip())
                if isinstance(reply, Late):
                    late += reply + ending
                elif reply is not None:
                    client.sendall(late + reply + ending)  # in one piece, or the line feed waits 40 ms
                    late = b""
        self._clients.discard(client)

    def close(self) -> None:
        self._closing = True
        socket.create_connection((HOST, self.port)).close()  # the one portable way to wake accept()
        self._thread.join()
        for client in list(self._clients):
            with contextlib.suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)
