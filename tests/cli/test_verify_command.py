"""`qcvn verify` against a sound folder, a damaged one and a forged one."""

import hashlib
import shutil
from dataclasses import replace

import pytest
import reporting
from forging import as_first_release, each_link, forge, one, read, replace_input, rewrite, save
from reporting import qcvn
from support import ROOT, run_suite, write

from pytest_qcvn.cli import main
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations.qcvn70 import limits
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text

outside = pytest.mark.outside


@pytest.fixture
def folder(tmp_path_factory, tmp_path):
    return reporting.copy_of(tmp_path_factory, tmp_path)


def differences(folder, *arguments):
    status, output = qcvn("verify", folder, *arguments)
    assert status == 1, output
    assert output.splitlines()[-1].startswith("NOT VERIFIED")
    assert "Traceback" not in output
    return output


def test_a_sound_run_verifies_with_litter_and_converted_line_ends_and_is_left_as_it_was(folder):
    for name in ("Thumbs.db", "evidence/._frequency.json", "evidence/.DS_Store", "plots/Thumbs.db", "._SHA256SUMS"):
        (folder / name).write_bytes(b"\0\5\26\7")
    for name in ("results.json", "attempts.jsonl", "SHA256SUMS", "inputs/eut.yaml", "report.html", "summary.md"):
        (folder / name).write_bytes((folder / name).read_bytes().replace(b"\n", b"\r\n"))
    before = RunFolder(folder).checksums()
    status, output = qcvn("verify", folder, "--digest", read(folder / "report.json")["digest"].upper())
    assert status == 0, output
    assert "Line ends were converted, as git does, and nothing else was changed: attempts.jsonl" in output
    assert output.count("Only hashed (own tests)") == 2
    assert "SIMULATED" in output
    checked, unchecked = output.splitlines()[-1].split("Not checked: ")
    assert checked.startswith("VERIFIED: no difference in what was checked")
    assert "3 results, rebuilt" in checked
    assert "report files, rendered again" in checked
    assert all(part in unchecked for part in ("own tests", "the instruments' log", "no PDF is signed"))
    assert RunFolder(folder).checksums() == before


def test_every_changed_removed_and_added_file_is_named(folder):
    arrays, reading = one(folder, "evidence/spurious*.npz"), one(folder, "evidence/frequency*.json")
    content = bytearray(arrays.read_bytes())
    content[len(content) // 2] ^= 1
    arrays.write_bytes(content)
    reading.unlink()
    write(folder / "evidence" / "extra.txt", "x")
    found = differences(folder, "--digest", hashlib.sha256(b"").hexdigest())
    assert f"CHANGED FILE: evidence/{arrays.name}" in found
    assert f"MISSING FILE: evidence/{reading.name}" in found
    assert "ADDED FILE: evidence/extra.txt" in found
    assert "REPORT: --digest" in found


def passed(record, result, **check):
    result["verdict"], record["conclusion"] = "pass", "incomplete"
    result["checks"][0].update(verdict="pass", **check)


def dropped(record, result):
    record["results"].remove(result)
    record["expected"] = [test for test in record["expected"] if test["id"] != result["id"]]
    record["conclusion"] = "incomplete"


def hidden(record, result):
    result.update(verdict="inconclusive", checks=[])
    record["conclusion"] = "incomplete"


def first_check(**changes):
    return lambda _, result: result["checks"][0].update(changes)


def header(**changes):
    return lambda record, _: record.update(changes)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (passed, "[61MHz-unmodulated]: stored pass, judged again fail: spurious emission at 121.5"),
        (header(conclusion="conforms", finished=""), "stored conforms, but a run that did not end is incomplete"),
        (dropped, "no attempt cites it: a test or an attempt was removed"),
        (lambda _, result: result.update(remarks=[{"en": "x", "vi": "x"}]), "remarks has"),
        *(
            pytest.param(*case, marks=outside)
            for case in [
                (lambda record, result: passed(record, result, limit=0.0), "stored pass, judged again fail: spurious"),
                (hidden, "stored inconclusive, judged again fail"),
                (first_check(measured=-30.0), "checks[0].measured is -30, and should be -2"),
                (first_check(settings={}), "checks[0].settings."),
                (lambda _, result: result["checks"][0]["steps"][0].update(value=-80.0), "adds up to"),
                (lambda _, result: result["checks"].pop(), "checks has"),
                (lambda _, result: result.update(interpretations=[]), "interpretations has 0 entries"),
                (lambda _, result: result.update(reason="fine"), "reason is 'fine'"),
                (lambda _, result: result.update(attempt=2), "an attempt is missing"),
                (header(conclusion="conforms"), "stored conforms, judged again does-not-conform"),
                (header(simulated=False), "simulated: the record denies it"),
                (header(edition="QCVN 70:2030"), "edition is 'QCVN 70:2030'"),
                (header(guard=""), "stored inconclusive, judged again pass"),
                (header(operator="Somebody"), "operator is 'Somebody'"),
                (lambda record, _: record["clauses"].pop(), "clauses has"),
                (lambda record, _: record["interpretations"][0].update(kind="mended!"), "interpretations[0].kind"),
                (lambda record, _: record["details"].update(customer="Another"), "details.customer is 'Another'"),
                (lambda record, _: record["budgets"][0].update(value=0.01), "budgets[0].value is 0.01"),
                (lambda record, _: record["equipment"].update(serial="2"), "equipment.serial is '2'"),
                (lambda _, result: result["evidence"].append("../../outside.json"), "outside the run's folder"),
                (lambda _, result: result.update(verdict="excellent"), "is damaged"),
            ]
        ),
    ],
)
def test_a_record_forged_together_with_its_checksums(folder, change, expected):
    forge(folder, change)
    found = differences(folder)
    assert expected in found
    assert "FILE: " not in found
    assert "LIMIT: " not in found


