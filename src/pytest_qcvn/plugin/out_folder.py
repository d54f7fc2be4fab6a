"""Refusing a run's folder in which the run and the team's own reporters would overwrite each other."""

from __future__ import annotations

import os
from pathlib import Path

import pytest

from pytest_qcvn.files.errors import InputError

_WRITTEN = (
    *("results.json", "attempts.jsonl", "SHA256SUMS", "instruments.log", "running.json", "summary.md", "junit.xml"),
    *("report.html", "report.pdf", "report.docx", "report.json"),
    *("allure-results", "evidence", "inputs", "plots", "revisions"),
)
_REPORTERS = {
    "htmlpath": "--html",
    "allure_report_dir": "--alluredir",
    "xmlpath": "--junitxml",
    "log_file": "--log-file",
}


def reporters(config: pytest.Config) -> dict[str, Path]:
    """Where each of the team's reporters writes, by its option."""
    return {
        option: (config.invocation_params.dir / os.path.expandvars(str(given))).expanduser().resolve()
        for name, option in _REPORTERS.items()
        if (given := config.getoption(name, None))
    }


def refuse_reporters_in(folder: Path, config: pytest.Config) -> None:
    for option, theirs in reporters(config).items():
        if clash := next((own for own in _WRITTEN if theirs.is_relative_to(folder.resolve() / own)), None):
            remedy = f"change {option}, or give the run a folder of its own, as in --qcvn-out={folder / 'qcvn'}"
            raise InputError(f"the run writes its own {clash} where {option} points: {remedy}", folder)


def refuse_files_in(folder: Path) -> None:
    """For a new run. An empty subfolder holds nothing to lose."""
    for name in _WRITTEN:
        path = folder / name
        if path.is_file() or path.is_symlink() or (path.is_dir() and any(path.iterdir())):
            raise InputError(f"already holds {name}, which the run would replace: name another with --qcvn-out", folder)
