"""What ISO/IEC 17025 clause 7.8 asks of a report, and what it says when something goes wrong."""

import hashlib
import re

import pytest
import reporting
from support import run_pytest, run_suite, sample, write

from pytest_qcvn.report import pdf

ONE_POINT = {"clause": "2.2.1", "k": "61MHz", "reports": True}


@pytest.fixture
def run(tmp_path_factory):
    return reporting.mixed_run(tmp_path_factory)


@pytest.fixture
def text(run):
    return reporting.formal_text(run.folder)


@pytest.mark.parametrize(
    "expected",
    [
        "BÁO CÁO ĐO KIỂM",
        "Phòng thử nghiệm Ví dụ",
        "Place of testing chưa cung cấp not stated",
        "The customer supplied all data in this table",
        "firmware: 1.4.2",
        "QCVN 70:2013/BTTTT",
        "Conclusion: Does not conform (simulated)",
        "Clauses failed: 2.2.3.",
        "guard band of each result's own expanded uncertainty U",
        "The results concern only the item tested",
        "24 °C 55 % 100,9 kPa",
        "Rohde&Schwarz FSW",
        "Cabinet radiation 54 MHz; 61 MHz; 68 MHz",
        "Own tests, apart from the conclusion (annex C) — Pass: 1 · Not applicable: 1",
        "inside the guard band of 4 kHz",
        "Combined standard uncertainty 0,52 dB",  # 0.9 / √3
        "Expanded uncertainty, k = 2 1,04 dB",
        "Signature, full name and date",
    ],
)
def test_the_report_states(text, expected):
    assert expected in text


def test_the_worst_value_adds_up_from_its_raw_reading(run, text):
    (trail,) = re.findall(r"\[1\] (-\d+,\d+ dBm \(số đọc / reading\).*?) = (\S+) dBm; .*?≤ (\S+) dBm \((.*?)\)", text)
    terms = re.findall(r"(-?\d+,\d+) dBm? \(", trail[0])
    judged, limit = (float(figure.replace(",", ".")) for figure in trail[1:3])
    assert terms[1:] == ["30,00", "10,00"]
    assert sum(float(term.replace(",", ".")) for term in terms) == pytest.approx(judged, abs=0.011)
    assert (judged, limit) == pytest.approx((-28, 44.77 - 75), abs=0.3)
    assert trail[3].endswith(" / Table 1: 75.0 dB below the mean power of 44.8 dBm")


def test_the_set_up_is_drawn_from_the_bench_file(run):
    diagram, *_, plot = reporting.page(run.folder).all("svg")
    assert re.search(r"Equipment under.*pad<img.*30,0 dB.*attenuator 10,0 dB.*analyzer", diagram.text)
    assert "SIMULATED" in plot.text


def test_pictures_are_in_the_file_and_stored_once(run):
    images = reporting.page(run.folder).all("article")[0].all("img")
    assert [image.attributes["src"][:22] for image in images] == ["data:image/png;base64,"] * 2
    assert len(list(run.folder.rglob("*.png"))) == 1


def test_the_digest_is_that_of_the_listed_evidence(run, text):
    lines = (run.folder / "SHA256SUMS").read_bytes().splitlines(keepends=True)
    listed = b"".join(line for line in lines if re.search(rb"  (results.json|evidence/|inputs/|plots/)", line))
    assert hashlib.sha256(listed).hexdigest() in text


def test_one_language_with_a_baseline_and_a_script_that_the_font_lacks(run, tmp_path):
    eut = sample("70", manufacturer="示例 \U000f0001 Radio")
    vietnamese = run_suite(
        tmp_path,
        "70",
        "--qcvn-lang=vi",
        f"--qcvn-baseline={run.folder}",
        eut=eut,
        simulate={"power": "20 W"},
        **ONE_POINT,
    )
    text, pages = reporting.formal_text(vietnamese.folder), "".join(reporting.pdf_pages(vietnamese.folder))
    assert re.search(r"43,0 dBm ≤ 47,0 dBm 4,0 dB \(trước: 2,2 dB\) ±0,6 dB Đạt", text)
    assert "示例" in text
    assert not re.search(r"\b(Pass|Limit|reading|Clause|not stated)\b", text)
    assert "43,0dBm" in pages
    assert "xemđầyđủtrongreport.html" in pages


