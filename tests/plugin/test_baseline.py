"""--qcvn-baseline, the gate on lost margin, and the summary for a CI job's page."""

import pytest
from support import run_suite, sample


def power(folder, watts, *arguments, **more):
    return run_suite(folder, "70", *arguments, clause="2.2.1", k="61MHz", simulate={"power": f"{watts} W"}, **more)


@pytest.fixture(scope="module")
def baseline(tmp_path_factory):
    run = power(tmp_path_factory.mktemp("baseline"), 20, eut=sample("70", firmware="1.0.0"))
    return f"--qcvn-baseline={run.folder}"


def test_each_margin_stands_beside_the_earlier_one(tmp_path, baseline):
    run = power(tmp_path, 40, baseline)
    assert run.status == 0
    assert run.only["baseline_margin"] == pytest.approx(3.98, abs=0.03)  # 50 W over 20 W
    assert run.record["baseline"].endswith("1.0.0")
    assert run.record["baseline_simulated"]
    for text in (run.output, (run.folder / "summary.md").read_text(encoding="utf-8")):
        assert "-3.0 dB" in text
        assert "SIMULATED" in text


@pytest.mark.parametrize(
    ("watts", "most", "status", "verdict"),
    [(40, "2.9dB", 8, "pass"), (40, "3.1dB", 0, "pass"), (10, "0dB", 0, "pass"), (60, "1dB", 1, "fail")],
)
def test_the_gate_fails_the_build_and_not_the_verdict(tmp_path, baseline, watts, most, status, verdict):
    run = power(tmp_path, watts, baseline, f"--qcvn-max-loss={most}")
    assert (run.status, run.only["verdict"]) == (status, verdict)


def test_a_gate_that_compared_nothing_is_not_passed(tmp_path, baseline):
    assert run_suite(tmp_path, "70", baseline, "--qcvn-max-loss=1dB", clause="2.2.2", k="61MHz").status == 8


@pytest.mark.parametrize("arguments", [["--qcvn-baseline=absent"], ["--qcvn-max-loss=1dB"], ["--qcvn-max-loss=much"]])
def test_bad_input(tmp_path, arguments):
    run = power(tmp_path, 30, *arguments)
    assert (run.status, run.folder.exists()) == (4, False)


def test_a_name_stays_text_in_the_summary(tmp_path):
    run = power(tmp_path, 30, eut=sample("70", model="<b>|[x](http://example.com) @team"))
    summary = (run.folder / "summary.md").read_text(encoding="utf-8")
    assert not any(markup in summary for markup in ("<b>", "[x]", "http://", "@team"))
