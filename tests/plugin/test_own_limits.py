"""--qcvn-limits."""

import pytest
from support import ROOT, SUITES, run_suite, write

from pytest_qcvn.regulations import registry

EXAMPLE = ROOT / "fixtures" / "qcvn55" / "limits.yaml"


def run(folder, regulation, limits, **more):
    return run_suite(folder, regulation, f"--qcvn-limits={write(folder / 'own.yaml', limits)}", **more)


def test_a_supplied_limit_turns_a_doubt_into_a_fail_and_the_run_says_so(tmp_path):
    spur = {"port": "radiated", "frequency": "14.16 MHz", "level": "-11 dBuA/m"}
    outcome = run(tmp_path, "55", EXAMPLE, clause="G", simulate={"spurs": [spur]}, reports=True)
    worst = outcome.only["checks"][0]
    assert (worst["verdict"], worst["limit"], worst["limit_replaced"]) == ("fail", -12, True)
    assert (outcome.folder / outcome.record["inputs"]["limits"]).read_bytes() == EXAMPLE.read_bytes()
    report = (outcome.folder / "report.html").read_text(encoding="utf-8")
    assert "55-g2-900khz" in report
    assert "Example Lab, procedure 7" in report


def test_a_shift_keeps_the_slope_and_is_made_once(tmp_path):
    """Table 7 is 10.86 dBµA/m at 375 kHz and 10 m, and 42.21 at 3 m."""
    bench = ROOT / "fixtures" / "qcvn55" / "bench-3m.yaml"
    eut = ROOT / "fixtures" / "qcvn55" / "lf-reader.yaml"
    limits = {"limits": {"55-operating-below-10mhz": {"shift": "-26 dB"}}}
    worst = run(tmp_path, "55", limits, clause="2.4.9", k="operating", eut=eut, bench=bench).only["checks"][0]
    assert (worst["verdict"], worst["limit"]) == ("fail", pytest.approx(42.21 - 26, abs=0.05))


def test_it_serves_another_regulation_and_converts_watts(tmp_path):
    simulate = {"spurs": [{"frequency": "10 MHz", "level": "-29 dBm"}]}
    limits = {"limits": {"70-below-30mhz": "1 uW"}}
    checks = run(tmp_path, "70", limits, clause="2.2.3", k="61MHz-unmod", simulate=simulate).only["checks"]
    assert (checks[0]["verdict"], checks[0]["limit"]) == ("fail", pytest.approx(-30))
    assert all(check["limit_replaced"] == (check["frequency_hz"] < 30e6) for check in checks)


@pytest.mark.parametrize("regulation", SUITES)
def test_an_unknown_name_lists_the_valid_ones(tmp_path, regulation):
    outcome = run(tmp_path, regulation, "limits:\n  no-such-limit: 3 dBm\n")
    assert outcome.status == pytest.ExitCode.USAGE_ERROR
    assert "own.yaml:2: 'no-such-limit' is not a named limit" in outcome.output
    assert all(name in outcome.output for name in registry.find(regulation).named_limits)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("limits:\n  55-spot: 40 dBm\n", ":2: 55-spot: 40.0 dBm will not do: write it in dBµA/m"),
        ("limits:\n  55-spot: -3 dB\n", "`{shift: ...}`"),
        ("limits:\n  55-spot: 40\n", "write it in dBµA/m"),
        ("limits:\n  55-spot: 4000 dBuA/m\n", "makes no sense"),
        ("limits:\n  55-spot: {source: x}\n", "either a `value` or a `shift`"),
        ("limits: {}\n", "is empty"),
        ("55-spot: 40 dBuA/m\n", "limits"),
        ("regulation: 70\nlimits:\n  55-spot: 40 dBuA/m\n", ":1: is for QCVN 70"),
    ],
)
def test_a_bad_file_stops_the_run(tmp_path, text, message):
    outcome = run(tmp_path, "55", text)
    assert (outcome.status, outcome.folder.exists()) == (pytest.ExitCode.USAGE_ERROR, False)
    assert message in outcome.output
