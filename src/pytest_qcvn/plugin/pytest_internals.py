"""All that the plugin needs of pytest and for which pytest has no public hook or attribute.

It is loaded only once the plugin is awake, so an unknown pytest stops no run that has nothing to do with it.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.text import say

_OLDEST, _NEWEST_MAJOR = (8, 3), 9
# The methods that are used here, by the name under which pytest registers their plugin.
_USED = {
    "funcmanage": ("getfixturedefs", "_getautousenames"),
    "capturemanager": ("global_and_fixture_disabled", "suspend_global_capture", "resume_global_capture"),
}
# Modules, as a traceback names them.
FIXTURE_MODULE, MODULE_PREFIXES = "_pytest.fixtures", ("_pytest.", "pluggy.")

Definitions = Sequence[pytest.FixtureDef[Any]]


def refuse_unknown_pytest(config: pytest.Config) -> None:
    """On another pytest, a team's fixture might get into a suite's test unseen."""
    major, minor = pytest.version_tuple[:2]
    is_known = isinstance(major, int) and (major, minor) >= _OLDEST and major <= _NEWEST_MAJOR
    for name, methods in _USED.items():
        if plugin := config.pluginmanager.get_plugin(name):
            is_known = is_known and all(hasattr(plugin, method) for method in methods)
    if not is_known:
        raise InputError(
            say(
                "pytest-qcvn does not know pytest {version}",
                "pytest-qcvn chưa hỗ trợ pytest {version}",
                remedy=("upgrade pytest-qcvn, or install {known}", "hãy nâng cấp pytest-qcvn, hoặc cài {known}"),
                version=pytest.__version__,
                known=f'"pytest>={_OLDEST[0]}.{_OLDEST[1]},<{_NEWEST_MAJOR + 1}"',
            )
        )


def has_fixture_manager(config: pytest.Config) -> bool:
    """False until the session has begun."""
    return config.pluginmanager.has_plugin("funcmanage")


def _fixture_manager(config: pytest.Config) -> Any:
    return config.pluginmanager.get_plugin("funcmanage")


def filter_fixtures(config: pytest.Config, choose: Callable[[str, pytest.Item, Definitions], Definitions]) -> None:
    """Where several fixtures have one name, let `choose` say which of them a test sees."""
    refuse_unknown_pytest(config)
    manager = _fixture_manager(config)
    look_up = manager.getfixturedefs

    def filtered(name: str, node: pytest.Item) -> Definitions | None:
        found: Definitions | None = look_up(name, node)
        return choose(name, node, found) if found and len(found) > 1 else found

    manager.getfixturedefs = filtered


def winning_fixture(name: str, node: pytest.Item) -> pytest.FixtureDef[Any] | None:
    found: Definitions | None = _fixture_manager(node.config).getfixturedefs(name, node)
    return found[-1] if found else None


def used_by_autouse(node: pytest.Item) -> set[str]:
    """The names of a test's autouse fixtures, and of all that those ask for."""
    manager = _fixture_manager(node.config)
    found: set[str] = set()
    waiting = list(manager._getautousenames(node))
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            for definition in type(manager).getfixturedefs(manager, name, node) or ():  # without our filter
                waiting += definition.argnames
    return found


def uncaptured(config: pytest.Config) -> contextlib.AbstractContextManager[None]:
    """Gives the real standard output and error back for a while."""
    capture = config.pluginmanager.get_plugin("capturemanager")
    return capture.global_and_fixture_disabled() if capture else contextlib.nullcontext()


@contextlib.contextmanager
def keyboard(config: pytest.Config) -> Iterator[None]:
    """Gives standard input back as well. Use it inside `uncaptured`."""
    capture = config.pluginmanager.get_plugin("capturemanager")
    if capture is None:
        yield
        return
    capture.suspend_global_capture(in_=True)
    try:
        yield
    finally:
        capture.resume_global_capture()
        capture.suspend_global_capture()
