"""The limits behind `limit()`, from facts as a user types them; and those that need no table."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Any

from pytest_qcvn.api import (
    BadValue,
    Basis,
    Date,
    Degrees,
    Flag,
    Hertz,
    Inconclusive,
    Limit,
    Watts,
    about,
    between,
    clause,
    hz,
    limit_on,
    measured_in,
    outside_range,
    watts_to_dbm,
    words,
)
from pytest_qcvn.regulations.qcvn47 import declaration, off_axis, services, sharing, spurious
from pytest_qcvn.regulations.qcvn47.designator import parse
from pytest_qcvn.regulations.qcvn47.station import Emission, Keying, MissingFact, Station, StationClass
from pytest_qcvn.regulations.qcvn47.tolerance import tolerance

SCOPE = between(words.OPERATING_FREQUENCY, *declaration.SCOPE, "Hz", Basis(clause("1.1")))
_ANY_FREQUENCY, _ABOVE_1_GHZ = declaration.SCOPE, (1e9, 40e9)
_Excess = Annotated[float, measured_in("dB", 0, sharing.MOST_EXCESS.value)]
_UNSTATED = parse("XXX")


def _inside(frequency: float, *bands: tuple[float, float]) -> float:
    if not any(low <= frequency <= high for low, high in bands):
        raise outside_range(hz(frequency), *bands)
    return frequency


@contextlib.contextmanager
def _as_value_error() -> Iterator[None]:
    try:
        yield
    except Inconclusive as error:
        raise BadValue(error.reason) from None
    except MissingFact as error:
        raise BadValue(about(error.key, error.reason)) from None


def frequency_tolerance(
    frequency: Hertz,
    station: StationClass,
    power: Watts,
    emission: Emission,
    direct_printing: Flag = False,
    telegraph_keying: Keying | None = None,
    installed: Date | None = None,
    selective_calling: Flag = False,
    reserve: Flag = False,
    north_america: Flag = False,
    route_band: Flag = False,
    international: Flag = False,
    radiobeacon: Flag = False,
    small_craft: Flag = False,
    portable: Flag = False,
    local_relay: Flag = False,
    system_m: Flag = False,
    multi_hop: Flag = False,
    channel_spacing: Hertz | None = None,
    on_board: Flag = False,
    unassigned: Flag = False,
) -> Limit | None:
    facts: dict[str, Any] = dict(locals())
    with _as_value_error():
        return tolerance(Station(station, frequency, power, emission, facts)).limit


def spurious_level(
    service: spurious.Service,
    power: Watts,
    carrier: Hertz,
    station: StationClass = "fixed",
    emission: Emission = _UNSTATED,
    installed: Date | None = None,
    assessed: Date | None = None,
    portable: Flag = False,
    octave_range: Flag = False,
    radar: Flag = False,
    deep_space: Flag = False,
) -> Limit | None:
    facts: dict[str, Any] = dict(locals())
    own = Station(station, _inside(carrier, _ANY_FREQUENCY), power, emission, facts)
    with _as_value_error():
        return None if spurious.exemption(own) else spurious.level(own, power)


def pointing(frequency: Hertz, eirp: Watts) -> Limit | None:
    return sharing.least_separation(_inside(frequency, _ABOVE_1_GHZ), round(watts_to_dbm(eirp) - 30, 9))


def towards_orbit(angle: Degrees) -> Limit | None:
    return sharing.TOWARDS_ORBIT.at(abs(angle))


def antenna_power(frequency: Hertz) -> Limit:
    return sharing.most_antenna_power(_inside(frequency, _ABOVE_1_GHZ))


def horizon(frequency: Hertz, elevation: Degrees, horizon_excess: _Excess = 0.0) -> Limit | None:
    return sharing.horizon_limit(_inside(frequency, _ABOVE_1_GHZ), elevation, horizon_excess)


def research_horizon(frequency: Hertz, elevation: Degrees = 0.0, horizon_excess: _Excess = 0.0) -> Limit | None:
    return sharing.horizon_limit(_inside(frequency, _ABOVE_1_GHZ), elevation, horizon_excess, research=True)


def off_axis_eirp(table: off_axis.Table) -> Callable[..., Limit | None]:
    def rule(frequency: Hertz, angle: Degrees) -> Limit | None:
        _inside(frequency, *table.bands)
        return None if abs(angle) < 3 else limit_on(table.line(), abs(angle), "deg")

    return rule


def off_axis_density(frequency: Hertz, angle: Degrees, energy_dispersal: Flag = False) -> Limit | None:
    limit = off_axis_eirp(off_axis.TABLE_5_1)(frequency, angle)
    return replace(limit, value=limit.value + off_axis.DISPERSAL_ALLOWANCE) if limit and energy_dispersal else limit


def tropical_power(frequency: Hertz) -> Limit:
    _inside(frequency, *services.TROPICAL_BANDS)
    return services.TROPICAL_POWER


def coast_power(frequency: Hertz) -> Limit:
    return services.coast_power(_inside(frequency, services.COAST_BAND))