def test_a_pre_compliance_report_makes_no_statement_and_a_damaged_picture_costs_nothing(tmp_path):
    (tmp_path / "cut.png").write_bytes(reporting.png(tmp_path / "whole.png").read_bytes()[:30])
    bench = {"purpose": "pre-compliance", "report": {"photographs": ["cut.png"], "replaces": "EX-7"}}
    run = run_suite(tmp_path, "70", "--qcvn-lang=en", bench=bench, simulate={"power": "60 W"}, **ONE_POINT)
    text = reporting.formal_text(run.folder)
    assert "makes no statement of conformity" in text
    assert "not conform" not in text
    assert "This report replaces report EX-7" in text
    assert "47.8 dBm ≤ 47.0 dBm -0.8 dB" in text
    assert "Apictureisdamaged" in "".join(reporting.pdf_pages(run.folder))


def test_every_replaced_limit_is_listed_and_judged_again_by_verify(tmp_path):
    limits = write(
        tmp_path / "limits.yaml",
        {
            "limits": {
                "55-rfid-13mhz": {"shift": "-3 dB"},
                "55-g2-450khz": {"value": "-4 dBuA/m", "source": "Procedure 7"},
            }
        },
    )
    run = run_suite(
        tmp_path, "55", f"--qcvn-limits={limits}", "--qcvn-lang=en", clause="2.4.2", k="normal", reports=True
    )
    text = reporting.formal_text(run.folder)
    assert "≤ 57.0 dBµA/m *" in text
    assert re.search(r"2\.4\.2 H-field.* shifted by -3.00 dB not stated", text)
    assert "– g2, 450khz -4.00 dBµA/m Procedure 7" in text  # though no value of this run lies under it
    assert "With the lab's own limits for 55-rfid-13mhz, 55-g2-450khz" in run.output
    limits.unlink()
    status, output = reporting.qcvn("verify", run.folder)
    assert status == 0, output


def test_a_format_that_fails_costs_neither_the_others_nor_the_record(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf, "render", lambda *_: 1 / 0)
    run = run_suite(tmp_path, "70", **ONE_POINT)
    assert "report.pdf could not be written (ZeroDivisionError" in run.output
    assert {"report.html", "junit.xml", "allure-results", "SHA256SUMS"} <= {path.name for path in run.folder.iterdir()}
    assert (run.status, run.verdicts()) == (0, {"pass"})
    assert run.record["notices"][0]["en"].startswith("report.pdf could not be written")
    assert "report.pdf could not be written" in (run.folder / "summary.md").read_text(encoding="utf-8")
    assert "Notice: report.pdf could not be written, and the record is safe" in reporting.formal_text(run.folder)
    assert reporting.qcvn("verify", run.folder)[0] == 0


def test_an_interrupted_test_is_passed_in_no_format(tmp_path):
    source = "from pytest_qcvn import qcvn\n@qcvn('70', '1.1')\ndef test_cut_short():\n    raise KeyboardInterrupt\n"
    run = run_pytest(tmp_path, write(tmp_path / "test_cut_short.py", source), reports=True)
    assert [test["status"] for test in reporting.allure_tests(run.folder / "allure-results")] == ["broken"]
    assert [found["verdict"] for _, found in reporting.junit_cases(run.folder / "junit.xml")] == ["inconclusive"]
    for text in (reporting.formal_text(run.folder), "".join(reporting.pdf_pages(run.folder))):
        assert "Pass" not in text
        assert "Incomplete" in text


@pytest.mark.parametrize(
    ("option", "report", "message"),
    [
        ("--qcvn-lang=fr", {}, "write vi, en or both"),
        ("-q", {"costumer": "x"}, "yaml:2: report.costumer: is not a known key: did you mean 'customer'"),
        ("-q", {"logo": "logo.svg"}, "yaml:2: report.logo: 'logo.svg' is neither PNG nor JPEG"),
        ("-q", {"photographs": ["absent.png"]}, "absent.png"),
        ("-q", {"received": "yesterday"}, "is not a date"),
    ],
)
def test_bad_details_stop_the_run_before_it_begins(tmp_path, option, report, message):
    write(tmp_path / "logo.svg", "<svg/>")
    run = run_suite(tmp_path, "70", option, bench={"report": report}, simulate={})
    assert (run.status, run.folder.exists()) == (pytest.ExitCode.USAGE_ERROR, False)
    assert message in run.output
