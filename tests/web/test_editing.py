"""Saving from a form changes the values that differ, and keeps a person's comments."""

from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support import ROOT

from pytest_qcvn.files.document import parse
from pytest_qcvn.regulations import registry
from pytest_qcvn.web import forms
from pytest_qcvn.web.editing import edited, filled
from pytest_qcvn.web.jobs import job_named

TEXT = """# about the file
model: FM-30   # as on the label
range: [54 MHz, 68 MHz]  # all of it
note:
ranges:
  # the first band
  - edges: [1 MHz, 2 MHz]  # from the licence
    carriers: 1,5 MHz
  - {edges: [3 MHz, 4 MHz]}  # the second
  - {edges: [5 MHz, 6 MHz]}
  # the last band
  - {edges: [7 MHz, 8 MHz]}
supply:
  kind: mains  # or dc
# the end
"""
COMMENTS = [line[line.index("# ") :] for line in TEXT.splitlines() if "# " in line]
WORDS = st.sampled_from(["", "a", "1,5 MHz", "x: #y", "Cty #1", '"', "- b", "đo\nkiểm", "{a}"])
KEYS = st.sampled_from(["model", "range", "note", "ranges", "supply", "edges", "kind", "new"])
VALUES = st.recursive(WORDS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3))


def content(text):
    return parse(text, Path("eut.yaml")).data


def test_one_value_changes_one_place():
    assert edited(TEXT, content(TEXT) | {"model": "FM-50"}, Path("eut.yaml")) == TEXT.replace("FM-30", "FM-50")


def test_values_that_yaml_would_change_stay_as_they_were_typed():
    text = 'serial: "0001"\nclause: 2.10\non: no\nloss: > 70 dB\ncarriers: [13,56 MHz, 27 MHz]\nmodel: a\n'
    assert edited(text, content(text) | {"model": "b"}, Path("eut.yaml")) == text.replace("model: a", "model: b")


@pytest.mark.parametrize(
    "last", ["value:", "value: 1 dB  # read twice", "span: [1 Hz, 2 Hz]", "files:\n    - {file: a}"]
)
def test_a_comment_stays_above_its_key_when_one_is_added_before_it(last):
    before, after = f"first:\n  {last}\n", "\n# about the second\nsecond: b\n"
    data = content(before + after)
    data["first"]["finals"] = [{"frequency": "1 MHz"}]
    assert edited(before + after, data, Path("data.yaml")) == f"{before}  finals:\n    - {{frequency: 1 MHz}}\n{after}"


@settings(derandomize=True, database=None, deadline=None, max_examples=150, phases=[Phase.generate])
@given(st.dictionaries(KEYS, VALUES, max_size=3), VALUES)
def test_any_change_keeps_every_comment(changes, first):
    data = content(TEXT)
    data["ranges"][0]["carriers"] = first
    data |= changes
    text = edited(TEXT, data, Path("eut.yaml"))
    assert filled(content(text)) == filled(data)
    assert [comment for comment in COMMENTS if comment not in text] == []


def leaves(fields):
    for field in fields:
        yield from leaves(field.children) if field.kind in ("group", "list", "row") else [field]


SAMPLES = [file for file in ROOT.glob("fixtures/*/*.yaml") if "manufacturer:" in file.read_text(encoding="utf-8")]


@pytest.mark.parametrize("file", SAMPLES, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_a_form_shows_every_value_of_a_declaration_and_gives_it_back(file):
    text = file.read_text(encoding="utf-8")
    data = content(text)
    shown = list(leaves(forms.fields_of(registry.find(data["regulation"]).declaration, data)))
    typed = [(field.name, field.value) for field in shown]
    assert forms.as_written(data, filled(forms.posted({}, typed))) == filled(data)
    assert edited(text, forms.posted(data, typed), file) == text


def test_a_field_knows_its_units_and_choices():
    shown = {field.name: field for field in leaves(forms.fields_of(registry.find("70").declaration, {}))}
    assert (shown["rated_power"].units, shown["rated_power"].required) == ("W, mW, dBm", True)
    assert "lead-acid" in shown["supply|kind"].choices


OWN_LAYOUT = """# Đầu tệp
---
maker:   Công ty   # hãng
model: FM-30
about: >
    dòng một
    dòng hai
range:
-   54 MHz   # thấp
-   68 MHz
supply:
    kind: mains
    nominal:   # chưa biết
    parts:
      - a
"""


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        ({"model": "FM-50"}, "FM-30", "FM-50"),
        (
            {"range": ["55 MHz", "68 MHz", "70 MHz"]},
            "54 MHz   # thấp\n-   68 MHz",
            "55 MHz   # thấp\n-   68 MHz\n- 70 MHz",
        ),
        ({"supply": {"kind": "mains", "nominal": "220 V", "parts": ["a"]}}, "nominal:", "nominal: 220 V"),
    ],
)
def test_what_is_not_changed_keeps_its_layout(change, old, new):
    assert edited(OWN_LAYOUT, content(OWN_LAYOUT) | change, Path("eut.yaml")) == OWN_LAYOUT.replace(old, new)


def test_a_saved_file_keeps_its_line_ends(tmp_path):
    before = OWN_LAYOUT.replace("\n", "\r\n").encode()
    (tmp_path / "job").mkdir()
    (tmp_path / "job/eut.yaml").write_bytes(before)
    job = job_named(tmp_path, "job")
    job.save("eut.yaml", content(OWN_LAYOUT) | {"model": "FM-50"}, job.version("eut.yaml"))
    assert (tmp_path / "job/eut.yaml").read_bytes() == before.replace(b"FM-30", b"FM-50")


def test_a_vietnamese_form_has_no_english_example():
    def examples(number):
        sample = content((ROOT / f"fixtures/qcvn{number}/eut.yaml").read_text(encoding="utf-8"))
        return {f.name: f.example.vi for f in leaves(forms.fields_of(registry.find(number).declaration, {}, sample))}

    assert not any("allocation" in example for example in examples("47").values())
    assert (examples("55")["receiver"], examples("70")["rated_power"]) == ("có", "30 W")
