"""The page can key a transmitter, so it lets nobody else in, and touches nothing outside its folder."""

import re
import shutil

import pytest
from web_support import EUT, served, version

TRACE = b"Frequency (MHz),Level (dBm)\n30,-50\n40,-51\n"


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return tmp_path_factory.mktemp("outside") / "jobs"


@pytest.fixture(scope="module")
def server(root):
    with served(root) as server:
        yield server


@pytest.fixture
def job(root, server, tmp_path):
    (root / tmp_path.name).mkdir()
    shutil.copy(EUT, root / tmp_path.name)
    return root / tmp_path.name


def test_it_is_on_this_computer_alone_and_needs_its_token(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", server.address)
    assert server.ask("")[0] == server.ask("static/page.js")[0] == 200
    assert {server.ask(path, token=False)[0] for path in ("", "static/page.js", "x" * 32 + "/", "é/")} == {403}


@pytest.mark.parametrize("header", [("Host", "lab.example"), ("Origin", "http://lab.example"), ("Origin", "null")])
def test_a_foreign_host_or_origin_is_refused(server, root, header):
    assert server.ask("", {"name": "foreign", "regulation": "70"}, headers=[header])[0] == 403
    assert not (root / "foreign").exists()


@pytest.mark.parametrize("name", ["../up", "a/b", "..", "benches", "con", ""])
def test_a_jobs_name_cannot_lead_elsewhere(server, root, name):
    assert server.ask("", {"name": name, "regulation": "70"})[0] == 400
    assert [path.name for path in root.parent.iterdir()] == ["jobs"]


def test_an_upload_stays_in_its_job_and_replaces_nothing(server, job):
    files = [("../../up.csv", TRACE), ("up.csv", TRACE + b"50,-52\n"), ("up.csv", TRACE)]
    assert server.ask(f"jobs/{job.name}/exports/upload", files=files)[0] == 303
    assert sorted(path.name for path in (job / "exports").iterdir()) == ["up (2).csv", "up.csv"]


@pytest.mark.parametrize(
    ("files", "status", "said"),
    [
        ([("a.csv", TRACE), ("bench.YAML ", b"control: {}")], 400, "accepts no bench file"),
        ([("conftest.py", b"")], 400, "accepts no bench file"),
        ([(f"{n}.csv", TRACE) for n in range(201)], 413, "at most 200 files"),
        ([("large.csv", bytes(50_000_001))], 413, "larger than 50 MB"),
    ],
    ids=["bench", "code", "many", "large"],
)
def test_an_upload_that_is_refused_stores_nothing(server, job, files, status, said):
    answer = server.ask(f"jobs/{job.name}/exports/upload", files=files)
    assert (answer[0], said in answer[1], (job / "exports").exists()) == (status, True, False)


def test_a_request_that_is_too_large_is_not_read(server, job):
    assert server.ask(f"jobs/{job.name}/exports/upload", {}, headers=[("Content-Length", "200000001")])[0] == 413


def test_only_a_listed_bench_is_run(server, job):
    (job / "exports").mkdir()
    (job / "exports" / "bench.yaml").write_text("simulate: {}")
    assert server.ask(f"jobs/{job.name}/run", {"bench": f"{job.name}/exports/bench.yaml"})[0] == 400
    assert not (job / "runs").exists()


def test_a_form_cannot_write_a_bench_files_keys(server, job):
    form = {"version": version(server.ask(f"jobs/{job.name}/declare")[1]), "f:control|key": "a command"}
    assert server.ask(f"jobs/{job.name}/declare", form)[0] == 400
    assert (job / "eut.yaml").read_bytes() == EUT.read_bytes()


def test_a_file_outside_the_folder_is_not_read(server, job, tmp_path):
    (tmp_path / "private.csv").write_text("private words\n")
    element = "f:paths|conducted|elements|#0|"
    form = {"version": "", element + "kind": "cable", element + "file": str(tmp_path / "private.csv")}
    status, page = server.ask(f"jobs/{job.name}/setup", form)
    assert (status, "outside the folder of jobs" in page, (job / "data.yaml").exists()) == (400, True, False)
    (job / "data.yaml").write_text(f"observations: {{mask/61MHz-noise: {{files: ['{tmp_path / 'private.csv'}']}}}}")
    for path, form in (("checklist/items", None), ("run", {"sheet": "yes"})):
        assert "outside the folder of jobs" in server.ask(f"jobs/{job.name}/{path}", form)[1]


def test_a_file_that_changed_since_it_was_shown_is_not_overwritten(server, job):
    form = {"version": version(server.ask(f"jobs/{job.name}/declare")[1]), "f:model": "From the page"}
    by_hand = EUT.read_text(encoding="utf-8").replace("FM-30", "By hand")
    (job / "eut.yaml").write_text(by_hand, encoding="utf-8")
    status, page = server.ask(f"jobs/{job.name}/declare", form)
    assert (status, 'value="From the page"' in page) == (409, True)
    assert (job / "eut.yaml").read_text(encoding="utf-8") == by_hand


def test_markup_stays_text(server, job):
    form = {"version": version(server.ask(f"jobs/{job.name}/declare")[1]), "f:model": '"><script>alert(1)</script>'}
    assert server.ask(f"jobs/{job.name}/declare", form)[0] == 303
    (job / "exports").mkdir()
    (job / "exports" / "a&b' onload='x.csv").write_bytes(b"RBW,1,kHz\nDetector,<script>\n" + TRACE)
    for path in ("", f"jobs/{job.name}/declare", f"jobs/{job.name}/exports"):
        status, page = server.ask(path)
        assert (status, "<script>" in page, "&lt;script&gt;" in page, "' onload" in page) == (200, False, True, False)


def test_without_the_extra_it_says_what_to_install(tmp_path, monkeypatch, capsys):
    from pytest_qcvn.cli import main

    monkeypatch.setattr("pytest_qcvn.report.extras.find_spec", lambda name: None)
    assert (main(["serve", str(tmp_path)]), ".[lab]" in capsys.readouterr().err) == (4, True)


def test_the_page_opens_in_the_language_of_the_command(tmp_path):
    with served(tmp_path, "--lang=vi") as server:
        assert '<html lang="vi"' in server.ask("")[1]
        assert '<html lang="en"' in server.ask("?lang=en")[1]
