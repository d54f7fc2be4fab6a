"""Run a regulation's installed suite."""

from __future__ import annotations

import argparse

import pytest

from pytest_qcvn.regulations import registry


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("regulation", help=", ".join(registry.names()))
    parser.add_argument("pytest_arguments", nargs=argparse.REMAINDER, help="such as --qcvn-eut=eut.yaml")


def run(arguments: argparse.Namespace) -> int:
    suite = registry.find(arguments.regulation).suite
    language = [f"--qcvn-lang={arguments.lang}"] if arguments.lang else []
    return pytest.main(["--pyargs", suite, *language, *arguments.pytest_arguments])
