"""The libraries of the extra `lab`, which Word files, signatures and the scaling of photographs need."""

from __future__ import annotations

from importlib.util import find_spec


class MissingExtra(ValueError):
    pass


def has(module: str) -> bool:
    return find_spec(module) is not None


def require(module: str, purpose: str) -> None:
    if not has(module):
        raise MissingExtra(f'{purpose} needs the extra `lab`: run pip install "pytest-qcvn[lab]"')
