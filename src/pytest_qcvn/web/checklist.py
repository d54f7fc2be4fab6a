"""How far each observation of a data sheet has come. The suite itself says so, in a run that is thrown away."""

from __future__ import annotations

import threading
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Literal

from pytest_qcvn.files.datasheet.model import OF_A_PATH, DataSheet, plain_name, read_sheet
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Result
from pytest_qcvn.rf.observation import STATED_FACTS
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.text import Text
from pytest_qcvn.runner.listing import Listing, listing_of
from pytest_qcvn.runner.standalone import judge_sheet
from pytest_qcvn.sources.datasheet.stand_ins import Request
from pytest_qcvn.sources.datasheet.suggested_sweeps import Suggested, suggested_sweeps
from pytest_qcvn.web.jobs import EUT, Job

_CHECKING = threading.Lock()
_SPARE = Text("not needed: its tests pass without it", "không cần: các bài đo vẫn đạt khi không có mục này")


@dataclass(frozen=True)
class Item:
    request: Request
    state: Literal["missing", "accepted", "doubt"]
    reasons: tuple[Text, ...] = ()
    plots: tuple[Plot, ...] = ()
    is_over: bool = False  # accepted, and beyond its limit
    is_covered: bool = False  # a scan whose doubts call for no further sweep of its range

    @property
    def is_stated(self) -> bool:
        return is_stated(self.request)

    @property
    def sweeps(self) -> list[Suggested]:
        scan = self.request.need.scan
        if scan is None or self.state == "accepted" or self.is_covered:
            return []
        return suggested_sweeps(scan, self.request.state)


def is_stated(request: Request) -> bool:
    """In one of the sheet's other sections, and not under `observations`."""
    is_an_extreme = request.need.role == "temperature" and not request.environment.is_normal
    return is_an_extreme or request.need.role in STATED_FACTS


def _states(sheet: DataSheet, request: Request) -> bool:
    section, key = request.need.role, request.need.subject
    if section in OF_A_PATH:
        return getattr(sheet.paths.get(key), OF_A_PATH[section], None) is not None
    if section == "temperature":
        return sheet.extreme(request.environment.id).temperature is not None
    return key in sheet.uncertainty if section == "uncertainty" else getattr(sheet.conditions, key, None) is not None


def _listing(job: Job) -> Listing:
    return _listing_of(job, job.version(EUT))


@lru_cache(16)
def _listing_of(job: Job, _version: str) -> Listing:
    return listing_of(*job.declared())


def requests(job: Job) -> dict[str, Request]:
    return {name: request for asked in _listing(job).by_test.values() for name, request in asked.items()}


def checked_sheet(job: Job) -> tuple[DataSheet, list[Path]]:
    """The data sheet and the files that it names, none of which lies outside the folder of jobs."""
    document = job.document(job.sheet)
    sheet = read_sheet(document)
    for entry in sheet.observations.values():
        for name in (item.file for items in (entry.files, entry.series) for item in items):
            document.file(name)
    return sheet, list(document.named_files.values())


def checklist(job: Job) -> tuple[list[Item], tuple[Text, ...]]:
    """Each observation, and notices about the sheet as a whole."""
    if not job.path(job.sheet).exists():
        return [Item(request, "missing") for request in requests(job).values()], ()
    named = tuple(path.stat().st_mtime_ns for path in checked_sheet(job)[1] if path.exists())
    with _CHECKING:  # a page that is opened again waits for the run under way
        return _checklist(job, job.version(EUT), job.version(job.sheet), named)


@lru_cache(8)
def _checklist(job: Job, *_versions: object) -> tuple[list[Item], tuple[Text, ...]]:
    sheet = checked_sheet(job)[0]
    held = {plain_name(name) for name, entry in sheet.observations.items() if entry.holds}
    held |= {plain_name(name) for name, asked in requests(job).items() if is_stated(asked) and _states(sheet, asked)}
    assessment = judge_sheet(job.document(EUT), job.document(job.sheet))
    results: dict[str, list[Result]] = {name: [] for name in requests(job)}
    by_test = _listing(job).by_test
    for result in assessment.run.results:
        for name in by_test.get(result.id, ()):
            results[name].append(result)
    items = [_item(request, results[name], held, assessment.folder) for name, request in requests(job).items()]
    return items, assessment.run.notices


def _item(request: Request, results: list[Result], held: set[str], folder: RunFolder) -> Item:
    name, decided = request.name, [result for result in results if result.verdict != "inconclusive"]
    checks = [check for result in results for check in result.checks if check.observation == name]
    if plain_name(name) not in held and not (is_stated(request) and checks):
        is_spare = results and all(result.verdict == "pass" for result in results)
        return Item(request, "accepted", (_SPARE,)) if is_spare else Item(request, "missing")
    plots = [_marked(folder.plot(file), result) for result in results for file in result.plots if request.need.scan]
    # A reading is accepted once any test has used it; a scan belongs to the tests that judge it.
    if decided and not (request.need.scan and len(decided) < len(results)):
        failed = tuple(
            r.reason for r in decided if any(c.verdict == "fail" and c.observation == name for c in r.checks)
        )
        return Item(request, "accepted", failed, tuple(plots), bool(failed))
    if is_stated(request) and all(check.verdict == "pass" for check in checks):
        return Item(request, "accepted")
    reasons = dict.fromkeys(result.reason for result in results if result.verdict == "inconclusive")
    scans = [scan for result in results for scan in result.scans if scan.observation == name]
    actions = {doubt.next.action for scan in scans for doubt in scan.doubts if doubt.next}
    is_covered = bool(actions) and actions.isdisjoint(("sweep", "narrow"))
    return Item(request, "doubt", tuple(reasons)[:2], tuple(plots), is_covered=is_covered)


def _marked(plot: Plot, result: Result) -> Plot:
    """With a mark only on each peak that did not pass."""
    doubtful = {check.measured for check in result.checks if check.verdict in ("inconclusive", "fail")}
    marks = tuple(mark for mark in plot.marks if mark.y in doubtful)
    return replace(plot, marks=marks)
