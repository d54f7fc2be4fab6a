"""The fixtures. They exist only once the plugin is awake, and serve only marked tests."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

import pytest

from pytest_qcvn.plugin import options, pytest_internals
from pytest_qcvn.plugin.clause_test import TEST, ClauseTest
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import say
from pytest_qcvn.runner.cases import read_marker
from pytest_qcvn.runner.suite import is_suite_file


def choose(name: str, node: pytest.Item, found: pytest_internals.Definitions) -> pytest_internals.Definitions:
    """Decide whose fixture a test gets when a team's has the same name as one of these.

    A suite's test gets the plugin's, an unmarked test the team's, and a team's marked test what pytest would choose.
    So does a team's autouse fixture beside a suite's test, whose own arguments `restore` then puts right.
    """
    ours = tuple(filter(_is_ours, found))
    if not ours:
        return found
    marker = node.get_closest_marker("qcvn")
    if marker is None:
        return tuple(definition for definition in found if definition not in ours)
    try:
        regulation, _ = read_marker(marker)
    except ValueError:  # reported when the test is parametrised
        return found
    if is_suite_file(node.path, regulation.suite) and name not in pytest_internals.used_by_autouse(node):
        return ours
    return found


def _is_ours(definition: pytest.FixtureDef[Any]) -> bool:
    return definition.func.__module__ == __name__


def open_arguments(node: pytest.Item, *, own: bool) -> frozenset[str]:
    """The arguments that a clause's points may fill: not those that the team parametrises, or serves by a fixture."""
    if not own and isinstance(node, pytest.Function):
        return frozenset(inspect.signature(node.function).parameters)
    arguments = set(getattr(node, "fixturenames", ()))
    for marker in node.iter_markers("parametrize"):
        names = marker.args[0] if marker.args else marker.kwargs["argnames"]
        arguments -= {name.strip() for name in (names.split(",") if isinstance(names, str) else names)}
    return frozenset(name for name in arguments if not _is_served_by_team(name, node))


def _is_served_by_team(name: str, node: pytest.Item) -> bool:
    winner = pytest_internals.winning_fixture(name, node)
    # A fixture that takes its own name only wraps the point's value, which a parameter would hide from it.
    return winner is not None and not _is_ours(winner) and name not in winner.argnames


def restore(item: pytest.Function, test: ClauseTest) -> None:
    """Give a suite's test the plugin's own arguments back, if a hook or a fixture has put others in their place."""
    test.set_fixtures_apart()
    own = {"eut": test.assessment.eut, "measure": test.attempt.measure, "judge": test.attempt.judge, **test.case.values}
    item.funcargs.update({name: own[name] for name in open_arguments(item, own=False) if name in own})


def _serve(request: pytest.FixtureRequest, value: Callable[[ClauseTest], Any]) -> Any:
    if test := request.node.stash.get(TEST, None):
        return value(test)
    message = say(
        'the fixture {name!r} needs a marker, such as @qcvn("70", "2.2.1")',
        'fixture {name!r} cần có dấu qcvn, ví dụ @qcvn("70", "2.2.1")',
        name=str(request.fixturename),
    )
    raise pytest.fail.Exception(message.in_language(options.language(request.config)), pytrace=False)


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
    return _serve(request, lambda test: test.attempt.measure)


@pytest.fixture
def judge(request: pytest.FixtureRequest) -> Any:
    """Holds an observation against its limit."""
    return _serve(request, lambda test: test.attempt.judge)


@pytest.fixture
def environment(request: pytest.FixtureRequest) -> Any:
    """Each test condition that the clause calls for: the normal one, and any extremes."""
    return _serve(request, lambda test: test.case.environment)


@pytest.fixture
def frequency(request: pytest.FixtureRequest) -> Any:
    """Each test frequency that the clause calls for, in hertz."""

    def none(test: ClauseTest) -> None:
        raise BadValue(
            say(
                "clause {clause} is not tested by frequency",
                "mục {clause} không được đo theo từng tần số",
                remedy=("remove the argument, or parametrise it", "hãy bỏ tham số này, hoặc tự khai báo các giá trị"),
                clause=test.clause,
            )
        )

    return _serve(request, none)
