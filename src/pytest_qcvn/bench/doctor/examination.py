"""Looking a bench over before a run: reach, identity, calibration and range. No setting is changed."""

from __future__ import annotations

import datetime
import re
import shutil
import socket
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from pytest_qcvn.bench.clock import WallClock
from pytest_qcvn.bench.operator.names import chain_of, named
from pytest_qcvn.bench.rack import connect_as, link_to
from pytest_qcvn.files.lab.bench_file import BenchFile, InstrumentEntry
from pytest_qcvn.files.lab.control import MANUAL, Control, words
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.instruments.link import TIMEOUT, Link, LinkError
from pytest_qcvn.instruments.roles import ROLES
from pytest_qcvn.instruments.wire import open_wire
from pytest_qcvn.rf.errors import Inconclusive, reason_of
from pytest_qcvn.rf.glossary import DETECTORS
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import NOTHING, Text, as_text, join, say
from pytest_qcvn.rf.units import Quantity

_SOON = 30  # days
_REACH = Text("reach", "kết nối")
_CALIBRATION = Text("calibration", "hiệu chuẩn")
_CEILING = Text("ceiling", "mức trần")
_IDENTITY = Text("identity", "nhận dạng")
_DIALECT = Text("dialect", "tập lệnh")
_NOTE = Text("note", "lưu ý")
_RANGE = Text("range", "dải")
_DETECTORS = Text("detectors", "tách sóng")
_PROGRAM = Text("program", "chương trình")
_OUT_OF_REACH = ("OUT OF REACH: {e}", "KHÔNG KẾT NỐI ĐƯỢC: {e}")


@dataclass
class Finding:
    """What was learnt of one instrument, one path or the equipment's control."""

    subject: Text
    where: Text
    facts: list[tuple[Text, Text, bool]] = field(default_factory=list)  # a heading, the fact, whether it is a problem

    @property
    def problems(self) -> int:
        return sum(is_problem for _, _, is_problem in self.facts)

    def note(self, heading: Text, text: Text | str, *, problem: bool = False) -> None:
        self.facts.append((heading, as_text(text), problem))


def examine(bench: BenchFile, spans: dict[str, Span]) -> Iterator[Finding]:
    """`spans` are the frequencies that a planned run needs on each path."""
    whole = _hull(spans.values())
    for key, entry in bench.instruments.items():
        yield _instrument(key, entry, whole, strict=bench.purpose == "compliance")
    if bench.control:
        yield _control(bench.control)
    for name, path in bench.paths.items():
        yield _path(name, path, spans.get(name), strict=bench.purpose == "compliance")


def _hull(spans: Iterable[Span]) -> Span | None:
    ends = [end for span in spans for end in span]
    return (min(ends), max(ends)) if ends else None


def _instrument(key: str, entry: InstrumentEntry, needed: Span | None, *, strict: bool) -> Finding:
    name = named(key).vi
    finding = Finding(Text(key, key if name == key else f"{name} ({key})"), as_text(entry.resource))
    role = ROLES.get(key)
    if entry.is_manual:
        finding.note(
            _REACH,
            Text("by the operator, at a terminal or on the page", "do người đo, qua cửa sổ lệnh hoặc trang web"),
        )
    else:
        link = link_to(key, entry)
        link.down = True  # one attempt: someone is waiting
        try:
            _ask(finding, link, role.kind if role else "", entry, needed)
        except LinkError as error:
            finding.note(_REACH, say(*_OUT_OF_REACH, e=error.reason), problem=True)
        except Inconclusive as error:
            unfit = say("answers, but CANNOT BE USED: {e}", "có trả lời, nhưng KHÔNG DÙNG ĐƯỢC: {e}", e=error.reason)
            finding.note(_REACH, unfit, problem=True)
        finally:
            link.close()
    if entry.calibration_due or (role and role.needs_calibration):
        _calibration(finding, _CALIBRATION, entry.calibration_due, entry.certificate, strict=strict)
    if role and "supply" in role.kind:
        none = say(
            "none",
            "chưa có",
            remedy=("give max_voltage, to guard against a slip", "hãy ghi max_voltage để phòng nhầm lẫn"),
        )
        finding.note(_CEILING, as_text(Quantity(entry.max_voltage, "V")) if entry.max_voltage else none)
    return finding


