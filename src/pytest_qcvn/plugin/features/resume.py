"""--qcvn-resume: measure only what a run still lacks."""

from __future__ import annotations

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.session import Session


def register(session: Session) -> None:
    config = session.config
    if (folder := options.path(config, "resume")) is None:
        return
    if options.on_command_line(config, "out") and (out := options.path(config, "out")) != folder:
        raise InputError(f"a resumed run stays in its folder, {folder}: drop --qcvn-out", out)
    from pytest_qcvn.plugin.resumption import Resumption

    config.pluginmanager.register(Resumption(session, folder))
