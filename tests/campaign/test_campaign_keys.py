"""The campaign draws every key of the simulator, and writes every key of a data sheet."""

import typing

import pytest
from pydantic import BaseModel

from pytest_qcvn.files.datasheet.model import DataSheet
from pytest_qcvn.files.lab.report_details import ReportDetails
from pytest_qcvn.sim.equipment import citizens_band, fm, inductive, television, transmitter
from validation import campaign
from validation.sheets.slips import SLIPS

KNOBS = {
    "70": fm.FmKnobs,
    "55": inductive.InductiveKnobs,
    "25": citizens_band.CitizensBandKnobs,
    "47": transmitter.TransmitterKnobs,
    "68-246": television.TelevisionKnobs,
}
LISTED_WORDS = ("analyzer", "faults", "site", "without")  # each word that these keys take must be drawn too
NOT_TYPED = {"Levels.unknown_detector"}  # the reader fills it in
SHEETS = (
    "55/2.4.10/spurious/0",
    "55/2.4.10/spurious/6",
    "55/2.4.9/spurious/27",
    "55/2.4.2/extreme/0",
    "25/2.2.1.6/transient/0",
    "70/2.2.4/mask/0",
    "70/2.2.1/power/1",
)


def parts(annotation):
    """An annotation, and all that is nested in it."""
    yield annotation
    for argument in typing.get_args(annotation):
        yield from parts(argument)


def models_in(annotation):
    """The details of a report bear on no verdict."""
    found = (part for part in parts(annotation) if isinstance(part, type) and issubclass(part, BaseModel))
    return [model for model in found if model is not ReportDetails]


def named(model, key):
    """By the class that defines it."""
    owner = next(base for base in model.__mro__ if key in vars(base).get("__annotations__", ()))
    return f"{owner.__name__}.{key}"


def keys_of(model):
    found = set()
    for key, field in model.model_fields.items():
        found |= {named(model, key)}.union(*map(keys_of, models_in(field.annotation)))
        if key in LISTED_WORDS:
            found |= {f"{key}: {word}" for word in parts(field.annotation) if isinstance(word, str)}
    return found


def keys_in(given, model):
    """`given` is one mapping for this model, or a list or a table of them."""
    if not isinstance(given, dict | list):
        return set()
    if isinstance(given, list) or not given.keys() <= model.model_fields.keys():
        return set().union(*(keys_in(each, model) for each in (given if isinstance(given, list) else given.values())))
    found = set()
    for key, value in given.items():
        inner = models_in(model.model_fields[key].annotation)
        found |= {named(model, key)}.union(*(keys_in(value, each) for each in inner))
        if key in LISTED_WORDS:
            found |= {f"{key}: {word}" for word in (value if isinstance(value, list) else [value])}
        if key == "mishaps":
            found |= {f"faults: {mishap['fault']}" for mishap in value}
    return found


@pytest.mark.outside
def test_every_key_of_the_simulator_is_drawn():
    missing = set().union(*map(keys_of, KNOBS.values()))
    for name in campaign.names(3000):
        world = campaign.world_of(name)
        if not (missing := missing - keys_in(world.bench["simulate"], KNOBS[world.regulation])):
            break
    assert not missing, "draw these in validation/dimensions"


@pytest.mark.outside
def test_every_key_of_a_sheet_is_written():
    missing = keys_of(DataSheet) - NOT_TYPED
    for name in SHEETS:
        with campaign.visited(name) as visit:
            restated = visit.as_a_sheet(campaign.RESTATED)
            assert restated.verdict == restated.truth, f"{name}: {restated.reason}"
            sheets = [visit.job.honest.sheet, visit.sheet(campaign.RESTATED)[0].sheet]
            for slip in (slip for kind in SLIPS.values() for slip in kind.ways(visit.job)):
                sheets.append(visit.job.honest.sheet.copy())
                slip.make(sheets[-1])
        missing = missing.difference(*(keys_in(sheet.keys, DataSheet) for sheet in sheets))
    assert not missing, "write these in validation/sheets"
