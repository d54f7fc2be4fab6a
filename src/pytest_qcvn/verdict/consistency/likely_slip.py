"""The usual mistake behind a level that is so many decibels off."""

from __future__ import annotations

import math
from collections.abc import Iterable

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.observation import Step
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import TWO_INSTRUMENTS
from pytest_qcvn.rf.units import DBM_TO_DBUV, FREE_SPACE_IMPEDANCE, Quantity, symbol

# By the unit that is needed: the decibels to one that it is taken for, and that unit.
_MIXED_UP = {"dBm": (DBM_TO_DBUV, "dBµV"), "dBuA/m": (FREE_SPACE_IMPEDANCE, "dBµV/m")}


def likely_slip(found: Quantity, error: float, steps: Iterable[Step], path: str) -> Text:
    """A question for the engineer. `error` is the level found less the level expected."""
    for step in steps:
        if step.unit == "dB" and abs(step.value) >= TWO_INSTRUMENTS:
            if abs(error - step.value) < TWO_INSTRUMENTS:
                return say("is the {e} counted twice?", "có phải {e} bị tính hai lần?", e=glossary.term(step.name))
            if abs(error - 2 * step.value) < TWO_INSTRUMENTS:
                return say("has the {e} the wrong sign?", "có phải {e} bị sai dấu?", e=glossary.term(step.name))
    difference, other = _MIXED_UP.get(found.unit, (math.inf, ""))
    if found.unit == "dBm" and found.value > 0 and abs(10 * math.log10(found.value) + 30 - found.value + error) < 0.5:
        difference, other = abs(error), "W"
    if abs(abs(error) - difference) < TWO_INSTRUMENTS:
        return say("were {a} and {b} mixed up?", "có phải đã nhầm {a} với {b}?", a=symbol(found.unit), b=other)
    if error < 0:
        return say(
            "is an attenuator missing from the path `{p}`, or was a level at the instrument given as corrected?",
            "có phải đường `{p}` thiếu một bộ suy hao, hoặc mức đọc tại máy đo bị coi là đã hiệu chỉnh?",
            p=path,
        )
    return say(
        "is a loss in the path `{p}` counted twice, or an amplifier missing from it?",
        "có phải một suy hao của đường `{p}` bị tính hai lần, hoặc đường này thiếu bộ khuếch đại?",
        p=path,
    )


def side(error: float) -> Text:
    return Text("below", "thấp hơn") if error < 0 else Text("above", "cao hơn")
