"""With Vietnamese asked for, the plan, the refusals and the findings of `verify` hold no English sentence."""

import re

import pytest
from support import run_suite, sample, write

from pytest_qcvn.cli import main

ENGLISH = re.compile(r"\b(?:the|is|are|was|not|of|and|with|from|for|at|about|none|missing|checked|stored)\b", re.I)
NAMES = re.compile(r"\S*[/_`]\S*|--\S+|'[^']*'")  # of files, tests, keys and options; stored values


def english_in(output):
    return [line for line in output.splitlines() if ENGLISH.search(NAMES.sub("", line))]


def test_the_plan(tmp_path):
    bench = {"instruments": {"analyzer": {"resource": "TCPIP::127.0.0.1::1::SOCKET"}}}
    run = run_suite(tmp_path, "70", "--qcvn-plan", "--qcvn-lang=vi", "-q", k="61MHz", eut=sample("70"), bench=bench)
    assert (run.status, "Còn thiếu trong mục `paths`" in run.output, english_in(run.output)) == (0, True, [])


@pytest.mark.parametrize(
    "option",
    [
        *("--qcvn-guard=-1", "--qcvn-require=all", "--qcvn-require=measured", "--qcvn-max-loss=1dB"),
        *("--qcvn-clause=9", "--qcvn-eut=", "--junitxml=run/junit.xml"),
    ],
)
def test_refusals(tmp_path, option):
    run = run_suite(tmp_path, "70", option, "--qcvn-lang=vi", "-q", out=tmp_path / "run")
    assert (run.status, english_in(run.output)) == (4, [])


def test_the_findings_of_verify(tmp_path, capsys):
    folder = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", simulate={"power": "55 W"}).folder
    assert main(["verify", str(folder), "--lang=vi"]) == 0
    results = folder / "results.json"
    write(results, results.read_text(encoding="utf-8").replace('"fail"', '"pass"'))
    write(folder / "notes.txt", "added")
    assert main(["verify", str(folder), "--lang=vi", "--digest=0"]) == 1
    output = capsys.readouterr().out
    assert all(words in output for words in ("ĐÃ XÁC MINH", "TỆP BỊ SỬA", "TỆP THÊM VÀO", "HỒ SƠ", "KHÔNG XÁC MINH"))
    assert english_in(output) == []
