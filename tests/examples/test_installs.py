"""Installed outside the checkout, from a wheel and from a local git URL."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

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
    assert "an ammeter in the supply lead" in (tmp_path / "healthy" / "report.html").read_text(encoding="utf-8")
    assert call(from_wheel / "qcvn", "limit", "example", "2", cwd=tmp_path).startswith("0.002 A")
    (tmp_path / "leaky.yaml").write_text("simulate: {standby_current: 2.1 mA}")
    call(from_wheel / "qcvn", "run", "example", "--qcvn-bench=leaky.yaml", "--qcvn-out=leaky", cwd=tmp_path, status=1)
    assert {r["clause"]: r["verdict"] for r in record(tmp_path / "leaky")["results"]} == {"1": "pass", "2": "fail"}


def newest_python():
    """Of those on the path and those that pyenv keeps."""
    kept = Path(os.environ.get("PYENV_ROOT", "~/.pyenv")).expanduser().glob("versions/3.*/bin/python3")
    on_path = filter(None, (shutil.which(f"python3.{minor}") for minor in range(12, 20)))
    ask = "import sys; print(sys.version_info.minor)"
    said = {
        python: subprocess.run([python, "-c", ask], capture_output=True) for python in (sys.executable, *on_path, *kept)
    }
    return max((python for python in said if not said[python].returncode), key=lambda python: int(said[python].stdout))


def floors():
    requirements = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    return [requirement.partition(",")[0].replace(">=", "==") for requirement in requirements]


@pytest.mark.parametrize("versions", ["lowest", "newest"])
def test_the_main_job_at_both_ends_of_the_allowed_versions(tmp_path, versions):
    call(newest_python() if versions == "newest" else sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    scripts = tmp_path / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
    call(
        scripts / "python",
        "-m",
        "pip",
        "install",
        "-q",
        ROOT,
        *(floors() if versions == "lowest" else ()),
        cwd=tmp_path,
    )
    call(scripts / "qcvn", "run", "70", "--qcvn-out=run", "--alluredir=allure", "--html=own.html", cwd=tmp_path)
    assert (record(tmp_path / "run")["conclusion"], record(tmp_path / "run")["notices"]) == ("conforms", [])
    assert (tmp_path / "run" / "report.pdf").read_bytes().startswith(b"%PDF")
    call(scripts / "qcvn", "verify", "run", cwd=tmp_path)
    assert " 3 passed" in call(scripts / "qcvn", "run", "70", "-m", 'qcvn(clause="2.2.1")', cwd=tmp_path)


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
