"""The published schema, and the stored run that every later version must open and check."""

import json
import shutil

import jsonschema
import pytest
import reporting
from support import ROOT, write

from pytest_qcvn.record.schema import schema

STORED = ROOT / "tests" / "data" / "format-1"
PUBLISHED = json.loads((ROOT / "docs" / "results.schema.json").read_bytes())


@pytest.fixture
def record(tmp_path_factory):
    return json.loads((reporting.mixed_run(tmp_path_factory).folder / "results.json").read_bytes())


def test_the_published_schema_is_that_of_the_code():
    jsonschema.Draft202012Validator.check_schema(PUBLISHED)
    assert schema() == PUBLISHED, "run: python -m pytest_qcvn.record.schema > docs/results.schema.json"


def test_a_new_and_the_stored_record_fit_it(record):
    validator = jsonschema.Draft202012Validator(PUBLISHED)
    for each in (record, json.loads((STORED / "results.json").read_bytes())):
        assert list(validator.iter_errors(each)) == []


@pytest.mark.parametrize(
    "spoil",
    [
        lambda record: record.update(format=2),
        lambda record: record.pop("conclusion"),
        lambda record: record["results"][0].update(verdict="passed"),
        lambda record: record["results"][0].update(checks=[{"quantity": "power", "margin": "2 dB"}]),
    ],
)
def test_the_schema_refuses(record, spoil):
    spoil(record)
    assert not jsonschema.Draft202012Validator(PUBLISHED).is_valid(record)


def test_the_stored_run_of_format_1_verifies_and_renders(tmp_path):
    """Never make this run anew: it stands for the folders that laboratories have archived."""
    folder = shutil.copytree(STORED, tmp_path / "run")
    status, output = reporting.qcvn("verify", folder)
    assert status == 0, output
    assert "judged again from the evidence: 5" in output
    assert "Judged by pytest-qcvn 0.1.0" in output
    assert output.splitlines()[-1].startswith("PARTLY VERIFIED")
    assert reporting.qcvn("report", folder, "--lang=en", "--no-word")[0] == 0
    text = reporting.formal_text(folder / "revisions" / "1")
    assert "Clauses failed: 2.2.2." in text
    assert "Combined standard uncertainty" in text
    assert len(reporting.page(folder / "revisions" / "1").all("path", **{"class": "trace"})) >= 1


def test_a_later_format_asks_for_an_upgrade(tmp_path, record):
    write(tmp_path / "results.json", json.dumps({**record, "format": 2}))
    status, output = reporting.qcvn("report", tmp_path)
    assert (status, "upgrade pytest-qcvn" in output) == (4, True)
