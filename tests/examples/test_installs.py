"""Installed outside the checkout, from a wheel and from a local git URL."""

import json
import shutil
import subprocess
import sys
import venv

import pytest
from support import ROOT, SUITES

pytestmark = pytest.mark.outside
PACKAGED = ("src", "suites", "fixtures", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def call(*command, cwd, status=0):
    done = subprocess.run(list(map(str, command)), cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def install(folder, requirement):
    """The scripts folder of a new environment that holds only this and what it requires."""
    venv.create(folder / "venv", with_pip=True)
    scripts = folder / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
    call(scripts / "python", "-m", "pip", "install", "-q", requirement, cwd=folder)
    return scripts


def record(folder):
    return json.loads((folder / "results.json").read_bytes())


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)  # by way of the sdist
    return install(folder, next(folder.glob("*.whl")))


@pytest.mark.parametrize("regulation", SUITES)
def test_what_init_writes_runs_as_it_is(from_wheel, tmp_path, regulation):
    call(from_wheel / "qcvn", "init", regulation, "radio", cwd=tmp_path)
    options = ["--qcvn-eut=radio/eut.yaml", "--qcvn-bench=radio/bench.yaml", "--qcvn-out=run"]
    call(from_wheel / "qcvn", "run", regulation, *options, cwd=tmp_path)
    assert record(tmp_path / "run")["conclusion"] == "conforms"
    assert all((tmp_path / "run" / name).stat().st_size for name in ("report.html", "report.pdf", "summary.md"))
    call(from_wheel / "qcvn", "verify", "run", cwd=tmp_path)


def test_a_separate_package_adds_a_regulation_and_a_driver(from_wheel, tmp_path):
    call(from_wheel / "python", "-m", "pip", "install", "-q", ROOT / "examples" / "new_regulation", cwd=tmp_path)
    call(from_wheel / "qcvn", "run", "example", "--qcvn-out=healthy", cwd=tmp_path)
    assert record(tmp_path / "healthy")["conclusion"] == "conforms"
    assert call(from_wheel / "qcvn", "limit", "example", "2", cwd=tmp_path).startswith("0.002 A")
    (tmp_path / "leaky.yaml").write_text("simulate: {standby_current: 2.1 mA}")
    call(from_wheel / "qcvn", "run", "example", "--qcvn-bench=leaky.yaml", "--qcvn-out=leaky", cwd=tmp_path, status=1)
    assert {r["clause"]: r["verdict"] for r in record(tmp_path / "leaky")["results"]} == {"1": "pass", "2": "fail"}


def test_from_a_git_url(tmp_path):
    repository = tmp_path / "repository"
    repository.mkdir()
    for name in PACKAGED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, repository / name)
    author = ["-c", "user.name=Example", "-c", "user.email=ci@example.com"]
    for arguments in (["init", "-q"], ["add", "-A"], [*author, "commit", "-qm", "Example"]):
        call("git", *arguments, cwd=repository)
    scripts = install(tmp_path, f"git+{repository.as_uri()}")
    shutil.rmtree(repository, ignore_errors=True)
    call(scripts / "pytest", "--pyargs", "pytest_qcvn.suites.qcvn70", "--qcvn-out=run", cwd=tmp_path)
    assert record(tmp_path / "run")["conclusion"] == "conforms"
