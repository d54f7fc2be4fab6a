"""Whether a team's own test asserts anything, and whether an error is such an assertion."""

from __future__ import annotations

import ast
import inspect
import textwrap
import traceback
from collections.abc import Callable
from functools import cache
from typing import Any

import pytest

# An assertion raised through these comes from a fixture or a timer, and says nothing about the equipment.
_NOT_THE_BODY = ("_pytest.fixtures", "pytest_timeout")
_CHECK_NOTHING = frozenset({"eut", "measure", "judge", "bench", "print", "time"})  # `judge` reports its own checks


def is_assertion(error: BaseException | None) -> bool:
    """True for `assert` and `pytest.fail` in a test's body, or in a helper that the body calls."""
    if isinstance(error, BaseExceptionGroup):
        return any(map(is_assertion, error.exceptions))
    if not isinstance(error, AssertionError | pytest.fail.Exception) or isinstance(error, pytest.xfail.Exception):
        return False
    modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)]
    is_ours = bool(modules) and modules[-1].startswith("pytest_qcvn.") and ".suites." not in modules[-1]
    return not is_ours and not any(module in _NOT_THE_BODY for module in modules)


@cache
def may_assert(function: Callable[..., Any]) -> bool:
    """False only if the body surely checks nothing: it has no `assert` or `raise`, and calls no code that could."""
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    except (OSError, TypeError, SyntaxError, ValueError):
        return True
    known = getattr(inspect.unwrap(function), "__globals__", {})
    for node in (node for statement in getattr(definition, "body", ()) for node in ast.walk(statement)):
        if isinstance(node, ast.Assert | ast.Raise):
            return True
        if isinstance(node, ast.Call):
            name = _first_name(node)
            is_ours = str(getattr(known.get(name), "__module__", "")).startswith("pytest_qcvn")
            if name not in _CHECK_NOTHING and not is_ours:
                return True
    return False


def _first_name(node: ast.expr) -> str:
    """`measure` in `measure(...).to("W")`."""
    while isinstance(node, ast.Call | ast.Attribute):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else ""
