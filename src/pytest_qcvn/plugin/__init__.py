"""The plugin's entry point. Until an option or a marker wakes it, it imports nothing heavy and does nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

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
        config.pluginmanager.register(session, NAME)
        session.configure()
    return session


def pytest_addoption(parser: pytest.Parser) -> None:
    options.add(parser)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "qcvn(regulation, clause): the test assesses this clause of this regulation")
    if options.any_given(config):
        wake(config)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if metafunc.definition.get_closest_marker("qcvn"):
        wake(metafunc.config).parametrise(metafunc)


def pytest_itemcollected(item: pytest.Item) -> None:
    if item.get_closest_marker("qcvn"):  # a unittest case is never parametrised
        wake(item.config)


def _running(request: pytest.FixtureRequest) -> Any:
    if not request.node.get_closest_marker("qcvn"):
        pytest.fail(f'the fixture {request.fixturename!r} needs a marker, such as @qcvn("70", "2.2.1")', pytrace=False)
    return wake(request.config).test_of(request.node)


@pytest.fixture
def eut(request: pytest.FixtureRequest) -> Any:
    """The declaration of the equipment under test."""
    return _running(request).assessment.eut


@pytest.fixture
def bench(request: pytest.FixtureRequest) -> Any:
    """The bench, at the test's condition."""
    return _running(request).bench()


@pytest.fixture
def measure(request: pytest.FixtureRequest) -> Any:
    """Returns a method's observation, from the bench, the data sheet or the record."""
    return _running(request).measure


@pytest.fixture
def judge(request: pytest.FixtureRequest) -> Any:
    """Holds an observation against its limit."""
    return _running(request).judge


@pytest.fixture
def environment(request: pytest.FixtureRequest) -> Any:
    """Each test condition that the clause calls for: the normal one, and any extremes."""
    return _running(request).environment


@pytest.fixture
def frequency(request: pytest.FixtureRequest) -> Any:
    """Each test frequency that the clause calls for, in hertz."""
    _running(request)
    pytest.fail("this clause is not tested by frequency: remove the argument, or parametrise it", pytrace=False)
