"""Whether a team's own test asserts anything, and whether an error is such an assertion."""

from __future__ import annotations

import ast
import inspect
import re
import textwrap
import traceback
from collections.abc import Callable
from functools import cache
from types import FunctionType, ModuleType
from typing import Any

import pytest

from pytest_qcvn.plugin import pytest_internals

# An assertion raised through these comes from a fixture or a timer, and says nothing about the equipment.
_NOT_THE_BODY = (pytest_internals.FIXTURE_MODULE, "pytest_timeout")
_RUNNERS = (*pytest_internals.MODULE_PREFIXES, "pytest_qcvn.plugin.")
_QUIET_ARGUMENTS = frozenset({"eut", "measure", "judge", "bench"})  # `judge` reports its own checks
_QUIET_FIXTURES = frozenset({"record_property", "record_testsuite_property"})
_QUIET_MODULES = frozenset({"pytest_qcvn", "time", "math", "logging", "statistics"})
_QUIET_BUILTINS = (abs, dict, enumerate, float, format, int, len, max, min, print, range, repr, round, str, zip, list)
_LAST_LINE = re.compile(r"^([\w.]+): (.+)$", re.MULTILINE)  # of a traceback


def is_assertion(error: BaseException | None) -> bool:
    """True for `assert` and `pytest.fail` in a test's body, or in a helper that the body calls."""
    if isinstance(error, BaseExceptionGroup):
        return any(map(is_assertion, error.exceptions))
    if not isinstance(error, AssertionError | pytest.fail.Exception) or isinstance(error, pytest.xfail.Exception):
        return False
    modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)]
    is_ours = bool(modules) and modules[-1].startswith("pytest_qcvn.") and ".suites." not in modules[-1]
    never_began = bool(modules) and all(module.startswith(_RUNNERS) for module in modules)
    return not (is_ours or never_began or any(module in _NOT_THE_BODY for module in modules))


def tells_of_assertion(failure: str) -> bool:
    """For a failure that a plugin added to a report, which only has words.

    pytest-check's `with check:` turns any error into a failed check, even a time-out or a cable that is off.
    """
    errors = (said for kind, said in _LAST_LINE.findall(failure) if kind not in ("FAILURE", "AssertionError", "Failed"))
    swallowed = any(f"FAILURE: {said}" in failure for said in errors) or "from pytest-timeout" in failure
    return not swallowed and not failure.startswith("[XPASS(strict)]")


@cache
def may_assert(function: Callable[..., Any], callers: tuple[object, ...] = ()) -> bool:
    """False only if the body surely checks nothing: it has no `assert` or `raise`, and calls no code that could.

    It reads the source, since pytest's hook for a passing `assert` works only if the team's settings enable it.
    """
    if function in callers:
        return False
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
        outer = inspect.getclosurevars(inspect.unwrap(function))
    except (OSError, TypeError, SyntaxError, ValueError):
        return True
    if callers and getattr(definition, "decorator_list", ()):  # a helper's decorator may do the checking
        return True
    known = {**outer.builtins, **getattr(inspect.unwrap(function), "__globals__", {}), **outer.nonlocals}
    nodes = [node for statement in getattr(definition, "body", [definition]) for node in ast.walk(statement)]
    quiet = _QUIET_ARGUMENTS | _QUIET_FIXTURES | _results_of_calls(nodes)
    called = {_first_name(node) for node in nodes if isinstance(node, ast.Call)} - quiet
    return any(isinstance(node, ast.Assert | ast.Raise) for node in nodes) or any(
        _may_check(known.get(name), (*callers, function)) for name in called
    )


def _may_check(called: object, callers: tuple[object, ...]) -> bool:
    module = called.__name__ if isinstance(called, ModuleType) else str(getattr(called, "__module__", ""))
    if module.partition(".")[0] in _QUIET_MODULES or any(called is builtin for builtin in _QUIET_BUILTINS):
        return False
    return may_assert(called, callers) if isinstance(called, FunctionType) and len(callers) < 3 else True


def _results_of_calls(nodes: list[ast.AST]) -> set[str]:
    """`power` after `power = measure(...)`: calling on it is no more than the call that gave it."""
    assigned = (node for node in nodes if isinstance(node, ast.Assign) and isinstance(node.value, ast.Call))
    return {target.id for node in assigned for target in node.targets if isinstance(target, ast.Name)}


def _first_name(node: ast.expr) -> str:
    """`measure` in `measure(...).to("W")`."""
    while isinstance(node, ast.Call | ast.Attribute):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else ""
