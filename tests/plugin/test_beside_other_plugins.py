"""Beside each common plugin, the exit status, the record, JUnit and the report agree."""

import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
import reporting
from support import write

pytestmark = pytest.mark.outside

OWN = """
import os, time, pytest
from pytest_qcvn import qcvn
ATTEMPTS = []

@qcvn("70", "2.2.1")
def test_house({arguments}):
    ATTEMPTS.append(1)
    {body}
"""
PLAIN = ("assert ATTEMPTS", "assert not ATTEMPTS", "1 / 0")
# Each plugin's options, the own test's arguments, and its body in a passing, a failing and an inconclusive job.
PLUGINS = {
    "rerunfailures": ("-p rerunfailures --reruns=1", "", ("assert ATTEMPTS", "assert len(ATTEMPTS) > 1", "1 / 0")),
    "timeout": ("-p timeout --timeout=15", "", (*PLAIN[:2], "time.sleep(60)")),
    "check": ("-p check", "check", ("check.equal(1, 1)", "check.equal(1, 2)", "check.equal(1, 1 / 0)")),
    "randomly": ("-p randomly", "", PLAIN),
    "order": ("-p pytest_order --order-scope=module", "", PLAIN),
    "cov": ("-p pytest_cov --cov=.", "", PLAIN),
    "xdist": ("-p xdist -n 2", "", (*PLAIN[:2], "os._exit(1)")),
    "subtests": ("", "subtests", tuple(f"with subtests.test(): {body}" for body in PLAIN)),
}
JOBS = {
    "pass": ({}, 0, "incomplete"),
    "fail": ({"power": "55 W"}, 1, "does-not-conform"),
    "inconclusive": ({"faults": ["cable-off"]}, 7, "incomplete"),
}


def qcvn(folder, *arguments):
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": "-p qcvn"}
    command = [sys.executable, "-m", "pytest_qcvn", *arguments]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, stdin=subprocess.DEVNULL
    )


def junit_verdicts(file):
    kinds = {"failure": "fail", "error": "inconclusive"}
    cases = ElementTree.parse(file).iter("testcase")
    return [next((kinds[child.tag] for child in case if child.tag in kinds), "pass") for case in cases]


@pytest.mark.parametrize("verdict", JOBS)
@pytest.mark.parametrize("plugin", PLUGINS)
def test_all_outputs_agree(tmp_path, plugin, verdict):
    options, arguments, bodies = PLUGINS[plugin]
    simulate, status, conclusion = JOBS[verdict]
    write(tmp_path / "test_house.py", OWN.format(arguments=arguments, body=bodies[list(JOBS).index(verdict)]))
    write(tmp_path / "bench.yaml", {"simulate": simulate})
    job = ["test_house.py", "--qcvn-bench=bench.yaml", "--qcvn-clause=2.2.1", "--qcvn-out=run", "--qcvn-lang=en"]
    done = qcvn(tmp_path, "run", "70", *job, "-k", "61MHz or house", *options.split())
    assert done.returncode == status, done.stdout + done.stderr
    record = json.loads((tmp_path / "run" / "results.json").read_bytes())
    assert sorted((r["own"], r["verdict"]) for r in record["results"]) == [(False, verdict), (True, verdict)]
    assert record["conclusion"] == conclusion
    assert junit_verdicts(tmp_path / "run" / "junit.xml") == [verdict] * 2
    assert ("does not conform to QCVN 70" in reporting.formal_text(tmp_path / "run")) == (verdict == "fail")
    assert qcvn(tmp_path, "verify", "run").returncode == 0


def test_an_error_that_pytest_check_swallows_is_no_fail(tmp_path):
    bodies = {
        "cable": "assert measure(MeanPower(eut.transmitting(61e6))).value > 40",
        "error": "assert 1 / 0",
        "timeout": "time.sleep(60); assert 1",
        "assertion": "assert 1 == 2, 'no\\nValueError: only a message'",
    }
    source = "import time, pytest\nfrom pytest_qcvn import qcvn\nfrom pytest_qcvn.api import MeanPower\n"
    for name, body in bodies.items():
        source += "@pytest.mark.timeout(1)\n" * (name == "timeout")
        source += f"@qcvn('70', '2.2.1')\ndef test_{name}(check, eut, measure):\n  with check: {body}\n"
    write(tmp_path / "test_house.py", source)
    write(tmp_path / "bench.yaml", {"simulate": {"faults": ["cable-off"]}})
    job = ["test_house.py", "--qcvn-bench=bench.yaml", "--qcvn-out=run", "-k", "house", "-p", "no:qcvn-reports"]
    qcvn(tmp_path, "run", "70", *job, "-p", "check", "-p", "timeout")
    results = json.loads((tmp_path / "run" / "results.json").read_bytes())["results"]
    assert [result["verdict"] for result in results] == [*["inconclusive"] * 3, "fail"]


def test_a_test_that_killed_its_process_is_in_the_resumed_record(tmp_path):
    write(tmp_path / "test_house.py", OWN.format(arguments="", body="os._exit(1)"))
    qcvn(tmp_path, "run", "70", "test_house.py", "--qcvn-clause=2.2.1", "--qcvn-out=run")
    assert qcvn(tmp_path, "run", "70", "--qcvn-clause=2.2.1", "--qcvn-resume=run").returncode == 7
    results = json.loads((tmp_path / "run" / "results.json").read_bytes())["results"]
    assert [result["reason"] for result in results if result["own"]] == ["the process that ran this test died"]
