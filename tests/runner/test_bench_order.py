"""The order of the work, and what the chamber and the operator are spared by it."""

import pytest
from support import run_suite, sample

from pytest_qcvn.rf.state import Environment
from pytest_qcvn.runner.cases import Case
from pytest_qcvn.runner.ordering import in_bench_order, temperature_ahead
from pytest_qcvn.sim.world import World

COLD = {"environment": Environment("cold-low", -20.0, 198.0, 3600.0)}
SITE, CABLE, IN_CHAMBER = Case({}, "radiated"), Case({}, "conducted"), Case(COLD, "fixture")


def test_the_site_comes_last_before_the_chamber():
    cases = [IN_CHAMBER, SITE, Case({}, "transient"), CABLE]
    assert in_bench_order([(case.setup, case) for case in cases]) == ["conducted", "transient", "radiated", "fixture"]


@pytest.mark.parametrize(
    ("remaining", "celsius"),
    [
        ([SITE, SITE, IN_CHAMBER], -20),
        ([SITE, CABLE, IN_CHAMBER], None),
        ([SITE, Case(COLD, "radiated")], None),
        ([IN_CHAMBER], None),
        ([SITE], None),
    ],
)
def test_the_chamber_goes_ahead_only_while_the_equipment_is_on_the_site(remaining, celsius):
    assert temperature_ahead(remaining) == celsius


def site_then_cold(folder, **knobs):
    k = "(above_30_mhz and operating) or (operating_range and cold-low)"
    return run_suite(folder, "55", k=k, eut=sample("55"), simulate=knobs)


@pytest.mark.parametrize(("empty", "ramp"), [(True, 0), pytest.param(False, 21.5, marks=pytest.mark.outside)])
def test_an_empty_chamber_cools_meanwhile_and_the_soak_is_still_whole(tmp_path, monkeypatch, empty, ramp):
    """The spur is there only in the cold, which the equipment on the site must not feel."""
    made, connect = [], World.connect
    monkeypatch.setattr(World, "connect", lambda world, setup: made.append(setup) or connect(world, setup))
    spur = {"port": "radiated", "frequency": "300 MHz", "level": "-20 dBm", "colder_than": "22 °C"}
    outcome = site_then_cold(tmp_path, spurs=[spur], inspections={"chamber-empty": empty})
    assert outcome.verdicts() == {"pass"}
    assert outcome.record["bench_time"]["soaks"] / 60 == pytest.approx(ramp + 60 + 1, abs=4)
    assert made.count("radiated") == 1  # the equipment is not put back only to be taken away


@pytest.mark.outside
def test_equipment_that_was_not_put_in_the_chamber_is_not_measured(tmp_path):
    cold = site_then_cold(tmp_path, inspections={"in-chamber": False}).results()[-1]
    assert (cold["verdict"], "not in the chamber" in cold["reason"]) == ("inconclusive", True)
