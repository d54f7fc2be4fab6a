"""One connection to an instrument: exchanges that end in time, and are closed after any fault."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pytest_qcvn.files.lab.serial_port import ENDINGS, LinkSettings
from pytest_qcvn.instruments.transcript import LOG
from pytest_qcvn.instruments.wire import SocketWire, VisaWire, lacking_package, open_wire
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.errors import BadValue, Inconclusive
from pytest_qcvn.rf.text import Text, as_text, say

T = TypeVar("T")
TIMEOUT = 5.0
ATTEMPTS = 3
OVERLOAD = 9.9e37  # SCPI's infinity; its not-a-number is just above
_GLANCE, _LAST_GLANCE = 0.2, 0.005  # real seconds that stand for a virtual time-out; and once it is surely dead
_PADDING = "\0\r\n "
_LONGEST_BLOCK = 2**28


class InstrumentError(Inconclusive):
    """A fault of the bench."""

    def __init__(self, name: str, problem: Text) -> None:
        role = Text(name, glossary.term(name).vi)
        super().__init__(say("the {name} {problem}", "{name} {problem}", name=role, problem=problem))
        self.problem = problem


class LinkError(InstrumentError):
    """No whole reply came, so nothing was learnt and it is fair to ask again."""


class Overloaded(InstrumentError):
    """It gave SCPI's infinity in place of a reading."""