@outside
def test_the_forgers_tools_alone_leave_no_difference(folder):
    each_link(folder, lambda seen: seen.update(unknown="which changes every name"))
    forge(folder)
    assert qcvn("verify", folder)[0] == 0


@pytest.mark.parametrize(
    ("pattern", "change", "expected"),
    [
        ("evidence/mean*", lambda seen: seen["link"].update(run="another"), "it belongs to another run"),
        *(
            pytest.param(*case, marks=outside)
            for case in [
                ("evidence/mean*", lambda seen: seen["link"].update(serial="7"), "measured on serial number 7"),
                ("evidence/mean*", lambda seen: seen.pop("link"), "it is tied to no run"),
                ("evidence/spur*", lambda seen: seen["link"].update(previous="evidence/x.json"), "is missing or was"),
                ("evidence/mean*", lambda seen: seen["origin"].update(time="2020-01-01T00:00:00Z"), "outside the run"),
                ("evidence/mean*", lambda seen: seen["origin"].update(simulated=False), "is a simulator's"),
                ("evidence/mean*", lambda seen: seen["steps"][0].update(value=-9.0), "its trail adds up to"),
                ("plots/*", lambda plot: plot["series"][0]["y"].__setitem__(5, 0.0), "plots[0].series[0].y[5] is 0"),
            ]
        ),
    ],
)
def test_evidence_forged_together_with_its_chain(folder, pattern, change, expected):
    rewrite(folder, one(folder, pattern + ".json"), change)
    forge(folder)
    assert expected in differences(folder)


@outside
def test_a_kept_bench_file_that_contradicts_the_evidence(folder, tmp_path):
    careless = shutil.copytree(folder, tmp_path / "careless")
    bench = careless / "inputs" / "bench.yaml"
    bench.write_bytes(bench.read_bytes().replace(b"-28 dBm", b"-48 dBm"))
    forge(careless)
    assert "inputs/bench.yaml: this bench file, or a file that it names, is not the one" in differences(careless)
    replace_input(folder, "bench.yaml", "30 dB", "20 dB")
    assert "is not the bench file's" in differences(folder)


@outside
def test_a_kept_data_sheet_that_contradicts_the_evidence(tmp_path):
    recorded = ROOT / "fixtures" / "qcvn70" / "recorded"
    options = (f"--qcvn-eut={one(recorded.parent, 'eut.yaml')}", f"--qcvn-data={one(recorded, 'data*.yaml')}")
    folder = run_suite(tmp_path, "70", *options, clause="2.2.1").folder
    assert qcvn("verify", folder)[0] == 0
    replace_input(folder, "data.yaml", " dBm", "9 dBm")
    assert "by the data sheet, value is" in differences(folder)


def false_article(folder):
    page = folder / "report.html"
    page.write_bytes(page.read_bytes().replace(b"</body>", b'<article class="qcvn">Conforms</article></body>'))


def another_renderer(folder):
    save(folder / "report.json", {**read(folder / "report.json"), "renderer": "0" * 16})


def another_pdf(folder):
    (folder / "report.pdf").write_bytes((folder / "report.pdf").read_bytes().replace(b"/Title", b"/Titel"))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (false_article, "REPORT: report.html: it does not say what the record says"),
        pytest.param(another_pdf, "REPORT: report.pdf: it does not say what the record says", marks=outside),
        pytest.param(another_renderer, "names another renderer than the build that made the run", marks=outside),
        pytest.param(lambda run: (run / "report.json").unlink(), "report.json: is missing", marks=outside),
        pytest.param(lambda run: (run / "junit.xml").unlink(), "MISSING FILE: junit.xml", marks=outside),
    ],
)
def test_a_report_forged_together_with_its_checksum(folder, change, expected):
    change(folder)
    RunFolder(folder).seal()
    assert expected in differences(folder)


def test_an_edited_version_earns_no_plain_verified_and_hides_no_fail(folder):
    as_first_release(folder)
    status, output = qcvn("verify", folder)
    assert (status, output.splitlines()[-1][:15]) == (0, "PARTLY VERIFIED"), output
    assert "Judged by pytest-qcvn 0.1.0" in output
    forge(folder, lambda record, result: passed(record, result, limit=result["checks"][0]["measured"] + 1, margin=1.0))
    found = differences(folder)
    assert "stored pass, judged again fail" in found
    assert "today's rules conclude does-not-conform" in found.splitlines()[-1]


