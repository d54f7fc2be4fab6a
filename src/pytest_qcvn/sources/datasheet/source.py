"""Observations from a laboratory's data sheet."""

from __future__ import annotations

import difflib
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pytest_qcvn.files.datasheet.model import Entry, plain_name, read_sheet
from pytest_qcvn.files.datasheet.trace_files import load_files, load_series
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.methods.analyzer.chain import FAR_BELOW_RATED
from pytest_qcvn.methods.conditions.lab_statements import Distance, Stated
from pytest_qcvn.methods.method import Method, Need
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Answer, InstrumentUsed, Observation, Origin, Reading, Spectrum, Step, Waveform
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, UnitError
from pytest_qcvn.sources.datasheet.levels import TO_MAGNETIC, Route, unstated, wrong_kind
from pytest_qcvn.sources.datasheet.scans import spectrum_of
from pytest_qcvn.sources.source import observation_name

_KEYS = {Reading: ("value", "reading"), Spectrum: ("files",), Waveform: ("series",), Answer: ("answer",)}


class DataSource:
    def __init__(self, document: Document) -> None:
        self.document, self.sheet = document, read_sheet(document)
        self.files, self.series = load_files(self.sheet, document), load_series(self.sheet, document)
        self.bench: Laboratory | None = None  # which supplies whatever the sheet does not list
        self._names = {plain_name(name): name for name, entry in self.sheet.observations.items() if entry.holds}
        self._asked: dict[str, str] = {}

    @cached_property
    def simulated(self) -> bool:
        traces = (trace for loaded in self.files.values() for _, found in loaded for trace in found)
        series = (each for found in self.series.values() for each in found)
        return self.sheet.simulated or any(trace.simulated for trace in (*traces, *series))

    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        need, asked = method.need(), observation_name(method, environment)
        self._asked[plain_name(asked)] = asked
        name = self._names.get(plain_name(asked))
        if name is None:
            return self._stated(method) if isinstance(method, Stated) else None
        entry, loaded = self.sheet.observations[name], self.files.get(name, [])
        keys = next(keys for kind, keys in _KEYS.items() if issubclass(need.kind, kind))
        if entry.holds[0] not in keys:
            raise unstated(name, keys[0], need.what)
        route = Route(self.sheet, need, entry.path)
        found: Observation
        if issubclass(need.kind, Spectrum):
            found = spectrum_of(entry, loaded, route, getattr(method, "state", None))
        elif issubclass(need.kind, Waveform):
            series = self.series[name]
            values, units = {each.name: each.y for each in series}, {each.name: each.unit for each in series}
            found = Waveform(x=series[0].x, x_unit=series[0].x_unit, series=values, units=units)
        elif issubclass(need.kind, Answer):
            found = self._answer(name, entry, need)
        else:
            found = _reading(name, entry, route)
        origin = self._origin(entry, need, environment, route)
        if any(trace.uncalibrated for _, traces in loaded for trace in traces):
            origin = replace(origin, pre_compliance=True)
        lacks = _untraceable(origin, entry.instruments or tuple(self.sheet.instruments)) if need.measurand else []
        waived, unmet = (lacks, []) if origin.pre_compliance else ([], lacks)
        modulation = getattr(getattr(method, "state", None), "modulation", None)
        remark = [] if isinstance(found, Answer) else [entry.remark]
        return replace(
            found,
            origin=origin,
            measurand=need.measurand,
            uncertainty=entry.uncertainty.expanded()
            if entry.uncertainty
            else self.sheet.uncertainty_of(need.measurand),
            problems=tuple(filter(None, (*found.problems, entry.problem, *unmet))),
            remarks=tuple(filter(None, (*found.remarks, *remark, *waived))),
            deviations=(entry.deviation,) if entry.deviation else (),
            interpretations=getattr(modulation, "interpretations", ()),
        )

    def _stated(self, method: Stated) -> Observation | None:
        try:
            found = method.read(self.sheet)
        except Inconclusive:
            if self.bench is None:
                raise
            return None
        if self.bench is not None and not found.unit:  # the sheet states no such uncertainty
            return None
        if isinstance(method, Distance) and self.bench is not None:
            other = self.bench.paths.get(method.path)
            if other and other.distance not in (None, found.value):
                raise Inconclusive(
                    say(
                        "the data sheet and the bench give the path {p} different distances: judge them in two runs",
                        "bảng số liệu và hệ đo khai báo khoảng cách khác nhau cho đường {p}: hãy đánh giá riêng",
                        p=method.path,
                    )
                )
        return replace(found, origin=self._origin(Entry(), method.need(), Environment(), None))

    def _answer(self, name: str, entry: Entry, need: Need) -> Answer:
        person = entry.person or self.sheet.operator
        if not person:
            raise unstated(name, "person", Text("who answered", "người trả lời"))
        return Answer(question=need.what, yes=bool(entry.answer), person=person, comment=entry.remark.en)

    def _origin(self, entry: Entry, need: Need, environment: Environment, route: Route | None) -> Origin:
        sheet, measured = self.sheet, bool(need.measurand)
        date, used = entry.date or sheet.date, []
        for role in (entry.instruments or sheet.instruments) if measured else ():
            listed = sheet.instruments[role]
            due = listed.calibration_due.isoformat() if listed.calibration_due else None
            used.append(InstrumentUsed(role, listed.identity, due, listed.certificate, serial=listed.serial))
        return Origin(
            source="data sheet",
            simulated=self.simulated,
            pre_compliance=sheet.purpose == "pre-compliance",
            time=date.isoformat() if date else "",
            operator=sheet.operator,
            setup=need.setup,
            environment=environment.id if measured else "normal",
            instruments=(*used, *(route.parts() if route and measured else ())),
            conditions=sheet.conditions.stated() | entry.conditions.stated(),
        )

    def misspelt(self) -> list[str]:
        """A line for each entry that no test asked for, where one asked in vain for a name much like it."""
        missed = [name for name in self._asked if name not in self._names]
        listed = {plain_name(name) for name in self.sheet.observations}
        lines = []
        for plain, name in self._names.items():
            near = difflib.get_close_matches(plain, [m for m in missed if m not in listed], 1, 0.8)
            if near and plain not in self._asked:
                message = f"no test asked for {name!r}: did you mean {self._asked[near[0]]!r}?"
                lines.append(str(self.document.error(("observations", name), message)))
        return lines


