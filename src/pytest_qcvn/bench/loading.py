"""Reading a bench file, with the checks that need to know the installed roles and dialects."""

from __future__ import annotations

import re

from pytest_qcvn.bench.operator.manual_instruments import BY_HAND
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import suggest
from pytest_qcvn.files.lab.bench_file import BenchFile, InstrumentEntry
from pytest_qcvn.instruments import roles, simulated_lab
from pytest_qcvn.instruments.dialect import dialects

HEALTHY = "simulate: {}\n"  # what the word `sim` stands for


def simulates(source: Document) -> bool:
    """Whether the file asks for a simulator of the run's own."""
    return "simulate" in source.data


def read_bench(source: Document) -> BenchFile:
    """Opens nothing and runs nothing."""
    bench = source.validate(BenchFile)
    if "simulate" in bench.model_fields_set and not simulates(source):  # it must never be taken for a real one
        typed = next(key for key in source.data if key.lower() == "simulate")
        raise source.error((typed,), f"{typed}: write it in lower case")
    dialects()  # loading them declares their roles
    if not bench.instruments and not simulates(source):
        raise source.error((), "a bench has `instruments:` or `simulate:`: add one of them")
    for key, entry in bench.instruments.items():
        _check_instrument(source, key, entry)
    if bench.control:
        _check_address(source, ("control", "resource"), bench.control.resource)
    if bench.cabled and bench.cabled not in bench.paths and not simulates(source):
        raise source.error(
            ("cabled",), f"cabled: {bench.cabled!r} is not under `paths`: {suggest(bench.cabled, bench.paths)}"
        )
    if simulates(source) and bench.control and not bench.control.object:
        message = "a simulated bench keys no real transmitter: remove `control`, or give it an `object`"
        raise source.error(("control",), message)
    return bench


def _check_instrument(source: Document, key: str, entry: InstrumentEntry) -> None:
    place, role = ("instruments", key), roles.ROLES.get(key)
    if role is None and key != simulated_lab.KEY:
        raise source.error(place, f"{key!r} is not an instrument's role: {suggest(key, roles.ROLES)}")
    kind = role.kind if role else ""
    if not entry.resource and not simulates(source):
        raise source.error(place, f"{key}: resource is missing: add its VISA address, or the word manual")
    if entry.is_manual and kind not in BY_HAND:
        raise source.error(place, f"{key}: an operator cannot fill this role: give its VISA address")
    if not (entry.is_manual or entry.visa_library):  # another library may know aliases
        _check_address(source, (*place, "resource"), entry.resource)
    if entry.max_voltage is not None and "supply" not in kind:
        raise source.error((*place, "max_voltage"), f"{key}: only a supply has a max_voltage: move it there")
    if entry.device and kind not in ("turntable", "mast"):
        raise source.error((*place, "device"), f"{key}: only a turntable or a mast has a `device`: remove it")
    if entry.phase_noise and kind != "analyzer":
        raise source.error((*place, "phase_noise"), f"{key}: only the analyzer has a `phase_noise`: move it there")
    if entry.port and "::" in entry.resource and not entry.resource.upper().startswith("ASRL"):
        setting = next(iter(entry.port))
        raise source.error((*place, setting), f"{key}: {setting} is for a serial port (ASRL…): remove it")
    names = [dialect.name for dialect in dialects() if dialect.kind == kind]
    if entry.dialect and entry.dialect not in names:
        message = f"{entry.dialect!r} is no dialect for it: {suggest(entry.dialect, names)}"
        raise source.error((*place, "dialect"), message)


def _check_address(source: Document, place: tuple[str, ...], resource: str) -> None:
    if not resource or "::" in resource or re.fullmatch(r"ASRL\S+", resource, re.IGNORECASE):
        return
    meant = "one such as TCPIP::127.0.0.1::5025::SOCKET" + ", or the word manual" * (place[0] == "instruments")
    if address := re.fullmatch(r"([\d.]+|localhost)(?::(\d+))?", resource):
        meant = f"TCPIP::{address[1]}::{address[2] or 5025}::SOCKET"
    elif port := re.fullmatch(r"COM(\d+)|(/dev/\S+)", resource, re.IGNORECASE):
        meant = f"ASRL{port[1] or port[2]}::INSTR"
    raise source.error(place, f"{place[-2]}: {resource!r} is no VISA address: write {meant}")
