"""A team measures with the public API alone, on a bench or from a data sheet."""

import pytest
from support import SUITES, run_pytest, sample, write

from pytest_qcvn.api import LevelAt, State, at_least, at_most, own_scan
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry

HEAD = """
from pytest_qcvn import qcvn
from pytest_qcvn.api import *
@qcvn("70", "2.2.3")
def test_house(eut, measure, judge):
    state = eut.transmitting(61e6)
"""
HARMONIC = 'judge(measure(LevelAt(state, "122 MHz")), at_most("-20 dBm", "house rule"))'
SCAN = """scan = own_scan("house", ("100 MHz", "150 MHz", "-20 dBm"), ("150 MHz", "200 MHz", "1 uW"), bandwidth=1e5)
    judge(measure(ConductedScan(state, scan)), scan)"""


def house(tmp_path, body, *arguments, **inputs):
    return run_pytest(
        tmp_path, write(tmp_path / f"test_{tmp_path.name}.py", f"{HEAD}    {body}\n"), *arguments, **inputs
    )


def spur(frequency, level, **more):
    return {"spurs": [{"frequency": frequency, "level": level, **more}]}


@pytest.mark.parametrize(("level", "verdict"), [(-19, "fail"), (-21, "pass")])
def test_a_level_has_the_paths_corrections(tmp_path, level, verdict):
    result = house(tmp_path, HARMONIC, simulate=spur("122 MHz", f"{level} dBm")).only
    assert (result["verdict"], result["checks"][0]["measured"]) == (verdict, pytest.approx(level, abs=0.3))


def test_a_level_that_the_analysers_mixer_made_is_no_fail(tmp_path):
    """The true harmonic is at -37 dBm."""
    body = HARMONIC.replace("-20 dBm", "-34 dBm")
    assert house(tmp_path, body, simulate={"faults": ["mixer-harmonics"]}).only["verdict"] == "inconclusive"


def test_a_field_is_maximised(tmp_path):
    body = 'judge(measure(LevelAt(state, 300e6, "radiated", detector="peak")), at_most("47 dBuV/m", "house rule"))'
    result = house(tmp_path, body, simulate=spur("300 MHz", "50 dBuV/m", port="radiated")).only
    assert (result["verdict"], result["checks"][0]["measured"]) == ("fail", pytest.approx(50, abs=1))


@pytest.mark.parametrize("limit", ['at_most("-150 dBm", "house rule")', 'at_least("-150 dBm", "house rule")'])
def test_the_benchs_noise_is_not_the_equipments_level(tmp_path, limit):
    assert house(tmp_path, f'judge(measure(LevelAt(state, "777 MHz")), {limit})').only["verdict"] == "inconclusive"


def test_an_unplugged_cable_is_no_low_level(tmp_path):
    assert house(tmp_path, HARMONIC, simulate={"faults": ["cable-off"]}).only["verdict"] == "inconclusive"


@pytest.mark.parametrize(("frequency", "verdict"), [("140 MHz", "pass"), ("160 MHz", "fail")])
def test_a_scan_follows_the_teams_own_line(tmp_path, frequency, verdict):
    assert house(tmp_path, SCAN, simulate=spur(frequency, "-25 dBm")).only["verdict"] == verdict


@pytest.mark.parametrize(("limit", "verdict"), [("50 dBuA/m", "pass"), ("40 dBuA/m", "fail")])
def test_a_loops_scan_follows_the_teams_own_line(tmp_path, limit, verdict):
    """The sample's carrier gives 45 dBµA/m."""
    source = HEAD.replace('"70", "2.2.3"', '"55", "2.4.9"').replace("61e6", "13.56e6")
    source += f"""    scan = own_scan("house", ("13 MHz", "14 MHz", "{limit}"), bandwidth="10 kHz")
    judge(measure(LoopScan(state, scan)), scan)"""
    assert run_pytest(tmp_path, write(tmp_path / f"test_{tmp_path.name}.py", source)).only["verdict"] == verdict


@pytest.mark.parametrize("body", [HARMONIC, SCAN], ids=["level", "scan"])
def test_a_data_sheet_serves_them(tmp_path, body):
    from pytest_qcvn.cli import main

    measured = house(tmp_path, body, simulate=spur("122 MHz", "-10 dBm"))
    assert main(["export", str(measured.folder), str(tmp_path / "sheet")]) == 0
    again = house(tmp_path, body, f"--qcvn-data={tmp_path / 'sheet' / 'data.yaml'}", eut=sample("70"))
    assert (again.only["verdict"], again.only["checks"][0]["measured"]) == (
        "fail",
        pytest.approx(measured.only["checks"][0]["measured"], abs=0.01),
    )


@pytest.mark.parametrize(
    ("regulation", "frequency"), list(zip(SUITES, (61e6, 13.56e6, 27.185e6, 150e6, 567.25e6), strict=True))
)
def test_every_declaration_gives_its_ordinary_transmitting_state(regulation, frequency):
    _, eut = registry.read_declaration(load_document(registry.sample(registry.find(regulation))))
    assert (eut.transmitting(frequency).mode, eut.transmitting(frequency).frequency) == ("operating", frequency)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: at_most(-40, "house rule"), "has no unit"),
        (lambda: at_least("much", "house rule"), "not a number"),
        (lambda: own_scan("house", ("1 GHz", "30 MHz", "-40 dBm"), bandwidth="1 MHz"), "lower frequency first"),
        (lambda: own_scan("house", (3e7, 1e9, "3 Hz"), bandwidth="1 MHz"), "no level"),
        (lambda: LevelAt(State("operating", 61e6), 122), "check both, and their units"),
    ],
)
def test_a_slip_is_refused_with_its_remedy(make, said):
    with pytest.raises(ValueError, match=said):
        make()
