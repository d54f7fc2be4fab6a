"""What the plugin costs pytest: when idle, and for 1,000 one-value clause tests with their reports."""

import shutil
import tempfile
from pathlib import Path

from measuring import process, row, side_by_side

CLAUSE_TESTS = """
import pytest
from pytest_qcvn import limit, qcvn
from pytest_qcvn.methods.carrier import MeanPower

POWER = limit("70", "2.2.1")

@qcvn("70", "2.2.1")
@pytest.mark.parametrize("n", range(1000))
def test_power(n, eut, measure, judge):
    judge(measure(MeanPower(eut.transmitting(61e6))), POWER)
"""
EMPTY_TESTS = """
import pytest

@pytest.fixture
def eut(): return 1
@pytest.fixture
def measure(): return 1
@pytest.fixture
def judge(): return 1

@pytest.mark.parametrize("n", range(1000))
def test_nothing(n, eut, measure, judge): pass
"""
PYTEST = ("-m", "pytest", "-q", "-p", "no:cacheprovider", "-p", "no:hypothesispytest")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, source in {"one": "def test_one(): pass", "clauses": CLAUSE_TESTS, "empty": EMPTY_TESTS}.items():
            (folder / f"test_{name}.py").write_text(source)

        def cpu(*arguments: str) -> float:
            shutil.rmtree(folder / "out", ignore_errors=True)
            return process([*PYTEST, *arguments], folder).cpu

        idle = side_by_side(lambda: cpu("test_one.py"), lambda: cpu("test_one.py", "-p", "no:qcvn"), 15)
        row("Start-up, plugin idle (CPU)", *idle, "-p no:qcvn", "at most 1.05")
        reporters = ("--html=out/report.html", "--self-contained-html", "--alluredir=out/allure")
        many = side_by_side(
            lambda: cpu("test_clauses.py", "--qcvn-out=out"),
            lambda: cpu("test_empty.py", "-p", "no:qcvn", *reporters),
            3,
        )
        row("1,000 clause tests with all reports (CPU)", *many, "empty tests with HTML and Allure", "at most 2")


if __name__ == "__main__":
    main()
