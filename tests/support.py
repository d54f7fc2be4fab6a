"""Running a suite as a user would, and reading what it left."""

import contextlib
import csv
import io
import itertools
import json
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
SUITES = {"70": "qcvn70", "55": "qcvn55", "25": "qcvn25", "47": "qcvn47", "68-246": "tcn68_246"}
_serial = itertools.count()


@dataclass
class Outcome:
    status: int
    output: str
    folder: Path

    @cached_property
    def record(self):
        assert (self.folder / "results.json").exists(), self.output
        return json.loads((self.folder / "results.json").read_text(encoding="utf-8"))

    def results(self, clause=None):
        return [result for result in self.record["results"] if clause in (None, result["clause"])]

    def verdicts(self, clause=None):
        return {result["verdict"] for result in self.results(clause)}

    @property
    def only(self):
        (result,) = self.results()
        return result


def sample(regulation, name="eut.yaml", **changes):
    """A sample declaration as a dict, with some keys changed."""
    text = (ROOT / "fixtures" / SUITES[regulation] / name).read_text(encoding="utf-8")
    return {**yaml.load(text, yaml.BaseLoader), **changes}


def write(path, content):
    """A dict as YAML, or text as it is. A Path is already a file."""
    if isinstance(content, Path):
        return content
    text = content if isinstance(content, str) else yaml.safe_dump(content, allow_unicode=True, sort_keys=False)
    path.write_text(text, encoding="utf-8")
    return path


def run_pytest(folder, *arguments, eut=None, bench=None, simulate=None, out=True, reports=False, plugins=()):
    """pytest in this process, with no plugin but ours, and without rendering reports unless asked."""
    number = next(_serial)
    run = folder / f"run-{number}" if out is True else out
    options = [f"--qcvn-out={run}"] if run else []
    if simulate is not None:
        bench = {**(bench or {}), "simulate": simulate}
    for name, content in (("eut", eut), ("bench", bench)):
        if content is not None:
            options.append(f"--qcvn-{name}={write(folder / f'{name}-{number}.yaml', content)}")
    ini = write(folder / f"pytest-{number}.ini", "[pytest]\n")
    options += ["-c", str(ini), "--disable-plugin-autoload", "-p", "qcvn", "-p", "no:cacheprovider"]
    options += ["-p", "no:unraisableexception"]  # it collects garbage twice a run; the outer pytest still has it
    options += ["--import-mode=importlib", "--capture=sys", *([] if reports else ["-p", "no:qcvn-reports"])]
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output), contextlib.chdir(folder):
        status = pytest.main([*options, *map(str, arguments)], plugins=list(plugins))
    return Outcome(int(status), output.getvalue(), run or folder)


def run_suite(folder, regulation, *arguments, clause=None, k=None, **inputs):
    selection = [*([f"--qcvn-clause={clause}"] if clause else []), *(["-k", k] if k else [])]
    return run_pytest(folder, ROOT / "suites" / SUITES[regulation], *selection, *arguments, **inputs)


def limit_rows():
    with (ROOT / "tests" / "data" / "limits.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def site_with_a_horn(metres):
    """A bench for weak microwave lines: an antenna of 6 dBi to 1 GHz, a horn of 20 dBi above, and a preamplifier."""
    gains = {20: -22, 100: 3, 200: 6, 400: 6, 1000: 6, 1100: 20, 2000: 20, 4000: 20, 6000: 20}  # by MHz
    factors = [[f"{mhz} MHz", f"{20 * math.log10(mhz) - 29.78 - gain:.2f} dB/m"] for mhz, gain in gains.items()]
    antenna = {"kind": "antenna", "table": factors, "calibration_due": "9999-12-31"}
    elements = [antenna, {"kind": "amplifier", "gain": "30 dB"}]
    return {"paths": {"radiated": {"distance": f"{metres:g} m", "elements": elements}}}