def _ask(finding: Finding, link: Link, kind: str, entry: InstrumentEntry, needed: Span | None) -> None:
    driver: Any = None
    if kind:
        driver, identity = connect_as(entry, link, kind, WallClock())
    else:
        identity = link.query("*IDN?")
    finding.note(_REACH, Text("answers", "có trả lời"))
    finding.note(_IDENTITY, identity)
    if dialect := getattr(driver, "dialect", None):
        finding.note(_DIALECT, dialect.name)
    if link.name == simulated_lab.KEY:
        finding.note(_NOTE, Text("every run on this bench is SIMULATED", "mọi lần đo trên hệ đo này là MÔ PHỎNG"))
    if can := getattr(driver, "capabilities", None):
        damage = can.damage_level if entry.damage_level is None else entry.damage_level
        span, most = _shown((can.lowest, can.highest)), Quantity(damage, "dBm")
        finding.note(_RANGE, say("{s}, damaged above {d}", "{s}, hỏng nếu vượt {d}", s=span, d=most))
        finding.note(_DETECTORS, join((DETECTORS[detector] for detector in can.detectors), ", "))
        _coverage(finding, (can.lowest, can.highest), needed)
    if levels := getattr(driver, "level_range", None):
        finding.note(_RANGE, _shown(levels, "dBm"))


def _calibration(finding: Finding, heading: Text, due: datetime.date | None, certificate: str, *, strict: bool) -> None:
    if due is None:
        so = Text(", so its readings will be inconclusive", ", nên các số đo sẽ chưa kết luận được")
        finding.note(heading, say("no calibration_due{s}", "chưa có calibration_due{s}", s=so if strict else NOTHING))
    elif (days := (due - datetime.date.today()).days) < 0:
        finding.note(heading, say("OVERDUE since {d}", "QUÁ HẠN từ {d}", d=str(due)), problem=strict)
    else:
        notes = [
            say("due {d}", "hạn {d}", d=str(due)),
            say("in {n} days", "còn {n} ngày", n=days) if days <= _SOON else NOTHING,
            say("certificate {c}", "giấy chứng nhận {c}", c=certificate) if certificate else NOTHING,
        ]
        finding.note(heading, join(notes, ", "))


def _shown(span: Span, unit: str = "Hz") -> Text:
    return say("{a} to {b}", "{a} đến {b}", a=Quantity(span[0], unit), b=Quantity(span[1], unit))


def _coverage(finding: Finding, has: Span, needed: Span | None) -> None:
    if needed and not has[0] <= needed[0] <= needed[1] <= has[1]:
        narrow = say("TOO NARROW: this equipment needs {s}", "QUÁ HẸP: thiết bị này cần {s}", s=_shown(needed))
        finding.note(_RANGE, narrow, problem=True)


def _path(name: str, path: SignalPath, needed: Span | None, *, strict: bool) -> Finding:
    finding = Finding(say("path {n}", "đường tín hiệu {n}", n=name), chain_of(path, " > "))
    tables = [correction.frequencies for correction in path.corrections() if len(correction.frequencies or ())]
    if tables:
        covered = (max(table[0] for table in tables), min(table[-1] for table in tables))
        finding.note(_RANGE, _shown(covered))
        _coverage(finding, covered, needed)
    for gap in (gap for correction in path.corrections() for gap in correction.gaps):
        finding.note(_RANGE, gap.reason, problem=needed is None or (gap.start < needed[1] and needed[0] < gap.stop))
    for element, part in zip(path.elements, path.parts(), strict=True):
        if part.needs_calibration:
            _calibration(finding, named(element.kind), element.calibration_due, element.certificate, strict=strict)
    return finding


def _control(control: Control) -> Finding:
    """Check that the control is there. Nothing is sent or run: any of it might key the transmitter."""
    where = control.resource or control.object or Text("command lines", "các dòng lệnh")
    finding = Finding(Text("control", "điều khiển (control)"), as_text(where))
    lines = [line for _, line in control.commands.lines()] if control.commands else []
    for program in dict.fromkeys(words(line)[0] for line in lines if line.lower() != MANUAL):
        found = shutil.which(program)
        finding.note(_PROGRAM, found or say("{p}: NOT FOUND", "{p}: KHÔNG TÌM THẤY", p=program), problem=not found)
    if control.resource:
        try:
            if address := re.fullmatch(r"TCPIP\d*::(.+)::(\d+)::SOCKET", control.resource, re.IGNORECASE):
                socket.create_connection((address[1], int(address[2])), TIMEOUT).close()  # PyVISA opens a refused port
            else:
                open_wire(control.resource, "", "\n", control.port, TIMEOUT).close()
            finding.note(_REACH, Text("opens; nothing was sent", "mở được; chưa gửi gì"))
        except Exception as error:  # pyvisa-py raises bare Exception among others
            finding.note(_REACH, say(*_OUT_OF_REACH, e=reason_of(error)), problem=True)
    if control.object:
        finding.note(_REACH, Text("not tried: only a run loads it", "chưa thử: chỉ được nạp khi đo"))
    return finding
