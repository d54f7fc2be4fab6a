"""An export is matched by what it holds, and nothing doubtful is suggested."""

import pytest
from web_support import EUT, exports

from pytest_qcvn.files.loading import load_document
from pytest_qcvn.files.traces import read_traces
from pytest_qcvn.regulations import registry
from pytest_qcvn.runner.listing import listing_of
from pytest_qcvn.web.matching import matches, suggestion


@pytest.fixture(scope="module")
def suggested(tmp_path_factory):
    folder, asked = tmp_path_factory.mktemp("exports"), listing_of(*registry.read_declaration(load_document(EUT)))
    for name, content in exports().items():
        (folder / name).write_bytes(content)

    def suggest(file, called):
        found = suggestion(matches(called, read_traces(folder / file)[0], asked.requests.values(), {}))
        return found and found.name.replace("/", " ").replace("-", " ")

    return suggest


def test_files_with_telling_names_are_all_matched(suggested):
    assert {file: suggested(file, file) for file in exports()} == {f: f.rpartition(" ")[0] for f in exports()}


def test_files_named_by_number_are_matched_rightly_or_left_to_the_person(suggested):
    found = {file: suggested(file, "TRACE_001.csv") for file in exports()}
    assert all(name in (None, file.rpartition(" ")[0]) for file, name in found.items()), found
    assert found["mask 61MHz noise parta.csv"] or found["mask 61MHz noise partb.csv"]
    assert None in found.values()


def test_a_name_does_not_outrank_the_carrier(suggested):
    assert suggested("mask 54MHz noise parta.csv", "mask 61MHz noise.csv") != "mask 61MHz noise"
