"""Signal paths as a bench file or a data sheet describes them."""

from __future__ import annotations

import math
import statistics
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import PrivateAttr, ValidationInfo, model_validator

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.fields import (
    Date,
    Decibels,
    FrequencyRange,
    Help,
    Hertz,
    KeyProblem,
    Metres,
    Model,
    in_any_of,
)
from pytest_qcvn.rf.antennas import gain_plus_factor
from pytest_qcvn.rf.corrections import Correction, Gap, PartKind, constant
from pytest_qcvn.rf.glossary import PATH_ELEMENTS
from pytest_qcvn.rf.observation import InstrumentUsed
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.rf.units import DBM_TO_DBUV, Quantity, db, symbol

if TYPE_CHECKING:
    from pytest_qcvn.files.tables.corrections import CorrectionTable

TableValue = Annotated[Quantity, in_any_of("dB", "dB/m", "dBS/m", "dBi")]
TRANSDUCERS = {"antenna": "dBuV/m", "loop": "dBuA/m", "probe": "dBuA"}  # and the unit that each gives
_PASSIVE = ("attenuator", "coupler", "cable", "filter")
_FACTOR_UNITS = {"antenna": ("dB/m",), "loop": ("dBS/m", "dB/m"), "probe": ("dBS",)}
_WORDS = {
    "loss": Text("loss", "suy hao"),
    "gain": Text("gain", "độ khuếch đại"),
    "transmission": Text("transmission", "hệ số truyền"),
}
_RIPPLE = 0.5  # dB of apparent gain that the measurement of a short cable may show
_GAIN_STEP = 1.1  # as a ratio: within it, a straight line is within 0.01 dB of the factor of a steady gain
_FREE_SPACE = 20 * math.log10(120 * math.pi)  # dBΩ


