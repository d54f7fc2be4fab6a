"""Whole runs from data sheets: exported ones, the recorded samples, and blank ones filled in."""

import datetime
import io
import shutil
import zipfile

import openpyxl
import pytest
from support import ROOT, SUITES, run_suite, sample, write

from pytest_qcvn.cli import main
from pytest_qcvn.files.tables.workbook import write_workbook

SPURS = [
    {"port": "antenna", "frequency": "121.5 MHz", "level": "-10 dBm"},
    {"port": "radiated", "frequency": "300 MHz", "level": "90 dBuV/m"},
]
# What is run of each suite, so that every kind of observation is exported and some results fail.
SELECTED = {
    "70": "not 54MHz and not 68MHz",
    "55": "",
    "25": "not 26.965MHz and not 27.405MHz and not lsb",
    "47": "",
    "68-246": "not 471.25MHz and not 663.25MHz",
}


def fixture(regulation, *names):
    return ROOT.joinpath("fixtures", SUITES[regulation], *names)


def from_sheet(folder, regulation, sheet, *arguments, **inputs):
    inputs.setdefault("eut", fixture(regulation, "eut.yaml"))
    return run_suite(folder, regulation, f"--qcvn-data={sheet}", *arguments, **inputs)


@pytest.mark.parametrize("regulation", SUITES)
def test_an_exported_run_is_judged_the_same(regulation, tmp_path):
    measured = run_suite(tmp_path, regulation, k=SELECTED[regulation], simulate={"spurs": SPURS})
    assert main(["export", str(measured.folder), str(tmp_path / "files")]) == 0
    eut, sheet = tmp_path / "files" / "eut.yaml", tmp_path / "files" / "data.yaml"
    again = from_sheet(tmp_path, regulation, sheet, k=SELECTED[regulation], eut=eut)
    assert {"pass", "fail"} <= measured.verdicts()
    assert (again.record["simulated"], again.status) == (True, measured.status)
    assert {r["id"]: r["verdict"] for r in again.results()} == {r["id"]: r["verdict"] for r in measured.results()}
    for ours, theirs in zip(again.results(), measured.results(), strict=True):
        margins = [[c["margin"] for c in r["checks"] if c["margin"] is not None] for r in (ours, theirs)]
        assert margins[0] == pytest.approx(margins[1], abs=0.05), ours["id"]


@pytest.mark.parametrize("regulation", SUITES)
def test_the_recorded_sample_conforms_and_says_simulated(regulation, tmp_path):
    outcome = from_sheet(tmp_path, regulation, fixture(regulation, "recorded", "data.yaml"))
    stale = f"if the suite has changed, run: python tests/record_samples.py {regulation}\n{outcome.output}"
    assert (outcome.record["conclusion"], outcome.record["simulated"]) == ("conforms", True), stale
    assert "SIMULATED" in outcome.output
    assert not (outcome.folder / "instruments.log").exists()


@pytest.fixture
def copied(tmp_path):
    return shutil.copytree(fixture("70", "recorded"), tmp_path / "recorded") / "data.yaml"


def test_simulated_files_cannot_pass_for_measured(copied, tmp_path):
    write(copied, copied.read_text(encoding="utf-8").replace("simulated: yes", ""))
    outcome = from_sheet(tmp_path, "70", copied, "--qcvn-require=measured")
    assert outcome.status == 4
    assert "refuses simulated data" in outcome.output


def test_a_run_keeps_its_sheet_and_files(copied, tmp_path):
    first = from_sheet(tmp_path, "70", copied, clause="2.2.4", k="61MHz")
    shutil.rmtree(copied.parent)
    resumed = run_suite(tmp_path, "70", f"--qcvn-resume={first.folder}", out=None)
    assert resumed.status == 0, resumed.output
    assert main(["verify", str(first.folder)]) == 0


def test_beside_a_bench_the_sheet_wins_for_what_it_lists(tmp_path):
    content = {
        "date": "21/12/2025",
        "conditions": sample("70", "recorded/data.yaml")["conditions"],
        "instruments": {"meter": {"identity": "Example meter", "calibration_due": "1/1/2027"}},
        "uncertainty": {"power": "0,5 dB"},
        "observations": {"mean-power/61MHz-unmodulated": "55 W", "mean-power/54MHz-unmodulatd": "55 W"},
    }
    outcome = from_sheet(tmp_path, "70", write(tmp_path / "data.yaml", content), clause="2.2.1", simulate={})
    assert [result["verdict"] for result in outcome.results()] == ["inconclusive", "fail", "pass"]
    assert "did you mean `mean-power/54MHz-unmodulated`?" in outcome.results()[0]["reason"]
    assert "no test asks for `mean-power/54MHz-unmodulatd`" in str(outcome.record["notices"])


@pytest.mark.parametrize("form", ["yaml", "xlsx"])
def test_a_blank_sheet_measures_nothing(form, tmp_path, capsys):
    assert main(["init", "70", str(tmp_path), f"--data={form}"]) == 0
    # At each of three frequencies: power, frequency, two spurious scans, the mask and the cabinet; and two questions.
    assert "with 20 observations" in capsys.readouterr().out
    outcome = from_sheet(tmp_path, "70", tmp_path / f"data.{form}", eut=tmp_path / "eut.yaml")
    assert (outcome.status, outcome.record["simulated"]) == (7, False)
    assert [result["clause"] for result in outcome.results() if result["verdict"] != "inconclusive"] == ["1.1"]
    assert main(["init", "70", str(tmp_path), f"--data={form}"]) == 4
    assert "exists already" in capsys.readouterr().err


def test_a_technician_fills_in_the_workbook(tmp_path):
    eut = write(tmp_path / "radio.yaml", sample("70", frequency_range=["60 MHz", "60 MHz"]))
    assert main(["init", "70", str(tmp_path), "--data=xlsx", f"--eut={eut}"]) == 0
    book = openpyxl.load_workbook(tmp_path / "data.xlsx")
    typed = {
        **sample("70", "recorded/data.yaml")["conditions"],
        "date": datetime.datetime(2025, 12, 21),
        "humidity": 0.55,
        "power": "0,6 dB",
        "analyzer": "Máy phân tích phổ",
    }
    for row in (row for title in ("General", "Uncertainty", "Instruments") for row in book[title].iter_rows(min_row=2)):
        row[1].value = typed.get(row[0].value, row[1].value)
        row[1].number_format = {"humidity": "0%", "date": "dd/mm/yyyy"}.get(row[0].value, "@")
    book["Instruments"]["D2"], book["Readings"]["C2"] = "30/06/2027", "47,5 dBm"
    book.save(tmp_path / "data.xlsx")
    result = from_sheet(tmp_path, "70", tmp_path / "data.xlsx", eut=eut, clause="2.2.1").only
    assert (result["verdict"], round(result["checks"][0]["measured"], 1)) == ("fail", 47.5), result["reason"]


def test_text_in_a_workbook_never_becomes_a_formula():
    texts = ["=1+1", "+1", "-28 dBm", "@A1", "#N/A"]
    content = write_workbook({"Sheet": [["heading"], *([text] for text in texts)]})
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in texts]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
