"""A report takes a regulation's own words from the record, and describes a method by its field."""

from dataclasses import replace

from support import run_suite

from pytest_qcvn.cli.older_runs import with_wording
from pytest_qcvn.record import codec
from pytest_qcvn.record.results import Run
from pytest_qcvn.regulations import registry
from pytest_qcvn.report import methods, values
from pytest_qcvn.report.language import Language
from pytest_qcvn.report.plain import plain
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.text import NOTHING, Text

FIELD = Reading(name="h-field/13.56MHz", value=20.0, unit="dBuA/m", measurand="h_field", method="h-field")
INDUCTIVE = registry.find("55").wording


def described(observation, own):
    return methods.described("measured", [observation], own).en


def test_the_method_chooses_the_description_and_the_name_does_not():
    assert "loop antenna" in described(FIELD, INDUCTIVE.methods)
    assert "loop antenna" in described(replace(FIELD, name="spurious/13.56MHz"), INDUCTIVE.methods)
    assert "loop antenna" not in described(replace(FIELD, method="power"), INDUCTIVE.methods)


def test_a_method_that_nobody_describes_gets_the_general_line():
    assert described(FIELD, {}) == described(replace(FIELD, method=""), INDUCTIVE.methods) != ""


def test_a_regulations_words_serve_only_its_own_reports():
    own = Language.of_regulation("vi", INDUCTIVE)
    assert (values.word("inductive", own), values.word("inductive", Language("vi"))) == ("cảm ứng", "inductive")
    assert plain(Text("lacks `hs_code`", "thiếu `hs_code`"), own.vocabulary).vi == "thiếu mã HS"


def test_a_record_keeps_its_wording_and_an_older_one_takes_the_installed_regulations():
    older = Run(software="", started="", regulation="55", edition=NOTHING, title=NOTHING)
    assert with_wording(older).wording == INDUCTIVE
    stored = replace(older, wording=replace(INDUCTIVE, vocabulary={"oven": "lò"}))
    assert with_wording(codec.decode(Run, codec.encode(stored))) == stored


def test_a_run_records_its_regulations_wording(tmp_path):
    assert run_suite(tmp_path, "70", "--qcvn-clause=1.1").record["wording"]["vocabulary"] == {"mono": "đơn kênh"}
