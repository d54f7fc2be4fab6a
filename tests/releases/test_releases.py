"""The two promises, held against each release's own code and files: programs keep working, and stored files open."""

import functools
import io
import json
import os
import subprocess
import sys
import tarfile
import tomllib

import pytest
from manual_pages import blocks, commands, follow, pages
from support import ROOT, SUITES

RELEASES = {"0.1": "5566e12", "0.2": "08ef08f"}  # the stored files of each must open
DOCUMENTED = ["0.2"]  # and the programs in the manual of each of these must run
SURFACE = ROOT / "tests" / "releases" / "surface.py"
QCVN = ["-m", "pytest_qcvn"]


@pytest.fixture(scope="module")
def checked_out(tmp_path_factory):
    @functools.cache
    def check_out(name):
        archive = subprocess.run(["git", "archive", RELEASES[name]], cwd=ROOT, capture_output=True)
        assert archive.returncode == 0, "these tests need the repository's history"
        folder = tmp_path_factory.mktemp("release")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
            tar.extractall(folder, filter="data")
        write_metadata(folder, folder / "src")  # so that its runs name its own version
        return folder

    return check_out


@pytest.fixture(params=RELEASES)
def release(request, checked_out):
    return checked_out(request.param)


@pytest.fixture(params=DOCUMENTED)
def documented(request, checked_out):
    return checked_out(request.param)


def write_metadata(project_folder, beside):
    """What an install would write for this project: its version and its entry points."""
    project = tomllib.loads((project_folder / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    name, version = project["name"], project["version"]
    metadata = beside / f"{name.replace('-', '_')}-{version}.dist-info"
    metadata.mkdir(exist_ok=True)
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
    lines = []
    for group, named in project["entry-points"].items():
        lines += [f"[{group}]", *(f"{key} = {target}" for key, target in named.items())]
    (metadata / "entry_points.txt").write_text("\n".join(lines))


def python(*arguments, cwd, code=None):
    """With today's code, and ahead of it any packages in the folder `code`."""
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": "-p qcvn"}
    environment |= {"PYTHONPATH": str(code)} if code else {}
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
def test_all_that_its_manual_names_is_still_there(documented, tmp_path):
    before = json.loads(succeeds(SURFACE, documented, cwd=tmp_path, code=documented / "src"))
    after = json.loads(succeeds(SURFACE, documented, cwd=tmp_path))
    offered = {name: arguments for name, arguments in before.items() if arguments is not None}
    assert len(offered) > 150
    assert {name: why for name, arguments in offered.items() if (why := breaks(arguments, after.get(name)))} == {}


@pytest.mark.outside
def test_the_code_blocks_of_its_manual_run(documented, tmp_path):
    programs = [block for page in pages(documented) for block in blocks(page, "python")]
    assert len(programs) >= 4
    for program in programs:
        succeeds("-c", program, cwd=tmp_path)


@pytest.mark.outside
@pytest.mark.parametrize("where", ["README*.md", "docs/[a-l]*.md", "docs/[m-z]*.md", "examples/*/README.md"])
def test_the_commands_of_its_manual_and_examples_run(documented, where, tmp_path_factory):
    """On its own samples and examples, and on today's suites, which an upgrade brings."""
    checkout = [ROOT / "suites", documented / "fixtures", documented / "examples"]
    with_commands = [page for page in sorted(documented.glob(where)) if commands(page)]
    assert with_commands
    for page in with_commands:
        follow(page, tmp_path_factory.mktemp("page"), checkout)


@pytest.mark.outside
def test_its_example_of_a_new_regulation_still_judges(documented, tmp_path):
    package = documented / "examples" / "new_regulation"
    write_metadata(package, package)
    succeeds(*QCVN, "run", "example", "--qcvn-out=healthy", cwd=tmp_path, code=package)
    succeeds(*QCVN, "verify", "healthy", cwd=tmp_path, code=package)
    (tmp_path / "leaky.yaml").write_text("simulate: {standby_current: 2.1 mA}")
    succeeds(*QCVN, "run", "example", "--qcvn-bench=leaky.yaml", statuses=(1,), cwd=tmp_path, code=package)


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
def test_its_real_benches_and_its_workbooks_open(release, tmp_path):
    eut = f"--qcvn-eut={release / 'fixtures' / 'qcvn70' / 'eut.yaml'}"
    for bench in (release / "fixtures" / "benches").glob("*.yaml"):
        succeeds(*QCVN, "run", "70", eut, f"--qcvn-bench={bench}", "--qcvn-plan", cwd=tmp_path)
    succeeds(*QCVN, "init", "70", "job", "--data=xlsx", cwd=tmp_path, code=release / "src")
    blank = ["--qcvn-data=job/data.xlsx", "--qcvn-clause=2.2.1", "-p", "no:qcvn-reports"]
    succeeds(*QCVN, "run", "70", eut, *blank, statuses=(7,), cwd=tmp_path)


def verifies_and_takes_a_revision(folder):
    succeeds(*QCVN, "verify", "run", cwd=folder)
    succeeds(*QCVN, "report", "run", "--lang=en", cwd=folder)
    succeeds(*QCVN, "verify", "run", cwd=folder)


@pytest.mark.outside
@pytest.mark.parametrize(
    ("regulation", "clause"), [("70", "2.2"), ("55", "2.4"), ("25", "2.2.1.1"), ("47", "2.1"), ("68-246", "4.2")]
)
def test_its_runs_verify_render_resume_and_serve_as_baselines(release, regulation, clause, tmp_path):
    succeeds(*QCVN, "run", regulation, f"--qcvn-clause={clause}", "--qcvn-out=run", cwd=tmp_path, code=release / "src")
    verifies_and_takes_a_revision(tmp_path)
    again = [*QCVN, "run", regulation, "-p", "no:qcvn-reports"]
    assert "Before" in succeeds(*again, f"--qcvn-clause={clause}", "--qcvn-baseline=run", cwd=tmp_path)
    succeeds(*QCVN, "run", regulation, "--qcvn-resume=run", statuses=(0, 7), cwd=tmp_path)
    succeeds(*QCVN, "verify", "run", cwd=tmp_path)


@pytest.mark.outside
@pytest.mark.parametrize("regulation", ["70", "55"])
def test_its_runs_from_data_sheets_verify_and_render(release, regulation, tmp_path):
    samples = release / "fixtures" / SUITES[regulation]
    sheet = [f"--qcvn-eut={samples / 'eut.yaml'}", f"--qcvn-data={samples / 'recorded' / 'data.yaml'}"]
    succeeds(*QCVN, "run", regulation, *sheet, "--qcvn-out=run", cwd=tmp_path, code=release / "src")
    verifies_and_takes_a_revision(tmp_path)
