"""What pydantic found wrong with a value, in both languages."""

from __future__ import annotations

from pydantic_core import ErrorDetails

from pytest_qcvn.files.fields import KeyProblem
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import Text, say

_MAPPING = ("keys and values, as in {{key: value}}", "các khóa và giá trị, ví dụ {{khóa: giá trị}}")
_LIST = ("a list, as in [first, second]", "một danh sách, ví dụ [thứ nhất, thứ hai]")
_WHOLE = ("a whole number", "một số nguyên")
_NUMBER = ("a number", "một số")
_FLAG = ("yes or no", "có hoặc không")
_CHOICE = ("{expected}", "{expected}")
# By pydantic's type of error. The names in braces are those of its context.
_EXPECTED = {
    "model_type": _MAPPING,
    "model_attributes_type": _MAPPING,
    "dict_type": _MAPPING,
    "tuple_type": _LIST,
    "list_type": _LIST,
    "set_type": _LIST,
    "frozen_set_type": _LIST,
    "int_type": _WHOLE,
    "int_parsing": _WHOLE,
    "int_parsing_size": _WHOLE,
    "int_from_float": _WHOLE,
    "float_type": _NUMBER,
    "float_parsing": _NUMBER,
    "finite_number": _NUMBER,
    "bool_type": _FLAG,
    "bool_parsing": _FLAG,
    "literal_error": _CHOICE,
    "enum": _CHOICE,
    "date_type": ("a date, as in 2026-12-21", "ngày tháng, ví dụ 2026-12-21"),
    "string_type": ("text", "một đoạn chữ"),
    "string_too_short": ("at least {min_length} characters", "ít nhất {min_length} ký tự"),
    "string_too_long": ("at most {max_length} characters", "tối đa {max_length} ký tự"),
    "string_pattern_mismatch": ("text of the form {pattern}", "đoạn chữ có dạng {pattern}"),
    "too_short": ("{min_length} or more values", "ít nhất {min_length} giá trị"),
    "too_long": ("at most {max_length} values", "tối đa {max_length} giá trị"),
    "greater_than": ("more than {gt}", "giá trị lớn hơn {gt}"),
    "greater_than_equal": ("{ge} or more", "giá trị từ {ge} trở lên"),
    "less_than": ("less than {lt}", "giá trị nhỏ hơn {lt}"),
    "less_than_equal": ("{le} or less", "giá trị từ {le} trở xuống"),
}
_ANOTHER_KIND = ("another kind of value", "một kiểu giá trị khác")


def keys_of(error: ErrorDetails) -> tuple[str | int, ...]:
    """Where the value is. Pydantic puts the names of a union's members among the keys."""
    cause = error.get("ctx", {}).get("error")
    return (*error["loc"], cause.key) if isinstance(cause, KeyProblem) else error["loc"]


def problem_of(error: ErrorDetails) -> Text:
    context = dict(error.get("ctx", {}))
    if isinstance(context.get("error"), Exception):
        return reason_of(context["error"])
    if error["type"] == "missing":
        if error["loc"] and isinstance(error["loc"][-1], str):
            return say("is missing", "còn thiếu", remedy=("add it", "hãy bổ sung"))
        return Text("has too few values", "có quá ít giá trị")
    values: dict[str, Text | str] = {name: str(value) for name, value in context.items()}
    if "expected" in context:  # pydantic gives the choices only as a finished list: 'a', 'b' or 'c'
        values["expected"] = Text(context["expected"], " hoặc ".join(context["expected"].rsplit(" or ", 1)))
    en, vi = _EXPECTED.get(error["type"], _ANOTHER_KIND)
    return say(
        "found {found}, but expected {expected}",
        "gặp {found}, nhưng cần {expected}",
        found=f"{error['input']!r:.60}",
        expected=say(en, vi, **values),
    )
