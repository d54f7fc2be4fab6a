"""Each named number of the code that measures and judges has its reason beside it. `pytest -s` lists them."""

import ast
import io
import tokenize

import pytest
from support import ROOT

PACKAGES = ("methods", "verdict", "sources", "rf")


def holds_a_number(node):
    """True for a number, and for any arithmetic, tuple, table or call that has one written in it."""
    if isinstance(node, ast.Constant):
        return type(node.value) in (int, float)
    return not isinstance(node, ast.Lambda | ast.Subscript) and any(map(holds_a_number, ast.iter_child_nodes(node)))


def assignments(tree):
    """Those of the module and of its classes, but for the defaults of fields."""
    yield from (node for node in tree.body if isinstance(node, ast.Assign | ast.AnnAssign) and node.value)
    for each in (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
        for node in each.body:
            is_constant = isinstance(node, ast.AnnAssign) and node.value and "ClassVar" in ast.unparse(node.annotation)
            if is_constant or isinstance(node, ast.Assign):
                yield node


def named_numbers(source):
    """Each name, and whether it has a reason: a comment on or over its lines, or a `Tolerance`'s own."""
    found = [node for node in assignments(ast.parse(source)) if holds_a_number(node.value)]
    tokens = tokenize.generate_tokens(io.StringIO(source).readline) if found else ()
    comments = [token for token in tokens if token.type == tokenize.COMMENT and not token.string.startswith("# fmt")]
    beside = {token.start[0] + token.line.lstrip().startswith("#") for token in comments}
    for node in found:
        has_comment = bool(beside & set(range(node.lineno, node.end_lineno + 1)))
        target = node.targets[0] if isinstance(node, ast.Assign) else node.target
        for name in target.elts if isinstance(target, ast.Tuple) else [target]:
            if isinstance(name, ast.Name):
                yield name.id, has_comment or ast.unparse(node.value).startswith("Tolerance(")


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("A = 1  # why\nB, C = -2.0, (3, 4)", [("A", True), ("B", False), ("C", False)]),
        ("# why\nA = {'x': math.sqrt(3)}\nB = 'text'", [("A", True)]),
        ("class A:\n    field: int = 1\n    B = 2\n    C: ClassVar[int] = 3", [("B", False), ("C", False)]),
    ],
)
def test_the_search(source, found):
    assert list(named_numbers(source)) == found


def test_every_named_number_has_its_reason():
    source = ROOT / "src" / "pytest_qcvn"
    found = [
        (f"{path.relative_to(source).as_posix()}: {name}", has_reason)
        for package in PACKAGES
        for path in sorted((source / package).rglob("*.py"))
        for name, has_reason in named_numbers(path.read_text(encoding="utf-8"))
    ]
    print(*(name for name, _ in found), f"{len(found)} named numbers", sep="\n")
    assert found
    assert [name for name, has_reason in found if not has_reason] == []
