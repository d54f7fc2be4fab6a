"""The check before keying: the declared power, less the path's loss, against what the instrument can take."""

from __future__ import annotations

from pytest_qcvn.bench.rack import Rack
from pytest_qcvn.files.paths import SignalPath
from pytest_qcvn.instruments.roles import ANALYZER, ROLES, Role
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity

ASSUMED = 20.0  # dBm, for an instrument whose damage level neither its entry nor its dialect gives


def protect(rack: Rack, setup: str, path: SignalPath | None, state: State) -> None:
    """Raises Inconclusive if the equipment must not be keyed."""
    if path is None:
        raise Inconclusive(
            Text(
                "not keyed: no signal path is set up, so nothing says what the antenna port feeds",
                "không bật phát: chưa nối đường tín hiệu nào, nên không biết cổng ăng ten đang nối vào đâu",
            )
        )
    if state.power is None or path.unit != "dBm":
        return
    arriving = state.power - sum(correction.at(state.frequency) for correction in path.corrections())
    for role in _at_the_end(rack, setup):
        if arriving > (damage := damage_level(rack, role)):
            raise Inconclusive(
                say(
                    "not keyed: {level} would reach the {role}, which {damage} damages: add attenuation",
                    "không bật phát: {level} sẽ tới {role} chỉ chịu được {damage}: hãy thêm suy hao",
                    level=Quantity(arriving, "dBm"),
                    role=role.key,
                    damage=Quantity(damage, "dBm"),
                )
            )


def _at_the_end(rack: Rack, setup: str) -> list[Role[object]]:
    """A path named after a role ends at that instrument; any other, at the analyser and whatever else is in use."""
    if setup in rack.entries and setup in ROLES:
        return [ROLES[setup]]
    stated = [key for key in rack.used if key in rack.entries and rack.entries[key].damage_level is not None]
    return [ROLES[key] for key in dict.fromkeys([ANALYZER.key, *stated]) if key in rack.entries]


def damage_level(rack: Rack, role: Role[object]) -> float:
    if (stated := rack.entries[role.key].damage_level) is not None:
        return stated
    driver = rack.open(role)
    return float(getattr(getattr(driver, "capabilities", driver), "damage_level", ASSUMED))
