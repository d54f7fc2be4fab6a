"""The `qcvn` command. Each module in `commands` is one subcommand, with `configure(parser)` and `run(arguments)`."""

from __future__ import annotations

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib.metadata import version

from pytest_qcvn.cli import commands, output
from pytest_qcvn.files.streams import use_utf8
from pytest_qcvn.rf.errors import reason_of

USAGE_ERROR = 4  # as pytest's


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    use_utf8(sys.stdin, sys.stdout, sys.stderr)
    parser = argparse.ArgumentParser(prog="qcvn", description="Conformity tests for Vietnam's radio regulations.")
    parser.add_argument("--version", action="version", version=f"pytest-qcvn {version('pytest-qcvn')}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    names = [found.name for found in pkgutil.iter_modules(commands.__path__)]
    for name in [argv[0]] if argv and argv[0] in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        subparser = subparsers.add_parser(
            name, help=module.__doc__, description=module.__doc__, conflict_handler="resolve"
        )
        output.add_language(subparser)  # a command may describe its own
        module.configure(subparser)
        subparser.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except ValueError as error:  # bad input, with its remedy
        output.complain(reason_of(error), arguments.lang)
        return USAGE_ERROR
    except BrokenPipeError:  # its reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
