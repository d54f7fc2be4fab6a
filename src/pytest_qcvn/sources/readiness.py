"""What a bench file lacks for a planned run."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.sources.plan import Plan


def lacks(bench: BenchFile, plan: Plan, *, own_simulator: bool) -> Iterator[Text]:
    strict = bench.purpose == "compliance"
    wanted = {
        "instruments": [role for role in plan.roles if role not in bench.instruments and not own_simulator],
        "paths": [setup for setup in plan.setups if setup not in bench.paths],
        "uncertainty": [key for key in plan.measurands if key not in bench.uncertainty and strict],
    }
    for section, keys in wanted.items():
        if keys:
            yield say(
                "Missing under `{s}`: {keys}", "Còn thiếu trong mục `{s}`: {keys}", s=section, keys=", ".join(keys)
            )
    real = not own_simulator and simulated_lab.KEY not in bench.instruments
    if plan.uses_noise and bench.noise.source == "built-in" and real and strict:
        yield Text(
            "Missing under `noise`: a source, since the built-in noise only approximates the regulation's",
            "Còn thiếu trong mục `noise`: nguồn tạp âm, vì tạp âm có sẵn chỉ gần đúng với quy chuẩn",
        )