class Link:
    def __init__(self, name: str, resource: str, library: str = "", *, ending: str = "\n", baud: int = 0) -> None:
        """`library` is what PyVISA's ResourceManager takes; pyvisa-py if empty. Nothing is opened yet."""
        self.name, self.resource, self.library = name, resource, library
        self.ending = ending  # of a line
        self.reply_ending = ""  # where it is not the same
        self.port: Mapping[str, Any] = {"baud": baud} if baud else {}  # of a serial port, where not its defaults
        self.fixed = False  # the bench file gives the line ending, and no dialect may change it
        self.catch_up: Callable[[], object] | None = None  # set where time-outs pass on a virtual clock
        self.known: dict[str, str] = {}  # what drivers know of this connection, such as the selected device
        self.down = 0  # operations in a row whose every attempt failed
        self._wire: VisaWire | None = None
        self.on_exchange: Callable[[str, object], None] = lambda command, reply: None  # or its fault
        self.patience = TIMEOUT  # seconds to wait for a late reply on a serial port
        self._lock = threading.RLock()  # a timer may unkey from its own thread
        self._identity = ""  # a reply that is known in advance
        self._out_of_step = False  # a reply may still be on its way

    @classmethod
    def described(cls, name: str, resource: str, library: str, settings: LinkSettings) -> Link:
        link = cls(name, resource, library, ending=ENDINGS[settings.terminator or "LF"])
        link.reply_ending = ENDINGS[settings.reply_terminator] if settings.reply_terminator else ""
        link.port, link.fixed = settings.port, settings.terminator is not None
        return link

    def open(self) -> VisaWire:
        if self._wire is None:
            ending = self.reply_ending or self.ending
            self._wire = open_wire(self.resource, self.library, ending, self.port, TIMEOUT)
            if self._out_of_step:
                question = ("*IDN?" + self.ending).encode() if self._identity else b""
                self._wire.discard_late_replies(question, self._identity.encode("latin-1"), self.patience)
                self._out_of_step = False
        return self._wire

    def _exchange(self, command: str, timeout: float, read: Callable[[VisaWire], T]) -> T:
        with self._lock:
            try:
                reply = self._exchange_alone(command, timeout, read)
            except LinkError as error:
                self.on_exchange(command, error)
                raise
            self.on_exchange(command, reply)
            return reply

    def _exchange_alone(self, command: str, timeout: float, read: Callable[[VisaWire], T]) -> T:
        LOG.traffic(f"{self.name} < {command[:300]}")
        try:
            wire = self.open()
            if self.catch_up and isinstance(wire, SocketWire):
                wire.catch_up, wire.glance = self.catch_up, _GLANCE if self.down < 2 else _LAST_GLANCE
            line = command + self.ending if command else ""
            wire.send(line.encode("latin-1"), timeout)
            return read(wire)
        except Exception as error:  # pyvisa-py raises bare Exception among others
            if self._wire is None and (remedy := lacking_package(self.resource, self.library, str(error))):
                problem = say("at {r} cannot be opened", "tại {r} không mở được", r=self.resource, remedy=remedy)
                raise InstrumentError(self.name, problem) from None
            problem = say(
                "at {resource} did not answer {command} ({error})",
                "tại {resource} không trả lời lệnh {command} ({error})",
                remedy=("check its power, cable and address", "hãy kiểm tra nguồn, cáp và địa chỉ"),
                resource=self.resource,
                command=command[:40],
                error=_cause(error),
            )
            raise self.broken(problem) from None
        except BaseException:
            self.abandon()
            raise

    def broken(self, problem: Text) -> LinkError:
        """Close the link, since a late reply would otherwise answer the next query."""
        LOG.traffic(f"{self.name} ! {problem.en}")
        self.abandon()
        return LinkError(self.name, problem)

    def abandon(self) -> None:
        """Close it with a reply unread. The next exchange first brings it back in step."""
        self._out_of_step |= self._wire is not None
        self.close()

    def discard_unasked(self) -> None:
        """Before a line that gets no reply. A connection that the other end has closed would swallow it in silence."""
        with self._lock:
            if isinstance(self._wire, SocketWire) and not self._wire.discard_unasked():
                LOG.traffic(f"{self.name} ! the connection was closed; opening it again")
                self.close()

    def write(self, command: str) -> None:
        self._exchange(command, TIMEOUT, lambda _: None)

    def query(self, command: str, timeout: float = TIMEOUT) -> str:
        reply = self._exchange(command, timeout, _text)
        LOG.traffic(f"{self.name} > {reply[:300]}")
        if command == "*IDN?":
            self._identity = self._identity or reply
        return reply

    def read(self, timeout: float = TIMEOUT) -> str:
        """One more line of a reply."""
        return self.query("", timeout)

    def number(self, command: str, timeout: float = TIMEOUT) -> float:
        return self.as_number(self.query(command, timeout), command)

    def as_number(self, reply: str, command: str) -> float:
        """The first field of a reply, unless it is one of the ways of saying that there is no reading."""
        try:
            value = float(reply.partition(",")[0])
        except ValueError:
            value = math.nan
        if math.isclose(value, OVERLOAD, rel_tol=1e-4):
            problem = say(
                "is overloaded, and gave no reading for {command}",
                "bị quá tải, không trả về số đo cho lệnh {command}",
                remedy=("add attenuation", "hãy thêm suy hao"),
                command=command,
            )
            raise Overloaded(self.name, problem)
        if not abs(value) < OVERLOAD:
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
        data, rest = self.block_and_rest(command, timeout)
        if rest:
            raise self.damaged()
        return data

    def block_and_rest(self, command: str, timeout: float = TIMEOUT) -> tuple[bytes, str]:
        """A block, and the replies to the queries that followed it on the line."""
        data, rest = self._exchange(command, timeout, _block)
        LOG.traffic(f"{self.name} > block of {len(data)} bytes{rest}")
        if rest[:1] not in ("", ";"):
            raise self.damaged()
        return data, rest[1:]

    def damaged(self) -> LinkError:
        return self.broken(
            say("sent damaged data", "gửi dữ liệu bị hỏng", remedy=("check its link", "hãy kiểm tra kết nối"))
        )

    def persist(self, operation: Callable[[], T], pause: Callable[[float], object]) -> T:
        """Repeat an operation whose link broke, a bounded number of times. One that gave a result is never repeated."""
        attempts = 1 if self.down else ATTEMPTS  # a dead instrument costs each later test one time-out
        attempt = 1
        while True:
            try:
                result = operation()
            except LinkError:
                if attempt == attempts:
                    LOG.traffic(f"{self.name} ! gave up after attempt {attempt} of {attempts}")
                    self.down += 1
                    raise
                pause(0.5 * attempt)
                attempt += 1
                LOG.traffic(f"{self.name} ! retry: attempt {attempt} of {attempts}")
            else:
                self.down = 0
                return result

    def close(self) -> None:
        wire, self._wire = self._wire, None
        self.known.clear()
        if wire is not None:
            wire.close()


def _cause(error: Exception) -> Text:
    """The words of a VISA library, or of the system for a rarer fault, are quoted as they are."""
    match error:
        case BadValue():
            return error.reason
        case TimeoutError():
            return Text("timed out", "hết thời gian chờ")
        case ConnectionRefusedError():
            return Text("the connection was refused", "kết nối bị từ chối")
        case ConnectionError():
            return Text("the connection was closed", "kết nối đã bị đóng")
    return as_text(" ".join(str(error).split()))


def _text(wire: VisaWire) -> str:
    if not (reply := wire.line().decode("latin-1").strip(_PADDING)):
        raise BadValue(Text("empty reply", "trả lời rỗng"))
    return reply


def _block(wire: VisaWire) -> tuple[bytes, str]:
    header = wire.exactly(2)
    if header[:1] != b"#" or header[1:] not in b"123456789":
        raise BadValue(
            say(
                "{h} does not begin a block of known length",
                "{h} không mở đầu một khối có độ dài xác định",
                h=repr(header),
            )
        )
    length = int(wire.exactly(int(header[1:])))
    if not 0 < length <= _LONGEST_BLOCK:
        raise BadValue(say("a block of {n} bytes", "khối dài {n} byte", n=str(length)))
    return wire.exactly(length), wire.line().decode("latin-1").strip(_PADDING)
