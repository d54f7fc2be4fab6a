"""A world's data sheet. The technician takes its scans; its readings and answers are copied from the bench's run."""

from __future__ import annotations

import copy
import datetime
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.assessor.bounds import Doubt
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum
from pytest_qcvn.sim.world import World as Laboratory
from pytest_qcvn.sources.datasheet.export import Export, observations_of
from validation.dimensions.accessories import stated_phase_noise
from validation.draws import hertz
from validation.lookout import Lookout
from validation.paths import NEVER_DUE, path_keys
from validation.sheets import advice
from validation.sheets.exports import export
from validation.sheets.orders import Order, OrderBook
from validation.sheets.sheet import Sheet
from validation.sheets.station import Screen, Station, Sweep
from validation.sheets.technician import Habits, Notes, Technician
from validation.world import Keys, World

_AT_ITS_STRENGTH = 3.0  # dB


@dataclass
class Written:
    """A sheet, and what the campaign knows of how it was made."""

    sheet: Sheet
    lookout: Lookout
    screens: dict[str, Screen] = field(default_factory=dict)  # by file
    notes: dict[str, Notes] = field(default_factory=dict)  # by scan


class Job:
    def __init__(self, world: World, book: OrderBook, run: Path, *, types_means: bool) -> None:
        assert book.laboratory
        self.world, self.orders, self.laboratory = world, list(book.orders.values()), book.laboratory
        self.habits = Habits(types_means=types_means)
        self.readings = [seen for seen in observations_of(RunFolder(run)) if not isinstance(seen, Spectrum)]
        self._stations = {order.name: Station(book.laboratory, order) for order in self.orders}
        self._copied = _copied(self.readings, book.laboratory)
        self.honest = self.written(self.habits)

    def written(self, habits: Habits) -> Written:
        """The sheet of a technician with these habits."""
        within = max(-(self.world.margin or 0.0), _AT_ITS_STRENGTH)  # what a sweep showed over the limit counts too
        lookout = Lookout(self.world.emission, within, lambda: self.laboratory.pose.polarisation)
        written = Written(self._copied.copy(), lookout)
        for order in self.orders:
            station = self._stations[order.name]
            station.use(habits.analyzer or self.laboratory.knobs.analyzer)
            if habits.forgets_to_key:
                station.state = order.state.in_mode("standby")
            with written.lookout.watching():
                notes = Technician(station, order, habits).measure()
            self._write_scan(written, order, station, notes, habits)
        return written

    def advised(self, earlier: Written, doubts: Mapping[str, Sequence[Doubt]]) -> Written:
        """The honest sheet again, with what these doubts of each scan advise added to it."""
        written = Written(self._copied.copy(), copy.deepcopy(earlier.lookout))
        for order in self.orders:
            station, notes = self._stations[order.name], copy.deepcopy(earlier.notes[order.name])
            station.use(self.laboratory.knobs.analyzer)
            with written.lookout.watching():
                advice.follow(Technician(station, order, self.habits, notes), doubts.get(order.name, ()))
            self._write_scan(written, order, station, notes, self.habits)
        return written

    def _write_scan(self, written: Written, order: Order, station: Station, notes: Notes, habits: Habits) -> None:
        keys, identity, bench = written.sheet.keys, station.analyzer.identity, self.world.bench
        written.notes[order.name] = notes
        entry: Keys = {"files": [], "finals": [], "instruments": ["analyzer"]}
        for number, screen in enumerate(notes.screens, 1):
            stem, sweep = f"traces/{re.sub(r'[^A-Za-z0-9.]+', '-', order.name)}-{number}", screen.sweep
            item, text = export(identity, stem, sweep, screen.levels, notes.to_erp.get(sweep, 0.0))
            if sweep in notes.to_erp:
                item |= {"corrected": "yes", "stage": "final"}
            if not sweep.equipment_on:
                item["stage"] = "background"
            if sweep.settled:
                item["stage"] = "check"
            entry["files"].append(item | _set_up(sweep, order))
            written.sheet.files[item["file"]], written.screens[item["file"]] = text, screen
        for final in notes.finals:
            sweep, to_erp = final.sweep, notes.to_erp.get(final.sweep)
            level = {"value" if to_erp else "reading": f"{final.reading + (to_erp or 0.0):.2f} dBm"}
            how = {"frequency": hertz(sweep.start), "detector": sweep.detector, "rbw": hertz(sweep.rbw)}
            entry["finals"].append(how | level | _set_up(sweep, order))
        paths = {screen.sweep.path for screen in notes.screens}
        is_plain = order.state.mode == "operating" and not order.change and order.scan.centre is None
        if station.is_cabled and not (is_plain and paths == {"conducted"}):  # there the carrier proves the path
            entry["proved"] = "yes"
        stated = bench.get("instruments", {}).get("analyzer", {}).get("phase_noise")
        if stated and not habits.analyzer and math.isfinite(notes.carrier):
            entry["phase_noise"] = _skirt(stated, order, notes.carrier)
        if uncertainty := self._uncertainty(order):
            keys.setdefault("uncertainty", {})[order.need.measurand] = uncertainty
        if "ambients" in bench:
            keys["ambients"] = bench["ambients"]
        keys.setdefault("instruments", {})["analyzer"] = {"identity": identity, "calibration_due": NEVER_DUE}
        if any(each.states_phase_noise for each in written.notes.values()):
            keys["instruments"]["analyzer"] |= stated_phase_noise(self.world).bench["instruments"]["analyzer"]
        keys.setdefault("paths", {}).update({name: path_keys(station.paths[name]) for name in sorted(paths)})
        keys.setdefault("observations", {})[order.name] = {key: value for key, value in entry.items() if value}

    def _uncertainty(self, order: Order) -> str:
        stated: str = self.laboratory.equipment.bench()["uncertainty"].get(order.need.measurand, "")
        return stated


