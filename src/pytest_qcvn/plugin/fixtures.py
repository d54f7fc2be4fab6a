"""The fixtures. They exist only once the plugin is awake, and serve only marked tests."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pytest

from pytest_qcvn.plugin.clause_test import TEST, ClauseTest


def _serve(request: pytest.FixtureRequest, value: Callable[[ClauseTest], Any]) -> Any:
    if test := request.node.stash.get(TEST, None):
        return value(test)
    try:
        return request.getfixturevalue(str(request.fixturename))  # another plugin's, which this one hides
    except pytest.FixtureLookupError:
        message = f'the fixture {request.fixturename!r} needs a marker, such as @qcvn("70", "2.2.1")'
        raise pytest.fail.Exception(message, pytrace=False) from None


@pytest.fixture
def eut(request: pytest.FixtureRequest) -> Any:
    """The declaration of the equipment under test."""
    return _serve(request, lambda test: test.assessment.eut)


@pytest.fixture
def bench(request: pytest.FixtureRequest) -> Any:
    """The bench, at the test's condition."""
    return _serve(request, ClauseTest.bench)


@pytest.fixture
def measure(request: pytest.FixtureRequest) -> Any:
    """Returns a method's observation, from the bench, the data sheet or the record."""
    return _serve(request, lambda test: test.measure)


@pytest.fixture
def judge(request: pytest.FixtureRequest) -> Any:
    """Holds an observation against its limit."""
    return _serve(request, lambda test: test.judge)


@pytest.fixture
def environment(request: pytest.FixtureRequest) -> Any:
    """Each test condition that the clause calls for: the normal one, and any extremes."""
    return _serve(request, lambda test: test.environment)


@pytest.fixture
def frequency(request: pytest.FixtureRequest) -> Any:
    """Each test frequency that the clause calls for, in hertz."""

    def none(test: ClauseTest) -> None:
        raise LookupError(f"clause {test.clause} is not tested by frequency: remove the argument, or parametrise it")

    return _serve(request, none)
