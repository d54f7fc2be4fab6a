"""The input errors that the source can raise while a run reads its files, with `{}` for each value."""

import ast

from support import ROOT

READERS = ("files", "regulations", "plugin", "bench/loading.py", "rf/units.py")
RAISERS = {"InputError", "KeyProblem", "ValueError", "UnitError", "UsageError", "error", "_refuse", "_error"}
HELD_IN = {"message", "problem", "advice", "remedy"}


def template(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def sources():
    package = ROOT / "src" / "pytest_qcvn"
    for name in READERS:
        yield from [package / name] if name.endswith(".py") else sorted((package / name).rglob("*.py"))


def templates():
    found = {}
    for file in sources():
        for node in ast.walk(ast.parse(file.read_bytes())):
            given = []
            if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in RAISERS:
                given = node.args
            elif isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") in HELD_IN:
                given = [node.value]
            for each in given:
                options = [each.body, each.orelse] if isinstance(each, ast.IfExp) else [each]
                found |= {
                    text: file.name for text in map(template, options) if text.replace("{}", "").strip(" :").count(" ")
                }
    return found
