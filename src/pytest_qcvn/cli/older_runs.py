"""What a run of an earlier release lacks for its report, and only the installed regulation can give."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.record.results import Run
from pytest_qcvn.regulations import registry


def with_wording(run: Run) -> Run:
    if run.wording is not None or run.regulation not in registry.names():
        return run
    return replace(run, wording=registry.find(run.regulation).wording)
