"""A regulation takes what it needs of the core from `pytest_qcvn.api`, as a package from outside would."""

import ast
import importlib
import subprocess
import sys

import pytest
from support import ROOT, SUITES

from pytest_qcvn import api

# What is not public yet: plots, arrays, and the models of one kind of equipment.
INNER = {
    "70": set(),
    "55": {"files.fields", "rf.plot", "rf.receive_only", "rf.reception", "rf.units"},
    "25": {"files.fields", "rf.responses", "rf.superheterodyne", "rf.tones", "rf.units"},
    "47": {"files.tables.columns", "regulations.regulation", "rf.plot", "rf.units"},
    "68-246": {"files.fields", "rf.television", "rf.tolerances"},
}


def from_the_core(regulation):
    """Each module and name that the regulation's package and suite import, apart from `api` and their own."""
    package = SUITES[regulation]
    own = (f"pytest_qcvn.regulations.{package}", f"pytest_qcvn.suites.{package}", "pytest_qcvn.api")
    folders = (ROOT / "src" / "pytest_qcvn" / "regulations" / package, ROOT / "suites" / package)
    files = [file for folder in folders for file in folder.glob("*.py")]
    assert len(files) > 8
    found = set()
    for node in (node for file in files for node in ast.walk(ast.parse(file.read_bytes()))):
        if isinstance(node, ast.ImportFrom):
            found |= {(node.module, alias.name) for alias in node.names}
        elif isinstance(node, ast.Import):
            found |= {(alias.name, "") for alias in node.names}
    ours = {(module, name) for module, name in found if module.startswith("pytest_qcvn")}
    return {(module, name) for module, name in ours if not module.startswith(own)} - {("pytest_qcvn", "qcvn")}


@pytest.mark.parametrize("regulation", SUITES)
def test_it_imports_no_other_inner_module(regulation):
    assert {module.removeprefix("pytest_qcvn.") for module, _ in from_the_core(regulation)} == INNER[regulation]


@pytest.mark.parametrize("regulation", SUITES)
def test_what_is_public_comes_from_the_api(regulation):
    public = [(module, name) for module, name in from_the_core(regulation) if name in api.__all__]
    assert [
        name for module, name in public if getattr(importlib.import_module(module), name) is getattr(api, name)
    ] == []


def test_looking_up_a_limit_loads_nothing_that_measures():
    program = f"""
import sys
from pytest_qcvn import limit
from pytest_qcvn.regulations import registry
for name in {list(SUITES)}:
    registry.find(name)
print(limit("70", "2.2.2").value, [name for name in sys.modules if name.startswith("pytest_qcvn.bench")])
"""
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["3000", "[]"]
