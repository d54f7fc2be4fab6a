"""Reading a bench file, with the checks that need to know the installed roles and dialects."""

from __future__ import annotations

import re

from pytest_qcvn.bench.operator.manual_instruments import BY_HAND
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import suggest
from pytest_qcvn.files.lab.bench_file import BenchFile, InstrumentEntry
from pytest_qcvn.instruments import roles, simulated_lab
from pytest_qcvn.instruments.dialect import dialects
from pytest_qcvn.rf.text import Text, about, say

HEALTHY = "simulate: {}\n"  # what the word `sim` stands for
_LOWER_CASE = Text("write it in lower case", "hãy viết bằng chữ thường")
_EMPTY = say(
    "a bench has `instruments:` or `simulate:`",
    "hệ đo phải có `instruments:` hoặc `simulate:`",
    remedy=("add one of them", "hãy thêm một trong hai"),
)
_REAL_CONTROL = say(
    "a simulated bench keys no real transmitter",
    "hệ đo mô phỏng không bật phát máy thật",
    remedy=("remove `control`, or give it an `object`", "hãy bỏ `control`, hoặc dùng `object` trong đó"),
)
_NO_RESOURCE = say(
    "resource is missing",
    "còn thiếu resource",
    remedy=("add its VISA address, or the word manual", "hãy ghi địa chỉ VISA, hoặc từ `manual`"),
)
_NOT_BY_HAND = say(
    "an operator cannot fill this role",
    "người đo không thể thay cho thiết bị này",
    remedy=("give its VISA address", "hãy ghi địa chỉ VISA của nó"),
)
_MOVE_IT, _REMOVE_IT = Text("move it there", "hãy chuyển sang đó"), Text("remove it", "hãy bỏ đi")
_ONLY_SUPPLY = say("only a supply has a max_voltage", "chỉ nguồn cấp điện mới có max_voltage", remedy=_MOVE_IT)
_ONLY_POSITIONER = say(
    "only a turntable or a mast has a `device`", "chỉ bàn xoay hoặc cột ăng ten mới có `device`", remedy=_REMOVE_IT
)
_ONLY_ANALYZER = say(
    "only the analyzer has a `phase_noise` or an intercept",
    "chỉ máy phân tích phổ mới có `phase_noise` hoặc điểm chặn",
    remedy=_MOVE_IT,
)


def simulates(source: Document) -> bool:
    """Whether the file asks for a simulator of the run's own."""
    return "simulate" in source.data


def read_bench(source: Document) -> BenchFile:
    """Opens nothing and runs nothing."""
    bench = source.validate(BenchFile)
    if "simulate" in bench.model_fields_set and not simulates(source):  # it must never be taken for a real one
        typed = next(key for key in source.data if key.lower() == "simulate")
        raise source.error((typed,), about(typed, _LOWER_CASE))
    dialects()  # loading them declares their roles
    if not bench.instruments and not simulates(source):
        raise source.error((), _EMPTY)
    for key, entry in bench.instruments.items():
        _check_instrument(source, key, entry)
    if bench.control:
        _check_address(source, ("control", "resource"), bench.control.resource)
    if bench.cabled and bench.cabled not in bench.paths and not simulates(source):
        nearest = suggest(bench.cabled, bench.paths)
        unknown = say("{n!r} is not under `paths`", "{n!r} không có trong `paths`", n=bench.cabled, remedy=nearest)
        raise source.error(("cabled",), about("cabled", unknown))
    if simulates(source) and bench.control and not bench.control.object:
        raise source.error(("control",), _REAL_CONTROL)
    return bench


def _check_instrument(source: Document, key: str, entry: InstrumentEntry) -> None:
    place, role = ("instruments", key), roles.ROLES.get(key)
    if role is None and key != simulated_lab.KEY:
        nearest = suggest(key, roles.ROLES)
        unknown = say(
            "{k!r} is not an instrument's role", "{k!r} không phải vai trò của thiết bị đo", k=key, remedy=nearest
        )
        raise source.error(place, unknown)
    kind = role.kind if role else ""
    if not entry.resource and not simulates(source):
        raise source.error(place, about(key, _NO_RESOURCE))
    if entry.is_manual and kind not in BY_HAND:
        raise source.error(place, about(key, _NOT_BY_HAND))
    if not (entry.is_manual or entry.visa_library):  # another library may know aliases
        _check_address(source, (*place, "resource"), entry.resource)
    if entry.max_voltage is not None and "supply" not in kind:
        raise source.error((*place, "max_voltage"), about(key, _ONLY_SUPPLY))
    if entry.device and kind not in ("turntable", "mast"):
        raise source.error((*place, "device"), about(key, _ONLY_POSITIONER))
    if entry.states_figures and kind != "analyzer":
        raise source.error((*place, "phase_noise"), about(key, _ONLY_ANALYZER))
    if entry.port and "::" in entry.resource and not entry.resource.upper().startswith("ASRL"):
        setting = next(iter(entry.port))
        serial = say(
            "{s} is for a serial port (ASRL…)", "{s} chỉ dùng cho cổng nối tiếp (ASRL…)", s=setting, remedy=_REMOVE_IT
        )
        raise source.error((*place, setting), about(key, serial))
    names = [dialect.name for dialect in dialects() if dialect.kind == kind]
    if entry.dialect and entry.dialect not in names:
        nearest = suggest(entry.dialect, names)
        message = say(
            "{d!r} is no dialect for it", "{d!r} không phải tập lệnh của thiết bị này", d=entry.dialect, remedy=nearest
        )
        raise source.error((*place, "dialect"), message)


def _check_address(source: Document, place: tuple[str, ...], resource: str) -> None:
    if not resource or "::" in resource or re.fullmatch(r"ASRL\S+", resource, re.IGNORECASE):
        return
    meant = _meant_address(resource, may_be_manual=place[0] == "instruments")
    problem = say(
        "{r!r} is no VISA address",
        "{r!r} không phải địa chỉ VISA",
        remedy=("write {m}", "hãy ghi {m}"),
        r=resource,
        m=meant,
    )
    raise source.error(place, about(place[-2], problem))


def _meant_address(typed: str, *, may_be_manual: bool) -> Text | str:
    if address := re.fullmatch(r"([\d.]+|localhost)(?::(\d+))?", typed):
        return f"TCPIP::{address[1]}::{address[2] or 5025}::SOCKET"
    if port := re.fullmatch(r"COM(\d+)|(/dev/\S+)", typed, re.IGNORECASE):
        return f"ASRL{port[1] or port[2]}::INSTR"
    example = say("one such as {a}", "một địa chỉ như {a}", a="TCPIP::127.0.0.1::5025::SOCKET")
    return say("{e}, or the word manual", "{e}, hoặc từ `manual`", e=example) if may_be_manual else example
