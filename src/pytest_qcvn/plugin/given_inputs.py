"""From the options to a run's inputs."""

from __future__ import annotations

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.plugin import options
from pytest_qcvn.rf.text import say
from pytest_qcvn.runner.inputs import Inputs, healthy_bench, read_guard


def read_into(inputs: Inputs, config: pytest.Config) -> None:
    """A document that `inputs` already holds, as from a resumed run, is kept."""
    inputs.guard = read_guard(options.text(config, "guard"))
    inputs.require_measured = _requires_measured(options.text(config, "require"))
    for key in ("limits", "data", "eut", "bench"):
        if key not in inputs.documents and (path := options.path(config, key)):
            is_sim = key == "bench" and options.text(config, key) == "sim"
            inputs.documents[key] = healthy_bench() if is_sim else load_document(path)
    inputs.read()


def _requires_measured(typed: str) -> bool:
    if typed not in ("", "measured"):
        remedy = ("write --qcvn-require=measured", "hãy ghi --qcvn-require=measured")
        raise InputError(say("--qcvn-require={t} is not known", "không có --qcvn-require={t}", remedy=remedy, t=typed))
    return bool(typed)
