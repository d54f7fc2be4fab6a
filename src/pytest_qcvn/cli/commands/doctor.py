"""Check each instrument that a bench file lists: reach, identity, calibration and range."""

from __future__ import annotations

import argparse
import contextlib
from pathlib import Path

from pytest_qcvn.bench.doctor.examination import examine
from pytest_qcvn.bench.loading import read_bench, simulates
from pytest_qcvn.bench.safety.lock import locked
from pytest_qcvn.cli import inputs
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.report.language import printable
from pytest_qcvn.sources.readiness import lacks


def configure(parser: argparse.ArgumentParser) -> None:
    inputs.add_files(parser, bench="the bench file", eut="a declaration: also check that the bench has all it needs")
    parser.add_argument(
        "--qcvn-data", dest="data", metavar="FILE", type=Path, help="a data sheet: what it lists is not needed"
    )


def run(arguments: argparse.Namespace) -> int:
    if not arguments.bench:
        raise InputError("there is no bench to check: add --qcvn-bench=FILE")
    source = inputs.bench_document(arguments.bench)
    bench, plan, problems = read_bench(source), None, 0
    if arguments.eut:
        from pytest_qcvn.cli.planning import plan_of

        plan = plan_of(arguments.eut.expanduser(), None if arguments.bench == "sim" else source.path, arguments.data)
    with contextlib.ExitStack() as held:
        held.enter_context(locked(bench.resources))  # a query in mid-run could take another's reply
        if simulates(source):
            laboratory = inputs.simulator(inputs.declaration_path(arguments.eut), source)
            held.callback(laboratory.stop)
            bench = laboratory.start()
        for finding in examine(bench, plan.spans if plan else {}):
            lines = [f"{finding.subject}: {finding.where}", *(f"  {h:<12} {text}" for h, text in finding.facts)]
            print("\n".join(map(printable, lines)), flush=True)
            problems += finding.problems
    missing = list(lacks(bench, plan, own_simulator=simulates(source))) if plan else []
    problems += len(missing)
    print("\n".join([*missing, f"Problems: {problems}" if problems else "No problem found."]))
    return 1 if problems else 0
