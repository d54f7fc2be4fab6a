"""`limit()`: a clause's limit from facts as a user types them."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, get_type_hints

from pydantic import ValidationError, create_model

from pytest_qcvn.files.fields import KeyProblem, Model
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.limits import Limit, LimitLine
from pytest_qcvn.rf.units import show


def look_up(regulation: str, clause: str, facts: Mapping[str, object]) -> Limit | None:
    rule = registry.find(regulation).clause(clause).limit
    if rule is None:
        return None
    model = _facts_of(rule)
    try:
        given = model.model_validate(dict(facts))
    except ValidationError as error:
        problems = []
        for detail in error.errors():
            cause = detail.get("ctx", {}).get("error")
            name = cause.key if isinstance(cause, KeyProblem) else detail["loc"][0]
            problems.append(f"{name}: {'is missing' if detail['type'] == 'missing' else cause or detail['msg']}")
        takes = ", ".join(model.model_fields) or "no facts"
        raise ValueError(f"{'; '.join(problems)} (clause {clause} takes {takes})") from None
    return rule(**dict(given))


@cache
def _facts_of(rule: Callable[..., Limit | None]) -> type[Model]:
    hints = get_type_hints(rule, include_extras=True)
    fields: dict[str, Any] = {
        name: (hints[name], ... if parameter.default is parameter.empty else parameter.default)
        for name, parameter in inspect.signature(rule).parameters.items()
    }
    return create_model("Facts", __base__=Model, **fields)


def within(line: LimitLine, x: float, unit: str = "Hz") -> Limit | None:
    """A line's limit at x. Beyond its ends is an error; a hole in it has no limit."""
    low, *_, high = line.edges()
    if not low <= x <= high:
        raise ValueError(f"{show(x, unit)} is outside the clause's range, {show(low, unit)} to {show(high, unit)}")
    return line.at(x)
