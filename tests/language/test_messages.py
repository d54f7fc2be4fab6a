"""Every message in the source has both languages, with the same values in each."""

import ast
import re
import string
from functools import cache

import pytest
from support import ROOT

ENGLISH_WORD = re.compile(r"(?<![\w{`-])(?!ppm|log)[a-z]{3,}(?![\w}`])")
# Errors that users read, by the place of the message among the arguments.
FOR_USERS = {
    **dict.fromkeys(("InputError", "BadValue", "UnitError", "MissingExtra", "UsageError", "Refused"), 0),
    **dict.fromkeys(("Inconclusive", "NotApplicable", "ValueError"), 0),
    **dict.fromkeys(("KeyProblem", "error"), 1),
}
FOR_PROGRAMMERS = ("methods/receiver/level_search.py",)  # its ValueErrors are faults in a method's code


@cache
def sources():
    paths = [*(ROOT / "src").rglob("*.py"), *(ROOT / "suites").rglob("*.py")]
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes()) for path in paths}


def calls(tree, *names):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and name_of(node) in names:
            yield node


def name_of(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", None)


def is_string(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def is_english(node):
    """True for a string or an f-string that holds a word."""
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    return any(is_string(part) and ENGLISH_WORD.search(part.value) for part in parts)


def english_only(tree):
    """The lines that raise an error for users with a bare string."""
    for call in calls(tree, *FOR_USERS):
        place = FOR_USERS[name_of(call)]
        if any(map(is_english, call.args[place : place + 1])):
            yield call.lineno


def pairs(tree):
    """Each line with an English template and its Vietnamese."""
    for call in calls(tree, "Text", "say", "Help"):
        remedies = [word.value.elts for word in call.keywords if word.arg == "remedy" and hasattr(word.value, "elts")]
        for pair in (call.args[:2], *remedies):
            if len(pair) == 2 and all(map(is_string, pair)):
                yield call.lineno, pair[0].value, pair[1].value


def placeholders(template):
    return set(re.findall(r"(?<!\{)\{(\w+)[!:}]", template)) if "{" in template else set()


def fault(english, vietnamese):
    if english and not vietnamese:
        return "empty"
    if placeholders(english) != placeholders(vietnamese):
        return "other values"
    return "the same English" if english == vietnamese and ENGLISH_WORD.search(re.sub("{.*?}", "", english)) else ""


def unfilled(tree):
    """The lines of a `say` whose templates name a value that it is not given."""
    for call in calls(tree, "say"):
        given = {word.arg for word in call.keywords}
        remedies = [each for word in call.keywords if word.arg == "remedy" for each in getattr(word.value, "elts", ())]
        for template in filter(is_string, [*call.args, *remedies]):
            named = {name for _, name, _, _ in string.Formatter().parse(template.value) if name is not None}
            if None not in given and named - given:
                yield call.lineno


@pytest.mark.parametrize(
    ("code", "found"),
    [
        ('raise InputError("is empty", path)', True),
        ('raise KeyProblem("width", f"{width} is too wide")', True),
        ('raise document.error(keys, "is given twice")', True),
        ('raise ValueError("will not do")', True),
        ('raise KeyProblem("width", Text("is too wide", "quá rộng"))', False),
    ],
)
def test_the_search_for_english_errors(code, found):
    assert bool(list(english_only(ast.parse(code)))) == found


def test_the_search_for_faulty_pairs():
    given = [("peak", ""), ("at {f}", "tại {x}"), ("peak level", "peak level"), ("k = {key}", "k = {key!r}")]
    assert [fault(*pair) for pair in given] == ["empty", "other values", "the same English", ""]
    code = ast.parse('say("at {f}", "tại {f}", remedy=("wait {t}", "chờ {t}"), f=1)')
    assert (len(list(pairs(code))), set(unfilled(code))) == (2, {1})


def test_no_error_is_raised_in_english_only():
    found = [(file, line) for file, tree in sources().items() for line in english_only(tree)]
    assert [f"{file}:{line}" for file, line in found if not file.endswith(FOR_PROGRAMMERS)] == []


def test_both_templates_of_a_text_have_the_same_values():
    found = [(f"{file}:{line}", fault(*pair)) for file, tree in sources().items() for line, *pair in pairs(tree)]
    assert len(found) > 500
    assert [(place, why) for place, why in found if why] == []


def test_every_value_of_a_template_is_given():
    assert [f"{file}:{line}" for file, tree in sources().items() for line in unfilled(tree)] == []
