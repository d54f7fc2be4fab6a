"""Signal paths as a bench file or a data sheet describes them."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import PrivateAttr, ValidationInfo, model_validator

from pytest_qcvn.files.fields import (
    Date,
    Decibels,
    FrequencyRange,
    Hertz,
    KeyProblem,
    Metres,
    Model,
    in_any_of,
)
from pytest_qcvn.files.tables import read_table
from pytest_qcvn.rf.corrections import Correction, constant
from pytest_qcvn.rf.observation import InstrumentUsed
from pytest_qcvn.rf.units import DBM_TO_DBUV, Quantity

TableValue = Annotated[Quantity, in_any_of("dB", "dB/m", "dBS/m", "dBi")]


class Table(Model):
    """Decibels against frequency: rows written in place, or a file."""

    table: tuple[tuple[Hertz, TableValue], ...] = ()
    file: str | None = None
    _rows: tuple[tuple[float, float], ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _read_rows(self, info: ValidationInfo) -> Self:
        if self.table and self.file:
            raise KeyProblem("file", "give either `table` or `file`")
        rows = [(frequency, value.value) for frequency, value in self.table]
        if self.file:
            assert info.context is not None
            rows = read_table(info.context.file(self.file))
        if (self.table or self.file) and (len(rows) < 2 or any(a[0] >= b[0] for a, b in pairwise(rows))):
            raise KeyProblem("file" if self.file else "table", "needs two rows or more, at rising frequencies")
        self._rows = tuple(rows)
        return self

    def correction(self, name: str, sign: float = 1.0) -> Correction:
        return Correction(name, tuple(sign * v for _, v in self._rows), tuple(f for f, _ in self._rows))


class Element(Table):
    """One part of a path. Its value is a loss, an amplifier's gain or an antenna's factor."""

    kind: Literal["attenuator", "coupler", "cable", "filter", "amplifier", "antenna", "loop", "probe"]
    name: str = ""
    loss: Decibels | None = None
    gain: Decibels | None = None
    range: FrequencyRange | None = None  # of a constant loss or gain
    calibration_due: Date | None = None
    certificate: str = ""

    @model_validator(mode="after")
    def _one_value(self) -> Self:
        own, other = ("gain", "loss") if self.kind == "amplifier" else ("loss", "gain")
        if getattr(self, other) is not None:
            raise KeyProblem(other, f"this {self.kind} has a `{own}`, not a `{other}`")
        if (getattr(self, own) is None) == (not self._rows):
            raise KeyProblem("kind", f"give this {self.kind} exactly one of `{own}`, `table` and `file`")
        values = [value for _, value in self._rows] or [getattr(self, own)]
        if self.kind in ("attenuator", "coupler", "cable", "filter") and min(values) < -0.1:
            key = own if not self._rows else "file" if self.file else "table"
            raise KeyProblem(key, "a loss is written as a positive number: remove the minus sign")
        return self

    @property
    def label(self) -> str:
        return self.name or self.kind

    def as_correction(self) -> Correction:
        sign = -1.0 if self.kind == "amplifier" else 1.0
        if self._rows:
            return self.correction(self.label, sign)
        value = sign * (self.loss or self.gain or 0.0)
        return Correction(self.label, (value, value), self.range) if self.range else constant(self.label, value)


class SignalPath(Model):
    """What lies between the equipment and an instrument, in that order."""

    elements: tuple[Element, ...] = ()
    distance: Metres | None = None

    @property
    def unit(self) -> str:
        """The unit of a corrected reading."""
        transducers = {"antenna": "dBuV/m", "loop": "dBuA/m", "probe": "dBuA"}
        return next((transducers[e.kind] for e in self.elements if e.kind in transducers), "dBm")

    def corrections(self) -> tuple[Correction, ...]:
        """What turns a reading in dBm into the path's unit."""
        to_voltage = () if self.unit == "dBm" else (constant("dBm to dBµV in 50 Ω", DBM_TO_DBUV),)
        return (*to_voltage, *(element.as_correction() for element in self.elements))

    def parts(self) -> tuple[InstrumentUsed, ...]:
        """Its elements for the report. Transducers must be calibrated; others, if they give a date."""
        return tuple(
            InstrumentUsed(
                element.kind,
                element.label,
                element.calibration_due.isoformat() if element.calibration_due else None,
                element.certificate,
                element.kind in ("antenna", "loop", "probe") or element.calibration_due is not None,
            )
            for element in self.elements
        )
