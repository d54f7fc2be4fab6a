"""Planning or judging the packaged suite in this process, with no pytest session and so with nobody's plugins."""

from __future__ import annotations

import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Result
from pytest_qcvn.runner.assessment import Assessment
from pytest_qcvn.runner.attempt import Attempt
from pytest_qcvn.runner.dry_run import dry_run
from pytest_qcvn.runner.inputs import Inputs, healthy_bench
from pytest_qcvn.runner.ordering import in_bench_order
from pytest_qcvn.runner.suite import within_scope
from pytest_qcvn.runner.unwritten import Unwritten
from pytest_qcvn.sim.one_core import one_core
from pytest_qcvn.sources.plan import Plan


def prepared(inputs: Inputs, folder: RunFolder) -> Assessment:
    """An assessment of the declared equipment, with the whole suite selected. Nothing is opened or written."""
    inputs.read()
    assert inputs.declared is not None
    assessment = Assessment(inputs.declared[0], inputs)
    assessment.prepare(folder)
    tests = [within_scope(test, assessment.eut) for test in assessment.suite]
    assessment.tests = in_bench_order([(test, test.case) for test in tests])
    return assessment


def plan_of(declaration: Path, bench: Path | None = None, data: Path | None = None) -> Plan:
    """Everything that the suite would observe. Prints nothing, leaves nothing and touches no instrument."""
    documents = {"eut": load_document(declaration), "bench": load_document(bench) if bench else healthy_bench()}
    if data:
        documents["data"] = load_document(data)
    return dry_run(prepared(Inputs(documents), Unwritten()))


def judge_sheet(declaration: Document, sheet: Document) -> Assessment:
    """The concluded assessment of a data sheet, whose folder is in memory."""
    assessment = prepared(Inputs({"eut": declaration, "data": sheet}), Unwritten())
    for test in assessment.tests:
        assessment.record(Attempt(assessment, test).run())
    assessment.conclude()
    return assessment


def simulate(documents: Mapping[str, Document], clauses: Collection[str]) -> list[Result]:
    """The results of these clauses on a simulated bench. Their evidence and plots are not kept."""
    with tempfile.TemporaryDirectory() as scratch:
        assessment = prepared(Inputs(dict(documents)), RunFolder(Path(scratch)))
        assert assessment.simulator is not None
        try:
            assessment.start()
            with one_core():
                return [Attempt(assessment, test).run() for test in assessment.tests if test.clause in clauses]
        finally:
            assessment.close_bench()
