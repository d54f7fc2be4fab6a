"""A line-based TCP server on 127.0.0.1 for one simulated instrument."""

from __future__ import annotations

import contextlib
import select
import socket
import threading
import time
from collections.abc import Iterator, Sequence
from typing import Protocol

from pytest_qcvn.sim.world import World

HOST = "127.0.0.1"
THREAD_NAME = "qcvn-simulator"
_POLL = 0.0002  # seconds


class Dropped(Exception):
    """Raised by a device to close the connection in place of a reply."""


class Late(bytes):
    """A reply that arrives only once its client has given up, just before the next on that connection."""


class Device(Protocol):
    """It may have an `ending`, if its lines do not end in a line feed, and a `reply_ending` of its own."""

    world: World

    def handle(self, line: str) -> bytes | None: ...


class Server:
    def __init__(self, device: Device, *, after: Sequence[Server] = ()) -> None:
        """It handles a line only once the servers in `after` have handled all that they were sent."""
        self.device, self._after = device, after
        self._listener = socket.create_server((HOST, 0))
        self.port: int = self._listener.getsockname()[1]
        self._clients: set[socket.socket] = set()
        self._in_hand: set[socket.socket] = set()  # clients whose data has been read, and not yet handled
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
            reply_ending = getattr(self.device, "reply_ending", ending)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for line in self._lines(client):
                while any(server.is_working() for server in self._after):
                    time.sleep(_POLL)
                with self.device.world.lock:
                    reply = self.device.handle(line.decode("latin-1").strip())
                if isinstance(reply, Late):
                    late += reply + reply_ending
                elif reply is not None:
                    client.sendall(late + reply + reply_ending)  # in one piece, or the line feed waits 40 ms
                    late = b""
        self._clients.discard(client)
        self._in_hand.discard(client)

    def _lines(self, client: socket.socket) -> Iterator[bytes]:
        pending, ending = b"", getattr(self.device, "ending", b"\n")
        while client.recv(1, socket.MSG_PEEK):  # so that data is always either unread or in hand
            self._in_hand.add(client)
            *lines, pending = (pending + client.recv(65_536)).split(ending)
            yield from lines
            self._in_hand.discard(client)

    def is_working(self) -> bool:
        """True while it has something to handle, unless it waits for a client to read a long reply."""
        if not (clients := list(self._clients)):
            return False
        try:
            unread, writable, _ = select.select(clients, clients, [], 0)
        except (OSError, ValueError):  # a client has just gone
            return True
        return any(client in unread or client in self._in_hand for client in writable)

    def close(self) -> None:
        self._closing = True
        socket.create_connection((HOST, self.port)).close()  # the one portable way to wake accept()
        self._thread.join()
        for client in list(self._clients):
            with contextlib.suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)
