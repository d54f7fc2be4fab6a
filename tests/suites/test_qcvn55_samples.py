"""QCVN 55's samples, each run whole."""

import re
from collections import Counter
from itertools import groupby

import pytest
from qcvn55_support import PRODUCTS
from support import ROOT, run_suite

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations import registry
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.source import observation_name

FOLDER = ROOT / "fixtures" / "qcvn55"
OTHERS = ("bench", "limits", *PRODUCTS)
NAMES = sorted(path.stem for path in FOLDER.glob("*.yaml") if not path.stem.startswith(OTHERS))


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Each sample's outcome, and the observations that it asked of the bench, in order."""
    found, observe = {}, BenchSource.observe
    for name in NAMES:
        taken = []

        def noted(source, method, environment, taken=taken):
            taken.append((observation_name(method, environment), observation := observe(source, method, environment)))
            return observation

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(BenchSource, "observe", noted)
            inputs = {"eut": FOLDER / f"{name}.yaml", "bench": FOLDER / "bench.yaml"}
            found[name] = run_suite(tmp_path_factory.mktemp(name), "55", **inputs), taken
    return found


@pytest.mark.parametrize("name", NAMES)
def test_it_conforms_and_wastes_no_bench_time(runs, name):
    outcome, taken = runs[name]
    assert (outcome.status, outcome.record["conclusion"]) == (0, "conforms"), outcome.output
    assert set(Counter(name for name, _ in taken).values()) == {1}
    places = [(o.origin.environment.partition("-")[0], o.origin.setup) for _, o in taken if o.origin.setup]
    assert [climate for climate, _ in groupby(climate for climate, _ in places)] == ["normal", "cold", "hot"]
    visits = [place for place, _ in groupby(places)]
    assert len(visits) == len(set(visits)), visits


def test_between_them_every_clause_is_judged(runs):
    passed = {
        result["clause"] for outcome, _ in runs.values() for result in outcome.results() if result["verdict"] == "pass"
    }
    assert passed == {c.number for c in registry.find("55").clauses if c.assessed != "not-about-equipment"}


def test_every_exemption_cites_its_clause_and_every_limit_name_is_offered(runs):
    results = [result for outcome, _ in runs.values() for result in outcome.results()]
    for result in results:
        if result["verdict"] == "not-applicable" and not result["checks"]:
            assert re.search(r"\b[2ACH]\.\d", result["reason"]), result["reason"]
    names = {check["limit_name"] for result in results for check in result["checks"]} - {""}
    assert len(names) > 20
    assert names <= set(registry.find("55").named_limits)


def test_the_default_sample_soaks_twice_and_records_what_it_reached(runs):
    outcome, taken = runs["eut"]
    reached = {
        o.origin.environment: (o.origin.conditions["temperature"].value, o.origin.conditions["supply_voltage"].value)
        for _, o in taken
        if o.measurand
    }
    assert reached == {
        "normal": (24, 220),
        "cold-low": (-20, 198),
        "cold-high": (-20, 242),
        "hot-low": (55, 198),
        "hot-high": (55, 242),
    }
    # The chamber cools meanwhile. It rises 75 degrees at two a minute; two hours of soak; 1 and 30 minutes to warm up.
    assert outcome.record["bench_time"]["soaks"] / 60 == pytest.approx(37.5 + 120 + 31, abs=1.5)
    assert RunFolder(outcome.folder).run().edition.en == "QCVN 55:2023/BTTTT (draft)"