@outside
def test_an_edited_version_alone_contradicts_the_evidence(folder):
    forge(folder, header(software="pytest-qcvn 0.1.0", build=""))
    assert "which the record does not name" in differences(folder)


@outside
def test_a_limit_corrected_by_a_later_release_is_no_edit_and_the_run_still_gets_a_report(folder, monkeypatch):
    as_first_release(folder)
    monkeypatch.setattr(limits, "POWER", replace(limits.POWER, value=25.0))
    found = differences(folder)
    assert "LIMIT: test_qcvn70_antenna.py::test_output_power[61MHz]: stored pass, judged again fail" in found
    assert "Verify with pytest-qcvn 0.1.0" in found
    assert not any(kind in found for kind in ("FILE: ", "RECORD: ", "EVIDENCE: "))
    assert qcvn("report", folder, "--no-word")[0] == 0


@outside
def test_a_result_that_the_bench_made_worse_than_its_evidence_is_accepted_and_named(tmp_path):
    run = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", simulate={"faults": ["cable-off"]})
    status, output = qcvn("verify", run.folder)
    assert (status, run.verdicts()) == (0, {"inconclusive"}), output
    assert "Only hashed (verdicts or reasons that the evidence alone does not give): test_qcvn70_antenna" in output
    assert output.splitlines()[-1].startswith("PARTLY VERIFIED")


@outside
def test_attempts_that_a_resumed_run_repeated_share_one_line(tmp_path):
    first = run_suite(tmp_path, "70", clause="2.2.1", simulate={"faults": ["cable-off"]})
    run_suite(tmp_path, "70", f"--qcvn-resume={first.folder}", out=first.folder, clause="2.2.1", simulate={"seed": 1})
    status, output = qcvn("verify", first.folder)
    assert (status, output.count("inconclusive):"), "no carrier" in output) == (0, 1, False), output
    assert "Only hashed (why earlier attempts were inconclusive): 3 in attempts.jsonl, under clause 2.2.1" in output
    assert qcvn("report", first.folder, "--number=A-1", "--no-word")[1].startswith("Wrote issue 1 of report A-1 (SIM")


def test_a_failed_test_relabelled_as_an_own_test_is_named(folder):
    def disowned(record, failed):
        failed.update(own=True, id="test_mine.py::test_mine")
        record.update(conclusion="incomplete")

    forge(folder, disowned)
    output = qcvn("verify", folder)[1]
    assert "Not run, but fails on an own test's evidence: test_qcvn70_antenna.py::test_spurious" in output
    assert output.splitlines()[-1].startswith("PARTLY VERIFIED")


def test_a_folder_without_reports_says_that_none_was_checked(folder):
    forge(folder)
    assert "any report, since the folder holds none" in qcvn("verify", folder)[1].partition("Not checked")[2]


def test_no_code_or_setting_of_the_folder_is_run(folder, monkeypatch):
    mark = folder.parent / "ran"
    for name in ("conftest.py", "test_qcvn70_antenna.py", "planted.py", "inputs/conftest.py"):
        write(folder / name, f"open({str(mark)!r}, 'w')\n")
    write(folder / "pytest.ini", "[pytest]\npythonpath = .\naddopts = -p planted\n")
    write(folder / "inputs" / "bench.yaml", "simulate: {}\ncontrol: {object: '../planted.py:Radio'}\n")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PYTEST_ADDOPTS", "-k nothing")
    assert "judged again from the evidence: 3" in differences(".")
    assert not mark.exists()


def test_a_folder_that_is_no_run(tmp_path):
    status, output = qcvn("verify", tmp_path)
    assert (status, "name a run's folder" in output) == (4, True)


@pytest.mark.parametrize(("reason", "status"), [("the link went down", 0), ("something else", 1)])
def test_a_further_reason_must_be_one_that_the_result_says_stopped_it(tmp_path, capsys, reason, status):
    """The test was inconclusive by its evidence, and then broke off too."""

    class BreakingOff:
        @pytest.hookimpl(wrapper=True)
        def pytest_pyfunc_call(self):
            yield
            raise Inconclusive(Text("the link went down", "mất kết nối"))

        @pytest.hookimpl(tryfirst=True)
        def pytest_runtest_logreport(self, report):
            if hasattr(report, "qcvn"):
                report.qcvn["reason"] = report.qcvn["reason"].replace("the link went down", reason)

    bench = {"simulate": {}, "uncertainty": {}}
    run = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", bench=bench, plugins=[BreakingOff()])
    assert [each["en"] for each in run.only["stopped_by"]] == ["the link went down"]
    assert main(["verify", str(run.folder)]) == status
    assert ("PARTLY VERIFIED" in capsys.readouterr().out) == (status == 0)