class Table(Model):
    """Decibels against frequency: rows written in place, or a file."""

    table: tuple[tuple[Hertz, TableValue], ...] = ()
    file: str | None = None
    # What the file may leave open.
    column: str = ""
    frequency_unit: str = ""
    sheet: str = ""
    _rows: tuple[tuple[float, float], ...] = PrivateAttr(())
    _unit: str = PrivateAttr("")
    _says: str = PrivateAttr("")
    _gaps: tuple[Gap, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _read_rows(self, info: ValidationInfo) -> Self:
        if self.table and self.file:
            raise KeyProblem(
                "file", say("give either `table` or `file`", "hãy ghi `table` hoặc `file`, chỉ một trong hai")
            )
        rows = [(frequency, value.value) for frequency, value in self.table]
        if len(units := {value.unit for _, value in self.table} - {"dB"}) > 1:
            raise KeyProblem(
                "table", say("mixes units", "dùng lẫn nhiều đơn vị", remedy=("use one", "hãy dùng một đơn vị"))
            )
        self._unit = "".join(units)
        found = None
        if self.file:
            from pytest_qcvn.files.tables.corrections import read_table

            assert info.context is not None
            try:
                path = info.context.file(self.file)
                found = read_table(path, column=self.column, frequency_unit=self.frequency_unit, sheet=self.sheet)
            except InputError as error:
                raise KeyProblem("file", error.reason) from None
            rows = list(zip(found.frequencies.tolist(), found.values.tolist(), strict=True))
            self._unit, self._says = found.unit, found.says
        elif key := next((key for key in ("column", "frequency_unit", "sheet") if getattr(self, key)), None):
            raise KeyProblem(
                key,
                say(
                    "goes with a `file`",
                    "chỉ đi kèm `file`",
                    remedy=("give one, or leave this out", "hãy ghi tệp, hoặc bỏ mục này"),
                ),
            )
        if (self.table or self.file) and (len(rows) < 2 or any(a[0] >= b[0] for a, b in pairwise(rows))):
            raise KeyProblem(
                "file" if self.file else "table",
                say("needs two rows or more, at rising frequencies", "cần ít nhất hai dòng, theo tần số tăng dần"),
            )
        self._rows = tuple(rows)
        if rows:
            self._gaps = self._find_gaps(found)
        return self

    @property
    def _part(self) -> PartKind | None:
        """What the table describes, if it is a part of a path."""
        return None

    def _find_gaps(self, found: CorrectionTable | None) -> tuple[Gap, ...]:
        from pytest_qcvn.files.tables.gaps import gaps_in

        def place(frequency: float) -> Text:
            if found:
                return as_text(f"{self.file}:{found.line_of(frequency)}")
            number = [row[0] for row in self._rows].index(frequency) + 1
            return say(
                "row {number} of the `table` of {name}",
                "dòng {number} trong `table` của {name}",
                number=number,
                name=self.label,
            )

        find = partial(gaps_in, self._rows, self._part, place, in_dbi=self._unit == "dBi")
        return find(blanks=found.blanks, short=found.short, numbered=found.numbered) if found else find()

    @property
    def label(self) -> str:
        return "table"

    def correction(self, name: str, sign: float = 1.0) -> Correction:
        return Correction(
            name, tuple(sign * v for _, v in self._rows), tuple(f for f, _ in self._rows), gaps=self._gaps
        )


class Element(Table):
    """One part of a path. Its value is a loss, an amplifier's gain or an antenna's factor."""

    kind: PartKind
    name: str = ""
    loss: Decibels | None = None
    gain: Decibels | None = None
    range: Annotated[
        FrequencyRange | None, Help("of a constant loss or gain", "của suy hao hoặc độ khuếch đại không đổi")
    ] = None
    sign: Annotated[
        Literal["positive", "negative"] | None,
        Help("with which its table writes that loss or gain", "dấu mà bảng số dùng để ghi suy hao hoặc độ khuếch đại"),
    ] = None
    calibration_due: Date | None = None
    certificate: str = ""
    serial: str = ""
    _added: tuple[float, ...] = PrivateAttr(())  # to a reading, at each row's frequency

    @model_validator(mode="after")
    def _one_value(self) -> Self:
        own, other = ("gain", "loss") if self.kind == "amplifier" else ("loss", "gain")
        if getattr(self, other) is not None:
            raise KeyProblem(
                other,
                say(
                    "this {kind} has a `{own}`, not a `{other}`",
                    "{kind} dùng `{own}`, không dùng `{other}`",
                    kind=PATH_ELEMENTS[self.kind],
                    own=own,
                    other=other,
                ),
            )
        if (getattr(self, own) is None) == (not self._rows):
            raise KeyProblem(
                "kind",
                say(
                    "give this {kind} exactly one of `{own}`, `table` and `file`",
                    "hãy ghi cho {kind} đúng một trong các mục `{own}`, `table` và `file`",
                    kind=PATH_ELEMENTS[self.kind],
                    own=own,
                ),
            )
        if self.sign and (not self._rows or self.kind in TRANSDUCERS):
            raise KeyProblem(
                "sign",
                say(
                    "goes with a table of loss or gain",
                    "chỉ đi kèm bảng suy hao hoặc khuếch đại",
                    remedy=("leave it out", "hãy bỏ mục này"),
                ),
            )
        if self._rows and self.range:
            raise KeyProblem(
                "range",
                say(
                    "a table has its own range",
                    "bảng số đã có dải tần riêng",
                    remedy=("leave this out", "hãy bỏ mục này"),
                ),
            )
        if not self._rows and self.kind in _PASSIVE and getattr(self, own) < -0.1:
            raise KeyProblem(
                own,
                say(
                    "a loss is written as a positive number",
                    "suy hao được ghi bằng số dương",
                    remedy=("remove the minus sign", "hãy bỏ dấu trừ"),
                ),
            )
        return self

    @model_validator(mode="after")
    def _understand_table(self) -> Self:
        if self._rows:
            key = "file" if self.file else "table"
            if self._is_antenna_gain:
                self._rows = _filled_in(self._rows, self._gaps)
            self._added = self._factors(key) if self.kind in TRANSDUCERS else self._losses(key)
        return self

    @property
    def _is_antenna_gain(self) -> bool:
        return self.kind == "antenna" and self._unit == "dBi" and self._rows[0][0] > 0

    def _losses(self, key: str) -> tuple[float, ...]:
        """The decibels to add to a reading, whichever sign the table gives its loss or gain."""
        if self._unit not in ("", "dB"):
            raise KeyProblem(
                key,
                say(
                    "is in {unit}, but this {kind} needs a table in dB",
                    "tính theo {unit}, nhưng {kind} cần bảng theo dB",
                    unit=symbol(self._unit),
                    kind=PATH_ELEMENTS[self.kind],
                ),
            )
        values, passive = [value for _, value in self._rows], self.kind in _PASSIVE
        what = _WORDS["loss" if passive else "gain"]
        negative = statistics.median(values) < 0
        # A cable's transmission and an amplifier's loss are negative numbers.
        headed_negative = self._says == ("transmission" if passive else "loss")
        if self.sign:
            flip = self.sign == "negative"
            if flip != negative and abs(statistics.median(values)) > _RIPPLE:
                raise KeyProblem(
                    "sign",
                    say(
                        "is {sign}, but the table's values are not",
                        "là {sign}, nhưng các giá trị trong bảng thì không",
                        remedy=("correct it", "hãy sửa lại"),
                        sign=self.sign,
                    ),
                )
        elif headed_negative and (negative or max(values) <= _RIPPLE):
            flip = True
        elif negative and not (self._says == "transmission" and not passive) and min(values) < -0.1:
            raise KeyProblem(
                key,
                say(
                    "holds negative values: if that is how it writes a {what}, add `sign: negative`",
                    "có giá trị âm: nếu bảng ghi {what} theo cách đó, hãy thêm `sign: negative`",
                    what=what,
                ),
            )
        elif headed_negative:
            raise KeyProblem(
                key,
                say(
                    "is headed as {heading}, but positive: if that is a {what}, add `sign: positive`",
                    "có tiêu đề là {heading}, nhưng giá trị dương: nếu đó là {what}, hãy thêm `sign: positive`",
                    heading=_WORDS[self._says],
                    what=what,
                ),
            )
        else:
            flip = False
        added = tuple(-value if flip == passive else value for value in values)
        if passive and min(added) < -_RIPPLE:
            raise KeyProblem(
                key,
                say(
                    "shows a gain of {gain}, which no {kind} has",
                    "cho độ khuếch đại {gain}, điều mà {kind} không thể có",
                    remedy=("check its signs", "hãy kiểm tra dấu"),
                    gain=db(-min(added)),
                    kind=PATH_ELEMENTS[self.kind],
                ),
            )
        return added

    def _factors(self, key: str) -> tuple[float, ...]:
        if self._is_antenna_gain:
            return tuple(gain_plus_factor(f) - gain for f, gain in self._rows)
        if self._says == "transmission" or self._unit not in ("", "dB", *_FACTOR_UNITS[self.kind]):
            found = (
                Text("a gain or an S21", "độ khuếch đại hoặc S21")
                if self._says == "transmission"
                else say("values in {unit}", "các giá trị theo {unit}", unit=symbol(self._unit))
            )
            raise KeyProblem(
                key,
                say(
                    "holds {found}",
                    "chứa {found}",
                    remedy=(
                        "give this {kind}'s factor, in {unit}",
                        "hãy dùng hệ số của {kind}, theo {unit}",
                    ),
                    found=found,
                    kind=PATH_ELEMENTS[self.kind],
                    unit=_FACTOR_UNITS[self.kind][0],
                ),
            )
        # A loop's factor may be stated for the equivalent electric field.
        offset = _FREE_SPACE if (self.kind, self._unit) == ("loop", "dB/m") else 0.0
        return tuple(value - offset for _, value in self._rows)

    @property
    def _part(self) -> PartKind:
        return self.kind

    @property
    def label(self) -> str:
        return self.name or self.kind

    def as_correction(self) -> Correction:
        if self._rows:
            return Correction(
                self.label, self._added, tuple(frequency for frequency, _ in self._rows), self.kind, self._gaps
            )
        value = -self.gain if self.gain else self.loss or 0.0
        if self.range:
            return Correction(self.label, (value, value), self.range, self.kind)
        return constant(self.label, value, self.kind)


def _filled_in(gains: tuple[tuple[float, float], ...], gaps: tuple[Gap, ...]) -> tuple[tuple[float, float], ...]:
    """An antenna's gain at more frequencies, so that it is the gain that is interpolated, and not the factor."""
    rows = [gains[0]]
    for (start, first), (stop, last) in pairwise(gains):
        if not any(gap.start < stop and start < gap.stop for gap in gaps):
            steps = math.ceil(math.log(stop / start, _GAIN_STEP))
            for step in range(1, steps):
                share = step / steps
                rows.append((start * (stop / start) ** share, first + share * (last - first)))
        rows.append((stop, last))
    return tuple(rows)


class SignalPath(Model):
    """What lies between the equipment and an instrument, in that order."""

    elements: tuple[Element, ...] = ()
    distance: Metres | None = None
    antenna_size: Annotated[
        Metres | None, Help("the measuring antenna's largest dimension", "kích thước lớn nhất của ăng ten đo")
    ] = None

    @property
    def unit(self) -> str:
        """The unit of a corrected reading."""
        return next((TRANSDUCERS[e.kind] for e in self.elements if e.kind in TRANSDUCERS), "dBm")

    def corrections(self) -> tuple[Correction, ...]:
        """What turns a reading in dBm into the path's unit."""
        to_voltage = () if self.unit == "dBm" else (constant("dBm to dBµV in 50 Ω", DBM_TO_DBUV, "unit"),)
        return (*to_voltage, *(element.as_correction() for element in self.elements))

    def parts(self) -> tuple[InstrumentUsed, ...]:
        """Its elements for the report. Transducers must be calibrated; others, if they give a date."""
        return tuple(
            InstrumentUsed(
                element.kind,
                element.label,
                element.calibration_due.isoformat() if element.calibration_due else None,
                element.certificate,
                element.kind in TRANSDUCERS or element.calibration_due is not None,
                serial=element.serial,
            )
            for element in self.elements
        )
