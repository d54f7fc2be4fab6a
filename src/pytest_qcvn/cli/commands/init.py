"""Write a declaration and a simulated bench to start from, or a blank data sheet."""

from __future__ import annotations

import argparse
from pathlib import Path

from pytest_qcvn.cli.output import tell
from pytest_qcvn.cli.saving import refuse_existing, save_new
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import say

EUT, BENCH = "eut.yaml", "bench.yaml"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("regulation", help=", ".join(registry.names()))
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    parser.add_argument(
        "--data",
        nargs="?",
        const="yaml",
        choices=("yaml", "xlsx"),
        help="write a blank data sheet for the declaration, in place of a bench",
    )
    parser.add_argument("--eut", type=Path, metavar="FILE", help=f"with --data (default: the folder's {EUT})")


def run(arguments: argparse.Namespace) -> int:
    regulation, folder = registry.find(arguments.regulation), arguments.folder
    if arguments.data:
        return _data_sheet(regulation, arguments)
    if arguments.eut:
        raise BadValue(
            say(
                "--eut names the declaration of a data sheet",
                "--eut dùng để chỉ bản khai báo của một bảng số liệu",
                remedy=("add --data", "hãy thêm --data"),
            )
        )
    save_new(folder, {name: (registry.folder_of(regulation.samples) / name).read_bytes() for name in (EUT, BENCH)})
    tell(
        say(
            "Wrote {eut} and {bench}. Run them with:",
            "Đã ghi {eut} và {bench}. Chạy bằng lệnh:",
            eut=folder / EUT,
            bench=folder / BENCH,
        ),
        arguments.lang,
    )
    print(f'  qcvn run {regulation.id} --qcvn-eut="{folder / EUT}" --qcvn-bench="{folder / BENCH}"')
    return 0


def _data_sheet(regulation: Regulation, arguments: argparse.Namespace) -> int:
    from pytest_qcvn.files.datasheet.as_workbook import write_book
    from pytest_qcvn.files.datasheet.as_yaml import write_yaml
    from pytest_qcvn.rf.state import NORMAL
    from pytest_qcvn.runner.listing import listing_of
    from pytest_qcvn.sources.datasheet.blank import blank_sheet

    folder, given, name = arguments.folder, arguments.eut, f"data.{arguments.data}"
    refuse_existing(folder, [name])
    eut = given or folder / EUT
    source = eut if given or eut.exists() else registry.sample(regulation)
    declaration = load_document(source)
    declared, equipment = registry.read_declaration(declaration)
    if declared.id != regulation.id:
        raise declaration.error(
            ("regulation",),
            say(
                "declares {edition}",
                "khai báo {edition}",
                remedy=("write `qcvn init {id}`", "hãy dùng `qcvn init {id}`"),
                edition=declared.edition,
                id=declared.id,
            ),
        )
    listing = listing_of(regulation, equipment)
    content, hints = blank_sheet(listing.requests.values(), regulation.conditions(equipment, NORMAL))
    files = {name: (write_book if name.endswith("xlsx") else write_yaml)(content, hints)}
    save_new(folder, files if source == eut else {EUT: declaration.content, **files})
    if source != eut:
        tell(
            say(
                "Wrote the sample declaration to {eut}. If you edit it, write the data sheet again.",
                "Đã ghi bản khai báo mẫu vào {eut}. Nếu sửa tệp này, hãy tạo lại bảng số liệu.",
                eut=eut,
            ),
            arguments.lang,
        )
    for test, why in listing.unfinished.items():
        tell(
            say(
                "{test} may need more than is listed: {why}",
                "{test} có thể cần nhiều hơn những gì đã liệt kê: {why}",
                test=test,
                why=why,
            ),
            arguments.lang,
        )
    tell(
        say(
            "Wrote {file}, with {count} observations. Fill it in, then run:",
            "Đã ghi {file}, gồm {count} kết quả quan sát. Hãy điền vào, rồi chạy lệnh:",
            file=folder / name,
            count=len(content.get("observations", ())),
        ),
        arguments.lang,
    )
    print(f'  qcvn run {regulation.id} --qcvn-eut="{eut}" --qcvn-data="{folder / name}"')
    return 0
