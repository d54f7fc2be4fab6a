"""The fixtures. They exist only once the plugin is awake, and serve only marked tests."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import pytest

from pytest_qcvn.plugin import cases
from pytest_qcvn.plugin.clause_test import TEST, ClauseTest

NAMES = frozenset({"eut", "bench", "measure", "judge", "environment", "frequency"})


def share_names(config: pytest.Config) -> None:
    """Decide whose fixture a test gets when a team's has the same name as one of these.

    A suite's test gets the plugin's, an unmarked test the team's, and a team's marked test what pytest would choose.
    So does a team's autouse fixture beside a suite's test, whose own arguments `restore` then puts right.
    pytest has no hook for this, so this module reaches into its fixture manager.
    """
    manager: Any = config.pluginmanager.get_plugin("funcmanage")
    look_up = manager.getfixturedefs

    def used_by_autouse(node: pytest.Item) -> list[str]:
        names: list[str] = list(manager._getautousenames(node))
        for name in names:
            names += {used for each in look_up(name, node) or () for used in each.argnames} - set(names)
        return names

    def chosen(name: str, node: pytest.Item) -> Sequence[Any] | None:
        found: Sequence[Any] | None = look_up(name, node)
        if name not in NAMES or not found or len(found) == 1:
            return found
        ours = tuple(definition for definition in found if definition.func.__module__ == __name__)
        marker = node.get_closest_marker("qcvn")
        if marker is None:
            return tuple(definition for definition in found if definition not in ours)
        try:
            regulation, _ = cases.read_marker(marker)
        except ValueError:  # reported when the test is parametrised
            return found
        is_suites = ours and cases.is_suite_file(node.path, regulation.suite)
        return ours if is_suites and name not in used_by_autouse(node) else found

    manager.getfixturedefs = chosen


def open_arguments(node: pytest.Item, *, own: bool) -> frozenset[str]:
    """The arguments that a clause's points may fill: not those that the team parametrises, or serves by a fixture."""
    if not own and isinstance(node, pytest.Function):
        return frozenset(inspect.signature(node.function).parameters)
    arguments = set(getattr(node, "fixturenames", ()))
    for marker in node.iter_markers("parametrize"):
        names = marker.args[0] if marker.args else marker.kwargs["argnames"]
        arguments -= {name.strip() for name in (names.split(",") if isinstance(names, str) else names)}
    manager: Any = node.config.pluginmanager.get_plugin("funcmanage")
    winners = {name: found[-1] for name in arguments if (found := manager.getfixturedefs(name, node))}
    # A fixture that takes its own name only wraps the point's value, which a parameter would hide from it.
    theirs = {name for name, last in winners.items() if last.func.__module__ != __name__ and name not in last.argnames}
    return frozenset(arguments - theirs)


def restore(item: pytest.Function, test: ClauseTest) -> None:
    """Give a suite's test the plugin's own arguments back, if a hook or a fixture has put others in their place."""
    test.set_fixtures_apart()
    own = {"eut": test.assessment.eut, "measure": test.measure, "judge": test.judge, **test.case.values}
    item.funcargs.update({name: own[name] for name in open_arguments(item, own=False) if name in own})


def _serve(request: pytest.FixtureRequest, value: Callable[[ClauseTest], Any]) -> Any:
    if test := request.node.stash.get(TEST, None):
        return value(test)
    message = f'the fixture {request.fixturename!r} needs a marker, such as @qcvn("70", "2.2.1")'
    raise pytest.fail.Exception(message, pytrace=False)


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
