"""Readings worked out from another observation, which stand or fall with it."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import numpy as np

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Observation, Reading, Waveform
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Array, UnitError, convert, symbol


def reading_of(observation: Observation, **own: Any) -> Reading:
    """A reading with this observation's name, origin, uncertainty and problems."""
    return Reading(**{**{field.name: getattr(observation, field.name) for field in fields(Observation)}, **own})


def series_of(waveform: Waveform, name: str, unit: str, x_unit: str) -> Array:
    """One series in this unit. A waveform typed by hand may lack it, or hold something else."""
    try:
        if waveform.x_unit == x_unit:
            values = np.array([convert(value, waveform.units[name], unit) for value in waveform.series[name].tolist()])
            if len(values) and np.isfinite(values).all():
                return values
    except (KeyError, UnitError):
        pass
    raise Inconclusive(
        say(
            "{waveform} needs a full series {name} in {unit}, against {x}",
            "{waveform} cần dãy số liệu {name} đầy đủ, đơn vị {unit}, theo {x}",
            remedy=("add it", "hãy bổ sung"),
            waveform=glossary.observation(waveform.name),
            name=name,
            unit=symbol(unit),
            x=symbol(x_unit),
        )
    )
