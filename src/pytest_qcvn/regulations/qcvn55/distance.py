"""Annex F and A.2.4: measuring the H-field at a distance other than 10 m."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.api import (
    NOTHING,
    Basis,
    Criterion,
    Judging,
    Limit,
    LimitLine,
    Quantity,
    Reading,
    Segment,
    Text,
    between,
    clause,
    db,
    hz,
    join,
    say,
)
from pytest_qcvn.regulations.qcvn55 import quantities
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.parts import STANDARD_DISTANCE, Variant
from pytest_qcvn.rf.units import SPEED_OF_LIGHT, Array

FAR_FIELD = Limit(quantities.DISTANCE, 3.0, "m", Basis(clause("A.1.1")), "min")  # above 30 MHz
RESONANT_FROM = 80e6  # A.1.4 and A.1.5: below this, the dipoles are shortened
NEAR_FIELD_UNCERTAINTY = Text(
    "Part of the range is measured in the near field. Does the uncertainty stated for `radiated_emission` allow "
    "for that (A.2.4.1)?",
    "Một phần dải tần được đo trong trường gần. Độ không đảm bảo đo khai báo cho `radiated_emission` đã tính đến "
    "điều này (mục A.2.4.1) chưa?",
)
_BENDS = (1e5, 1e6, 3e6, 6e6, 15e6)  # a line is cut here, so that its curve can be drawn


def _strength(frequency: Array, distance: float) -> Array:
    """A small loop's field, coaxial or coplanar, whichever is higher."""
    x = 2 * np.pi * frequency * distance / SPEED_OF_LIGHT
    return np.asarray(np.maximum(2 * np.sqrt(1 + x**2), np.sqrt(1 - x**2 + x**4)) / distance**3)


def factors(frequencies: Array, distance: float) -> Array:
    return np.asarray(20 * np.log10(_strength(frequencies, distance) / _strength(frequencies, STANDARD_DISTANCE)))


def factor(frequency: float, distance: float) -> float:
    """C3 or C30: dB to add to a limit at 10 m."""
    return float(factors(np.asarray(frequency), distance))


@dataclass(frozen=True)
class Converted(Segment):
    """A stretch whose levels are stated at 10 m, and which applies at another distance."""

    distance: float = STANDARD_DISTANCE

    def levels(self, x: Array) -> Array:
        return np.asarray(super().levels(x) + factors(x, self.distance))


def _noted(basis: Basis) -> Basis:
    return replace(basis, interpretations=(*basis.interpretations, "55-distance"))


def line_at(line: LimitLine, distance: float) -> LimitLine:
    if distance == STANDARD_DISTANCE:
        return line
    segments = (
        Converted(
            start,
            stop,
            s.level_at(start),
            _noted(s.basis),
            None if s.stop_level is None else s.level_at(stop),
            s.log,
            open_stop=s.open_stop and stop == s.stop,
            distance=distance,
        )
        for s in line.segments
        for start, stop in pairwise([s.start, *(bend for bend in _BENDS if s.start < bend < s.stop), s.stop])
    )
    return replace(line, segments=tuple(segments))


def limit_at(limit: Limit, frequency: float, distance: float) -> Limit:
    if distance == STANDARD_DISTANCE:
        return limit
    quantity = say("H-field at {d}", "cường độ trường H tại {d}", d=Quantity(distance, "m"))
    return replace(limit, quantity=quantity, value=limit.value + factor(frequency, distance), basis=_noted(limit.basis))


def at_10_m(reading: Reading, frequency: float, distance: float) -> Reading:
    """The carrier's reading, extrapolated to 10 m as 2.4.2.2 demands."""
    if distance == STANDARD_DISTANCE:
        return reading
    moved = reading.less(f"from {distance:g} m to 10 m", factor(frequency, distance))
    return replace(moved, interpretations=(*moved.interpretations, "55-distance"))


def allowed(eut: Device, variant: Variant | None) -> tuple[Limit, ...]:
    """The conversion holds only for a loop that is small beside the distance."""
    antenna = eut.antenna_of(variant)
    if eut.product_class == 4 or antenna.kind != "loop":
        return between(
            quantities.DISTANCE, STANDARD_DISTANCE, STANDARD_DISTANCE, "m", Basis(clause("2.4.4.2"), ("55-distance",))
        )
    nearest = Limit(quantities.DISTANCE, 3.0, "m", Basis(clause("F.0"), ("55-distance",)), "min")
    if eut.product_class == 3 or antenna.size is None:  # on an artificial antenna
        return (nearest,)
    return nearest, Limit(quantities.DISTANCE, 3 * antenna.size, "m", Basis(clause("A.2.4.2")), "min")


def statement(limit: Limit, frequency: float, distance: float) -> Text:
    """F.0 has the report give the distance and the limit there."""
    return say(
        "at {f} and {d}, the carrier's limit is {limit}: {standard} at 10 m, and a conversion factor of {c}",
        "tại {f} và khoảng cách {d}, giới hạn sóng mang là {limit}: {standard} tại 10 m, với hệ số chuyển đổi {c}",
        f=hz(frequency),
        d=Quantity(distance, "m"),
        limit=Quantity(limit_at(limit, frequency, distance).value, limit.unit),
        standard=Quantity(limit.value, limit.unit),
        c=db(factor(frequency, distance)),
    )


@dataclass(frozen=True)
class LimitThere(Criterion[float]):
    """F.0: states the carrier's limit at a measuring distance."""

    limit: Limit | None
    frequency: float

    def apply(self, subject: float, judge: Judging) -> None:
        if self.limit:
            judge.remark(statement(judge.in_force(self.limit), self.frequency, subject))


def far_field_distance(frequencies: Array, equipment: float, antenna: float | None) -> Array:
    """A.2.4.1: 2(d1 + d2)²/λ, where d1 is the equipment or the dipole in its place, whichever is larger.

    A measuring antenna of no stated size is the dipole of A.1.4.
    """
    dipole = SPEED_OF_LIGHT / np.maximum(frequencies, RESONANT_FROM) / 2
    sizes = np.maximum(equipment, dipole) + (dipole if antenna is None else antenna)
    return np.asarray(2 * sizes**2 * frequencies / SPEED_OF_LIGHT)


def near_field(eut: Device, metres: float, antenna: float | None) -> Text:
    """Where from 30 MHz to 1 GHz this distance is too short; empty if it is in the far field throughout."""
    frequencies = np.linspace(30e6, 1e9, 971)
    loops = [] if eut.product_class == 3 else [each.size or 0.0 for each in eut.antennas]
    needed = far_field_distance(frequencies, max([eut.size or 0.0, *loops]), antenna)
    if not len(near := frequencies[needed > metres]):
        return NOTHING
    runs = np.split(near, np.flatnonzero(np.diff(near) > 1e6) + 1)
    return say(
        "at {d} the measurement is in the near field {spans}; the far field needs up to {most} (A.2.4.1)",
        "ở khoảng cách {d}, phép đo nằm trong trường gần {spans}; trường xa cần tới {most} (mục A.2.4.1)",
        d=Quantity(metres, "m"),
        spans=join((say("from {a} to {b}", "từ {a} đến {b}", a=hz(r[0]), b=hz(r[-1])) for r in runs), ", "),
        most=Quantity(round(float(needed.max()), 1), "m"),
    )
