"""A simulated instrument behind VXI-11 and HiSLIP on 127.0.0.1, and behind a pseudo-terminal.

Each speaks only as much of its protocol as a client needs to write and to read.
"""

import contextlib
import os
import queue
import select
import socket
import socketserver
import struct
import threading


def _exactly(connection, count):
    data = connection.recv(count, socket.MSG_WAITALL) if count else b""
    if len(data) < count:
        raise ConnectionError
    return data


def _answer(device, data):
    with device.world.lock:
        reply = device.handle(data.decode("latin-1").strip())
    return b"" if reply is None else reply + b"\n"


@contextlib.contextmanager
def _serving(converse):
    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            with contextlib.suppress(OSError):
                converse(self.request)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


@contextlib.contextmanager
def vxi11(device):
    """As on a real instrument, a reply that was not read waits for the next link, until a device clear."""
    create_link, write, read, clear, timed_out, request_count, end = 10, 11, 12, 15, 15, 1, 4
    output = bytearray()

    def result(procedure, arguments):
        if procedure == create_link:
            return struct.pack(">iiII", 0, 1, 0, 1 << 20)
        if procedure == write:
            (length,) = struct.unpack_from(">I", arguments, 16)
            output.extend(_answer(device, arguments[20 : 20 + length]))
            return struct.pack(">iI", 0, length)
        if procedure == read:
            if not output or getattr(device, "is_slow", False):
                return struct.pack(">iiI", timed_out, 0, 0)
            (size,) = struct.unpack_from(">I", arguments, 4)
            data = bytes(output[:size])
            del output[:size]
            return struct.pack(">iiI", 0, request_count if output else end, len(data)) + data + bytes(-len(data) % 4)
        if procedure == clear:
            output.clear()
        return struct.pack(">i", 0)

    def converse(connection):
        while True:
            call = _exactly(connection, struct.unpack(">I", _exactly(connection, 4))[0] & 0x7FFFFFFF)
            xid, procedure = struct.unpack_from(">I16xI", call)
            reply = struct.pack(">6I", xid, 1, 0, 0, 0, 0) + result(procedure, call[40:])
            connection.sendall(struct.pack(">I", 0x80000000 | len(reply)) + reply)

    with _serving(converse) as port:
        yield f"TCPIP::127.0.0.1,{port}::inst0::INSTR"


@contextlib.contextmanager
def hislip(device):
    header, data, data_end, maximum_size = struct.Struct(">2sBBIQ"), 6, 7, 15
    # Initialize, AsyncInitialize, AsyncDeviceClear and DeviceClearComplete, with the type of each one's response.
    responses = {0: 1, 17: 18, 19: 23, 8: 9, maximum_size: 16}

    def converse(connection):
        message = b""
        while True:
            _, kind, _, parameter, length = header.unpack(_exactly(connection, header.size))
            payload = _exactly(connection, length)
            if kind in responses:
                payload = payload if kind == maximum_size else b""
                parameter = 0x01000001 if kind == 0 else 0  # the version and the session
                connection.sendall(header.pack(b"HS", responses[kind], 0, parameter, len(payload)) + payload)
            elif kind in (data, data_end):
                message += payload
                if kind == data_end:
                    reply, message = _answer(device, message), b""
                    if reply and not getattr(device, "is_slow", False):
                        connection.sendall(header.pack(b"HS", data_end, 0, parameter, len(reply)) + reply)

    with _serving(converse) as port:
        yield f"TCPIP::127.0.0.1::hislip0,{port}::INSTR"


@contextlib.contextmanager
def serial_port(device, ending=b"\n"):
    """A slow reply comes out just before the next one, whether or not the port was closed meanwhile."""
    instrument, port = os.openpty()
    stop = queue.SimpleQueue()

    def converse():
        pending = late = b""
        while stop.empty():
            if select.select([instrument], [], [], 0.02)[0]:
                *lines, pending = (pending + os.read(instrument, 4096)).split(ending)
                for line in lines:
                    if reply := _answer(device, line):
                        late += reply[:-1] + ending
                    while late and not getattr(device, "is_slow", False):
                        late = late[os.write(instrument, late) :]

    thread = threading.Thread(target=converse, daemon=True)
    thread.start()
    try:
        yield f"ASRL{os.ttyname(port)}::INSTR"
    finally:
        stop.put(None)
        thread.join(5)
        os.close(instrument)
        os.close(port)
