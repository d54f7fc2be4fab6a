"""Bad input stops the run before anything is opened, with file, line and remedy."""

import re

import pytest
from support import ROOT, run_suite, sample

GOOD = (ROOT / "fixtures" / "qcvn70" / "eut.yaml").read_text(encoding="utf-8")
REAL = {"instruments": {"analyzer": {"resource": "TCPIP::127.0.0.1::1::SOCKET"}}}


def refused(run, pattern):
    assert run.status == pytest.ExitCode.USAGE_ERROR
    assert re.search(pattern, run.output), run.output
    assert "Traceback" not in run.output
    assert not run.folder.exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rated_power:", "rated_powr:", r"yaml:7: .*did you mean 'rated_power'"),
        ("model: FM-30", "model: FM-30\nmodel: FM-31", r"yaml:5: 'model' is given twice \(first on line 4\)"),
        ("30 W", "30 V", r"yaml:7: rated_power: .*write it in W"),
        ("30 W", "30", r"yaml:7: .*has no unit"),
        ("30 W", "-30 W", r"yaml:7: .*makes no sense"),
        ("30 W", "1,500 W", r"yaml:7: .*1500 W or 1.5 W"),
        ("[54 MHz, 68 MHz]", "[68 MHz, 54 MHz]", r"yaml:6: .*lower end comes first"),
        ("[54 MHz, 68 MHz]", "[54 kHz, 68 kHz]", r"yaml:6: .*check the units"),
        ("kind: mains", "kind: solar", r"yaml:8: supply.kind: .*'mains'"),
        ('"70"', '"71"', r"yaml:2: .*use one of"),
        ("model: FM-30\n", "", r"model: is missing"),
        ("Example Radio", "Cty #1", r"yaml:3: .*quotes"),
        ("model: FM-30", "model: [FM-30", r"yaml:\d: is not valid YAML"),
    ],
)
def test_declaration(tmp_path, old, new, message):
    refused(run_suite(tmp_path, "70", eut=GOOD.replace(old, new, 1), simulate={}), message)


def test_a_decimal_comma_is_a_decimal_point(tmp_path):
    run = run_suite(
        tmp_path, "70", clause="2.2.1", eut=GOOD.replace("54 MHz, 68 MHz", "54,5 MHz, 67.5MHz"), simulate={}
    )
    assert [result["parameters"]["frequency"] for result in run.results()] == ["54.5MHz", "61MHz", "67.5MHz"]


@pytest.mark.parametrize(
    ("bench", "message"),
    [
        ("simulate:\n  seed: 1\n  powr: 3 W\n", r"yaml:3: simulate.powr: .*did you mean 'power'"),
        ("simulate:\n  faults: [cable-of]\n", r"yaml:2: .*cable-off"),
        ("simulate:\n  frequency_error: 3.000 Hz\n", r"yaml:2: .*3000 Hz or 3 Hz"),
        ("instruments:\n  analyser: {resource: x}\n", r"yaml:2: .*did you mean 'analyzer'"),
        ("purpose: compliance\n", r"`instruments:` or `simulate:`"),
    ],
)
def test_bench(tmp_path, bench, message):
    refused(run_suite(tmp_path, "70", eut=GOOD, bench=bench), message)


def test_options(tmp_path):
    refused(run_suite(tmp_path, "70", "--qcvn-eut=absent.yaml"), "absent.yaml: cannot be read")
    refused(run_suite(tmp_path, "70", "--qcvn-eut="), "is empty")
    refused(run_suite(tmp_path, "70", clause="2.9"), "is no clause")
    refused(run_suite(tmp_path, "70", "--qcvn-require=real"), "--qcvn-require=measured")


def test_nobody_gets_a_simulated_pass_without_asking(tmp_path):
    refused(run_suite(tmp_path, "70", eut=sample("70")), "needs something to measure it with")
    refused(run_suite(tmp_path, "70", "--qcvn-require=measured"), "refuses a simulated bench")
    refused(run_suite(tmp_path, "70", bench=REAL), "add --qcvn-eut")
