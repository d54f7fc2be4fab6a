"""Write a declaration and a simulated bench to start from, or a blank data sheet."""

from __future__ import annotations

import argparse
from pathlib import Path

from pytest_qcvn.cli.saving import refuse_existing, save_new
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.regulation import Regulation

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
        return _data_sheet(regulation, folder, arguments.eut, f"data.{arguments.data}")
    if arguments.eut:
        raise ValueError("--eut names the declaration of a data sheet: add --data")
    save_new(folder, {name: (registry.folder_of(regulation.samples) / name).read_bytes() for name in (EUT, BENCH)})
    print(f"Wrote {folder / EUT} and {folder / BENCH}. Run them with:")
    print(f'  qcvn run {regulation.id} --qcvn-eut="{folder / EUT}" --qcvn-bench="{folder / BENCH}"')
    return 0


def _data_sheet(regulation: Regulation, folder: Path, given: Path | None, name: str) -> int:
    from pytest_qcvn.files.datasheet.as_workbook import write_book
    from pytest_qcvn.files.datasheet.as_yaml import write_yaml
    from pytest_qcvn.plugin.listing import listing_of
    from pytest_qcvn.rf.state import NORMAL
    from pytest_qcvn.sources.datasheet.blank import blank_sheet

    refuse_existing(folder, [name])
    eut = given or folder / EUT
    source = eut if given or eut.exists() else registry.sample(regulation)
    declaration = load_document(source)
    declared, equipment = registry.read_declaration(declaration)
    if declared.id != regulation.id:
        raise declaration.error(("regulation",), f"declares {declared.edition}: write `qcvn init {declared.id}`")
    listing = listing_of(regulation, equipment)
    content, hints = blank_sheet(listing.requests.values(), regulation.conditions(equipment, NORMAL))
    files = {name: (write_book if name.endswith("xlsx") else write_yaml)(content, hints)}
    save_new(folder, files if source == eut else {EUT: declaration.content, **files})
    if source != eut:
        print(f"Wrote the sample declaration to {eut}. If you edit it, write the data sheet again.")
    for test, why in listing.unfinished.items():
        print(f"{test} may need more than is listed: {why}")
    print(f"Wrote {folder / name}, with {len(content.get('observations', ()))} observations. Fill it in, then run:")
    print(f'  qcvn run {regulation.id} --qcvn-eut="{eut}" --qcvn-data="{folder / name}"')
    return 0
