"""The coverage page is current, and what it claims is true of the suites."""

import runpy

import pytest
from support import ROOT, SUITES

from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.runner.suite import suite_tests


def test_the_page_is_current():
    generated = runpy.run_path(str(ROOT / "docs" / "generate.py"))["page"]()
    assert (ROOT / "docs" / "coverage.md").read_text(encoding="utf-8") == generated, "run python docs/generate.py"


@pytest.mark.parametrize("name", SUITES)
def test_every_clause_about_equipment_or_bench_has_a_test(name):
    regulation, eut = registry.read_declaration(load_document(registry.sample(registry.find(name))))
    tested = {test.clause for test in suite_tests(regulation, eut)}
    assert tested == {clause.number for clause in regulation.clauses if clause.assessed != "not-about-equipment"}
