"""The reference is that of the code, and the examples, the manual and the suites keep to the public API."""

import ast
import inspect
import re
import runpy

import pytest
from support import ROOT

from pytest_qcvn import api

GENERATOR = runpy.run_path(str(ROOT / "docs" / "generate.py"))
USES = {name: lines for section in GENERATOR["USES"].values() for name, lines in section.items()}


def test_the_page_is_up_to_date():
    assert GENERATOR["REFERENCE"].read_text(encoding="utf-8") == GENERATOR["reference"](), (
        "run: python docs/generate.py"
    )


def test_every_name_is_explained():
    assert sorted(USES) == sorted(api.__all__)
    assert [name for name, lines in USES.items() if len(lines) < 2 and not GENERATOR["docstring"](name)] == []


def test_every_line_of_use_fits_its_signature():
    calls = [node for use, *_ in USES.values() for node in ast.walk(ast.parse(use)) if isinstance(node, ast.Call)]
    ours = [call for call in calls if getattr(call.func, "id", "") in USES]
    assert len(ours) > 60
    for call in ours:
        inspect.signature(getattr(api, call.func.id)).bind(*call.args, **{k.arg: k.value for k in call.keywords})


def imported(file):
    return set(re.findall(r"(?m)^\s*(?:from|import) (pytest_qcvn[\w.]*)", file.read_text(encoding="utf-8")))


@pytest.mark.parametrize("pattern", ["examples/**/*.py", "examples/**/*.md", "docs/*.md", "README*.md"])
def test_examples_and_the_manual_import_only_what_is_public(pattern):
    inner = {file.name: imported(file) - {"pytest_qcvn", "pytest_qcvn.api"} for file in ROOT.glob(pattern)}
    assert {name: modules for name, modules in inner.items() if modules} == {}


def test_suites_take_their_methods_from_it_and_do_no_bookkeeping():
    for file in ROOT.glob("suites/*/*.py"):
        assert not any(re.match(r"pytest_qcvn\.(methods|verdict)", module) for module in imported(file)), file
    for file in ROOT.glob("suites/*/test_*.py"):
        assert not re.search(
            r"allow_bound|replace_limits|(?<!def )\b(?!test_)\w+\(.*measure, judge\)", file.read_text("utf-8")
        ), file
