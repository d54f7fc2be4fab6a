"""SINAD readings in each level search of QCVN 25's receiver tests, against stepping by 0.5 dB from the limit."""

import json
import math
import tempfile
from pathlib import Path

from measuring import ROOT, process, row

STEP = 0.5  # dB
CLAUSES = ("2.2.2.1", "2.2.2.2", "2.2.2.4")
# A healthy receiver, a poor one, and one whose searches end at the top of their range.
RECEIVERS = ("{}", "{noise_figure: 16 dB, intercept: -25 dBm}", "{audio_distortion: 20 %, intercept: 60 dBm}")


def searches(receiver: str) -> list[dict]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "bench.yaml").write_text(f"simulate: {receiver}\n", encoding="utf-8")
        options = [f"--qcvn-bench={folder / 'bench.yaml'}", f"--qcvn-out={folder / 'run'}", "-p", "no:qcvn-reports"]
        options += [f"--qcvn-clause={clause}" for clause in CLAUSES]
        process(["-c", "import sys, pytest; pytest.main(sys.argv[1:])", ROOT / "suites" / "qcvn25", *options])
        results = json.loads((folder / "run" / "results.json").read_text(encoding="utf-8"))["results"]
    return [check for result in results for check in result["checks"] if "readings" in check["settings"]]


def main() -> None:
    checks = [check for receiver in RECEIVERS for check in searches(receiver)]
    ours = [int(check["settings"]["readings"]) for check in checks]
    stepped = [math.ceil(abs(check["margin"]) / STEP) + 1 for check in checks]
    work = f"most readings in any of {len(checks)} level searches"
    row(work, max(ours), max(stepped), "stepping from the limit", "at most 10 readings", "readings")
    row("mean", sum(ours) / len(ours), sum(stepped) / len(stepped), "stepping from the limit", "none", "readings")


if __name__ == "__main__":
    main()
