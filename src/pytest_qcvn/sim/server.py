"""A line-based TCP server on 127.0.0.1 for one simulated instrument."""

from __future__ import annotations

import contextlib
import socket
import threading
from typing import Protocol

from pytest_qcvn.sim.world import World

HOST = "127.0.0.1"
THREAD_NAME = "qcvn-simulator"


class Dropped(Exception):
    """Raised by a device to close the connection in place of a reply."""


class Late(bytes):
    """A reply that arrives only once its client has given up, just before the next on that connection."""


class Device(Protocol):
    world: World

    def handle(self, line: str) -> bytes | None: ...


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
        with contextlib.suppress(OSError, Dropped), client, client.makefile("rb") as lines:
            late = b""
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for line in lines:
                with self.device.world.lock:
                    reply = self.device.handle(line.decode("latin-1").strip())
                if isinstance(reply, Late):
                    late += reply + b"\n"
                elif reply is not None:
                    client.sendall(late + reply + b"\n")  # in one piece, or the line feed waits 40 ms
                    late = b""
        self._clients.discard(client)

    def close(self) -> None:
        self._closing = True
        socket.create_connection((HOST, self.port)).close()  # the one portable way to wake accept()
        self._thread.join()
        for client in list(self._clients):
            with contextlib.suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)
