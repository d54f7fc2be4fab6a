"""Telling one build of this package from another, which a version number alone does not."""

from __future__ import annotations

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_SOURCES = (".py", ".toml", ".typ", ".css")
_SHIPPED_BESIDE = ("suites", "fixtures")  # inside the package in a wheel, and beside it in a checkout


@cache
def software() -> str:
    return f"pytest-qcvn {version('pytest-qcvn')}"


@cache
def renderer() -> str:
    """A checksum of the package's code. One build renders one record to the same bytes."""
    return _checksum([part for part in _PACKAGE.iterdir() if part.name not in _SHIPPED_BESIDE])


@cache
def judge(suite: Path) -> str:
    """The renderer's checksum, then a suite's. One build gives the same evidence the same results."""
    return f"{renderer()}-{_checksum([suite])[:8]}"


def _checksum(roots: list[Path]) -> str:
    found = (path for root in roots for path in (root, *root.rglob("*")))
    sources = (path for path in found if path.suffix in _SOURCES and not path.name.startswith("."))
    digests = sorted(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest() for path in sources)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]
