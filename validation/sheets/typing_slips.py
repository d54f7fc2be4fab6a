"""Slips in writing a sheet. Each kind lists every place in a job's sheet where it could be made."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import Any

from pytest_qcvn.rf.units import is_level, read_quantity
from validation.sheets.job import Job
from validation.sheets.measuring_slips import noise_at_the_antenna
from validation.sheets.sheet import Sheet
from validation.sheets.slip import POWER_KNOWN_TO, UNDER_THERMAL, Slip, known_to

_OTHER_HEADINGS = (
    ("y-Unit;dBm", "y-Unit;dBuV"),
    ("x-Unit;Hz", "x-Unit;kHz"),
    ("Y Axis Units,dBm", "Y Axis Units,dBuV"),
)
_OTHER_UNITS = {"dBm": ("dBW", "dBuV"), "dBuA/m": ("dBuV/m",), "dBuVemf": ("dBuV", "dBm"), "Hz": ("kHz",)}


def _typed(sheet: Sheet) -> Iterator[tuple[str, str, str]]:
    """Each reading's name, key and text. Bounds are left alone."""
    for name, entry in sheet.observations.items():
        yield from ((name, key, entry[key]) for key in ("value", "reading") if entry.get(key, "<")[0] not in "<>")


def _scans(sheet: Sheet) -> dict[str, Any]:
    return {name: entry for name, entry in sheet.observations.items() if "files" in entry}


def _shows_carrier(sheet: Sheet, path: str) -> bool:
    """Whether a carrier of a known level came through this path: by cable, and with no notch."""
    on_air = (name for name in _scans(sheet) if not re.search("standby|receive", name))
    return path == "conducted" and any(on_air) and any(math.isfinite(known_to(name)) for name in sheet.observations)


def _is_large(element: dict[str, str]) -> bool:
    return "loss" in element and read_quantity(element["loss"]).value >= POWER_KNOWN_TO


def _has_large_loss(sheet: Sheet, path: str) -> bool:
    return any(map(_is_large, sheet.keys.get("paths", {}).get(path, {}).get("elements", ())))


def _retyped(name: str, key: str, old: str, new: str) -> Slip:
    before, after = read_quantity(old), read_quantity(new)
    try:
        change = abs(after.to(before.unit) - before.value)
    except ValueError:
        change = 51.5 if after.unit == "dBuV/m" else float("inf")
    caught = known_to(name) if is_level(before.unit) else 0
    if before.unit == "Hz" and "bandwidth" in name:
        caught = float("inf")
    return Slip(f"{name}: {old} typed as {new}", lambda s: s.observations[name].update({key: new}), change < caught)


def _elements(job: Job, verb: str, change: Callable[[list[Any], int], object]) -> Iterator[Slip]:
    sheet = job.honest.sheet
    for name, path in sheet.keys.get("paths", {}).items():
        for place, element in enumerate(path.get("elements", ())):
            unit_changes = verb == "dropped" and element["kind"] in ("antenna", "loop", "probe")

            def make(s: Sheet, name: str = name, place: int = place) -> object:
                return change(s.keys["paths"][name]["elements"], place)

            gain = read_quantity(element["gain"]).value if verb == "doubled" and "gain" in element else 0.0
            too_quiet = gain and noise_at_the_antenna(job) - gain < UNDER_THERMAL
            traceless = not (unit_changes or too_quiet or (_is_large(element) and _shows_carrier(sheet, name)))
            yield Slip(f"the {element['kind']} of the path {name} {verb}", make, traceless)


def element_dropped(job: Job) -> Iterator[Slip]:
    return _elements(job, "dropped", list.pop)


def element_doubled(job: Job) -> Iterator[Slip]:
    return _elements(job, "doubled", lambda elements, place: elements.append(elements[place]))


def said_to_be_corrected(job: Job) -> Iterator[Slip]:
    sheet = job.honest.sheet
    for name, entry in _scans(sheet).items():
        if not any(item.get("corrected") for item in entry["files"]):

            def make(s: Sheet, name: str = name) -> None:
                s.observations[name]["corrected"] = "yes"

            yield Slip(f"{name} said to be corrected", make, not _shows_carrier(sheet, "conducted"))
            for place, item in enumerate(entry["files"] if len(entry["files"]) > 1 else ()):

                def one(s: Sheet, name: str = name, place: int = place) -> None:
                    s.observations[name]["files"][place]["corrected"] = "yes"

                yield Slip(f"{item['file']} said to be corrected", one, not _has_large_loss(sheet, "conducted"))
    for name, key, _ in _typed(sheet):

        def as_value(s: Sheet, name: str = name) -> None:
            s.observations[name]["value"] = s.observations[name].pop("reading")

        if key == "reading":
            yield Slip(f"{name}: the reading given as the value", as_value, math.isinf(known_to(name)))


def _twins(job: Job, **differing: object) -> Iterator[tuple[str, str]]:
    """Pairs of files whose sweeps are alike but for these settings, which the second has."""
    files = {screen.sweep: file for file, screen in job.honest.screens.items()}
    for sweep, file in files.items():
        if (twin := files.get(replace(sweep, **differing), file)) != file:  # type: ignore[arg-type]
            yield file, twin


