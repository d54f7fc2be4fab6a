"""No module imports itself by way of others, even lazily or for a type alone."""

import ast
import graphlib

import pytest
from support import ROOT


def imports(source):
    """Each module under this folder, with the others that it imports."""
    files = {
        ".".join(file.relative_to(source).with_suffix("").parts).removesuffix(".__init__"): file
        for file in source.rglob("*.py")
    }
    graph = {}
    for module, file in files.items():
        found = set()
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                found |= {name if name in files else node.module for name in names}
        graph[module] = (found & files.keys()) - {module}
    return graph


def test_the_package_has_no_circle():
    graph = imports(ROOT / "src")
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph) > 100


def test_a_lazy_circle_is_found(tmp_path):
    (tmp_path / "a.py").write_text("import b")
    (tmp_path / "b.py").write_text("def later():\n    from a import name")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports(tmp_path)).prepare()
