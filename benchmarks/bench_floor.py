"""Each sample's bench time beside the least that its regulation allows, and beside its plan. Name some to take those.

The floor counts, once each: every temperature's ramp, soak and warm-up, every set-up and question, one sweep of
each scan at its filter's own speed (span / RBW²), one tour for each radiated observation, and one reading of anything
else. The speeds of the chamber, the positioners and the operator are the simulator's.
"""

import contextlib
import io
import itertools
import json
import math
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from unittest import mock

import pytest
from measuring import process, row

from pytest_qcvn.plugin import plan_text
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.observation import Answer, Waveform
from pytest_qcvn.sim.world import CHAMBER_RATE, RECABLING
from pytest_qcvn.sources.plan import Needed, Plan

ROOM = 24.0  # °C
QUESTION, READING = 30.0, 0.5  # seconds
TURN, MAST_TRAVEL, POLARISING = 360 / 12, 3 / 0.2, 4.0
LEVEL_SEARCH = math.ceil(math.log2(100 / 0.5))  # readings that find a level to 0.5 dB within 100 dB
RESPONSE_WINDOWS = 500  # of 2 MHz each, from 100 kHz to 1 GHz


def soaks(plan: Plan) -> float:
    held = {
        needed.environment.temperature: needed.environment.soak + sum(s for _, s in needed.environment.warm_up)
        for needed in plan.needs
        if needed.environment.temperature is not None
    }
    # During the tests on the site, the empty chamber can go to its first temperature.
    start = () if "radiated" in plan.setups else (ROOM,)
    routes = ((*start, *order) for order in itertools.permutations(held))
    ramps = min(sum(abs(a - b) for a, b in itertools.pairwise(route)) for route in routes)
    return ramps / CHAMBER_RATE + sum(held.values())


def tour(needed: Needed) -> float:
    """In both polarisations. A loop is turned, and not raised."""
    if "turntable" not in needed.roles:
        return 0.0
    return 2 * (TURN + POLARISING + MAST_TRAVEL * (needed.need.setup != "loop"))


def floor(plan: Plan) -> Counter:
    least = Counter(soaks=soaks(plan), operator=RECABLING * len(plan.setups))
    for needed in plan.needs:
        need = needed.need
        least["positioners"] += tour(needed)
        if need.scan:
            least["sweeps"] += sum((piece.stop - piece.start) / piece.band.rbw**2 for piece in need.scan.pieces)
        elif need.kind is Answer:
            least["operator"] += QUESTION
        elif need.setup.startswith("receiver"):
            least["dwells"] += READING * (RESPONSE_WINDOWS if need.kind is Waveform else LEVEL_SEARCH)
        elif need.measurand:
            least["dwells"] += READING
    return least


def planned(suite: str) -> tuple[Plan, float]:
    """What --qcvn-plan prints from, and the CPU time that it took."""
    output, start = io.StringIO(), time.process_time()
    with mock.patch.object(plan_text, "lines", wraps=plan_text.lines) as lines, contextlib.redirect_stdout(output):
        if pytest.main(["--pyargs", suite, "-q", "-p", "no:cacheprovider", "--qcvn-plan"]):
            raise SystemExit(output.getvalue())
    return lines.call_args.args[0], time.process_time() - start


def main() -> None:
    for name in sys.argv[1:] or registry.names():
        regulation = registry.find(name)
        with tempfile.TemporaryDirectory() as out:
            cost = process(
                ["-m", "pytest", "--pyargs", regulation.suite, "-p", "no:cacheprovider", f"--qcvn-out={out}"]
            )
            taken = Counter(json.loads(Path(out, "results.json").read_text(encoding="utf-8"))["bench_time"])
        plan, planning = planned(regulation.suite)
        least = floor(plan)
        print(f"{regulation.edition.en}: {cost.cpu:.1f} s of CPU and {cost.megabytes:.0f} MB; {planning:.1f} s to plan")
        print(", ".join(f"{kind} {taken[kind] / 60:.1f} ({least[kind] / 60:.1f})" for kind in taken | least))
        row("bench time", taken.total() / 60, least.total() / 60, "its floor", "1.5", "min")
        row("planned", sum(plan.bench_time.values()) / 60, taken.total() / 60, "run", "0.75 to 1.25", "min")


if __name__ == "__main__":
    main()
