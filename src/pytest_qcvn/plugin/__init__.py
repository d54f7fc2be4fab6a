"""The plugin's entry point. Until an option or a marker wakes it, it imports nothing heavy and does nothing."""

from __future__ import annotations

import sys
from types import FunctionType
from typing import TYPE_CHECKING

import pytest

from pytest_qcvn.plugin import options

if TYPE_CHECKING:
    from pytest_qcvn.plugin.session import Session

NAME = "qcvn-session"


def wake(config: pytest.Config) -> Session:
    session: Session | None = config.pluginmanager.get_plugin(NAME)
    if session is None:
        from pytest_qcvn.plugin.session import Session as Awake

        session = Awake(config)
        _print_in_utf8(config)
        config.pluginmanager.register(session, NAME)
        session.configure()
    return session


def _print_in_utf8(config: pytest.Config) -> None:
    from pytest_qcvn.files.streams import use_utf8
    from pytest_qcvn.plugin.pytest_internals import uncaptured

    # A marker wakes the plugin during collection, when pytest has put its own streams in place of the real ones.
    with uncaptured(config):
        use_utf8(sys.stdout, sys.stderr)


def pytest_addoption(parser: pytest.Parser) -> None:
    options.add(parser)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "qcvn(regulation, clause): the test assesses this clause of this regulation")
    if options.any_given(config):
        wake(config)
    if config.getoption("tx", None) and not hasattr(config, "workerinput"):
        from pytest_qcvn.plugin.controller import Controller

        config.pluginmanager.register(Controller(config, wake))


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector: pytest.Collector, obj: object) -> None:
    """Wake before a marked function's fixtures are looked up."""
    if isinstance(obj, FunctionType):
        marks = [*getattr(obj, "pytestmark", ()), *collector.iter_markers()]
        if any(mark.name == "qcvn" for mark in marks):
            wake(collector.config)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if metafunc.definition.get_closest_marker("qcvn"):
        wake(metafunc.config).parametrise(metafunc)


def pytest_itemcollected(item: pytest.Item) -> None:
    if item.get_closest_marker("qcvn"):  # a unittest case is never parametrised
        wake(item.config)
