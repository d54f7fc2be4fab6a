"""The plugin's dry run, for commands that need to know what a declaration calls for."""

from __future__ import annotations

import contextlib
import io
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from unittest import mock

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.sources.plan import Plan

_ALONE = {"PYTEST_ADDOPTS": "", "PYTEST_PLUGINS": "", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}


class _Listener:
    plan: Plan | None = None

    @pytest.hookimpl(optionalhook=True)
    def pytest_qcvn_planned(self, plan: Plan) -> None:
        self.plan = plan


def plan_of(declaration: Path, bench: Path | None = None, data: Path | None = None) -> Plan:
    """Everything that the packaged suite would observe. Prints nothing, leaves nothing and touches no instrument."""
    listener = _Listener()
    options = [
        f"--qcvn-bench={bench.absolute() if bench else 'sim'}",
        *([f"--qcvn-data={data.absolute()}"] if data else []),
    ]
    output = run_quietly(declaration, "--qcvn-plan", *options, plugins=[listener])
    if listener.plan is None:
        raise InputError(f"could not be planned:\n{output}", declaration)
    return listener.plan


def run_quietly(declaration: Path, *options: str, plugins: Sequence[object] = ()) -> str:
    """Run the declaration's packaged suite in this process, and return what it printed."""
    regulation, _ = registry.read_declaration(load_document(declaration))
    output = io.StringIO()
    with (
        tempfile.TemporaryDirectory() as empty,
        mock.patch.dict(os.environ, _ALONE),
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
    ):
        ini = Path(empty, "pytest.ini")  # the project's own settings and plugins have no say here
        ini.write_text("[pytest]\n", encoding="utf-8")
        pytest.main(
            [
                *("--pyargs", regulation.suite, "-c", str(ini), "--noconftest", "--import-mode=importlib"),
                *("--capture=no", "-p", "qcvn", "-p", "no:cacheprovider", "-p", "no:faulthandler"),
                f"--qcvn-eut={declaration.absolute()}",
                *options,
            ],
            plugins=list(plugins),
        )
    return output.getvalue().strip()
