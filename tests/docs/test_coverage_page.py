"""The coverage and tolerance pages are current, and what they claim is true of the code."""

import re
import runpy

import pytest
from support import ROOT, SUITES

from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf import tolerances
from pytest_qcvn.runner.suite import suite_tests


@pytest.mark.parametrize(("page", "writer"), [("coverage.md", "page"), ("tolerances.md", "tolerance_table")])
def test_the_page_is_current(page, writer):
    generated = runpy.run_path(str(ROOT / "docs" / "generate.py"))[writer]()
    assert (ROOT / "docs" / page).read_text(encoding="utf-8") == generated, "run python docs/generate.py"


@pytest.mark.parametrize("page", ["methods.md", "cross-checks.md"])
def test_every_tolerance_that_a_page_names_exists(page):
    named = set(re.findall(r"`([A-Z][A-Z_]+)`", (ROOT / "docs" / page).read_text(encoding="utf-8")))
    assert named
    assert named <= set(vars(tolerances))


@pytest.mark.parametrize("name", SUITES)
def test_every_clause_about_equipment_or_bench_has_a_test(name):
    regulation, eut = registry.read_declaration(load_document(registry.sample(registry.find(name))))
    tested = {test.clause for test in suite_tests(regulation, eut)}
    assert tested == {clause.number for clause in regulation.clauses if clause.assessed != "not-about-equipment"}
