"""Refusing a run's folder in which the run and the team's own reporters would overwrite each other."""

from __future__ import annotations

import os
from pathlib import Path

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.record.starting import WRITTEN
from pytest_qcvn.rf.text import say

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
        if clash := next((own for own in WRITTEN if theirs.is_relative_to(folder.resolve() / own)), None):
            message = say(
                "the run writes its own {clash} where {option} points",
                "lần đo ghi {clash} của nó vào đúng chỗ mà {option} trỏ tới",
                remedy=(
                    "change {option}, or give the run a folder of its own, as in --qcvn-out={other}",
                    "hãy đổi {option}, hoặc dành cho lần đo một thư mục riêng, ví dụ --qcvn-out={other}",
                ),
                clash=clash,
                option=option,
                other=folder / "qcvn",
            )
            raise InputError(message, folder)
