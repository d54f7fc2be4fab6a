"""Observations from a laboratory's data sheet."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pytest_qcvn.files.datasheet.as_workbook import Book
from pytest_qcvn.files.datasheet.model import Entry, name_parts, plain_name, read_sheet
from pytest_qcvn.files.datasheet.trace_files import load_files, load_series
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.methods.conditions.extreme_readings import Reached
from pytest_qcvn.methods.conditions.lab_statements import Distance, Stated
from pytest_qcvn.methods.method import Method, Need
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.drift import Drift
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import (
    Answer,
    InstrumentUsed,
    Observation,
    Origin,
    Reading,
    Spectrum,
    Step,
    Waveform,
    corrections_at,
)
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.rf.units import Quantity, UnitError
from pytest_qcvn.sources.datasheet.cutting import FEWEST_SWEPT
from pytest_qcvn.sources.datasheet.levels import Route, unstated, wrong_kind
from pytest_qcvn.sources.datasheet.scans import spectrum_of
from pytest_qcvn.sources.datasheet.unused import Unused
from pytest_qcvn.sources.source import observation_name
from pytest_qcvn.verdict.consistency.figures import date_problem
from pytest_qcvn.verdict.consistency.reused_data import Use, fingerprint, reuses

_KEYS = {Reading: ("value", "reading"), Spectrum: ("files", "finals"), Waveform: ("series",), Answer: ("answer",)}


class DataSource:
    def __init__(self, document: Document) -> None:
        try:
            self._read(document)
        except InputError as error:
            if not (isinstance(document, Book) and document.visible):
                raise
            self._read(document := document.without_hidden(error))
        self.bench: Laboratory | None = None  # which supplies whatever the sheet does not list
        self._names = {plain_name(name): name for name, entry in self.sheet.observations.items() if entry.holds}
        doubts = document.doubts if isinstance(document, Book) else ()
        self.unused = [Unused(d.text, d.observations and set(map(plain_name, d.observations))) for d in doubts]
        self._reused = reuses(self._uses())

    def _read(self, document: Document) -> None:
        self.document, self.sheet = document, read_sheet(document)
        self.files, self.series = load_files(self.sheet, document), load_series(self.sheet, document)

    def _uses(self) -> Iterator[Use]:
        """Only the scans of one state, and sweeps with the equipment off, may share a trace."""
        for name in self.sheet.observations:
            state = name_parts(name)[1]
            for item, traces in self.files.get(name, ()):
                for trace in traces if item.stage != "background" and len(traces[0].x) >= FEWEST_SWEPT else ():
                    yield Use(name, state, (self.document.file(item.file), item.sheet, trace.name), as_text(item.file))
                    if not self.simulated:  # a simulator's noise is seeded, and repeats
                        yield Use(name, state, fingerprint(trace.y), as_text(item.file))
            for series in self.series.get(name, ()) if not self.simulated else ():
                yield Use(name, name, fingerprint(series.y), as_text(series.name))

    def lists(self, name: str) -> bool:
        return plain_name(name) in self._names

    def reservations(self, name: str) -> tuple[Text, ...]:
        plain = plain_name(name)
        return tuple(each.text for each in self.unused if each.observations is None or plain in each.observations)

    @cached_property
    def simulated(self) -> bool:
        traces = (trace for loaded in self.files.values() for _, found in loaded for trace in found)
        series = (each for found in self.series.values() for each in found)
        return self.sheet.simulated or any(trace.simulated for trace in (*traces, *series))

    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        need, asked = method.need(), observation_name(method, environment)
        name = self._names.get(plain_name(asked))
        entry = self.sheet.observations[name] if name else self._implied(method, environment)
        if entry is None:
            return self._stated(method) if isinstance(method, Stated) else None
        name = name or asked
        loaded = self.files.get(name, [])
        keys = next(keys for kind, keys in _KEYS.items() if issubclass(need.kind, kind))
        if entry.holds[0] not in keys:
            raise unstated(glossary.observation(name), keys[0], need.what)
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
        day = entry.date or self.sheet.date  # a simulator's clock runs ahead of the real one
        misdated = date_problem(day, datetime.date.today()) if day and not self.simulated else None
        return replace(
            need.noted_in(found),
            origin=origin,
            uncertainty=entry.uncertainty.expanded()
            if entry.uncertainty
            else self.sheet.uncertainty_of(need.measurand),
            problems=tuple(filter(None, (*found.problems, entry.problem, self._reused.get(name), misdated, *unmet))),
            reservations=tuple(filter(None, (*found.reservations, entry.reservation))),
            remarks=tuple(filter(None, (*found.remarks, *remark, *waived))),
            deviations=(entry.deviation,) if entry.deviation else (),
            interpretations=getattr(modulation, "interpretations", ()),
        )

    def _implied(self, method: Method[Any], environment: Environment) -> Entry | None:
        """The temperature that was reached need not be typed a second time."""
        degrees = self.sheet.extreme(environment.id).temperature
        if isinstance(method, Reached) and degrees is not None:
            return Entry.model_construct(value=(Quantity(degrees, "degC"), "exact"))
        return None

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
                        "the data sheet and the bench give the path {p} different distances",
                        "bảng số liệu và hệ đo khai báo khoảng cách khác nhau cho đường {p}",
                        remedy=("judge them in two runs", "hãy đánh giá riêng"),
                        p=method.path,
                    )
                )
        return replace(method.need().noted_in(found), origin=self._origin(Entry(), method.need(), Environment(), None))

    def _answer(self, name: str, entry: Entry, need: Need) -> Answer:
        person = entry.person or self.sheet.operator
        if not person:
            raise unstated(glossary.observation(name), "person", Text("who answered", "người trả lời"))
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
            conditions=sheet.conditions.stated() | sheet.extreme(environment.id).stated() | entry.conditions.stated(),
        )


def _untraceable(origin: Origin, instruments: tuple[str, ...]) -> list[Text]:
    """Without these, no calibration could be found overdue."""
    no_date = say("the day of measurement is not stated", "chưa ghi ngày đo", remedy=("add `date`", "hãy thêm `date`"))
    none = say(
        "no instrument is named",
        "chưa nêu thiết bị đo",
        remedy=("list those used under `instruments`", "hãy liệt kê trong mục `instruments`"),
    )
    return [text for text, stated in ((no_date, origin.time), (none, instruments)) if not stated]


def _reading(name: str, entry: Entry, route: Route) -> Reading:
    need, typed = route.need, entry.value or entry.reading
    assert typed is not None
    quantity, accuracy = typed
    frequency = entry.frequency or need.frequency or None
    steps: tuple[Step, ...] = ()
    if entry.reading and need.unit.startswith("dB"):
        raw, raw_unit, corrections = route.levels(
            glossary.observation(name), np.array([quantity.value]), quantity.unit, False
        )
        if frequency is None and any(correction.frequencies for correction in corrections):
            raise unstated(
                glossary.observation(name), "frequency", Text("the frequency of the reading", "tần số của số đo")
            )
        steps = (
            Step("reading", float(raw[0]), raw_unit, "reading"),
            *corrections_at(frequency or 0, corrections),
        )
        quantity = Quantity(sum(step.value for step in steps), need.unit)
    if (quantity.unit, need.unit) == ("dBuV/m", "dBuA/m"):
        quantity = Quantity(quantity.value - need.wave_impedance, need.unit)
    try:
        value = quantity.to(need.unit) if need.unit else quantity.value
    except UnitError:
        raise wrong_kind(glossary.observation(name), quantity.unit, need.unit) from None
    found = Reading(value=value, unit=need.unit or quantity.unit, frequency=frequency, steps=steps, accuracy=accuracy)
    return replace(found, drift=_drift(name, entry.drift, found.unit)) if entry.drift else found


def _drift(name: str, typed: tuple[Quantity, Quantity], of_unit: str) -> Drift:
    unit = "dB" if of_unit.startswith("dB") else of_unit
    for change in typed:
        if change.unit != unit:
            raise wrong_kind(glossary.observation(name), change.unit, unit)
    changes = [0.0, *(change.value for change in typed)]
    span = min(changes), max(changes)
    return Drift(unit, span, span)