def _set_up(sweep: Sweep, order: Order) -> Keys:
    keys: Keys = {"settings": {"polarisation": sweep.polarisation}} if sweep.polarisation else {}
    if sweep.path != order.need.setup:
        keys["path"] = sweep.path
    return keys


def _skirt(stated: list[list[str]], order: Order, carrier: float) -> list[list[str]]:
    """The analyser's stated phase noise about this carrier, as levels in 1 Hz."""
    curve = [(float(offset.split()[0]), float(level.split()[0])) for offset, level in stated]
    points = sorted((order.state.frequency + side * offset, level) for offset, level in curve for side in (-1, 1))
    return [[hertz(at), f"{carrier + level:.1f} {order.need.unit}"] for at, level in points if at > 0]


def _copied(observations: list[Observation], laboratory: Laboratory) -> Sheet:
    copier = Export()
    for observation in observations:
        copier.add(observation)
    sheet = Sheet.of(copier.files())
    usual = laboratory.equipment.bench()
    room = {key: value if isinstance(value, str) else f"{value:g} V" for key, value in usual["conditions"].items()}
    sheet.keys["conditions"] = room | sheet.keys.get("conditions", {})
    sheet.keys = {"date": str(datetime.date.today()), "operator": usual["operator"], **sheet.keys, "simulated": "yes"}
    for observation in observations:
        if isinstance(observation, Reading):
            _as_read_on_the_analyser(sheet, observation, laboratory)
    return sheet


def _as_read_on_the_analyser(sheet: Sheet, reading: Reading, laboratory: Laboratory) -> None:
    """A power is typed uncorrected, so that a wrong path spoils it and the scans alike."""
    path, entry = laboratory.paths.get(reading.origin.setup), sheet.observations.get(reading.name, {})
    if path is None or reading.unit != "dBm" or reading.accuracy != "exact" or "value" not in entry:
        return
    if [step.name for step in reading.steps] == ["reading", *(element.label for element in path.elements)]:
        del entry["value"]
        entry["reading"] = f"{reading.steps[0].value:.2f} dBm"
        sheet.keys.setdefault("paths", {})[reading.origin.setup] = path_keys(path)