def files_swapped(job: Job) -> Iterator[Slip]:
    def make(sheet: Sheet) -> None:
        for on, off in _twins(job, equipment_on=False):
            sheet.files[on], sheet.files[off] = sheet.files[off], sheet.files[on]

    if any(_twins(job, equipment_on=False)):
        # Within a listed ambient's span, the equipment's line then looks just like that signal coming and going.
        emission, spans = job.world.emission, job.honest.sheet.keys.get("ambients", ())
        listed = emission is not None and any(_holds(span, emission.frequency) for span in spans)
        yield Slip("sweeps swapped with those that were taken with the equipment off", make, listed)


def _holds(ambient: dict[str, list[str]], frequency: float) -> bool:
    low, high = (read_quantity(end).to("Hz") for end in ambient["span"])
    return low <= frequency <= high


def files_reused(job: Job) -> Iterator[Slip]:
    def make(sheet: Sheet, polarisation: str) -> None:
        twins = {twin: file for file, twin in _twins(job, polarisation=polarisation)}
        sheet.keep(lambda item: item.get("file") in twins or item["settings"]["polarisation"] != polarisation)
        for item in sheet.items("files"):
            item["file"] = twins.get(item["file"], item["file"])

    for polarisation in ("horizontal", "vertical"):
        if any(_twins(job, polarisation=polarisation)):
            yield Slip(
                f"the other polarisation's files named as {polarisation}", partial(make, polarisation=polarisation)
            )


def file_left_out(job: Job) -> Iterator[Slip]:
    sheet = job.honest.sheet
    for name, entry in _scans(sheet).items():
        for file in dict.fromkeys(item["file"] for item in entry["files"]):

            def make(s: Sheet, name: str = name, file: str = file) -> None:
                s.observations[name]["files"] = [i for i in s.observations[name]["files"] if i["file"] != file]

            yield Slip(f"{file} left out", make)


def unit_wrong(job: Job) -> Iterator[Slip]:
    sheet = job.honest.sheet
    for name, key, text in _typed(sheet):
        number, _, unit = text.partition(" ")
        yield from (_retyped(name, key, text, f"{number} {other}") for other in _OTHER_UNITS.get(unit, ()))
    for file in job.honest.screens:
        for old, new in _OTHER_HEADINGS:

            def make(s: Sheet, file: str = file, old: str = old, new: str = new) -> None:
                s.files[file] = s.text(file).replace(old, new)

            if old in sheet.text(file):
                yield Slip(f"{file} headed {new}", make)


def sign_wrong(job: Job) -> Iterator[Slip]:
    sheet = job.honest.sheet
    for name, key, text in _typed(sheet):
        if is_level(read_quantity(text).unit):
            yield _retyped(name, key, text, text[1:] if text[0] == "-" else f"-{text}")

    def turn(s: Sheet, name: str, place: int) -> None:
        element = s.keys["paths"][name]["elements"][place]
        element["table"] = [[at, text[1:] if text[0] == "-" else f"-{text}"] for at, text in element["table"]]

    for name, path in sheet.keys.get("paths", {}).items():
        for place, element in enumerate(path.get("elements", ())):
            if "table" in element:
                what = f"the signs of the {element['kind']} in the path {name} turned"
                yield Slip(what, partial(turn, name=name, place=place), element["kind"] in ("loop", "probe"))


def row_wrong(job: Job) -> Iterator[Slip]:
    sheet = job.honest.sheet
    for (one, key, text), (other, its_key, its_text) in permutations(_typed(sheet), 2):
        if key == its_key and read_quantity(text).unit == read_quantity(its_text).unit:
            slip = _retyped(one, key, text, its_text)
            alike = abs(read_quantity(text).value / read_quantity(its_text).value - 1) < 0.005
            yield Slip(f"{one} given the value of {other}", slip.make, slip.traceless or alike)
    for name in sheet.observations:

        def misspell(s: Sheet, name: str = name) -> None:
            s.observations[name[:-1]] = s.observations.pop(name)

        yield Slip(f"{name} misspelt", misspell)


def separator_wrong(job: Job) -> Iterator[Slip]:
    sheet = job.honest.sheet
    for name, key, text in _typed(sheet):
        value, unit = read_quantity(text).value, text.partition(" ")[2]
        if unit == "Hz":
            yield _retyped(name, key, text, f"{value / 1e6:.3f} kHz")  # its thousands dot is read as a decimal one
        elif is_level(unit):
            yield _retyped(name, key, text, f"{value * 10:.0f} {unit}")
            yield _retyped(name, key, text, f"{value / 10:.2f} {unit}")
    for name, path in sheet.keys.get("paths", {}).items():

        def make(s: Sheet, name: str = name) -> None:
            s.keys["paths"][name]["distance"] = "0." + s.keys["paths"][name]["distance"]

        if "distance" in path:
            yield Slip(f"a decimal mark before the distance of {name}", make)
