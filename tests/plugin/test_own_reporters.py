"""A user's own --html, --alluredir and --junitxml, beside the run's reports."""

import subprocess
import sys

import pytest
import reporting
from support import ROOT, write

TESTS = """
import pytest
from pytest_qcvn import qcvn

def test_plain():
    assert 1 + 1 == 2

@qcvn("70", "2.3.1")
@pytest.mark.parametrize("name", ["<b>bold"])
def test_cut_short(name):
    raise KeyboardInterrupt
"""


@pytest.fixture(scope="module", params=[["--qcvn-bench=sim"], []], ids=["woken by an option", "woken by a marker"])
def folder(request, tmp_path_factory):
    """In a process of its own, since Allure's plugin keeps global state."""
    folder = tmp_path_factory.mktemp("own-reporters")
    write(folder / "pytest.ini", "[pytest]\n")
    own = write(folder / "test_mine.py", TESTS)
    arguments = [
        ROOT / "suites" / "qcvn70",
        own,
        "-c",
        "pytest.ini",
        "--rootdir=.",
        "-k",
        "test_mine or (61MHz and unmodulated)",
    ]
    arguments += ["--html=report.html", "--alluredir=allure", "--junitxml=junit.xml", *request.param]
    arguments += ["--disable-plugin-autoload", *(f"-p{name}" for name in ("qcvn", "html", "metadata", "allure_pytest"))]
    arguments += ["-pno:qcvn-reports", "-pno:cacheprovider"]
    done = subprocess.run([sys.executable, "-m", "pytest", *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == pytest.ExitCode.INTERRUPTED, done.stdout + done.stderr
    return folder


def test_html(folder):
    rows = {name.partition("::")[2][:13]: row for name, (row,) in reporting.blob(folder)["tests"].items()}
    cells = {name: reporting.parse_html("".join(row["resultsTableRow"])) for name, row in rows.items()}
    assert {len(each.all("td")) for each in cells.values()} == {len(reporting.page(folder).all("th"))}
    for expected in ("2.2.3", "pass (SIMULATED)", " dB"):
        assert expected in cells["test_spurious"].text
    assert "<svg" in rows["test_spurious"]["extras"][0]["content"]
    assert "inconclusive" in cells["test_cut_shor"].text
    assert cells["test_cut_shor"].all("b") == []
    assert "SIMULATED" not in cells["test_plain"].text
    assert "incomplete. SIMULATED" in reporting.page(folder).text


def test_allure(folder):
    tests = {test["name"][:13]: test for test in reporting.allure_tests(folder / "allure")}
    assert {name: test["status"] for name, test in tests.items()} == {
        "test_spurious": "passed",
        "test_plain": "passed",
        "test_cut_shor": "broken",
    }
    labels = {(label["name"], label["value"]) for label in tests["test_spurious"]["labels"]}
    assert {("feature", "2.2.3 Spurious emissions"), ("tag", "SIMULATED"), ("tag", "pass")} <= labels
    assert "margin" in {parameter["name"] for parameter in tests["test_spurious"]["parameters"]}
    assert "image/svg+xml" in {attachment["type"] for attachment in tests["test_spurious"]["attachments"]}


def test_junit(folder):
    found = {case.get("name")[:13]: properties for case, properties in reporting.junit_cases(folder / "junit.xml")}
    assert (found["test_spurious"]["clause"], found["test_spurious"]["verdict"]) == ("2.2.3", "pass")
    assert float(found["test_spurious"]["margin"]) > 0
    assert "SIMULATED" in found["test_spurious"]["simulated"]
    assert (found["test_cut_shor"]["verdict"], found["test_plain"]) == ("inconclusive", {})
