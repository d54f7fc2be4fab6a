"""The plan names the filter that a modest analyser needs, and that filter is enough."""

import re

import pytest
from assessor.sheets import doubts, pad
from support import run_suite, sample

ASKED = re.compile(r"`paths`: (\w+), .* rejects (.*) by about (\d+) dB or more and passes (.*) to (.*?Hz)\. .* in (.*)")
PLAIN = {"conducted": {"elements": [pad(40)]}}


def spurious(folder, *options, analyzer="fsv", paths=PLAIN, k="61MHz-unmod"):
    inputs = {"eut": sample("70"), "bench": {"paths": paths}, "simulate": {"analyzer": analyzer}}
    return run_suite(folder, "70", *options, clause="2.2.3", k=k, **inputs)


def high_pass(carrier, rejection, start, stop):
    table = [["9 kHz", f"{rejection + 1} dB"], [carrier, f"{rejection + 1} dB"], [start, "1 dB"], [stop, "1 dB"]]
    return {"elements": [pad(40), {"kind": "filter", "table": table}]}


@pytest.mark.parametrize("analyzer", ["fsv", "n9020a"])
def test_the_filter_that_the_plan_names_ends_the_runs_doubt(tmp_path, analyzer):
    assert {doubt["next"]["action"] for doubt in doubts(spurious(tmp_path, analyzer=analyzer).only)} == {"filter"}
    plan = spurious(tmp_path, "--qcvn-plan", analyzer=analyzer).output
    name, carrier, rejection, start, stop, tests = ASKED.search(plan).groups()
    assert (name, carrier, tests) == (
        "conducted_filtered",
        "61 MHz",
        "2.2.3 test_spurious_emissions[61MHz-unmodulated]",
    )

    paths = {**PLAIN, name: high_pass(carrier, int(rejection), start, stop)}
    assert spurious(tmp_path, analyzer=analyzer, paths=paths).only["verdict"] == "pass"
    assert not ASKED.search(spurious(tmp_path, "--qcvn-plan", analyzer=analyzer, paths=paths).output)


def test_an_fsw_is_asked_for_no_filter(tmp_path):
    assert "Nothing is missing" in spurious(tmp_path, "--qcvn-plan", analyzer="fsw").output


def test_a_filter_for_the_lowest_carrier_leaves_one_to_be_named_for_the_others(tmp_path):
    paths = {**PLAIN, "conducted_filtered": high_pass("55 MHz", 40, "58 MHz", "1 GHz")}
    plan = spurious(tmp_path, "--qcvn-plan", paths=paths, k="unmod").output
    ((name, carriers, *_),) = ASKED.findall(plan)
    assert (name, carriers.split(", ")[0], carriers.count("MHz")) == ("conducted_filtered_61MHz", "61 MHz", 2)


def test_a_real_bench_is_told_by_its_stated_intercept_and_in_vietnamese(tmp_path):
    analyzer = {"resource": "TCPIP::127.0.0.1::1::SOCKET", "dialect": "rs-fsw", "second_intercept": "30 dBm"}
    bench = {"instruments": {"analyzer": analyzer}, "paths": PLAIN}  # planned only: it is never opened
    options = "--qcvn-plan", "--qcvn-lang=vi"
    run = run_suite(tmp_path, "70", *options, clause="2.2.3", k="61MHz-unmod", eut=sample("70"), bench=bench)
    assert "conducted_filtered, như `conducted` nhưng dùng bộ lọc chặn 61 MHz" in run.output


def test_phase_noise_beside_the_carrier_takes_a_narrow_notch(tmp_path):
    def run(*options, **paths):
        inputs = {"eut": sample("25"), "bench": {"paths": paths}, "simulate": {"analyzer": "n9020a"}}
        return run_suite(tmp_path, "25", *options, k="conducted-27.185MHz-usb-operating", **inputs)

    plan = run("--qcvn-plan").output
    name, _, rejection, *_ = ASKED.search(plan).groups()
    assert "passes 9 kHz to 27.17 MHz, 27.2 MHz to 2 GHz" in plan
    stopped = [[at, f"{int(rejection) + 1} dB"] for at in ("27.18 MHz", "27.19 MHz")]
    table = [["9 kHz", "1 dB"], ["27.17 MHz", "1 dB"], *stopped, ["27.2 MHz", "1 dB"], ["4 GHz", "1 dB"]]
    assert run(**{name: {"elements": [pad(30), {"kind": "filter", "table": table}]}}).only["verdict"] == "pass"
