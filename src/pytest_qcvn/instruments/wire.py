"""Bytes to and from a VISA resource. No VISA object leaves this module."""

from __future__ import annotations

import contextlib
import importlib
import importlib.util
import select
import socket
import time
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import NOTHING, Text, say

_CHUNK = 65_536
_LONGEST_LINE = 2**25
_DEAF = 5.0  # seconds at most in one read, during which Windows does not act on Ctrl-C
_QUIET = 0.2  # seconds without a byte, after which nothing more is on its way
_PACKAGES = {"USB": ("usb", "libusb_package"), "GPIB": ("gpib_ctypes", "gpib")}  # USB needs both, GPIB either
_NO_GPIB_DRIVER = Text(
    "install the GPIB adapter's driver (NI-488.2, or linux-gpib), or name your own VISA library as `visa_library`",
    "hãy cài trình điều khiển của bộ chuyển GPIB (NI-488.2 hoặc linux-gpib), hoặc khai báo thư viện VISA riêng trong "
    "`visa_library`",
)


@cache
def _manager(library: str) -> Any:
    import pyvisa

    if library == "@py" and all(map(importlib.util.find_spec, _PACKAGES["USB"])):
        # PyUSB keeps the first library that it loads, and pyvisa-py would look only for the system's.
        importlib.import_module("libusb_package").get_libusb1_backend()
    with warnings.catch_warnings():  # it matters only to a GPIB resource, whose error then says so
        warnings.filterwarnings("ignore", "GPIB library not found")
        return pyvisa.ResourceManager(library)


def lacking_package(resource: str, library: str, error: str = "") -> Text:
    """What to install, if that is why pyvisa-py could not open this resource."""
    if "could not locate the gpib library" in error:
        return _NO_GPIB_DRIVER
    bus = next((bus for bus in _PACKAGES if resource.upper().startswith(bus)), "")
    if not bus or library not in ("", "@py"):
        return NOTHING
    found = [importlib.util.find_spec(package) for package in _PACKAGES[bus]]
    installed = all(found) if bus == "USB" else any(found)
    if installed:
        return NOTHING
    return say(
        'for {bus}, run pip install ".[lab]" in your copy of pytest-qcvn, '
        "or name your own VISA library as `visa_library`",
        'với {bus}, hãy chạy pip install ".[lab]" trong thư mục pytest-qcvn của bạn, '
        "hoặc khai báo thư viện VISA riêng trong `visa_library`",
        bus=bus,
    )


class VisaWire:
    """Any resource of any VISA library."""

    def __init__(self, session: Any, ending: str) -> None:
        self._session, self._ending, self._timeout = session, ending, 0.0

    def send(self, data: bytes, timeout: float) -> None:
        """Also sets the time allowed for the reply."""
        self._allow(timeout)
        if data:
            self._session.write_raw(data)

    def _allow(self, seconds: float) -> None:
        if seconds != self._timeout:
            self._session.timeout, self._timeout = seconds * 1000, seconds

    def discard_late_replies(self, question: bytes, answer: bytes, timeout: float) -> None:
        """A new network connection has no past, but a serial port or a bus still delivers what was asked before.

        A device answers in order. So all that comes before the `answer` to a `question` is late. Where no answer is
        known, the late reply is given `timeout` to come.
        """
        name = str(self._session.resource_name).upper()
        if name.endswith("::SOCKET"):
            return
        if not name.startswith("ASRL"):
            with contextlib.suppress(Exception):  # not every adapter can
                self._session.clear()  # IEEE 488.2's device clear empties the output queue
                return
        deadline = time.monotonic() + 3 * timeout
        if question:
            self.send(question, timeout)
            while answer not in self.line():
                if time.monotonic() > deadline:
                    raise TimeoutError("it goes on sending")
        self._allow(_QUIET if question else timeout)
        with contextlib.suppress(Exception):  # the time-out that ends it
            while time.monotonic() < deadline:
                self.line()
                self._allow(_QUIET)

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

    def discard_late_replies(self, question: bytes, answer: bytes, timeout: float) -> None:
        """They went to the connection that was closed."""

    def discard_unasked(self) -> bool:
        """Drop what has arrived, and say whether the other end is still connected."""
        self._pending = b""
        with contextlib.suppress(OSError):
            for _ in range(_LONGEST_LINE // _CHUNK):
                if not select.select([self._socket], [], [], 0)[0]:
                    return True
                if not self._socket.recv(_CHUNK):
                    break
        return False

    def _receive(self, most: int) -> bytes:
        data = None
        while data is None:
            if not self.catch_up:
                if (left := self._deadline - time.monotonic()) <= 0:
                    raise TimeoutError("timed out")
                self._allow(min(left, _DEAF))
            try:
                data = self._socket.recv(most)
            except TimeoutError:
                if self.catch_up:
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
                raise BadValue(Text("a reply without end", "trả lời không có điểm kết thúc"))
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


def _set_up_port(session: Any, port: Mapping[str, Any]) -> None:
    from pyvisa import constants

    stop_bits = {"1": "one", "1.5": "one_and_a_half", "2": "two"}
    for key, value in port.items():
        if key == "parity":
            value = constants.Parity[value]
        elif key == "stop_bits":
            value = constants.StopBits[stop_bits[value]]
        elif key == "flow_control":
            value = constants.ControlFlow[value.replace("-", "_")]
        setattr(session, "baud_rate" if key == "baud" else key, value)


def open_wire(resource: str, library: str, ending: str, port: Mapping[str, Any], timeout: float) -> VisaWire:
    session = _manager(library or "@py").open_resource(
        resource, open_timeout=int(timeout * 1000), read_termination=ending
    )
    try:
        _set_up_port(session, port)
    except BaseException:
        session.close()  # or Windows refuses the port to the next attempt
        raise
    try:  # not public, so do without it where it is not found
        connection = session.visalib.sessions[session.session].interface
    except (AttributeError, KeyError):
        connection = None
    if isinstance(connection, socket.socket) and resource.upper().endswith("::SOCKET"):
        return SocketWire(session, ending, connection)
    return VisaWire(session, ending)
