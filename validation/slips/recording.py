"""A world's honest data sheet: its run on the simulator, written out as a lab would keep it."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum
from pytest_qcvn.sources.datasheet.export import Export, observations_of
from validation import product
from validation.slips import technician
from validation.slips.sheet import Sheet
from validation.world import World

# Clauses with so few and such quick points that all are recorded, which gives files and rows to mix up.
_WHOLE = {"70": ("2.2.1", "2.2.2", "2.2.3", "2.2.4"), "68-246": ("4.2.1", "4.2.2")}


@dataclass(frozen=True)
class Recording:
    sheet: Sheet
    tests: tuple[str, ...]  # the world's own
    observations: tuple[str, ...]  # that they use
    verdict: str  # of those tests on this sheet
    reason: str
    rounds: tuple[int, ...]  # of advice, for each scan that was taken by hand


class _LabsFolder(Export):
    """Each sweep that was taken by hand has a file of its own, and the sheet says nothing more about it."""

    def _result(self, observation: Observation) -> dict[str, Any]:
        if not isinstance(observation, Spectrum) or technician.BY_HAND not in observation.settings:
            return super()._result(observation)
        entry: dict[str, Any] = {"files": [], "finals": []}
        for number, trace in enumerate(observation.traces, 1):
            if len(trace.x) == 1:
                at, rbw, level = f"{trace.x[0]:.0f} Hz", f"{trace.rbw:.0f} Hz", f"{trace.raw[0]:.2f} dBm"
                entry["finals"].append({"frequency": at, "reading": level, "detector": trace.detector, "rbw": rbw})
            else:
                alone = replace(observation, name=f"{observation.name}-{number}", traces=(replace(trace, settings={}),))
                entry["files"] += super()._result(alone)["files"]
        entry["proved"] = "yes" if observation.settings[technician.UNSEEN] else ""
        return {key: value for key, value in entry.items() if value}


def record(world: World) -> Recording:
    whole = world.clause in _WHOLE.get(world.regulation, ())
    with tempfile.TemporaryDirectory(prefix="qcvn-slips-") as name:
        world.write(folder := Path(name))
        on_the_bench = ("--qcvn-eut=eut.yaml", "--qcvn-bench=bench.yaml", "-p", technician.__name__)
        selection = product.selection(replace(world, select="") if whole else world)
        measured = product.run_suite(world.regulation, folder, *on_the_bench, *selection, out="measured")
        observations = list(observations_of(RunFolder(measured.folder))) if measured.results else []
        (sheet := _sheet_of(observations)).write(folder)
        from_the_sheet = ("--qcvn-eut=eut.yaml", "--qcvn-data=data.yaml")
        honest = product.run_suite(world.regulation, folder, *from_the_sheet, *product.selection(world))
        evidence = (file for result in honest.results for file in result["evidence"])
        used = tuple(RunFolder(honest.folder).observation(file, arrays=False).name for file in evidence)
    rounds = (int(o.settings[technician.BY_HAND]) for o in observations if technician.BY_HAND in o.settings)
    tests = tuple(result["id"] for result in honest.results)
    return Recording(sheet, tests, used, honest.verdict, honest.reason, tuple(rounds))


def _sheet_of(observations: list[Observation]) -> Sheet:
    export = _LabsFolder()
    for observation in observations:
        export.add(observation)
    sheet = Sheet.of(export.files())
    for observation in observations:
        if isinstance(observation, Reading):
            _as_read_on_the_analyser(sheet, observation)
    return sheet


def _as_read_on_the_analyser(sheet: Sheet, reading: Reading) -> None:
    """A power that shares its path with the scans is typed uncorrected, so that a wrong path spoils both alike."""
    elements = sheet.keys.get("paths", {}).get(reading.origin.setup, {}).get("elements", ())
    names = [element.get("name", element["kind"]) for element in elements]
    if names and [step.name for step in reading.steps] == ["reading", *names] and reading.unit == "dBm":
        entry = sheet.observations[reading.name]
        if reading.accuracy == "exact" and entry.pop("value"):
            entry["reading"] = f"{reading.steps[0].value:.2f} dBm"
