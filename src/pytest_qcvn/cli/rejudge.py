"""Judging a run's evidence again with the installed suite. Only data is taken from the folder: no bench, no code."""

from __future__ import annotations

import contextlib
import io
import os
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record.folder import RESULTS, RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.regulations import registry
from pytest_qcvn.sources.record import RecordSource
from pytest_qcvn.verdict.conclusion import conclude

_ALONE = {"PYTEST_ADDOPTS": "", "PYTEST_PLUGINS": "", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}


def rejudge(folder: RunFolder, run: Run) -> Run:
    """The suite's results from the stored evidence, and the conclusion that they and the user's own tests give."""
    suite, replay, output = registry.folder_of(registry.find(run.regulation).suite), Replay(folder, run), io.StringIO()
    with tempfile.TemporaryDirectory() as scratch:
        ini = Path(scratch, "pytest.ini")
        ini.write_text("[pytest]\n")
        arguments = [str(suite), "-c", str(ini), "--noconftest", "--import-mode=importlib", "--capture=sys", "-qq"]
        arguments += ["-p", "qcvn", "-p", "no:cacheprovider", "-p", "no:qcvn-reports", "-p", "no:faulthandler"]
        arguments += [f"--qcvn-out={Path(scratch, 'run')}", *([f"--qcvn-guard={run.guard}"] if run.guard else [])]
        with (
            mock.patch.dict(os.environ, _ALONE),
            contextlib.redirect_stdout(output),
            contextlib.redirect_stderr(output),
        ):
            os.environ.pop("GITHUB_STEP_SUMMARY", None)  # this is no run for a job's page
            pytest.main(arguments, plugins=[replay])
    if replay.assessment is None:
        raise InputError(f"cannot be judged again: {output.getvalue().strip()}", folder.path / RESULTS)
    again: Run = replay.assessment.run
    own = tuple(result for result in run.results if result.own)
    seen = [folder.observation(file, arrays=False).origin for result in own for file in result.evidence]
    return replace(
        again,
        conclusion=conclude(replace(again, results=(*again.results, *own))),
        simulated=again.simulated or any(origin.simulated for origin in seen),
    )


def _id(item: pytest.Item) -> str:
    return f"{item.path.name}::{item.name}"


class Replay:
    """A plugin that serves each test the evidence that its stored result cites, and nothing else."""

    def __init__(self, folder: RunFolder, run: Run) -> None:
        self.folder, self.run = folder, run
        self.results = {result.id: result for result in run.results if not result.own}
        self.assessment: Any = None

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_qcvn_inputs(self, inputs: Any) -> None:
        inputs.recorded = True
        for key in ("eut", "limits"):
            if kept := copies.kept(self.folder, self.run, key):
                inputs.documents[key] = load_document(*kept)

    @pytest.hookimpl(optionalhook=True)
    def pytest_qcvn_prepare(self, assessment: Any) -> None:
        self.assessment = assessment

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> Any:
        """Narrowed only after the run is prepared, so that one with no result of the suite is compared too."""
        yield
        session.items[:] = [item for item in session.items if _id(item) in self.results]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        """A resumed run may hold two observations of one name, each cited by other tests."""
        self.assessment.observations.files.clear()
        self.assessment.sources.clear()
        self.assessment.sources.append(RecordSource(self.folder, self.results[_id(item)].evidence))
