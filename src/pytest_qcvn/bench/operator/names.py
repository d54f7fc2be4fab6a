"""What roles and the parts of a path are called to the operator."""

from __future__ import annotations

from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.text import Text


def named(key: str) -> Text:
    """In English it is the bench file's key, as it is in both languages for a role of somebody's own."""
    return Text(key, glossary.term(key).vi)


def chain_of(path: SignalPath, arrow: str) -> Text:
    parts = [named(element.name or element.kind) for element in path.elements]
    return Text(arrow.join(part.en for part in parts), arrow.join(part.vi for part in parts))
