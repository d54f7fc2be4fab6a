"""--qcvn-resume: measure only what a run still lacks."""

from __future__ import annotations

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.rf.text import say


def register(session: Session) -> None:
    config = session.config
    if (folder := options.path(config, "resume")) is None:
        return
    if options.on_command_line(config, "out") and (out := options.path(config, "out")) != folder:
        message = say(
            "a resumed run stays in its folder, {folder}",
            "lần đo được tiếp tục vẫn nằm trong thư mục của nó, {folder}",
            remedy=("drop --qcvn-out", "hãy bỏ --qcvn-out"),
            folder=folder,
        )
        raise InputError(message, out)
    from pytest_qcvn.plugin.resumption import Resumption

    config.pluginmanager.register(Resumption(session, folder))
