"""Prints, as JSON, the arguments of all that a release offered, as the installed package has it.

Usage: surface.py RELEASE_FOLDER. What a release offered is its `pytest_qcvn.api`, its options and commands, and every
name that its examples and manual import or call.
"""

import ast
import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
import re
import sys
from pathlib import Path


def trees(release):
    yield from (ast.parse(file.read_bytes()) for file in (release / "examples").rglob("*.py"))
    for page in (release / "docs").glob("*.md"):
        yield from map(ast.parse, re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.S | re.M))
    reference = (release / "docs" / "api-reference.md").read_text("utf-8")
    names = re.findall(r"^### (\w+)$", reference, re.M)
    lines_of_use = re.findall(r"^    (\S.*)$", reference, re.M)
    yield ast.parse("\n".join([f"from pytest_qcvn.api import {', '.join(names)}", *lines_of_use]))


def offered(release):
    """Each as a module and the attributes that lead to it."""
    for tree in trees(release):
        roots = {"judge": ("pytest_qcvn.verdict.judge", "Judge"), "bench": ("pytest_qcvn.api", "Bench")}
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("pytest_qcvn"):
                roots |= {alias.asname or alias.name: (node.module, alias.name) for alias in node.names}
        yield from roots.values()
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in roots:
                yield (*roots[node.value.id], node.attr)


def described(module, name, *attributes):
    """None if it is not there; else each argument's name, kind and whether it must be given."""
    try:
        found = getattr(__import__(module, fromlist=[name]), name)
        for attribute in attributes:
            found = getattr(found, attribute)
    except (ImportError, AttributeError):
        return None
    is_ours = getattr(found, "__module__", "").startswith("pytest_qcvn")
    if not is_ours or not (inspect.isfunction(found) or (inspect.isclass(found) and dataclasses.is_dataclass(found))):
        return []
    return [(p.name, p.kind.name, p.default is p.empty) for p in inspect.signature(found).parameters.values()]


def command_line():
    from pytest_qcvn.cli import commands, main
    from pytest_qcvn.plugin.options import OPTIONS

    yield from (f"--qcvn-{name}" for name in OPTIONS)
    for command in pkgutil.iter_modules(commands.__path__):
        with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
            main([command.name, "--help"])
        for spellings in re.findall(r"^  (-.*?)(?:  |$)", printed.getvalue(), re.M):
            yield from (f"qcvn {command.name} {option}" for option in re.findall(r"--[\w-]+", spellings))


if __name__ == "__main__":
    surface = {".".join(path): described(*path) for path in offered(Path(sys.argv[1]))}
    print(json.dumps(surface | {option: [] for option in command_line()}))
