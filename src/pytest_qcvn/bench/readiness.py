"""What a bench file lacks for a planned run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pytest_qcvn.files.bench_file import BenchFile


def lacks(bench: BenchFile, roles: Iterable[str], setups: Iterable[str], measurands: Iterable[str]) -> Iterator[str]:
    wanted = {
        "instruments": [role for role in roles if role not in bench.instruments],
        "paths": [setup for setup in setups if setup not in bench.paths],
        "uncertainty": [key for key in measurands if key not in bench.uncertainty and bench.purpose == "compliance"],
    }
    for section, keys in wanted.items():
        if keys:
            yield f"Missing under `{section}`: {', '.join(keys)}"
