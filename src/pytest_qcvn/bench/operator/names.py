"""What roles and the parts of a path are called to the operator."""

from __future__ import annotations

from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.text import Text, technical


def named(key: str) -> Text:
    """In English the operator reads the bench file's key, and a customer its words."""
    words = glossary.term(key)
    return technical(Text(key, words.vi), words) if words.en != key else words


def chain_of(path: SignalPath, arrow: str) -> Text:
    parts = [glossary.part_name(element.name) if element.name else named(element.kind) for element in path.elements]
    return Text(arrow.join(part.en for part in parts), arrow.join(part.vi for part in parts))
