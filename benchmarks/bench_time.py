"""A sample's bench time on the simulator's clock, in the plugin's order and in pytest's own.

With no argument it takes each regulation's sample. `bench_time.py 55` takes one; a further argument is a declaration.
"""

import contextlib
import io
import json
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import pytest
from measuring import process, row

from pytest_qcvn.bench.climate import Climate
from pytest_qcvn.regulations import registry
from pytest_qcvn.sim.world import STAND_INS, World
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.source import observation_name

KINDS = ("soaks", "sweeps", "dwells", "positioners", "operator")


@dataclass
class Tally:
    seconds: dict[str, float] = field(default_factory=dict)
    soaks: int = 0
    setups: int = 0
    stand_ins: int = 0
    observations: Counter = field(default_factory=Counter)

    def counts(self) -> dict[str, int]:
        return {
            "soaks": self.soaks,
            "set-ups": self.setups,
            "generator in the equipment's place": self.stand_ins,
            "observations": len(self.observations),
            "observations taken again": self.observations.total() - len(self.observations),
        }


def arguments(regulation: str, declaration: str | None) -> list[str]:
    inputs = [f"--qcvn-eut={Path(declaration).absolute()}", "--qcvn-bench=sim"] if declaration else []
    return ["--pyargs", registry.find(regulation).suite, "-q", "-p", "no:cacheprovider", *inputs]


def tally(given: list[str], *, ordered: bool) -> Tally:
    found, reach, connect, observe = Tally(), Climate.reach, World.connect, BenchSource.observe

    def counted_reach(climate, environment, *rest):
        found.soaks += environment.temperature not in (None, climate.environment.temperature)
        return reach(climate, environment, *rest)

    def counted_connect(world, setup):
        found.stand_ins += setup in STAND_INS
        found.setups += setup not in STAND_INS and not world.stand_in
        return connect(world, setup)

    def counted_observe(source, method, environment):
        found.observations[observation_name(method, environment)] += 1
        return observe(source, method, environment)

    with contextlib.ExitStack() as stack:
        out, output = Path(stack.enter_context(tempfile.TemporaryDirectory())), io.StringIO()
        stack.enter_context(mock.patch.object(Climate, "reach", counted_reach))
        stack.enter_context(mock.patch.object(World, "connect", counted_connect))
        stack.enter_context(mock.patch.object(BenchSource, "observe", counted_observe))
        if not ordered:
            as_collected = mock.Mock(side_effect=lambda tests: [test for test, _ in tests])
            stack.enter_context(mock.patch("pytest_qcvn.plugin.session.in_bench_order", as_collected))
        with contextlib.redirect_stdout(output):
            status = pytest.main([*given, "-p", "no:qcvn-reports", f"--qcvn-out={out}"])
        if status:
            raise SystemExit(output.getvalue())
        found.seconds = json.loads((out / "results.json").read_text(encoding="utf-8"))["bench_time"]
    return found


def compare(regulation: str, declaration: str | None = None) -> None:
    given = arguments(regulation, declaration)
    ours, theirs = tally(given, ordered=True), tally(given, ordered=False)
    print(f"{registry.find(regulation).edition.en:<38}{'bench order':>14}{'pytest order':>14}")
    for kind in dict.fromkeys([*KINDS, *ours.seconds, *theirs.seconds]):
        print(
            f"{kind + ', minutes':<38}" + "".join(f"{each.seconds.get(kind, 0) / 60:14.1f}" for each in (ours, theirs))
        )
    for name, count in ours.counts().items():
        print(f"{name:<38}{count:14}{theirs.counts()[name]:14}")
    hours = (sum(each.seconds.values()) / 3600 for each in (ours, theirs))
    row("bench time", *hours, "in pytest's order", "at most 1", "h")
    print(f"wall time with all reports: {process(['-m', 'pytest', *given]).wall:.1f} s")


def main() -> None:
    for chosen in [sys.argv[1:3]] if sys.argv[1:] else [[name] for name in registry.names()]:
        compare(*chosen)
        print()


if __name__ == "__main__":
    main()
