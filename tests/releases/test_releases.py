"""The two promises, held against each release's own code and files: programs keep working, and stored files open."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tomllib

import pytest
from support import ROOT, SUITES

RELEASES = {"0.1": "5566e12"}
SURFACE = ROOT / "tests" / "releases" / "surface.py"
# One carrier of QCVN 25 reaches all of its tests.
NARROWED = {"25": ["-k", "not 26.965MHz and not 27.405MHz and not lsb"]}


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    archive = subprocess.run(["git", "archive", RELEASES[request.param]], cwd=ROOT, capture_output=True)
    assert archive.returncode == 0, "these tests need the repository's history"
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
    # Its own metadata, so that its runs name its version.
    project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    metadata = folder / "src" / f"pytest_qcvn-{project['version']}.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: pytest-qcvn\nVersion: {project['version']}\n")
    groups = project["entry-points"].items()
    lines = (line for group, named in groups for line in (f"[{group}]", *map(" = ".join, named.items())))
    (metadata / "entry_points.txt").write_text("\n".join(lines))
    return folder


def python(*arguments, cwd, code=None):
    """With today's code, or with that of the release in the folder `code`."""
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": "-p qcvn"}
    environment |= {"PYTHONPATH": str(code / "src")} if code else {}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True)


def succeeds(*arguments, statuses=(0,), **where):
    done = python(*arguments, **where)
    assert done.returncode in statuses, done.stdout[-4000:] + done.stderr
    return done.stdout


def breaks(before, after):
    """Why a call that fitted the arguments `before` may not fit those `after`."""
    if after is None:
        return ["is gone"]
    if before == []:
        return []
    now = {name: (place, kind, required) for place, (name, kind, required) in enumerate(after)}
    found = [f"needs {name}" for name, kind, must in after if must and "VAR" not in kind and not _must(name, before)]
    for place, (name, kind, _) in enumerate(before):
        if name not in now:
            found.append(f"lost {name}")
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (place, kind):
            found.append(f"moved {name}")
    return found


def _must(name, arguments):
    return any(name == other and required for other, _, required in arguments)


@pytest.mark.parametrize(
    ("after", "found"),
    [
        ([("a", "POSITIONAL_OR_KEYWORD", True), ("b", "POSITIONAL_OR_KEYWORD", False)], []),
        ([("a", "POSITIONAL_OR_KEYWORD", True), ("b", "KEYWORD_ONLY", True)], ["needs b"]),
        ([("b", "POSITIONAL_OR_KEYWORD", False), ("a", "POSITIONAL_OR_KEYWORD", False)], ["moved a"]),
        ([], ["lost a"]),
        (None, ["is gone"]),
    ],
)
def test_what_counts_as_a_break(after, found):
    assert breaks([("a", "POSITIONAL_OR_KEYWORD", True)], after) == found


@pytest.mark.outside
def test_all_that_it_offered_is_still_there(release, tmp_path):
    before, after = (json.loads(succeeds(SURFACE, release, cwd=tmp_path, code=code)) for code in (release, None))
    offered = {name: arguments for name, arguments in before.items() if arguments is not None}
    assert len(offered) > 200
    assert {name: why for name, arguments in offered.items() if (why := breaks(arguments, after.get(name)))} == {}


@pytest.mark.outside
@pytest.mark.parametrize("regulation", SUITES)
def test_a_copy_of_its_suite_still_passes(release, regulation, tmp_path):
    suite = release / "suites" / SUITES[regulation]
    options = ["-c", os.devnull, "--import-mode=importlib", "-p", "no:qcvn-reports", "-p", "no:cacheprovider"]
    succeeds("-m", "pytest", suite, *options, *NARROWED.get(regulation, ()), "--qcvn-out=run", cwd=tmp_path)
    assert "pass" in {
        result["verdict"] for result in json.loads((tmp_path / "run/results.json").read_bytes())["results"]
    }


@pytest.mark.outside
@pytest.mark.parametrize("regulation", SUITES)
def test_its_declarations_benches_and_data_sheets_open(release, regulation, tmp_path):
    samples = release / "fixtures" / SUITES[regulation]
    run = ["-m", "pytest_qcvn", "run", regulation, "-p", "no:qcvn-reports"]
    for file in samples.glob("*.yaml"):
        text = file.read_text(encoding="utf-8")
        if "\nregulation:" in "\n" + text and "\nlimits:" not in text:
            succeeds(*run, f"--qcvn-eut={file}", "--qcvn-bench=sim", "--collect-only", cwd=tmp_path)
        elif "simulate:" in text:
            succeeds(*run, f"--qcvn-bench={file}", "--collect-only", cwd=tmp_path)
    sheet = [f"--qcvn-eut={samples / 'eut.yaml'}", f"--qcvn-data={samples / 'recorded' / 'data.yaml'}"]
    succeeds(*run, *sheet, "--qcvn-out=run", statuses=(0, 7), cwd=tmp_path)
    assert "pass" in {
        result["verdict"] for result in json.loads((tmp_path / "run/results.json").read_bytes())["results"]
    }


@pytest.mark.outside
@pytest.mark.parametrize(("regulation", "clause"), [("70", "2.2"), ("55", "2.4"), ("47", "2.1"), ("68-246", "4.2")])
def test_its_runs_verify_render_resume_and_serve_as_baselines(release, regulation, clause, tmp_path):
    qcvn = ["-m", "pytest_qcvn"]
    succeeds(*qcvn, "run", regulation, f"--qcvn-clause={clause}", "--qcvn-out=run", cwd=tmp_path, code=release)
    succeeds(*qcvn, "verify", "run", cwd=tmp_path)
    succeeds(*qcvn, "report", "run", "--lang=en", cwd=tmp_path)
    again = ["run", regulation, "-p", "no:qcvn-reports"]
    assert "Before" in succeeds(*qcvn, *again, f"--qcvn-clause={clause}", "--qcvn-baseline=run", cwd=tmp_path)
    succeeds(*qcvn, *again, "--qcvn-resume=run", statuses=(0, 7), cwd=tmp_path)
