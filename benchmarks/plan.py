"""What --qcvn-plan says of each sample, beside the run itself. `plan.py 55` takes one."""

import contextlib
import io
import json
import re
import sys
import tempfile
import time
from pathlib import Path

import pytest
from measuring import row

from pytest_qcvn.regulations import registry


def run(suite: str, *options: str) -> tuple[str, float]:
    """What it printed, and its CPU time."""
    output, start = io.StringIO(), time.process_time()
    with contextlib.redirect_stdout(output):
        status = pytest.main(["--pyargs", suite, "-q", "-p", "no:cacheprovider", "-p", "no:qcvn-reports", *options])
    if status:
        raise SystemExit(output.getvalue())
    return output.getvalue(), time.process_time() - start


def main() -> None:
    for name in sys.argv[1:] or registry.names():
        regulation = registry.find(name)
        printed, planning = run(regulation.suite, "--qcvn-plan")
        hours, minutes = re.search(r"Bench time: about (?:(\d+) h )?(\d+) min", printed).groups()
        with tempfile.TemporaryDirectory() as out:
            _, running = run(regulation.suite, f"--qcvn-out={out}")
            took = sum(json.loads(Path(out, "results.json").read_text(encoding="utf-8"))["bench_time"].values()) / 60
        row(
            f"{regulation.edition.en}, planned", 60 * int(hours or 0) + int(minutes), took, "run", "0.75 to 1.25", "min"
        )
        row("  CPU to plan", planning, running, "to run", "none")


if __name__ == "__main__":
    main()
