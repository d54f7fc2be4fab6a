"""Which clauses a checked bench can decide.

The suite is rehearsed on the simulator, with healthy equipment, the lab's own paths, and an analyser of the lab's model
that has the measured noise. A clause that healthy equipment cannot pass there is beyond the bench.
"""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from pytest_qcvn.cli.bench_check import Measured
from pytest_qcvn.cli.commands.sim import with_absolute_files
from pytest_qcvn.files.document import Document, parse
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments.roles import ANALYZER
from pytest_qcvn.record.results import Result
from pytest_qcvn.rf.glossary import term
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import hz
from pytest_qcvn.runner.standalone import simulate
from pytest_qcvn.sim.instruments.catalogue import ANALYZER_DIALECTS
from pytest_qcvn.sources.plan import Needed, Plan

_CARRIED_OVER = ("paths", "choices", "ambients", "eut_size")
_FLAT_NOISE = (10e6, 3e9)  # where the simulator's figure holds as it is


def obstacles(plan: Plan, measured: Measured, spec: BenchFile, source: Document, eut: Path) -> dict[str, Text]:
    """For each clause that applies, why the bench cannot decide it; nothing if it can."""
    found: dict[str, Text] = {}
    for test in plan.tests:
        if not test.exempt:
            lacks = (lack for needed in test.needs if not needed.supplied for lack in _lacks(needed, measured, spec))
            found[test.clause] = found.get(test.clause) or next(lacks, NOTHING)
    needs = ((test.clause, needed) for test in plan.tests for needed in test.needs if not needed.supplied)
    swept = {clause for clause, needed in needs if ANALYZER.key in needed.roles and not found[clause]}
    for result in _rehearse(sorted(swept), measured, source, eut) if swept else ():
        if result.verdict in ("fail", "inconclusive") and not found[result.clause]:
            found[result.clause] = say(
                "in a rehearsal with healthy equipment, {why}",
                "khi chạy thử với thiết bị tốt, {why}",
                why=result.reason,
            )
    return dict(sorted(found.items(), key=lambda item: [part.zfill(3) for part in item[0].split(".")]))


def _lacks(needed: Needed, measured: Measured, spec: BenchFile) -> Iterator[Text]:
    for role in needed.roles:
        if role not in spec.instruments:
            yield say("the bench has no {role}", "hệ đo không có {role}", role=role)
    for setup in needed.setups:
        if setup not in spec.paths:
            yield say("the bench has no path {name}", "hệ đo không có đường tín hiệu {name}", name=setup)
    if ANALYZER.key in needed.roles:
        yield from _analyser_lacks(needed, measured)


def _analyser_lacks(needed: Needed, measured: Measured) -> Iterator[Text]:
    for line in measured.result.failed:
        yield say(
            "the analyser failed a check: {what}", "máy phân tích phổ không đạt phép kiểm tra: {what}", what=line.what
        )
    can, scan = measured.signal.can, needed.need.scan
    if scan is None:
        return
    if any(piece.start < can.lowest or piece.stop > can.highest for piece in scan.pieces):
        yield say(
            "the analyser covers only {low} to {high}",
            "máy phân tích phổ chỉ đo được từ {low} đến {high}",
            low=hz(can.lowest),
            high=hz(can.highest),
        )
    if scan.detector == "quasi-peak" and scan.detector not in can.detectors:
        yield Text(
            "the analyser has no quasi-peak detector, so it can pass an emission and cannot fail one",
            "máy phân tích phổ không có tách sóng cận đỉnh, nên chỉ kết luận được đạt, không kết luận được không đạt",
        )
    elif scan.detector not in can.detectors:
        yield say("the analyser has no {d} detector", "máy phân tích phổ không có tách sóng {d}", d=term(scan.detector))


def _rehearse(clauses: list[str], measured: Measured, source: Document, eut: Path) -> list[Result]:
    stated = {key.lower(): value for key, value in source.data.items()}
    bench = {key: with_absolute_files(stated[key], source) for key in _CARRIED_OVER if stated.get(key)}
    analyzer: dict[str, Any] = {"phase_noise": [[f"{f:.0f} Hz", x] for f, x in measured.signal.can.phase_noise]}
    if measured.dialect in ANALYZER_DIALECTS.values():
        analyzer["dialect"] = measured.dialect
    meters: dict[str, Any] = {key: {} for key in ("power_meter", "counter") if key in stated.get("instruments", {})}
    bench |= {"purpose": "pre-compliance", "instruments": {"analyzer": analyzer, **meters}}
    bench["simulate"] = {"analyzer_figures": _figures(measured)}
    return simulate({"eut": load_document(eut), "bench": parse(yaml.safe_dump(bench), source.path)}, clauses)


def _figures(measured: Measured) -> dict[str, str]:
    signal, figures = measured.signal, {}
    if flat := [density for f, density in signal.noise_densities.items() if _FLAT_NOISE[0] <= f <= _FLAT_NOISE[1]]:
        figures["noise_density"] = f"{min(max(statistics.median(flat), -174), -40):.1f} dBm/Hz"
    if near := signal.phase_noise.get(10e3):
        figures["phase_noise"] = f"{min(near, -40):.1f} dBc/Hz"
    return figures
