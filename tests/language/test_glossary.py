"""The glossary has Vietnamese for every stored key, and one term for each thing. It is in rf/glossary.toml."""

import ast
import pkgutil
import re
import runpy
from functools import cache
from typing import Literal, get_args, get_origin

import pytest
import reporting
from pydantic import BaseModel
from support import ROOT, SUITES

from pytest_qcvn.bench.operator.names import chain_of
from pytest_qcvn.files.lab.laboratory import CONDITION_UNITS
from pytest_qcvn.files.lab.signal_paths import Element, SignalPath
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments import roles
from pytest_qcvn.instruments.dialect import dialects
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.regulation import value_id
from pytest_qcvn.rf.glossary import SHARED, Vocabulary, part_name, term, terms
from pytest_qcvn.rf.text import Text

WORDED = (".py", ".toml", ".html", ".js", ".typ", ".md")


@cache
def calls():
    """Each call in the product as its place, its name and its leading arguments, None where one is no plain string."""
    found = []
    for path in [*(ROOT / "src").rglob("*.py"), *(ROOT / "suites").rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call):
                texts = [
                    a.value if isinstance(a, ast.Constant) and isinstance(a.value, str) else None for a in node.args
                ]
                name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
                found.append((f"{path.parent.name}/{path.name}:{node.lineno}", name, [*texts, None, None][:2]))
    return found


def untranslated(words, vocabulary=SHARED):
    return sorted({word for word in words if re.search("[a-z]{2}", word) and not vocabulary.known(word)})


def test_a_key_is_found_whole_and_keeps_its_figures():
    assert untranslated(["cable", "61", "gizmo", "cable from the rack"]) == ["cable from the rack", "gizmo"]
    assert term("integration over 1.5 kHz") == Text("integration over 1.5 kHz", "tích phân trong 1,5 kHz")


@pytest.mark.parametrize("name", ["black", "Reference-Level", "generator_2", "Cable"])
def test_a_laboratorys_name_for_a_part_is_not_translated(name):
    assert SHARED.known(name)
    path = SignalPath(elements=[{"kind": "cable", "name": name, "loss": "1 dB"}, {"kind": "cable", "loss": "1 dB"}])
    assert chain_of(path, " > ") == Text(f"{name} > cable", f"{name} > cáp")
    assert part_name(name) == Text(name, name)


def test_the_manuals_glossary_is_up_to_date():
    generated = runpy.run_path(str(ROOT / "docs" / "generate.py"))["terms"]()
    assert (ROOT / "docs" / "glossary.md").read_text(encoding="utf-8") == generated, "run python docs/generate.py"


def test_no_rejected_synonym_is_used():
    rejected = {synonym: entry.vi for entry in terms() for synonym in entry.rejected}
    assert rejected["tựa đỉnh"] == "cận đỉnh"
    folders = [ROOT / name for name in ("src", "suites", "docs")]
    files = [*ROOT.glob("*.md"), *(path for folder in folders for path in folder.rglob("*") if path.suffix in WORDED)]
    found = []
    for path in files:
        text = re.sub(r"rejected = \[.*\]", "", path.read_text(encoding="utf-8"))
        text = " ".join(text.lower().split())
        found += [f"{path.name}: write {own}, not {other}" for other, own in rejected.items() if other in text]
    assert found == []


def steps_made_in(folders):
    named = [
        (place, first) for place, name, (first, _) in calls() if name in ("Step", "less", "constant", "Correction")
    ]
    return [first for place, first in named if first and folders(place.partition("/")[0])]


def test_every_step_role_part_and_condition_is_translated():
    dialects()  # which declare their roles
    steps = steps_made_in(lambda folder: folder not in SUITES.values())
    kinds = get_args(Element.model_fields["kind"].annotation)
    assert untranslated([*steps, *kinds, *CONDITION_UNITS, *(role.key for role in roles.ROLES.values())]) == []


def declared_words(annotation):
    if get_origin(annotation) is Literal:
        yield from (word for word in get_args(annotation) if isinstance(word, str))
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            yield from declared_words(field.annotation)
    else:
        for argument in get_args(annotation):
            yield from declared_words(argument)


@pytest.mark.parametrize("name", SUITES)
def test_every_word_of_a_declaration_a_point_and_a_simulated_bench_is_translated(name):
    regulation = registry.find(name)
    eut = registry.read_declaration(load_document(registry.sample(regulation)))[1]
    points = [point for clause in regulation.clauses for point in regulation.points(eut, clause.number)]
    values = [value_id(v) for point in points for v in point.values.values() if v and not isinstance(v, float)]
    simulation = regulation.simulation(eut)
    model = pkgutil.resolve_name(simulation.model)
    bench = model(model.knob_type(), simulation.facts).bench()
    parts = [part.get("name", "") for path in bench["paths"].values() for part in path["elements"]]
    assert untranslated([*values, *bench["paths"], *bench["uncertainty"]]) == []
    assert [part for part in parts if part and part_name(part).vi == part] == []
    own = [*declared_words(regulation.declaration), *steps_made_in(lambda folder: folder == SUITES[name])]
    assert untranslated(own, Vocabulary(regulation.wording.vocabulary)) == []


def test_every_setting_of_a_run_is_translated(tmp_path_factory):
    checks = [check for result in reporting.mixed_run(tmp_path_factory).results() for check in result["checks"]]
    keys = [key for check in checks for key in check["settings"]]
    assert "detector" in keys
    assert untranslated(keys) == []
