"""The slips. Each kind lists every place in a sheet where it could be made."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from pytest_qcvn.rf.units import is_level, read_quantity
from validation.slips.sheet import Sheet

# A level is known twice only if it is the carrier's. These are the changes, in dB, that the manual says are caught.
_CAUGHT = {"mean-power": 20, "peak-sync": 20, "peak-envelope-power": 20, "pulse-power": 20}
_CAUGHT |= dict.fromkeys(("h-field", "loop-current", "erp"), 50)
_OTHER_UNITS = {"dBm": ("dBW", "dBuV"), "dBuA/m": ("dBuV/m",), "dBuVemf": ("dBuV", "dBm"), "Hz": ("kHz",)}


@dataclass(frozen=True)
class Slip:
    what: str
    make: Callable[[Sheet], object]
    traceless: bool = False  # by what it is, nothing else in the sheet can contradict it


def _kind(name: str) -> str:
    return name.removeprefix("burst/").partition("/")[0]


def _typed(sheet: Sheet) -> Iterator[tuple[str, str, str]]:
    """Each reading's name, key and text. Bounds are left alone."""
    for name, entry in sheet.observations.items():
        yield from ((name, key, entry[key]) for key in ("value", "reading") if entry.get(key, "<")[0] not in "<>")


def _scans(sheet: Sheet) -> dict[str, Any]:
    return {name: entry for name, entry in sheet.observations.items() if "files" in entry}


def _shows_carrier(sheet: Sheet, path: str) -> bool:
    """Whether a carrier of a known level came through this path: by cable, and with no notch."""
    on_air = (name for name in _scans(sheet) if not re.search("standby|receive", name))
    return path == "conducted" and any(on_air) and any(_kind(name) in _CAUGHT for name in sheet.observations)


def _is_large(element: dict[str, str]) -> bool:
    return "loss" in element and read_quantity(element["loss"]).value >= 20


def _has_large_loss(sheet: Sheet, path: str) -> bool:
    return any(map(_is_large, sheet.keys.get("paths", {}).get(path, {}).get("elements", ())))


def _retyped(name: str, key: str, old: str, new: str) -> Slip:
    before, after = read_quantity(old), read_quantity(new)
    try:
        change = abs(after.to(before.unit) - before.value)
    except ValueError:
        change = 51.5 if after.unit == "dBuV/m" else float("inf")
    caught = _CAUGHT.get(_kind(name), float("inf")) if is_level(before.unit) else 0
    if before.unit == "Hz" and "bandwidth" in name:
        caught = float("inf")
    return Slip(f"{name}: {old} typed as {new}", lambda s: s.observations[name].update({key: new}), change < caught)


def _elements(sheet: Sheet, verb: str, change: Callable[[list[Any], int], object]) -> Iterator[Slip]:
    for name, path in sheet.keys.get("paths", {}).items():
        for place, element in enumerate(path.get("elements", ())):
            unit_changes = verb == "dropped" and element["kind"] in ("antenna", "loop", "probe")

            def make(s: Sheet, name: str = name, place: int = place) -> object:
                return change(s.keys["paths"][name]["elements"], place)

            traceless = not (unit_changes or (_is_large(element) and _shows_carrier(sheet, name)))
            yield Slip(f"the {element['kind']} of the path {name} {verb}", make, traceless)


def element_dropped(sheet: Sheet) -> Iterator[Slip]:
    return _elements(sheet, "dropped", list.pop)


def element_doubled(sheet: Sheet) -> Iterator[Slip]:
    return _elements(sheet, "doubled", lambda elements, place: elements.append(elements[place]))


def said_to_be_corrected(sheet: Sheet) -> Iterator[Slip]:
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
            yield Slip(f"{name}: the reading given as the value", as_value)


def files_swapped(sheet: Sheet) -> Iterator[Slip]:
    for one, other in permutations(_scans(sheet), 2):

        def make(s: Sheet, one: str = one, other: str = other) -> None:
            s.observations[one], s.observations[other] = s.observations[other], s.observations[one]

        if one < other:
            yield Slip(f"the files of {one} and {other} swapped", make)


def files_reused(sheet: Sheet) -> Iterator[Slip]:
    scans = _scans(sheet)
    for one, other in permutations(scans, 2):
        for place, item in enumerate(scans[other]["files"][: len(scans[one]["files"])]):

            def make(s: Sheet, one: str = one, place: int = place, item: Any = item) -> None:
                s.observations[one]["files"][place] = item

            yield Slip(f"{item['file']} used for {one} too", make)


def file_left_out(sheet: Sheet) -> Iterator[Slip]:
    for name, entry in _scans(sheet).items():
        for file in dict.fromkeys(item["file"] for item in entry["files"]):

            def make(s: Sheet, name: str = name, file: str = file) -> None:
                s.observations[name]["files"] = [i for i in s.observations[name]["files"] if i["file"] != file]

            yield Slip(f"{file} left out", make)


def unit_wrong(sheet: Sheet) -> Iterator[Slip]:
    for name, key, text in _typed(sheet):
        number, _, unit = text.partition(" ")
        yield from (_retyped(name, key, text, f"{number} {other}") for other in _OTHER_UNITS.get(unit, ()))
    for file, text in sheet.files.items():
        for old, new in (("Level (dBm)", "Level (dBuV)"), ("Frequency (Hz)", "Frequency (kHz)")):

            def make(s: Sheet, file: str = file, old: str = old, new: str = new) -> None:
                s.files[file] = s.files[file].replace(old, new)

            if old in text:
                yield Slip(f"{file} headed {new}", make)


def sign_wrong(sheet: Sheet) -> Iterator[Slip]:
    for name, key, text in _typed(sheet):
        if is_level(read_quantity(text).unit):
            yield _retyped(name, key, text, text[1:] if text[0] == "-" else f"-{text}")
    for file in sheet.files:

        def make(s: Sheet, file: str = file) -> None:
            s.files[file] = re.sub(r"(?m)^([\d.e+]+),(-?)", lambda m: f"{m[1]},{'' if m[2] else '-'}", s.files[file])

        if file.startswith("tables/"):
            yield Slip(f"the signs of {file} turned", make, traceless="loop" in file or "probe" in file)


def row_wrong(sheet: Sheet) -> Iterator[Slip]:
    for (one, key, text), (other, its_key, its_text) in permutations(_typed(sheet), 2):
        if key == its_key and read_quantity(text).unit == read_quantity(its_text).unit:
            slip = _retyped(one, key, text, its_text)
            alike = abs(read_quantity(text).value / read_quantity(its_text).value - 1) < 0.005
            yield Slip(f"{one} given the value of {other}", slip.make, slip.traceless or alike)
    for name in sheet.observations:

        def misspell(s: Sheet, name: str = name) -> None:
            s.observations[name[:-1]] = s.observations.pop(name)

        yield Slip(f"{name} misspelt", misspell)


def separator_wrong(sheet: Sheet) -> Iterator[Slip]:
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


KINDS: dict[str, Callable[[Sheet], Iterator[Slip]]] = {
    "An element dropped": element_dropped,
    "An element doubled": element_doubled,
    "Raw levels given as corrected": said_to_be_corrected,
    "Files swapped": files_swapped,
    "A file reused": files_reused,
    "A file left out": file_left_out,
    "A wrong unit": unit_wrong,
    "A wrong sign": sign_wrong,
    "A wrong row or name": row_wrong,
    "A wrong separator": separator_wrong,
}
