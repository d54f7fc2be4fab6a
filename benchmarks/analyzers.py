"""Each sample declaration's bench time on each analyser model, healthy and with a failing spur, beside an FSW's.

The whole matrix takes hours of CPU, so with no option it takes one sample on three models. Patterns choose others:

    python benchmarks/analyzers.py --samples 'qcvn55/*' qcvn70/eut --models fsv n9020a --plan
    python benchmarks/analyzers.py --samples '*' --models '*' --worlds healthy spur --every 20
"""

import argparse
import json
import re
import tempfile
from collections.abc import Iterable
from fnmatch import fnmatch
from itertools import product
from pathlib import Path

import yaml
from measuring import ROOT, process

from pytest_qcvn.regulations import registry
from pytest_qcvn.sim.instruments.analyzer_models import MODELS

REFERENCE = "fsw"
MOST_OVER_REFERENCE = {"fsv": 2.0, "n9020a": 2.0}
PLAN_ERROR, PLAN_SECONDS = 0.25, 5.0
WORLDS = {
    "healthy": {},
    "spur": {"spurs": [{"port": port, "frequency": "333 MHz", "level": "-5 dBm"} for port in ("antenna", "radiated")]},
}
UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600}


def declarations() -> dict[str, tuple[Path, str]]:
    """Each sample's file and regulation, by a name such as qcvn55/phone."""
    found = {}
    for file in sorted((ROOT / "fixtures").glob("*/*.yaml")):
        content = yaml.safe_load(file.read_text(encoding="utf-8"))
        if isinstance(content, dict) and {"regulation", "manufacturer"} <= content.keys():
            found[f"{file.parent.name}/{file.stem}"] = file, content["regulation"]
    return found


def matching(names: Iterable[str], patterns: list[str]) -> list[str]:
    if found := [name for name in names if any(fnmatch(name, pattern) for pattern in patterns)]:
        return found
    raise SystemExit(f"{' '.join(patterns)} matches none of: {' '.join(names)}")


class Matrix:
    def __init__(self, selection: list[str]) -> None:
        self.samples, self.selection = declarations(), selection
        self.runs: dict[tuple[str, str, str], tuple[float, str]] = {}

    def _arguments(self, folder: Path, sample: str, model: str, world: str) -> list[str]:
        file, regulation = self.samples[sample]
        bench = folder / "bench.yaml"
        bench.write_text(yaml.safe_dump({"simulate": {"analyzer": model, **WORLDS[world]}}), encoding="utf-8")
        suite = ["--pyargs", registry.find(regulation).suite, *self.selection]
        return ["-m", "pytest", "-q", "-p", "no:cacheprovider", *suite, f"--qcvn-eut={file}", f"--qcvn-bench={bench}"]

    def run(self, *cell: str) -> tuple[float, str]:
        """Its bench time in seconds, and its conclusion."""
        if cell not in self.runs:
            with tempfile.TemporaryDirectory() as scratch:
                out = Path(scratch, "out")
                given = [*self._arguments(Path(scratch), *cell), "-p", "no:qcvn-reports", f"--qcvn-out={out}"]
                process(given, statuses=(0, 1, 7))  # passed, failed, inconclusive
                record = json.loads((out / "results.json").read_text(encoding="utf-8"))
            self.runs[cell] = sum(record["bench_time"].values()), record["conclusion"]
        return self.runs[cell]

    def plan(self, *cell: str) -> tuple[float, float]:
        """The bench time that it prints, and the CPU that it takes, in seconds."""
        with tempfile.TemporaryDirectory() as scratch:
            cost = process([*self._arguments(Path(scratch), *cell), "--qcvn-plan"])
        total = re.search(r"Bench time: about ([^(\n]*)", cost.output)[1]
        return sum(int(number) * UNIT_SECONDS[unit] for number, unit in re.findall(r"(\d+) (\w+)", total)), cost.cpu


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--samples", nargs="+", default=["qcvn70/eut"], metavar="PATTERN")
    parser.add_argument("--models", nargs="+", default=[REFERENCE, *MOST_OVER_REFERENCE], metavar="PATTERN")
    parser.add_argument("--worlds", nargs="+", default=["healthy"], choices=WORLDS)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth cell of the matrix")
    parser.add_argument("--plan", action="store_true", help="compare --qcvn-plan with each healthy run")
    parser.add_argument("-k", default="", help="only these tests, as for pytest")
    chosen = parser.parse_args()
    matrix, misses = Matrix(["-k", chosen.k]), 0
    cells = product(matching(matrix.samples, chosen.samples), matching(MODELS, chosen.models), chosen.worlds)
    for sample, model, world in list(cells)[:: max(chosen.every, 1)]:
        seconds, conclusion = matrix.run(sample, model, world)
        ratio = seconds / matrix.run(sample, REFERENCE, world)[0]
        line = f"{sample:<24}{model:<13}{world:<8}{conclusion:<17}{seconds / 60:8.0f} min {ratio:6.2f} of an FSW's"
        missed = ratio > MOST_OVER_REFERENCE.get(model, ratio)
        if chosen.plan and world == "healthy":
            planned, cpu = matrix.plan(sample, model, world)
            line += f"; planned {planned / seconds - 1:+.0%} in {cpu:.1f} s of CPU"
            missed |= abs(planned / seconds - 1) > PLAN_ERROR or cpu > PLAN_SECONDS
        print(line + ("  MISSED" if missed else ""), flush=True)
        misses += missed
    return 1 if misses else 0


if __name__ == "__main__":
    raise SystemExit(main())
