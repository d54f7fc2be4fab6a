"""Other ways to write the same honest sheet. None of them may change a verdict."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Callable, Iterator

import numpy as np
import openpyxl

from pytest_qcvn.files.traces.plain import SIMULATED
from pytest_qcvn.sim.instruments.analyzer_models import MODELS
from pytest_qcvn.sim.propagation import ERP_TO_FIELD_AT_10_M, two_rays
from pytest_qcvn.sim.world import REFLECTS_TO
from validation.dimensions.accessories import stated_phase_noise
from validation.draws import hertz
from validation.sheets.exports import bare, export
from validation.sheets.job import Job
from validation.sheets.sheet import Sheet
from validation.sheets.technician import DWELL, POLARISATIONS
from validation.world import Keys

_SITE_POINTS = 100
_MAST = np.linspace(1.0, 4.0, 31)  # metres


def _number(text: str) -> float:
    return float(text.split()[0])


def _workbook(title: str, text: str) -> bytes:
    """A comma-separated table as one sheet of a workbook."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    page = book.create_sheet(title)
    for line in text.splitlines():
        page.append([float(cell) if re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", cell) else cell for cell in line.split(",")])
    book.save(content)
    return content.getvalue()


def _elements(sheet: Sheet) -> Iterator[Keys]:
    return (element for path in sheet.keys.get("paths", {}).values() for element in path.get("elements", ()))


def _raw_files(sheet: Sheet) -> list[Keys]:
    return [item for item in sheet.items("files") if "corrected" not in item]


def about_the_job(sheet: Sheet, job: Job) -> None:
    sheet.keys["report"] = {"number": "1/2027", "laboratory": "Example laboratory"}
    for instrument in sheet.keys.get("instruments", {}).values():
        instrument |= {"serial": "0001", "certificate": "C-1"}
    for number, element in enumerate(_elements(sheet)):
        element |= {"name": f"part {number}", "serial": str(number), "certificate": f"C-{number}"}


def for_each_scan(sheet: Sheet, job: Job) -> None:
    for order in job.orders:
        entry = sheet.observations[order.name]
        entry |= {"date": sheet.keys["date"], "conditions": {"humidity": "60 %"}, "path": order.need.setup}
        entry |= {"remark": "taken by hand", "deviation": "691 points", "slowest_period": f"{DWELL * 1e3:g} ms"}
        entry["uncertainty"] = {"value": sheet.keys["uncertainty"][order.need.measurand], "coverage": "2"}
        for final in entry.get("finals", ()):
            final.setdefault("path", order.need.setup)


def a_budget(sheet: Sheet, job: Job) -> None:
    for measurand, stated in sheet.keys.get("uncertainty", {}).items():
        if isinstance(stated, str) and stated.endswith(" dB"):
            whole = {"name": "all", "value": stated, "distribution": "normal", "coverage": "2", "sensitivity": "1"}
            sheet.keys["uncertainty"][measurand] = {"budget": [whole], "unit": "dB"}


def stated_once(sheet: Sheet, job: Job) -> None:
    """That the paths were proved, and that the levels are raw."""
    entries = [sheet.observations[order.name] for order in job.orders]
    sheet.keys["corrected"] = "no"
    for entry in entries:
        entry["corrected"] = "no"
    if entries and all(entry.get("proved") for entry in entries):
        for entry in entries:
            del entry["proved"]
        sheet.keys["proved"] = "yes"
        for path in sheet.keys["paths"].values():
            path |= {"proved": "yes", "corrected": "no"}


def tables_in_files(sheet: Sheet, job: Job) -> None:
    """A cable as a network analyser's negative decibels, in a workbook; an attenuator with its range."""
    for number, element in enumerate(_elements(sheet)):
        if element["kind"] == "cable" and "table" in element:
            rows = "".join(f"{_number(at) / 1e6:.9f},{-_number(loss):.2f},0\n" for at, loss in element.pop("table"))
            sheet.files[file := f"tables/cable-{number}.xlsx"] = _workbook("cable", f"Frequency,cable,spare\n{rows}")
            element |= {"file": file, "sheet": "cable", "column": "cable", "frequency_unit": "MHz", "sign": "negative"}
        elif element["kind"] == "attenuator" and "loss" in element:
            element["range"] = ["1 Hz", "100 GHz"]
    for path in sheet.keys.get("paths", {}).values():
        if any(element["kind"] == "antenna" for element in path.get("elements", ())):
            path.setdefault("antenna_size", "0.1 m")


def a_bare_trace(sheet: Sheet, job: Job) -> None:
    """The first sweep as two columns in a workbook, 10 dB low, with all else stated beside it."""
    for item in _raw_files(sheet)[:1]:
        screen = job.honest.screens[item["file"]]
        stated, rows = bare("bare", screen.sweep, screen.levels - 10)
        sheet.files["traces/bare.xlsx"] = _workbook("sweep", rows)
        item |= stated | {"file": "traces/bare.xlsx", "sheet": "sweep", "trace": "1", "offset": "10 dB"}
        item["covers"] = [f"{screen.sweep.start:.3f} Hz", f"{screen.sweep.stop:.3f} Hz"]


def the_analysers_figures(sheet: Sheet, job: Job) -> None:
    if job.orders:
        front = MODELS[job.laboratory.knobs.analyzer](job.laboratory).front
        sheet.keys["instruments"]["analyzer"] |= stated_phase_noise(job.world).bench["instruments"]["analyzer"] | {
            "second_intercept": f"{front.second_intercept:g} dBm",
            "third_intercept": f"{front.third_intercept:g} dBm",
        }


def _over_free_space(job: Job, path: str, frequency: float, to_erp: float) -> float:
    """The dB by which a substituted e.r.p. exceeds the one that its field would mean in free space."""
    used = job.laboratory.paths[path]
    to_field = sum(float(correction.nearest(np.array([frequency]))[0]) for correction in used.corrections())
    return to_erp - (to_field - ERP_TO_FIELD_AT_10_M + 20 * math.log10((used.distance or 10) / 10))


def substituted_apart(sheet: Sheet, job: Job) -> None:
    """A substituted sweep as it was read, with what the substitution adds stated beside it."""
    for name, notes in job.honest.notes.items():
        identity = sheet.keys["instruments"]["analyzer"]["identity"]
        for item in sheet.observations[name].get("files", ()):
            screen = job.honest.screens.get(item["file"])
            if screen and (sweep := screen.sweep) in notes.to_erp:
                _, sheet.files[item["file"]] = export(identity, "", sweep, screen.levels)
                added = _over_free_space(job, sweep.path, float(sweep.x[screen.levels.argmax()]), notes.to_erp[sweep])
                item |= {"corrected": "no", "substitution": f"{added:.2f} dB"}


def the_sites_loss(sheet: Sheet, job: Job) -> None:
    """The most that the site takes from an e.r.p., at each frequency."""
    for order in job.orders:
        path = job.laboratory.paths[order.need.setup]
        if (path.unit, order.need.unit) != ("dBuV/m", "dBm"):
            continue
        frequencies = np.geomspace(order.scan.bands[0].start, order.scan.bands[-1].stop, _SITE_POINTS).tolist()
        losses = [max(0.0, *(-gain for gain in _site_gains(job, path.distance or 10.0, at))) for at in frequencies]
        sheet.observations[order.name]["below_free_space"] = [
            [hertz(at), f"{math.ceil(10 * loss) / 10:g} dB"] for at, loss in zip(frequencies, losses, strict=True)
        ]


def _site_gains(job: Job, distance: float, frequency: float) -> list[float]:
    """In dB over free space at the mast's best height, for each polarisation."""
    knobs = job.laboratory.knobs
    if knobs.ground_reflection is not None:
        return [knobs.ground_reflection]
    if frequency > REFLECTS_TO[knobs.site]:
        return [0.0]
    return [float(two_rays(frequency, distance, knobs.table_height, _MAST, each).max()) for each in POLARISATIONS]


def series_by_column(sheet: Sheet, job: Job) -> None:
    """Each column named in the sheet. A frequency error is a discriminator's volts, with their scale."""
    for entry in sheet.observations.values():
        for item in entry.pop("series", ()):
            heading, *rows = [line for line in sheet.text(item["file"]).splitlines() if line != SIMULATED]
            axis, *columns = heading.split(",")
            table = "\n".join([",".join([axis, *(f"channel {n}" for n in range(1, len(columns) + 1))]), *rows])
            sheet.files[file := f"{item['file']}.xlsx"] = _workbook("series", table)
            for number, column in enumerate(columns, 1):
                name, _, unit = column.removesuffix(")").partition(" (")
                meaning: Keys = (
                    {"unit": "V", "scale": {"0 V": "0 Hz", "1 V": "1 Hz"}} if unit == "Hz" else {"unit": unit}
                )
                place = {"file": file, "sheet": "series", "trace": f"channel {number}", "name": name}
                entry.setdefault("series", []).append(place | meaning)


def extremes_apart(sheet: Sheet, job: Job) -> None:
    for reading in job.readings:
        conditions = sheet.observations.get(reading.name, {}).get("conditions")
        if conditions and reading.origin.environment != "normal":
            sheet.keys.setdefault("extremes", {}).setdefault(reading.origin.environment, dict(conditions))


WAYS: tuple[Callable[[Sheet, Job], None], ...] = (
    about_the_job,
    for_each_scan,
    a_budget,
    a_bare_trace,
    the_analysers_figures,
    substituted_apart,
    the_sites_loss,
    stated_once,
    tables_in_files,
    series_by_column,
    extremes_apart,
)
