"""The watchdog's own process, run as a script.

It reads its orders from a pipe, which the system closes however the run ends. Until then it has imported nothing heavy.
"""

import contextlib
import json
import sys
from typing import Any


def _unkey(orders: dict[str, Any]) -> None:
    sys.path[:] = orders["path"]
    import logging
    from pathlib import Path

    from pytest_qcvn.bench.control.remotes import remote_for
    from pytest_qcvn.bench.safety.process_tree import Root, end_posix_tree
    from pytest_qcvn.files.lab.control import Control
    from pytest_qcvn.instruments.transcript import LOG
    from pytest_qcvn.rf.errors import Inconclusive

    for name in orders["logs"]:
        with contextlib.suppress(OSError):
            LOG.addHandler(logging.FileHandler(name, encoding="utf-8"))
    LOG.traffic("watchdog ! the run died with the transmitter keyed")
    if orders.get("command") and sys.platform != "win32":  # Windows has ended it with the run
        end_posix_tree(Root(**orders["command"]))
    control = Control.model_validate(orders["control"])
    control.work_in(Path(orders["folder"]))
    remote = remote_for(control, None)
    for action in ("standby", "off"):
        if remote.offers(action) and not remote.is_manual(action):
            with contextlib.suppress(Inconclusive):  # it is in the log
                remote.do(action)
    remote.close()


def _watch() -> None:
    orders: dict[str, Any] = {}
    for line in sys.stdin:
        with contextlib.suppress(ValueError):  # the run died while it wrote this line
            orders |= json.loads(line)
    if orders.get("keyed"):
        _unkey(orders)


if __name__ == "__main__":
    _watch()
