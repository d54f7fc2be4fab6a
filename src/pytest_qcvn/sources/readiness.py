"""What a bench file lacks for a planned run."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.sources.plan import Plan


def lacks(bench: BenchFile, plan: Plan, *, own_simulator: bool) -> Iterator[str]:
    strict = bench.purpose == "compliance"
    wanted = {
        "instruments": [role for role in plan.roles if role not in bench.instruments and not own_simulator],
        "paths": [setup for setup in plan.setups if setup not in bench.paths],
        "uncertainty": [key for key in plan.measurands if key not in bench.uncertainty and strict],
    }
    for section, keys in wanted.items():
        if keys:
            yield f"Missing under `{section}`: {', '.join(keys)}"
    real = not own_simulator and simulated_lab.KEY not in bench.instruments
    if plan.uses_noise and bench.noise.source == "built-in" and real and strict:
        yield "Missing under `noise`: a source, since the built-in noise only approximates the regulation's"
