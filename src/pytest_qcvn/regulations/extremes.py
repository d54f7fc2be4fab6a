"""Extreme test conditions: temperatures and supply voltages together, and the proof that each was reached."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from pytest_qcvn.files.fields import KeyProblem
from pytest_qcvn.regulations import words
from pytest_qcvn.regulations.declaration import Supply
from pytest_qcvn.rf.limits import Basis, Limit, between
from pytest_qcvn.rf.state import Environment, Mode
from pytest_qcvn.rf.text import say

__all__ = ["Factors", "environments", "extreme_voltages", "normal_voltage", "reached"]

WarmUp = tuple[tuple[Mode, float], ...]
HOUR = 3600.0


@dataclass(frozen=True)
class Factors:
    """Test voltages as multiples of the nominal one. With no `lowest`, the declaration must give it."""

    lowest: float | None = None
    highest: float | None = None
    normal: float = 1.0
    end_point: bool = False  # a battery whose declared end point replaces the factor


def normal_voltage(supply: Supply, factors: Mapping[str, Factors]) -> float:
    return round(supply.nominal * factors.get(supply.kind, Factors()).normal, 6)


def extreme_voltages(supply: Supply, factors: Mapping[str, Factors]) -> tuple[float, float]:
    """The regulation's own, widened by any that are declared. Call it in a validator: it names a missing key.

    A rated range takes the factors at its ends, unless the extremes are declared.
    """
    rule, ends = factors.get(supply.kind, Factors()), []
    low, high = supply.range or (supply.nominal, supply.nominal)
    for key, rated, factor, wider in (("lowest", low, rule.lowest, min), ("highest", high, rule.highest, max)):
        declared = getattr(supply, key)
        prescribed = None if factor is None else round(rated * factor, 6)
        if supply.range and (declared is not None or factor is None):
            prescribed = rated if factor is None else round(supply.nominal * factor, 6)
        if key == "lowest" and rule.end_point and declared is not None:
            prescribed = None
        if declared is None and prescribed is None:
            raise KeyProblem(
                "supply",
                say(
                    "the extreme voltages of a `{kind}` supply are declared",
                    "điện áp tới hạn của nguồn `{kind}` phải được công bố",
                    remedy=("add `{key}` under `supply`", "hãy thêm `{key}` vào mục `supply`"),
                    kind=supply.kind,
                    key=key,
                ),
            )
        ends.append(wider(volts for volts in (declared, prescribed) if volts is not None))
    return ends[0], ends[1]


def environments(
    temperatures: tuple[float, float] | None,
    voltages: tuple[float, float],
    *,
    cold: WarmUp = (),
    hot: WarmUp = (),
    soak: float = HOUR,
    interpretations: tuple[str, ...] = (),
) -> list[Environment]:
    """`cold-low`, `cold-high`, `hot-low` and `hot-high`; with no temperatures, `room-low` and `room-high`."""
    climates: list[tuple[str, float | None, float, WarmUp]] = [("room", None, 0.0, ())]
    if temperatures:
        climates = [("cold", temperatures[0], soak, cold), ("hot", temperatures[1], soak, hot)]
    supplies = {voltages[1]: "high", voltages[0]: "low"}
    return [
        Environment(f"{climate}-{supplies[volts]}", celsius, volts, seconds, warm_up, interpretations)
        for climate, celsius, seconds, warm_up in climates
        for volts in sorted(supplies)
    ]


def reached(
    environment: Environment,
    room: Mapping[str, tuple[Limit, ...]],
    *,
    volts: float,
    percent: float,
    supply: Basis,
    chamber: Basis,
    degrees: float = 1.0,
) -> dict[str, tuple[Limit, ...]]:
    """For `Regulation.conditions`: the room's limits, with the chamber's and the supply's in their place.

    `volts` is the normal test voltage; `percent` and `degrees` are the tolerances.
    """
    volts, found = environment.voltage or volts, dict(room)
    slack = volts * percent / 100
    found["supply_voltage"] = between(words.SUPPLY_VOLTAGE, volts - slack, volts + slack, "V", supply)
    if (celsius := environment.temperature) is not None:
        found.pop("humidity", None)
        found["temperature"] = between(words.TEMPERATURE, celsius - degrees, celsius + degrees, "degC", chamber)
    return found
