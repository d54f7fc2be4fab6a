"""The conditions, set-ups and instruments, as the evidence states them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from pytest_qcvn.record.particulars import Setup
from pytest_qcvn.report import diagram, values, words
from pytest_qcvn.report.blocks import Block, Cell, Drawing, Paragraph, Table, number
from pytest_qcvn.report.language import Language, Words, capital
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.vocabulary import term
from pytest_qcvn.report.words import stated
from pytest_qcvn.rf.observation import InstrumentUsed
from pytest_qcvn.rf.text import Text

_NOT_RECORDED = Text("None was recorded.", "Không có thông tin được ghi nhận.")
_NEVER_DUE = "9999"  # the simulator's year


def conditions(run_contents: RunContents) -> Iterator[Block]:
    found: dict[str, dict[tuple[str, str], list[float]]] = defaultdict(lambda: defaultdict(list))
    for seen in [seen for seen in run_contents.evidence.values() if seen.measurand] or run_contents.evidence.values():
        for key, value in seen.origin.conditions.items():
            found[seen.origin.environment][key, value.unit].append(value.value)
    if not found:
        yield Paragraph(_NOT_RECORDED)
        return
    language, keys = run_contents.language, list(dict.fromkeys(key for read in found.values() for key in read))
    rows = [
        [
            values.word(environment, language),
            *(number(language.span(min(read[key]), max(read[key]), key[1])) if key in read else "–" for key in keys),
        ]
        for environment, read in found.items()
    ]
    head = [capital(term(name)) for name in ("environment", *(name for name, _ in keys))]
    yield Table((1.5, *[1] * len(keys)), head, rows)
    note = Text(
        "The lowest and highest values recorded with the measurements.",
        "Giá trị thấp nhất và cao nhất được ghi nhận cùng các phép đo.",
    )
    yield Paragraph(note, "note")


def setups(run_contents: RunContents) -> Iterator[Block]:
    cabled, beside = _used_setups(run_contents)
    note = Text(
        "Each part shows its loss, gain or factor, from lowest to highest over frequency. A dashed line is a path "
        "through the air. A dotted instrument served in the set-up, outside the path that is drawn.",
        "Mỗi phần tử ghi suy hao, độ khuếch đại hoặc hệ số, từ thấp nhất đến cao nhất theo tần số. Đường nét đứt là "
        "đường truyền trong không gian. Máy đo có viền chấm có được dùng, nhưng nằm ngoài đường tín hiệu đã vẽ.",
    )
    yield Paragraph(note, "note") if cabled else Paragraph(_NOT_RECORDED)
    for setup, roles in (cabled | beside).items():
        drawing = diagram.render(setup, roles, run_contents.language, beside=setup in beside)
        yield Drawing(drawing, capital(term(setup.name)))


def _used_setups(run_contents: RunContents) -> tuple[dict[Setup, list[str]], dict[Setup, list[str]]]:
    """Paths with their instruments' roles: those that were cabled, and those on which a generator served beside one."""
    known = {setup.name: setup for setup in run_contents.run.setups}
    kinds = {part.kind for setup in known.values() for part in setup.parts}
    cabled: dict[Setup, list[str]] = {}
    fed: set[tuple[tuple[str, str], ...]] = set()
    for name, listed in dict.fromkeys((o.origin.setup, o.origin.instruments) for o in run_contents.evidence.values()):
        if name not in known:
            continue
        used = [each.role for each in listed if each.role not in kinds]
        cabled[known[name]] = list(dict.fromkeys([*cabled.get(known[name], ()), *used]))
        extra = [(each.role, each.identity) for each in listed if each.role in kinds]
        for part in _parts(known[name]):
            if part in extra:
                extra.remove(part)
        if extra and "generator" in used:
            fed.add(tuple(extra))
    fed -= set(map(_parts, cabled))
    return cabled, {setup: ["generator"] for setup in known.values() if _parts(setup) in fed}


def _parts(setup: Setup) -> tuple[tuple[str, str], ...]:
    return tuple((part.kind, part.name) for part in setup.parts)


def instruments(run_contents: RunContents) -> Iterator[Block]:
    if not run_contents.instruments:
        yield Paragraph(_NOT_RECORDED)
        return
    head = (
        words.NUMBER,
        Text("Role", "Chức năng"),
        Text("Make and model", "Hãng và ký hiệu"),
        Text("Serial number", "Số sê-ri"),
        Text("Calibration certificate", "Giấy chứng nhận hiệu chuẩn"),
        Text("Calibration due", "Hạn hiệu chuẩn"),
    )
    rows = [
        [number(str(place)), *_instrument(each, run_contents.language)]
        for each, place in run_contents.instruments.items()
    ]
    yield Table((5, 19, 28, 16, 17, 15), head, rows)


def _instrument(used: InstrumentUsed, language: Language) -> list[Cell | Words]:
    """An answer to *IDN? is the maker, the model, the serial number and the firmware."""
    fields = [field.strip() for field in used.identity.split(",")]
    name: list[Words] = [term(used.identity) if used.identity != used.role else "–"]
    serial = used.serial
    if len(fields) >= 4:
        name = [" ".join(fields[:2]), f"{language.inline(term('firmware'))} {', '.join(fields[3:])}"]
        serial = serial or (fields[2] if fields[2] != "0" else "")
    due = used.calibration_due or ""
    calibration: list[Cell | Words] = [stated(used.certificate), stated(language.date(due))]
    if due.startswith(_NEVER_DUE):
        calibration = [Cell((Text("simulated", "mô phỏng"),), span=2)]
    elif not (due or used.certificate or used.needs_calibration):
        calibration = [Cell((Text("no calibration stated", "không khai báo hiệu chuẩn"),), span=2)]
    return [capital(term(used.role)), Cell(name), stated(serial), *calibration]
