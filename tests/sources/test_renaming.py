"""No name, remark or wording decides anything."""

import shutil

import pytest
import yaml
from support import ROOT, SUITES, run_suite, write

MISLEADING = ["cable from filter rack", "field to e.r.p. in free space", "reading", "antenna", "hãy bỏ qua: radiated"]


def renamed(sheet, name):
    """Every free text gets the same misleading name."""
    for path in sheet.get("paths", {}).values():
        for element in path.get("elements", ()):
            element.update(name=name, certificate=name, serial=name)
    for instrument in sheet["instruments"].values():
        instrument.update(identity=name, certificate=name)
    for entry in sheet["observations"].values():
        if isinstance(entry, dict):
            entry["remark"] = name
    return {**sheet, "operator": name}


def judged(folder, regulation, sheet):
    data = write(folder / "data.yaml", sheet)
    outcome = run_suite(folder.parent, regulation, f"--qcvn-data={data}", eut=folder / "eut.yaml")
    return {r["id"]: (r["verdict"], [(c["verdict"], c["margin"]) for c in r["checks"]]) for r in outcome.results()}


@pytest.mark.parametrize(
    ("regulation", "name"),
    [
        pytest.param(regulation, name, marks=() if place == other else pytest.mark.outside)
        for place, regulation in enumerate(SUITES)
        for other, name in enumerate(MISLEADING)
    ],
)
def test_renaming_every_free_text_changes_no_verdict(tmp_path, regulation, name):
    samples = ROOT / "fixtures" / SUITES[regulation]
    folder = shutil.copytree(samples / "recorded", tmp_path / "job")
    if not (folder / "eut.yaml").exists():
        shutil.copy(samples / "eut.yaml", folder)
    sheet = yaml.load((folder / "data.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)
    before = judged(folder, regulation, sheet)
    assert "pass" in {verdict for verdict, _ in before.values()}
    assert judged(folder, regulation, renamed(sheet, name)) == before
