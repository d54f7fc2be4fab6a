"""The check before keying: the declared power, less the path's loss, against what the instrument can take."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from pytest_qcvn.bench.rack import Rack
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.instruments.roles import ANALYZER, COUNTER, POWER_METER, ROLES, Role
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity

_SHARED = "conducted"
ASSUMED = 20.0  # dBm, for an instrument whose damage level neither its entry nor its dialect gives


def protect(rack: Rack, paths: Mapping[str, SignalPath], setup: str, state: State) -> None:
    """Raises Inconclusive if the equipment must not be keyed."""
    if setup not in paths:
        raise _not_keyed(
            Text(
                "no signal path is set up, so nothing says what the antenna port feeds",
                "chưa nối đường tín hiệu nào, nên không biết cổng ăng ten đang nối vào đâu",
            )
        )
    if state.power is None or paths[setup].unit != "dBm":
        return
    for role, name in _exposed(rack, setup):
        if name not in paths:
            raise _not_keyed(
                say(
                    "nothing says what reaches the {n}",
                    "không biết mức tín hiệu tới {n}",
                    remedy=("describe the path {n} under `paths`", "hãy mô tả đường {n} trong mục `paths`"),
                    n=name,
                )
            )
        arriving = state.power - sum(correction.at(state.frequency) for correction in paths[name].corrections())
        if arriving > (damage := damage_level(rack, role)):
            raise _not_keyed(
                say(
                    "{level} would reach the {role}, which {damage} damages",
                    "{level} sẽ tới {role} chỉ chịu được {damage}",
                    remedy=("add attenuation", "hãy thêm suy hao"),
                    level=Quantity(arriving, "dBm"),
                    role=role.key,
                    damage=Quantity(damage, "dBm"),
                )
            )


def _not_keyed(why: Text) -> Inconclusive:
    return Inconclusive(say("not keyed: {why}", "không bật phát: {why}", why=why))


def _exposed(rack: Rack, setup: str) -> Iterator[tuple[Role[Any], str]]:
    """Each instrument that the carrier may reach, with its path. The meters stay on arms of the conducted set-up."""
    for key, entry in rack.entries.items():
        stays = setup == _SHARED and key in (POWER_METER.key, COUNTER.key)
        if stays and key == POWER_METER.key:
            yield POWER_METER, key
        elif key == ANALYZER.key or (entry.damage_level is not None and (stays or key in rack.used)):
            yield ROLES[key], setup


def damage_level(rack: Rack, role: Role[Any]) -> float:
    if (stated := rack.entries[role.key].damage_level) is not None:
        return stated
    driver = rack.open(role)
    return float(getattr(getattr(driver, "capabilities", driver), "damage_level", ASSUMED))
