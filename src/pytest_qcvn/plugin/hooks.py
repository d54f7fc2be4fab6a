"""Where the modules in `features` join a run. These hooks are not public."""

from __future__ import annotations

from pytest_qcvn.record.results import Result
from pytest_qcvn.runner.assessment import Assessment
from pytest_qcvn.runner.inputs import Inputs


def pytest_qcvn_inputs(inputs: Inputs) -> None:
    """Add to `inputs.documents`. Each input is then read from its option, unless it was added here."""


def pytest_qcvn_prepare(assessment: Assessment) -> None:
    """Change its sources, rules, folder or run. Nothing is opened yet; an InputError stops the run."""


def pytest_qcvn_started(assessment: Assessment) -> None:
    """The folder exists, and `assessment.bench` if there is a bench."""


def pytest_qcvn_result(assessment: Assessment, result: Result) -> None:
    """A result has been recorded."""


def pytest_qcvn_concluded(assessment: Assessment) -> None:
    """The bench is safe and the run has its conclusion; `assessment.run` is saved after this."""


def pytest_qcvn_report(assessment: Assessment) -> None:
    """The record is saved; its checksums are written after this."""


def pytest_qcvn_worker_collected(folders: dict[str, str]) -> None:
    """Under pytest-xdist, a worker has marked tests to run. `folders` has each regulation's, by its id."""
