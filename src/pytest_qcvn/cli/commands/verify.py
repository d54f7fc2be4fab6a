"""Check a run's files, and judge its stored evidence again."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

from pytest_qcvn.cli.rejudge import rejudge
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.record import comparison, revisions
from pytest_qcvn.record.folder import CHECKSUMS, RESULTS, RunFolder
from pytest_qcvn.record.integrity import Difference, file_differences
from pytest_qcvn.record.results import Run
from pytest_qcvn.report import article, sections, terminal
from pytest_qcvn.report.language import printable
from pytest_qcvn.report.run_contents import RunContents


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the run's folder")
    parser.add_argument("--digest", help="the digest printed in the signed report, which the folder must have")


def run(arguments: argparse.Namespace) -> int:
    folder = RunFolder(arguments.folder)
    if not folder.holds_run() and not (folder.path / CHECKSUMS).exists():
        raise InputError(f"holds no {RESULTS}: name a run's folder", folder.path)
    found, digest = list(file_differences(folder)), folder.digest()
    lines = [f"Files checked: {len(folder.checksums())}"]
    if arguments.digest is not None and "".join(arguments.digest.split()).lower() != digest:
        found.append(Difference("report", "--digest", "the folder's evidence has another digest"))
    try:
        stored = folder.run()
        lines += _describe(stored)
        found += comparison.attempt_differences(stored, folder.attempts())
        found += comparison.differences(stored, rejudge(folder, stored))
        lines.append(f"Results judged again from the evidence: {sum(not r.own for r in stored.results)}")
        lines += (
            f"Hashed only, as another build rendered it: revision {revision.number}"
            for revision, _ in revisions.issued(folder)
            if revision.renderer != article.renderer()
        )
        found += _report_differences(folder, stored, digest, sound=not found)
    except Exception as error:  # whatever stops the check is itself a difference
        found.append(Difference("record", "the check could not be completed", str(error)))
    lines += [f"Digest of the evidence: {digest}", *map(str, found)]
    lines.append(f"NOT VERIFIED. Differences: {len(found)}" if found else "VERIFIED: no difference")
    print("\n".join(printable(line).replace("\n", "\n    ") for line in lines))
    return 1 if found else 0


def _describe(stored: Run) -> Iterator[str]:
    yield f"{stored.edition}, run of {stored.started}: {stored.conclusion}"
    if stored.simulated:
        yield terminal.SIMULATED
    yield from (f"Hashed only, as a user's own test: {r.id} ({r.verdict})" for r in stored.results if r.own)


def _report_differences(folder: RunFolder, stored: Run, digest: str, *, sound: bool) -> Iterator[Difference]:
    """Revisions from before the run was resumed describe an earlier record, and are only hashed."""
    issued = revisions.issued(folder)
    own = next((revision.number for revision, place in issued if place is folder), 0)
    for number in sorted({*range(1, len(issued) + 1)} - {revision.number for revision, _ in issued}):
        yield Difference("report", f"revision {number}", "is missing")
    for revision, place in issued:
        name, page = f"revision {revision.number}", place.path / "report.html"
        if revision.number < own:
            continue
        if revision.digest != digest:
            yield Difference("report", name, f"it was issued for evidence with the digest {revision.digest}")
        elif sound and page.exists() and revision.renderer == article.renderer():
            formal = article.render(sections.compose(RunContents(folder, stored, revision)))
            if formal.encode(errors="replace") not in page.read_bytes():
                yield Difference("report", name, "report.html does not say what the record says")
