"""The data sheet: what a laboratory has already measured, by the name of each observation."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import suggest
from pytest_qcvn.files.fields import (
    Date,
    Decibels,
    Flag,
    FrequencyRange,
    Help,
    Hertz,
    KeyProblem,
    Model,
    Seconds,
    in_any_of,
    plain_key,
    read_flag,
    will_not_do,
)
from pytest_qcvn.files.lab.analyzer_figures import StatedFigures
from pytest_qcvn.files.lab.bench_file import Ambient
from pytest_qcvn.files.lab.budgets import StatedUncertainty
from pytest_qcvn.files.lab.laboratory import Conditions, Laboratory
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.files.tables.cells import unit_of
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.detectors import detector_in
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.observation import Accuracy, Detector, Stage
from pytest_qcvn.rf.text import NOTHING, Text, as_text, say
from pytest_qcvn.rf.units import Quantity, read_as, read_quantity

BOUNDS: dict[str, Accuracy] = {"<": "at-most", "≤": "at-most", ">": "at-least", "≥": "at-least"}
# Observations such as `distance/radiated` are keys of that path.
OF_A_PATH = {"distance": "distance", "antenna-size": "antenna_size"}
_LIKE_A_DETECTOR = re.compile("p.?k|peak|pos|qp|quasi|dinh|rms|r.m.s|hieu dung|av|trung binh|sampl|lay mau|plusminus")
_detector_in = lru_cache(maxsize=64)(detector_in)


def _bounded(given: object) -> tuple[Quantity, Accuracy]:
    """`-31.2 dBm`, or `< -60 dBm` for what was lost in the noise."""
    if not isinstance(given, str):
        raise BadValue(
            Text("expected one value with its unit, as in -31.2 dBm", "cần một giá trị kèm đơn vị, ví dụ -31,2 dBm")
        )
    bound = re.match(r"\s*([<>≤≥])=?", given)
    quantity = read_quantity(given[bound.end() :] if bound else given)
    if quantity.unit == "W" and quantity.value <= 0:
        raise BadValue(
            Text(
                "a power is above zero: for one that was lost in the noise, write a bound such as < -60 dBm",
                "công suất phải lớn hơn 0: nếu tín hiệu chìm trong tạp âm, hãy ghi giá trị chặn như < -60 dBm",
            )
        )
    return quantity, BOUNDS[bound[1]] if bound else "exact"


def _level(given: object) -> Quantity:
    return _bounded(given)[0]


def _detector(given: object) -> Detector:
    found = _detector_in(given) if isinstance(given, str) else None
    if found is None:
        raise BadValue(
            say(
                "{given} is no detector",
                "{given} không phải bộ tách sóng",
                remedy=(
                    "use one of peak, quasi-peak, rms, average, sample",
                    "hãy dùng peak, quasi-peak, rms, average hoặc sample",
                ),
                given=f"{given!r:.60}",
            )
        )
    return found


def _unit(given: object) -> tuple[str, float]:
    found = unit_of(given) if isinstance(given, str) else None
    if found is None:
        raise BadValue(
            say(
                "{given} is no unit",
                "{given} không phải đơn vị",
                remedy=("write one such as dBm, dBµV or dBµV/m", "hãy ghi ví dụ dBm, dBµV hoặc dBµV/m"),
                given=f"{given!r:.60}",
            )
        )
    return found


def _words(given: object) -> Text:
    if isinstance(given, dict) and set(given) == {"en", "vi"} and all(isinstance(v, str) for v in given.values()):
        return Text(**given)
    if not isinstance(given, str):
        raise BadValue(Text("expected text, or {en: text, vi: text}", "cần một đoạn chữ, hoặc {en: chữ, vi: chữ}"))
    return as_text(given)


def _listed(given: object) -> object:
    return given if isinstance(given, list) else [given]


def _names(given: object) -> object:
    return [name.strip() for name in re.split("[,;]", given)] if isinstance(given, str) else given


Typed = Annotated[tuple[Quantity, Accuracy], PlainValidator(_bounded)]
Words = Annotated[Text, PlainValidator(_words)]


class Instrument(StatedFigures):
    identity: str
    serial: str = ""
    calibration_due: Date | None = None
    certificate: str = ""


class Levels(Model):
    """What a file and a typed final reading may both state."""

    rbw: Hertz | None = None
    detector: Annotated[Detector, PlainValidator(_detector)] | None = None
    unknown_detector: str = ""  # a word that is only like a detector's, as typed under `detector`
    path: str = ""
    settings: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _never_guess_a_detector(cls, data: Any) -> Any:
        key = next((key for key in data if plain_key(key) == "detector"), "") if isinstance(data, dict) else ""
        word = data[key] if key else None
        if isinstance(word, str) and _detector_in(word) is None and _LIKE_A_DETECTOR.search(fold(word)):
            return {**data, key: "", "unknown_detector": word}
        return data


class TraceFile(Levels):
    file: str
    stage: Stage = "prescan"
    covers: FrequencyRange | None = None
    trace: str = ""
    sheet: str = ""
    unit: Annotated[tuple[str, float], PlainValidator(_unit)] | None = None
    frequency_unit: str = ""
    offset: Decibels | None = None
    substitution: Annotated[
        Decibels | None,
        Help("what substitution adds to the free-space e.r.p.", "số dB cộng vào e.r.p. theo phép thay thế"),
    ] = None
    corrected: Flag | None = None
    problem: Words = NOTHING

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


def _scale(given: object) -> tuple[tuple[float, Quantity], ...]:
    if not isinstance(given, dict) or len(given) < 2:
        raise BadValue(
            Text(
                "expected two voltages or more with what each means, as in {0 V: 0 Hz, 1 V: 2.5 kHz}",
                "cần ít nhất hai điện áp kèm ý nghĩa của từng giá trị, ví dụ {0 V: 0 Hz, 1 V: 2.5 kHz}",
            )
        )
    points = sorted(((read_as(k, "V"), read_quantity(str(v))) for k, v in given.items()), key=lambda point: point[0])
    if len({meant.unit for _, meant in points}) > 1 or len({volts for volts, _ in points}) < len(points):
        raise BadValue(
            Text(
                "give each voltage once, and all values in one unit",
                "hãy ghi mỗi điện áp một lần, và mọi giá trị theo cùng một đơn vị",
            )
        )
    return tuple(points)


class SeriesFile(Model):
    """Columns or channels against one axis, such as time or the supply voltage."""

    file: str
    trace: str = ""
    sheet: str = ""
    name: Annotated[str, Help("in place of its heading", "thay cho tiêu đề cột")] = ""
    unit: Annotated[tuple[str, float], PlainValidator(_unit)] | None = None
    scale: Annotated[
        tuple[tuple[float, Quantity], ...],
        PlainValidator(_scale),
        Help("of a detector's voltage", "của điện áp bộ tách sóng"),
    ] = ()

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


class Final(Levels):
    frequency: Hertz
    value: Typed | None = None
    reading: Typed | None = None

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        given = self.value or self.reading
        if given is None or (self.value and self.reading):
            raise KeyProblem(
                "frequency",
                Text(
                    "give either a corrected `value` or the instrument's `reading` with it",
                    "hãy ghi kèm `value` đã hiệu chỉnh hoặc `reading` của máy đo, chỉ một trong hai",
                ),
            )
        if given[1] != "exact":
            raise KeyProblem(
                "value" if self.value else "reading",
                say(
                    "a final is one level",
                    "phép đo cuối là một mức xác định",
                    remedy=("leave out the < or >", "hãy bỏ dấu < hoặc >"),
                ),
            )
        return self


_Change = Annotated[Quantity, in_any_of("dB", "Hz")]


class Entry(Model):
    """One observation."""

    value: Annotated[Typed | None, Help("at the equipment", "tại thiết bị cần đo")] = None
    reading: Annotated[
        Typed | None,
        Help("at the instrument, before the path's corrections", "tại máy đo, chưa hiệu chỉnh theo đường tín hiệu"),
    ] = None
    frequency: Hertz | None = None
    drift: Annotated[
        tuple[_Change, _Change] | None,
        Help("a carrier's lowest and highest, from `value`", "giá trị thấp nhất và cao nhất, so với `value`"),
    ] = None
    files: Annotated[tuple[TraceFile, ...], BeforeValidator(_listed)] = ()
    finals: Annotated[tuple[Final, ...], BeforeValidator(_listed)] = ()
    series: Annotated[tuple[SeriesFile, ...], BeforeValidator(_listed)] = ()
    proved: Flag | None = None
    corrected: Annotated[Flag | None, Help("for each of its files", "áp dụng cho từng tệp của mục này")] = None
    slowest_period: Seconds | None = None
    ambients: tuple[Ambient, ...] = ()
    phase_noise: Annotated[
        tuple[tuple[Hertz, Annotated[Quantity, PlainValidator(_level)]], ...],
        Help("each level in 1 Hz", "mỗi mức tính trong 1 Hz"),
    ] = ()
    below_free_space: Annotated[
        tuple[tuple[Hertz, Annotated[Decibels, Field(ge=0)]], ...],
        Help("the most that the site takes from an e.r.p.", "mức lớn nhất mà vị trí đo làm giảm e.r.p."),
    ] = ()
    answer: Flag | None = None
    person: str = ""
    path: str = ""
    date: Date | None = None
    instruments: Annotated[tuple[str, ...], BeforeValidator(_names)] | None = None
    conditions: Conditions = Conditions()
    uncertainty: StatedUncertainty | None = None
    remark: Words = NOTHING
    deviation: Words = NOTHING
    problem: Words = NOTHING
    reservation: Annotated[
        Words, Help("why it cannot pass, though it may fail", "lý do không thể kết luận đạt, dù vẫn có thể không đạt")
    ] = NOTHING

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        if not isinstance(data, str):
            return data
        if re.search(r"\d", data):
            return {"value": data}
        try:
            return {"answer": read_flag(data)}
        except BadValue:
            remedy = Text(
                "write a value in figures with its unit, as in 61 MHz, or yes or no for an inspection",
                "hãy ghi giá trị bằng chữ số kèm đơn vị, ví dụ 61 MHz, hoặc ghi có hay không nếu là mục kiểm tra",
            )
            raise will_not_do(data, remedy) from None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if len(self.holds) > 1:
            raise KeyProblem(
                self.holds[1],
                say(
                    "cannot stand beside `{other}`",
                    "không dùng chung với `{other}` được",
                    remedy=("keep one", "hãy giữ một mục"),
                    other=self.holds[0],
                ),
            )
        return self

    @property
    def holds(self) -> list[str]:
        """Its keys that give a result. With none, it is still to be measured."""
        scan = ["files"] if self.files else ["finals"] if self.finals else []
        return [key for key in ("value", "reading", "answer", "series") if getattr(self, key) not in (None, ())] + scan


class SheetPath(SignalPath):
    """A path, with the flags that hold for every file that was taken through it."""

    proved: Flag | None = None
    corrected: Flag | None = None


class DataSheet(Laboratory):
    paths: dict[str, SheetPath] = {}  # type: ignore[assignment]
    proved: Flag | None = None
    corrected: Flag | None = None
    ambients: tuple[Ambient, ...] = ()
    extremes: Annotated[
        dict[str, Conditions],
        Help("by the test condition's name, such as cold-low", "theo tên điều kiện đo, ví dụ cold-low"),
    ] = {}
    simulated: Flag = False
    date: Date | None = None
    instruments: dict[str, Instrument] = {}
    observations: dict[str, Entry] = {}

    def stated_once(self, key: Literal["proved", "corrected"], entry: Entry, path: str) -> bool | None:
        """What the observation says, or else its path, or else the whole sheet."""
        said: list[bool | None] = [getattr(owner, key, None) for owner in (entry, self.paths.get(path), self)]
        return next((flag for flag in said if flag is not None), None)

    def extreme(self, name: str) -> Conditions:
        found = (conditions for key, conditions in self.extremes.items() if plain_key(key) == plain_key(name))
        return next(found, Conditions())


def without_blanks(document: Document) -> Document:
    return replace(document, data=_filled(document.data) or {})


def read_sheet(document: Document) -> DataSheet:
    sheet = without_blanks(document).validate(DataSheet)
    seen: set[str] = set()
    for name, entry in sheet.observations.items():
        place = ("observations", name)
        if plain_name(name) in seen:
            raise document.error(
                place,
                say(
                    "{name!r} is given twice",
                    "{name!r} được ghi hai lần",
                    remedy=("keep one", "hãy giữ một"),
                    name=name,
                ),
            )
        seen.add(plain_name(name))
        for key in entry.instruments or ():
            if key not in sheet.instruments:
                message = _not_under("instruments", key, sheet.instruments)
                raise document.error((*place, "instruments"), message)
        items = [((key, i), item.path) for key in ("files", "finals") for i, item in enumerate(getattr(entry, key))]
        for keys, path in [((), entry.path), *items]:
            if path and path not in sheet.paths:
                message = _not_under("paths", path, sheet.paths)
                raise document.error((*place, *keys, "path"), message)
    return sheet


def _not_under(section: str, name: str, known: Iterable[str]) -> Text:
    return say(
        "{name!r} is not under `{section}`",
        "{name!r} không có trong mục `{section}`",
        remedy=suggest(name, known) or Text("add it there", "hãy thêm vào mục đó"),
        name=name,
        section=section,
    )


def plain_name(name: str) -> str:
    return "".join(name.split()).lower()


def name_parts(name: str) -> tuple[str, str]:
    """Of a name that a sheet holds: what it is of, and in which state, as `mean-power` and `61mhz-unmodulated`."""
    what, _, state = plain_name(name).removeprefix("burst/").partition("/")
    return what, state


def _filled(data: Any) -> Any:
    """Without the blanks that were left in a blank sheet; None if nothing else is there."""
    if isinstance(data, dict):
        kept = {key: (value or None) if isinstance(value, str) else _filled(value) for key, value in data.items()}
        return {key: value for key, value in kept.items() if value is not None} or None
    if isinstance(data, list) and data:
        return [each for item in data if (each := _filled(item)) is not None] or None
    return None if data == "" else data
