"""From the levels in a data sheet to those at the equipment. What the sheet leaves open is asked for."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pytest_qcvn.files.datasheet.model import DataSheet
from pytest_qcvn.files.lab.signal_paths import TRANSDUCERS, SignalPath
from pytest_qcvn.methods.method import Need
from pytest_qcvn.methods.radiated.substitution import field_to_erp
from pytest_qcvn.rf.corrections import Correction, constant, to_magnetic_field
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import InstrumentUsed
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import Array, Quantity, UnitError, convert, symbol
from pytest_qcvn.verdict.consistency.figures import distance_problem


def unstated(subject: Text | str, key: str, what: Text) -> Inconclusive:
    return Inconclusive(
        say(
            "{subject} does not state {what}",
            "{subject} chưa nêu {what}",
            remedy=("add `{key}` to it in the data sheet", "hãy thêm `{key}` trong bảng số liệu"),
            subject=subject,
            key=key,
            what=what,
        )
    )


def wrong_kind(subject: Text | str, found: str, needed: str) -> Inconclusive:
    return Inconclusive(
        say(
            "{subject} gives {found}, but {needed} is needed",
            "{subject} cho {found}, nhưng cần {needed}",
            remedy=("check its unit and its signal path", "hãy kiểm tra đơn vị và đường tín hiệu"),
            subject=subject,
            found=symbol(found) or Text("a number with no unit", "một số không có đơn vị"),
            needed=symbol(needed),
        )
    )


def _conversion(unit: str, to: str) -> tuple[Correction, ...]:
    return () if unit == to else (constant(f"{symbol(unit)} to {symbol(to)} in 50 Ω", convert(0, unit, to), "unit"),)


@dataclass
class Route:
    """The signal paths of one observation."""

    sheet: DataSheet
    need: Need
    own: str = ""  # the entry's path, where that is not the clause's usual one
    _used: dict[str, SignalPath] = field(default_factory=dict)

    def name(self, stated: str = "") -> str:
        """The path of a file or a final that states this one, or none."""
        return stated or self.own or self.need.setup

    def parts(self) -> tuple[InstrumentUsed, ...]:
        paths = self._used.values() or filter(None, [self.sheet.paths.get(self.name())])
        return tuple(dict.fromkeys(part for path in paths for part in path.parts()))

    def _path(self, name: str) -> SignalPath | None:
        path, usual = self.sheet.paths.get(name), self.sheet.paths.get(self.need.setup)
        if path and path.distance and usual and usual.distance not in (None, path.distance):
            raise Inconclusive(
                say(
                    "the path {p} is at {d}, but the limit is for the distance of the path {usual}",
                    "đường {p} ở khoảng cách {d}, nhưng giới hạn theo khoảng cách của đường {usual}",
                    remedy=("measure at one", "hãy thống nhất"),
                    p=name,
                    d=Quantity(path.distance, "m"),
                    usual=self.need.setup,
                )
            )
        # One that gives nothing but a distance is no lossless cable.
        return self._used.setdefault(name, path) if path and "elements" in path.model_fields_set else None

    def included(
        self, unit: str, path_name: str, corrected: bool | None, said: Text = NOTHING
    ) -> tuple[Correction, ...] | None:
        """What levels in this unit already hold, counted from dBm at the analyser. None where the sheet does not tell.

        `said` is what the file itself says that its instrument added.
        """
        path = self._path(self.name(path_name))
        if path is None:
            return None
        try:
            if corrected:
                return (*path.corrections(), *_conversion(path.unit, unit))
            if unit in TRANSDUCERS.values():
                own = tuple(each for each in path.corrections() if each.kind in ("unit", *TRANSDUCERS))
                return own if unit == path.unit else None
            return None if said else _conversion("dBm", unit)
        except UnitError:
            return None

    def levels(
        self,
        subject: Text | str,
        raw: Array,
        unit: str,
        corrected: bool | None,
        path_name: str = "",
        included: Text = NOTHING,
        *,
        may_estimate: bool = False,
    ) -> tuple[Array, str, tuple[Correction, ...]]:
        """The raw levels in decibels, their unit, and what to add to them to reach the unit that is needed."""
        if unit in ("W", "V") and (raw > 0).all():
            raw, unit = (10 * np.log10(raw) + 30, "dBm") if unit == "W" else (20 * np.log10(raw) + 120, "dBuV")
        name = self.name(path_name)
        path, is_field = self._path(name), unit in TRANSDUCERS.values()
        elements = [e for e in path.elements if not (is_field and e.kind in TRANSDUCERS)] if path else []
        if corrected is None and elements and (is_field or included):
            raise Inconclusive(
                say(
                    "{subject} already includes {what}",
                    "{subject} đã gồm {what}",
                    remedy=(
                        "add `corrected: yes` if it includes all of the path {p}, or `corrected: no` to add {rest}",
                        "hãy thêm `corrected: yes` nếu đã gồm toàn bộ đường {p}, hoặc `corrected: no` để cộng "
                        "thêm {rest}",
                    ),
                    subject=subject,
                    what=Text("an antenna factor", "hệ số ăng ten") if is_field else included,
                    p=name,
                    rest=", ".join(element.label for element in elements),
                )
            )
        if path is None and name and not corrected and not (is_field and corrected is None):
            raise Inconclusive(
                say(
                    "the data sheet has no path {p}",
                    "bảng số liệu không có đường {p}",
                    remedy=(
                        "list its elements under `paths`, or give corrected levels",
                        "hãy liệt kê các phần tử trong mục `paths`, hoặc ghi mức đã hiệu chỉnh",
                    ),
                    p=name,
                )
            )
        needed, added = self.need.unit, () if corrected else tuple(e.as_correction() for e in elements)
        received = path.unit if path and not corrected and not is_field and path.unit != "dBm" else ""
        if (unit, needed) == ("dBuV/m", "dBuA/m"):
            return raw, unit, (*added, to_magnetic_field(self.need.wave_impedance))
        try:
            if received:
                added = (*_conversion(unit, "dBuV"), *added)
            distance = getattr(self.sheet.paths.get(name), "distance", None)
            if may_estimate and distance and (received or unit, needed) == ("dBuV/m", "dBm"):
                if no_site := distance_problem(name, distance):
                    raise Inconclusive(no_site)
                return raw, unit, (*added, field_to_erp(distance))
            return raw, unit, (*added, *_conversion(received or unit, needed))
        except UnitError:
            raise wrong_kind(subject, received if received and received != needed else unit, needed) from None
