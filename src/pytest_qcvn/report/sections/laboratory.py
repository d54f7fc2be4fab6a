"""The conditions, set-ups and instruments, as the evidence states them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from pytest_qcvn.record.particulars import Setup
from pytest_qcvn.report import diagram, values, words
from pytest_qcvn.report.blocks import Block, Cell, Drawing, Paragraph, Table, number
from pytest_qcvn.report.inventory import Item
from pytest_qcvn.report.language import Words, capital
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.words import stated
from pytest_qcvn.rf.corrections import PART_KINDS
from pytest_qcvn.rf.glossary import part_name, role_name, setup_name, spoken, term
from pytest_qcvn.rf.text import Text, join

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
            spoken(environment),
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
    yield from _checked(run_contents)


def _checked(run_contents: RunContents) -> Iterator[Block]:
    """Conditions that measurements had to meet, such as the measuring distance."""
    language = run_contents.language
    found: dict[tuple[Text, str, Text], dict[str, dict[str, None]]] = {}
    for result in run_contents.results:
        for check in run_contents.conditions(result):
            key = (check.quantity, values.measured(check, language), check.source)
            entry = found.setdefault(key, {"limits": {}, "clauses": {}})
            entry["limits"][values.limit(check, language)] = entry["clauses"][result.clause] = None
    rows: list[list[Cell | Words]] = [
        [capital(quantity), number(value), number("; ".join(each["limits"])), source, ", ".join(each["clauses"])]
        for (quantity, value, source), each in found.items()
    ]
    if rows:
        met = Text("Condition that was met", "Điều kiện đã thỏa mãn")
        head = (met, words.MEASURED, words.LIMIT, Text("Source", "Căn cứ"), Text("In clauses", "Ở các mục"))
        yield Table((30, 13, 20, 15, 22), head, rows)


def setups(run_contents: RunContents) -> Iterator[Block]:
    cabled, beside = _used_setups(run_contents)
    note = Text(
        "Each part shows its loss, gain or factor, from lowest to highest over frequency. A dashed line is a path "
        "through the air. A dotted instrument served in the set-up, outside the path that is drawn.",
        "Mỗi phần tử ghi suy hao, độ khuếch đại hoặc hệ số, từ thấp nhất đến cao nhất theo tần số. Đường nét đứt là "
        "đường truyền trong không gian. Máy đo có viền chấm có được dùng, nhưng nằm ngoài đường tín hiệu đã vẽ.",
    )
    yield Paragraph(note, "method") if cabled else Paragraph(_NOT_RECORDED)
    for setup, roles in (cabled | beside).items():
        there = (seen for seen in run_contents.evidence.values() if seen.origin.setup == setup.name)
        loaded = any(seen.method == "cabinet-scan" for seen in there)
        drawing = diagram.render(setup, roles, run_contents.language, beside=setup in beside, loaded=loaded)
        yield Drawing(drawing, capital(setup_name(setup.name)))


def _used_setups(run_contents: RunContents) -> tuple[dict[Setup, list[str]], dict[Setup, list[str]]]:
    """Paths with their instruments' roles: those that were cabled, and those on which a generator served beside one."""
    known = {setup.name: setup for setup in run_contents.run.setups}
    kinds = {part.kind for setup in known.values() for part in setup.parts}
    cabled: dict[Setup, list[str]] = {}
    fed: dict[Setup, list[str]] = {}
    for origin in {(o.origin.setup, o.origin.instruments): o.origin for o in run_contents.evidence.values()}.values():
        if setup := known.get(origin.setup):
            used = [each.role for each in origin.instruments if each.role not in (*kinds, "bench_check")]
            cabled[setup] = list(dict.fromkeys([*cabled.get(setup, ()), *used]))
            fed |= {path: ["generator"] for path in run_contents.inventory.paths(origin) if "generator" in used}
    return cabled, {setup: roles for setup, roles in fed.items() if setup not in cabled}


def instruments(run_contents: RunContents) -> Iterator[Block]:
    if not run_contents.inventory.numbers:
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
    rows: list[list[Cell | Words]] = []
    for item, place in run_contents.inventory.numbers.items():
        rows.append([number(str(place)), *_instrument(item, run_contents)])
        if notes := run_contents.inventory.notes(item):
            rows.append(["", Cell([capital(run_contents.plain(note)) for note in notes], "note", len(head) - 1)])
    yield Table((5, 19, 28, 16, 17, 15), head, rows)


def _instrument(item: Item, run_contents: RunContents) -> list[Cell | Words]:
    """An answer to *IDN? is the maker, the model, the serial number and the firmware."""
    used, language = item.used, run_contents.language
    fields = [field.strip() for field in used.identity.split(",")]
    identity = part_name(used.identity) if used.role in PART_KINDS else used.identity
    name: list[Words] = [identity if used.identity != used.role else "–"]
    serial = used.serial
    if len(fields) >= 4:
        name = [" ".join(fields[:2]), f"{language.inline(term('firmware'))} {', '.join(fields[3:])}"]
        serial = serial or (fields[2] if fields[2] != "0" else "")
    due = used.calibration_due or ""
    calibration: list[Cell | Words] = [stated(used.certificate), stated(language.date(due))]
    if run_contents.run.simulated and due.startswith(_NEVER_DUE):
        calibration = [Cell((Text("simulated", "mô phỏng"),), span=2)]
    elif not (due or used.certificate or used.needs_calibration):
        calibration = [Cell((Text("no calibration stated", "không khai báo hiệu chuẩn"),), span=2)]
    role = role_name(used.role)
    if role.en != role.vi:  # a laboratory's own name keeps its letter case
        role = capital(role)
    role = join([role, setup_name(item.path)], ", ")
    return [role, Cell(name), stated(serial), *calibration]
