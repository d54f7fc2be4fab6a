"""Each evidence file against the run, the bench file and the data sheet."""

from __future__ import annotations

from pytest_qcvn.bench.loading import simulates
from pytest_qcvn.cli.verification import arithmetic, evidence
from pytest_qcvn.cli.verification.findings import Findings
from pytest_qcvn.cli.verification.replay import Rebuilt
from pytest_qcvn.cli.verification.stored_run import StoredRun
from pytest_qcvn.rf.text import NOTHING, say


def check(record: StoredRun, rebuilt: Rebuilt, findings: Findings) -> None:
    differs = findings.differs
    for where, what in evidence.of_chain(record.folder, record.run, record.links):
        differs("evidence", where, what)
    on_bench = set(record.under_input_in_force("bench"))
    simulated = "bench" in record.documents and simulates(record.documents["bench"])
    for file, link in record.links.items():
        seen = record.folder.observation(file)
        origin = evidence.of_origin(record.run, seen, simulated_bench=simulated and file in on_bench)
        for what in filter(None, (*origin, arithmetic.of_observation(seen))):
            differs("evidence", file, what)
        ours = link is not None and link.build == record.installed[1]
        found = [rebuilt.against_sheet.get(file, NOTHING)]
        # Another build's simulator has its own cables.
        if rebuilt.bench and file in on_bench and seen.origin.source == "bench" and (ours or not simulated):
            found += evidence.against_bench(seen, rebuilt.bench)
        for what in filter(None, found):
            if ours:
                differs("evidence", file, what)
            else:
                findings.lines.append(
                    say(
                        "As the inputs are read today: {file}: {what}",
                        "Theo cách đọc các tệp đầu vào hiện nay: {file}: {what}",
                        file=file,
                        what=what,
                    )
                )
