"""Write a declaration and a simulated bench to start from."""

from __future__ import annotations

import argparse
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.regulations import registry

FILES = ("eut.yaml", "bench.yaml")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("regulation", help=", ".join(registry.names()))
    parser.add_argument("folder", type=Path, nargs="?", default=Path())


def run(arguments: argparse.Namespace) -> int:
    regulation, folder = registry.find(arguments.regulation), arguments.folder
    for name in FILES:
        if (folder / name).exists():
            raise InputError("exists already, and was left as it is: name another folder", folder / name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in FILES:
            (folder / name).write_bytes((registry.folder_of(regulation.samples) / name).read_bytes())
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror}): name another folder", folder) from None
    eut, bench = (folder / name for name in FILES)
    print(f"Wrote {eut} and {bench}. Run them with:")
    print(f'  qcvn run {regulation.id} --qcvn-eut="{eut}" --qcvn-bench="{bench}"')
    return 0
