"""The firmware example's workflows name commands that run."""

import shlex
import shutil
import subprocess
import sys

import pytest
import yaml
from support import ROOT

EXAMPLE = ROOT / "examples" / "firmware"


def jobs():
    github = yaml.safe_load((EXAMPLE / ".github" / "workflows" / "radio.yml").read_text())["jobs"]
    gitlab = yaml.safe_load((EXAMPLE / ".gitlab-ci.yml").read_text())
    for name in ("simulated", "measured"):
        step, verify = [step["run"] for step in github[name]["steps"] if step.get("run", "").startswith("qcvn")]
        assert gitlab[name]["script"] == [step, verify]
        assert verify == "qcvn verify run"
        yield name, shlex.split(step)[1:]


@pytest.mark.outside
def test_the_jobs(tmp_path):
    folder, commands = shutil.copytree(EXAMPLE, tmp_path / "firmware"), dict(jobs())

    def qcvn(*arguments):
        command = [sys.executable, "-m", "pytest_qcvn", *arguments]
        return subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)

    assert qcvn(*commands["simulated"]).returncode == 0
    assert all((folder / "run" / name).exists() for name in ("summary.md", "junit.xml"))
    assert qcvn("verify", "run").returncode == 0
    (folder / "run").rename(folder / "baseline")
    # The plan reads the real bench's file and opens none of its addresses.
    planned = qcvn(*commands["measured"], "--qcvn-plan")
    assert planned.returncode == 0, planned.stdout + planned.stderr
    refused = qcvn(*commands["measured"], "--qcvn-bench=benches/release.yaml")
    assert (refused.returncode, "refuses a simulated bench" in refused.stderr) == (4, True)