def _untraceable(origin: Origin, instruments: tuple[str, ...]) -> list[Text]:
    """Without these, no calibration could be found overdue."""
    no_date = Text("the day of measurement is not stated: add `date`", "chưa ghi ngày đo: hãy thêm `date`")
    none = Text(
        "no instrument is named: list those used under `instruments`",
        "chưa nêu thiết bị đo: hãy liệt kê trong mục `instruments`",
    )
    return [text for text, stated in ((no_date, origin.time), (none, instruments)) if not stated]


def _reading(name: str, entry: Entry, route: Route) -> Reading:
    need, typed = route.need, entry.value or entry.reading
    assert typed is not None
    quantity, accuracy = typed
    frequency = entry.frequency or need.frequency or None
    steps: tuple[Step, ...] = ()
    if entry.reading and need.unit.startswith("dB"):
        raw, raw_unit, corrections = route.levels(name, np.array([quantity.value]), quantity.unit, False)
        if frequency is None and any(correction.frequencies for correction in corrections):
            raise unstated(name, "frequency", Text("the frequency of the reading", "tần số của số đo"))
        steps = (
            Step("reading", float(raw[0]), raw_unit),
            *(Step(c.name, c.at(frequency or 0), "dB") for c in corrections),
        )
        quantity = Quantity(sum(step.value for step in steps), need.unit)
    if (quantity.unit, need.unit) == ("dBuV/m", "dBuA/m"):
        quantity = Quantity(quantity.value + TO_MAGNETIC.values[0], need.unit)
    try:
        value = quantity.to(need.unit) if need.unit else quantity.value
    except UnitError:
        raise wrong_kind(name, quantity.unit, need.unit) from None
    if need.declared is not None and value < need.declared - FAR_BELOW_RATED:
        raise Inconclusive(
            say(
                "{name} is {value}, too far below the declared {rated} to be the carrier: "
                "check the cables, and give a level at the instrument as `reading`",
                "{name} là {value}, thấp hơn quá nhiều so với mức công bố {rated} nên không phải sóng mang: "
                "hãy kiểm tra cáp, và ghi mức đọc tại máy đo vào mục `reading`",
                name=name,
                value=Quantity(value, "dBm"),
                rated=Quantity(need.declared, "dBm"),
            )
        )
    return Reading(value=value, unit=need.unit or quantity.unit, frequency=frequency, steps=steps, accuracy=accuracy)
