"""The link to an instrument, beside plain PyVISA and a bare socket. The server is another process on loopback."""

import contextlib
import logging
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
import pyvisa
from measuring import row, seconds, side_by_side

from pytest_qcvn.instruments.link import Link
from pytest_qcvn.instruments.transcript import LOG

HOST, POINTS = "127.0.0.1", 100_001
LEVELS = np.random.default_rng(1).normal(-90, 5, POINTS).astype("<f4")  # some of its bytes are line feeds
BLOCK = b"#6%d" % LEVELS.nbytes + LEVELS.tobytes() + b"\n"


def serve() -> None:
    """Answers three clients, and ends with its parent's pipe."""

    def answer(client: socket.socket) -> None:
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for line in client.makefile("rb"):
            if b"?" in line:
                client.sendall(BLOCK if line.startswith(b"TRAC") else b"100000\n")

    with socket.create_server((HOST, 0)) as listener:
        print(listener.getsockname()[1], flush=True)
        for _ in range(3):
            threading.Thread(target=answer, args=(listener.accept()[0],), daemon=True).start()
        sys.stdin.read()


def main() -> None:
    with contextlib.ExitStack() as closers:
        server = subprocess.Popen([sys.executable, __file__, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        closers.enter_context(server)
        closers.callback(server.terminate)
        port = int(server.stdout.readline())
        resource = f"TCPIP::{HOST}::{port}::SOCKET"
        log = logging.FileHandler(Path(closers.enter_context(tempfile.TemporaryDirectory())) / "instruments.log")
        LOG.addHandler(closers.enter_context(contextlib.closing(log)))  # as in a run
        link = closers.enter_context(contextlib.closing(Link("analyzer", resource)))
        manager = pyvisa.ResourceManager("@py")
        plain = closers.enter_context(manager.open_resource(resource, read_termination="\n", write_termination="\n"))
        bare = closers.enter_context(socket.create_connection((HOST, port)))
        bare.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

        def set_and_read(instrument) -> None:
            instrument.write("BAND 100000")
            assert instrument.query("BAND?") == "100000"

        def by_link():
            return np.frombuffer(link.block("TRAC? TRACE1"), "<f4")

        def by_pyvisa():
            return plain.query_binary_values("TRAC? TRACE1", "f", container=np.array)

        def by_socket():
            """It knows the length beforehand, and copies nothing."""
            bare.sendall(b"TRAC? TRACE1\n")
            data, got = memoryview(bytearray(len(BLOCK))), 0
            while got < len(BLOCK):
                got += bare.recv_into(data[got:])
            return np.frombuffer(data, "<f4", POINTS, 8)

        def timed(call, times=1):
            return lambda: 1e3 * statistics.median(seconds(call) for _ in range(times))

        assert all(np.array_equal(read(), LEVELS) for read in (by_link, by_pyvisa, by_socket))
        ours, theirs = side_by_side(timed(lambda: set_and_read(link), 20), timed(lambda: set_and_read(plain), 3), 15)
        row("A write, then a query", ours, theirs, "plain PyVISA", "under 1 ms", "ms")
        work = f"A trace of {POINTS:,} points"
        ours, theirs = side_by_side(timed(by_link, 10), timed(by_socket, 10), 50)
        row(work, ours, theirs, "a bare socket and numpy.frombuffer", "at most 2", "ms")
        ours, theirs = side_by_side(timed(by_link, 10), timed(by_pyvisa), 15)
        row(work, ours, theirs, "plain PyVISA", "none", "ms")


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["serve"] else main()
