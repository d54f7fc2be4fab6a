"""`limit()`: a clause's limit from facts as a user types them."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, get_type_hints

from pydantic import ValidationError, create_model

from pytest_qcvn.files.fields import Model
from pytest_qcvn.files.validation import keys_of, problem_of
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.text import Text, about, join, say


def look_up(regulation: str, clause: str, facts: Mapping[str, object]) -> Limit | None:
    rule = registry.find(regulation).clause(clause).limit
    if rule is None:
        return None
    model = _facts_of(rule)
    try:
        given = model.model_validate(dict(facts))
    except ValidationError as error:
        problems = join(about(str(keys_of(detail)[0]), problem_of(detail)) for detail in error.errors())
        takes = ", ".join(model.model_fields) or Text("no facts", "không dữ kiện nào")
        raise BadValue(
            say(
                "{problems} (clause {clause} takes {takes})",
                "{problems} (mục {clause} nhận {takes})",
                problems=problems,
                clause=clause,
                takes=takes,
            )
        ) from None
    return rule(**dict(given))


@cache
def _facts_of(rule: Callable[..., Limit | None]) -> type[Model]:
    hints = get_type_hints(rule, include_extras=True)
    fields: dict[str, Any] = {
        name: (hints[name], ... if parameter.default is parameter.empty else parameter.default)
        for name, parameter in inspect.signature(rule).parameters.items()
    }
    return create_model("Facts", __base__=Model, **fields)
