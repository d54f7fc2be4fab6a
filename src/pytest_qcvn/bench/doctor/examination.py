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
from pytest_qcvn.bench.rack import link_to
from pytest_qcvn.files.lab.bench_file import BenchFile, InstrumentEntry
from pytest_qcvn.files.lab.control import MANUAL, Control, words
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.instruments.connect import connect
from pytest_qcvn.instruments.link import TIMEOUT, Link, LinkError
from pytest_qcvn.instruments.roles import ROLES
from pytest_qcvn.instruments.wire import open_wire
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.units import show

_SOON = 30  # days


@dataclass
class Finding:
    """What was learnt of one instrument, one path or the equipment's control."""

    subject: str
    where: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    problems: int = 0

    def note(self, heading: str, text: str, *, problem: bool = False) -> None:
        self.facts.append((heading, text))
        self.problems += problem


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
    finding, role = Finding(key, entry.resource), ROLES.get(key)
    if entry.is_manual:
        finding.note("reach", "by the operator, who needs a terminal")
    else:
        link = link_to(key, entry)
        link.down = True  # one attempt: someone is waiting
        try:
            _ask(finding, link, role.kind if role else "", entry, needed)
        except LinkError as error:
            finding.note("reach", f"OUT OF REACH: {error}", problem=True)
        except Inconclusive as error:
            finding.note("reach", f"answers, but CANNOT BE USED: {error}", problem=True)
        finally:
            link.close()
    if entry.calibration_due or (role and role.needs_calibration):
        _calibration(finding, "calibration", entry.calibration_due, entry.certificate, strict=strict)
    if role and "supply" in role.kind:
        ceiling = entry.max_voltage
        finding.note("ceiling", show(ceiling, "V") if ceiling else "none: give max_voltage, to guard against a slip")
    return finding


def _ask(finding: Finding, link: Link, kind: str, entry: InstrumentEntry, needed: Span | None) -> None:
    driver: Any = None
    if kind:
        driver, identity = connect(link, kind, WallClock(), entry.dialect, entry.channel, entry.device)
    else:
        identity = link.query("*IDN?")
    finding.note("reach", "answers")
    finding.note("identity", identity)
    if dialect := getattr(driver, "dialect", None):
        finding.note("dialect", dialect.name)
    if link.name == simulated_lab.KEY:
        finding.note("note", "every run on this bench is SIMULATED")
    if can := getattr(driver, "capabilities", None):
        damage = can.damage_level if entry.damage_level is None else entry.damage_level
        finding.note("range", f"{_shown((can.lowest, can.highest))}, damaged above {show(damage, 'dBm')}")
        finding.note("detectors", ", ".join(can.detectors))
        _coverage(finding, (can.lowest, can.highest), needed)
    if levels := getattr(driver, "level_range", None):
        finding.note("range", " to ".join(show(level, "dBm") for level in levels))


def _calibration(finding: Finding, heading: str, due: datetime.date | None, certificate: str, *, strict: bool) -> None:
    if due is None:
        finding.note(heading, "no calibration_due" + ", so its readings will be inconclusive" * strict)
    elif (days := (due - datetime.date.today()).days) < 0:
        finding.note(heading, f"OVERDUE since {due}", problem=strict)
    else:
        notes = [f"due {due}", f"in {days} days" * (days <= _SOON), certificate and f"certificate {certificate}"]
        finding.note(heading, ", ".join(filter(None, notes)))


def _shown(span: Span) -> str:
    return " to ".join(show(end, "Hz") for end in span)


def _coverage(finding: Finding, has: Span, needed: Span | None) -> None:
    if needed and not has[0] <= needed[0] <= needed[1] <= has[1]:
        finding.note("range", f"TOO NARROW: this equipment needs {_shown(needed)}", problem=True)


def _path(name: str, path: SignalPath, needed: Span | None, *, strict: bool) -> Finding:
    finding = Finding(f"path {name}", " > ".join(element.label for element in path.elements))
    tables = [correction.frequencies for correction in path.corrections() if len(correction.frequencies or ())]
    if tables:
        covered = (max(table[0] for table in tables), min(table[-1] for table in tables))
        finding.note("range", _shown(covered))
        _coverage(finding, covered, needed)
    for element, part in zip(path.elements, path.parts(), strict=True):
        if part.needs_calibration:
            _calibration(finding, element.kind, element.calibration_due, element.certificate, strict=strict)
    return finding


def _control(control: Control) -> Finding:
    """Nothing is sent and nothing is run: any of it might key the transmitter."""
    finding = Finding("control", control.resource or control.object or "command lines")
    lines = [line for _, line in control.commands.lines()] if control.commands else []
    for program in dict.fromkeys(words(line)[0] for line in lines if line.lower() != MANUAL):
        found = shutil.which(program)
        finding.note("program", found or f"{program}: NOT FOUND", problem=not found)
    if control.resource:
        try:
            if address := re.fullmatch(r"TCPIP\d*::(.+)::(\d+)::SOCKET", control.resource, re.IGNORECASE):
                socket.create_connection((address[1], int(address[2])), TIMEOUT).close()  # PyVISA opens a refused port
            else:
                open_wire(control.resource, "", "\n", control.port, TIMEOUT).close()
            finding.note("reach", "opens; nothing was sent")
        except Exception as error:  # pyvisa-py raises bare Exception among others
            finding.note("reach", f"OUT OF REACH: {error}", problem=True)
    if control.object:
        finding.note("reach", "not tried: only a run loads it")
    return finding
