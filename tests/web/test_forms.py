"""A form takes each field's units, choices and help from the model, and from nothing else."""

from typing import Annotated

import pytest
from pydantic import Field, create_model
from support import SUITES

from pytest_qcvn import api
from pytest_qcvn.files.datasheet.model import DataSheet
from pytest_qcvn.regulations import registry
from pytest_qcvn.web import forms


def every(fields):
    for field in fields:
        yield field
        yield from every(field.children)


def by_name(model, data=()):
    return {field.name: field for field in every(forms.fields_of(model, dict(data)))}


def test_a_model_with_no_source_has_its_units_choices_and_help():
    size = api.Help("the largest dimension", "kích thước lớn nhất")
    model = create_model(
        "Made",
        __base__=api.Model,
        size=(Annotated[api.Metres | None, size], None),
        level=(Annotated[api.Quantity, api.in_any_of("dBm", "dBuV/m")], ...),
        kind=(Annotated[str, api.one_of(api.NOTHING, ("base", "mobile"))], "base"),
        remark=(str, Field("", description="your own words")),
    )
    shown = by_name(model)
    assert (shown["size"].units, shown["size"].help) == ("m, cm", size)
    assert (shown["level"].units, shown["level"].help) == ("dBm, dBµV/m", api.NOTHING)
    assert (shown["kind"].kind, shown["kind"].choices) == ("choice", ("base", "mobile"))
    assert shown["remark"].help.vi == "your own words"


@pytest.mark.parametrize("regulation", SUITES)
def test_each_help_of_a_declaration_has_its_vietnamese(regulation):
    helps = [field.help for field in by_name(registry.find(regulation).declaration).values() if field.help]
    assert len(helps) >= 5
    assert [text.en for text in helps if text.vi == text.en] == []


def test_help_stands_beside_the_key_that_it_is_about():
    declared = by_name(registry.find("47").declaration)
    assert "hand-portable" in declared["portable"].help.en
    assert (declared["antenna_gain"].units, "land-mobile" in declared["station"].choices) == ("dBi", True)
    sheet = by_name(DataSheet, {"observations": {"power": {"value": "1 W"}}})
    assert "máy đo" in sheet["observations|power|reading"].help.vi
