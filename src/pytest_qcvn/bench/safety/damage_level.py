"""The check before a source is switched on: its power, less the path's loss, against what each instrument takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pytest_qcvn.bench.operator.manual_analyzer import ManualAnalyzer
from pytest_qcvn.bench.operator.names import named
from pytest_qcvn.bench.rack import Rack
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.instruments.roles import ANALYZER, COUNTER, POWER_METER, ROLES, Capabilities, Role
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity

_SHARED = "conducted"
ASSUMED = 20.0  # dBm, for an instrument whose damage level neither its entry nor its dialect gives
_NO_PATH = Text(
    "no signal path is set up, so nothing says what the antenna port feeds",
    "chưa nối đường tín hiệu nào, nên không biết cổng ăng ten đang nối vào đâu",
)


def arriving(level: float, frequency: float, path: SignalPath | None) -> float | None:
    """The level at the end of a path, or of a bare cable. None if an antenna or a probe decides it."""
    if path is None:
        return level
    if path.unit != "dBm":
        return None
    return level - sum(float(correction.nearest(np.array([frequency]))[0]) for correction in path.corrections())


def check_keying(rack: Rack, paths: Mapping[str, SignalPath], setup: str, state: State) -> float | None:
    """The level that will reach the analyser, if known. Raises Inconclusive if the equipment must not be keyed."""
    if setup not in paths:
        raise _not_keyed(_NO_PATH)
    if state.power is None or paths[setup].unit != "dBm":
        return None
    for role, name in _exposed(rack, setup):
        if name not in paths:
            raise _not_keyed(
                say(
                    "nothing says what reaches the {role}",
                    "không biết mức tín hiệu tới {role}",
                    remedy=("describe the path {n} under `paths`", "hãy mô tả đường {n} trong mục `paths`"),
                    n=name,
                    role=named(role.key),
                )
            )
        level = state.power - sum(correction.at(state.frequency) for correction in paths[name].corrections())
        if level > (damage := damage_level(rack, role)):
            raise _not_keyed(_too_strong(level, role, damage))
    return arriving(state.power, state.frequency, paths[setup])


def check_sending(rack: Rack, level: float) -> None:
    """Raises Inconclusive if a generator must not put this level on the analyser."""
    if level > (damage := damage_level(rack, ANALYZER)):
        why = _too_strong(level, ANALYZER, damage)
        raise Inconclusive(say("the generator was not set: {why}", "không đặt máy tạo tín hiệu: {why}", why=why))


def _too_strong(level: float, role: Role[Any], damage: float) -> Text:
    return say(
        "{level} would reach the {role}, which {damage} damages",
        "{level} sẽ tới {role} chỉ chịu được {damage}",
        remedy=("add attenuation", "hãy thêm suy hao"),
        level=Quantity(level, "dBm"),
        role=glossary.term(role.key),
        damage=Quantity(damage, "dBm"),
    )


def _not_keyed(why: Text) -> Inconclusive:
    return Inconclusive(say("not keyed: {why}", "không bật phát: {why}", why=why))


def _exposed(rack: Rack, setup: str) -> Iterator[tuple[Role[Any], str]]:
    """Each instrument that the carrier may reach, with its path. The meters stay on arms of the conducted set-up."""
    for key, entry in rack.entries.items():
        stays = setup == _SHARED and key in (POWER_METER.key, COUNTER.key)
        rated_and_in_use = entry.damage_level is not None and key in rack.used
        if stays and key == POWER_METER.key:
            yield POWER_METER, key
        elif key == ANALYZER.key or stays or rated_and_in_use:
            yield ROLES[key], setup


def analyzer_ratings(rack: Rack) -> Capabilities:
    """The analyser's capabilities, with the bench file's damage level if it states one."""
    entry = rack.entry(ANALYZER)
    can = ManualAnalyzer.capabilities if entry.is_manual else rack.open(ANALYZER).capabilities
    return can if entry.damage_level is None else replace(can, damage_level=entry.damage_level)


def damage_level(rack: Rack, role: Role[Any]) -> float:
    """The most that the input takes, with all the attenuation that its rating needs."""
    if (stated := rack.entry(role).damage_level) is not None:
        return stated
    if role.key == ANALYZER.key:
        return analyzer_ratings(rack).damage_level
    if role.key == COUNTER.key:
        return ASSUMED
    return float(getattr(rack.open(role), "damage_level", ASSUMED))
