"""Which clauses a checked bench can decide.

The suite is rehearsed on the simulator, with healthy equipment, the lab's own paths, and an analyser of the lab's model
that has the measured noise. A clause that healthy equipment cannot pass there is beyond the bench.
"""

from __future__ import annotations

import json
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from pytest_qcvn.cli.bench_check import Measured
from pytest_qcvn.cli.commands.sim import with_absolute_files
from pytest_qcvn.cli.planning import run_quietly
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.instruments.roles import ANALYZER
from pytest_qcvn.rf.units import show
from pytest_qcvn.sim.instruments.catalogue import ANALYZER_DIALECTS
from pytest_qcvn.sources.plan import Needed, Plan

_CARRIED_OVER = ("paths", "choices", "ambients", "eut_size")
_FLAT_NOISE = (10e6, 3e9)  # where the simulator's figure holds as it is


def obstacles(plan: Plan, measured: Measured, spec: BenchFile, source: Document, eut: Path) -> dict[str, str]:
    """For each clause that applies, why the bench cannot decide it; nothing if it can."""
    found: dict[str, str] = {}
    for test in plan.tests:
        if not test.exempt:
            lacks = (lack for needed in test.needs if not needed.supplied for lack in _lacks(needed, measured, spec))
            found[test.clause] = found.get(test.clause) or next(lacks, "")
    needs = ((test.clause, needed) for test in plan.tests for needed in test.needs if not needed.supplied)
    swept = {clause for clause, needed in needs if ANALYZER.key in needed.roles and not found[clause]}
    for result in _rehearse(sorted(swept), measured, source, eut) if swept else ():
        if result["clause"] in swept and result["verdict"] in ("fail", "inconclusive") and not found[result["clause"]]:
            found[result["clause"]] = f"in a rehearsal with healthy equipment, {result['reason']}"
    return dict(sorted(found.items(), key=lambda item: [part.zfill(3) for part in item[0].split(".")]))


def _lacks(needed: Needed, measured: Measured, spec: BenchFile) -> Iterator[str]:
    yield from (f"the bench has no {role}" for role in needed.roles if role not in spec.instruments)
    yield from (f"the bench has no path {setup}" for setup in needed.setups if setup not in spec.paths)
    if ANALYZER.key not in needed.roles:
        return
    yield from (f"the analyser failed a check: {line.what}" for line in measured.result.failed)
    can, scan = measured.signal.can, needed.need.scan
    for piece in scan.pieces if scan else ():
        if piece.start < can.lowest or piece.stop > can.highest:
            yield f"the analyser covers only {show(can.lowest, 'Hz')} to {show(can.highest, 'Hz')}"
    if scan and scan.detector not in can.detectors:
        stand_in = ", so it can pass an emission and cannot fail one" * (scan.detector == "quasi-peak")
        yield f"the analyser has no {scan.detector} detector{stand_in}"


def _rehearse(clauses: list[str], measured: Measured, source: Document, eut: Path) -> list[dict[str, Any]]:
    stated = {key.lower(): value for key, value in source.data.items()}
    bench = {key: with_absolute_files(stated[key], source) for key in _CARRIED_OVER if stated.get(key)}
    analyzer: dict[str, Any] = {"phase_noise": [[f"{f:.0f} Hz", x] for f, x in measured.signal.can.phase_noise]}
    if measured.dialect in ANALYZER_DIALECTS.values():
        analyzer["dialect"] = measured.dialect
    meters: dict[str, Any] = {key: {} for key in ("power_meter", "counter") if key in stated.get("instruments", {})}
    bench |= {"purpose": "pre-compliance", "instruments": {"analyzer": analyzer, **meters}}
    bench["simulate"] = {"analyzer_figures": _figures(measured)}
    with tempfile.TemporaryDirectory() as folder:
        file, run = Path(folder, "bench.yaml"), Path(folder, "run")
        file.write_text(yaml.safe_dump(bench), encoding="utf-8")
        options = [f"--qcvn-bench={file}", f"--qcvn-out={run}", *(f"--qcvn-clause={clause}" for clause in clauses)]
        output = run_quietly(eut, *options, "-p", "no:qcvn-reports")
        if not (run / "results.json").exists():
            raise InputError(f"could not be rehearsed:\n{output}", eut)
        results: list[dict[str, Any]] = json.loads((run / "results.json").read_text(encoding="utf-8"))["results"]
    return results


def _figures(measured: Measured) -> dict[str, str]:
    signal, figures = measured.signal, {}
    if flat := [density for f, density in signal.noise_densities.items() if _FLAT_NOISE[0] <= f <= _FLAT_NOISE[1]]:
        figures["noise_density"] = f"{min(max(statistics.median(flat), -174), -40):.1f} dBm/Hz"
    if near := signal.phase_noise.get(10e3):
        figures["phase_noise"] = f"{min(near, -40):.1f} dBc/Hz"
    return figures
