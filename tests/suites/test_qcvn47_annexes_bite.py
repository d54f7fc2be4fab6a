"""Annexes 4 and 5 of QCVN 47: just over each limit fails, and just under it passes."""

import json
import math

import pytest
from qcvn47_support import SIDES, run, stated
from support import write

SYMBOL_RATE = 1024e3  # of the earth station, whose spectrum is flat over it


def watts(dbw):
    return f"{10 ** (dbw / 10):.6e} W"


def density(bandwidth):
    """The earth station's 4 W in this bandwidth, after its 0.5 dB of feeder, in dBW."""
    return 10 * math.log10(4 * bandwidth / SYMBOL_RATE) - 0.5


def pattern(tmp_path, rows):
    text = "angle (deg),gain (dBi)\n" + "".join(f"{angle},{gain:.3f}\n" for angle, gain in sorted(rows.items()))
    return str(write(tmp_path / "pattern.csv", text))


def assert_worst(result, verdict, measured, limit):
    check = min((c for c in result["checks"] if c["margin"] is not None), key=lambda c: c["margin"])
    assert result["verdict"] == verdict, result["reason"]
    assert (check["measured"], check["limit"]) == pytest.approx((measured, limit), abs=0.1)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_eirp_and_power_into_the_antenna(tmp_path, over, verdict):
    eut = {"antenna_gain": "42 dBi", "rated_power": "20 W"}
    done = run(tmp_path, "microwave-link", "A4.3 A4.5", eut=eut, power=watts(14 + over))  # with 1 dB of feeder
    assert_worst(done.results("A4.3")[0], verdict, 55 + over, 55)
    assert_worst(done.results("A4.5")[0], verdict, 13 + over, 13)


@pytest.mark.parametrize(
    ("frequency", "eirp", "separation", "verdict"),
    [
        ("13 GHz", 45.5, 1.4, "fail"),
        ("13 GHz", 45.5, 1.5, "pass"),
        ("13 GHz", 44.5, 0, "pass"),
        ("26 GHz", 24.5 + 13.5, 1.4, "fail"),  # in 1 MHz of 22.4
        ("26 GHz", 23.5 + 13.5, 1.4, "pass"),
        ("7442 MHz", 35.5, 1.9, "not-applicable"),  # a remark, since 4.4 decides
    ],
)
def test_pointing(tmp_path, frequency, eirp, separation, verdict):
    eut = {"frequencies": frequency, "orbit_separation": f"{separation} deg", "antenna_gain": f"{eirp + 1} dBi"}
    assert run(tmp_path, "microwave-link", "A4.2", eut=eut).only["verdict"] == verdict


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_eirp_towards_the_orbit(tmp_path, over, verdict):
    """The main beam, 1° from the orbit, has 50 of its 51 dBW; half a degree nearer, the limit is 47."""
    rows = {0: 51, 0.2: 48.5, 0.5: 48 + over, 1: 30, 180: -10}
    eut = {"orbit_separation": "1 deg", "antenna_gain": "51 dBi", "antenna_pattern": pattern(tmp_path, rows)}
    assert_worst(run(tmp_path, "microwave-link", "A4.4", eut=eut).only, verdict, 47 + over, 47)


@pytest.mark.parametrize(("eirp", "verdict"), [(46.5, "pass"), (49, "inconclusive"), (51.5, "fail")])
def test_with_no_pattern_the_main_beam_bounds_every_direction(tmp_path, eirp, verdict):
    eut = {"orbit_separation": "1 deg", "antenna_gain": f"{eirp + 1} dBi"}
    result = run(tmp_path, "microwave-link", "A4.4", eut=eut).only
    assert result["verdict"] == verdict
    assert ("antenna_pattern" in result["reason"]) == (verdict == "inconclusive")


def test_a_relay_system_may_exceed_the_caps(tmp_path):
    eut = {"frequencies": "2050 MHz", "relay_system": "yes", "rated_power": "100 W"}
    done = run(tmp_path, "microwave-link", "A4.3 A4.5 A4.6", eut=eut)
    assert done.verdicts() == {"not-applicable"}
    assert done.results("A4.6")[0]["checks"][0]["measured"] == pytest.approx(59, abs=0.1)


@pytest.mark.parametrize(
    ("clause", "eut", "bandwidth", "limit"),
    [
        ("A4.7", {}, 4e3, 43),
        ("A4.7", {"frequencies": "18 GHz", "horizon": "-1 deg"}, 1e6, 64),
        ("A4.7", {"horizon_excess": "6 dB"}, 4e3, 49),
        ("A4.9", {"space_research": "yes"}, 4e3, 55),
    ],
)
@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_eirp_towards_the_horizon(tmp_path, clause, eut, bandwidth, limit, over, verdict):
    wide = stated("12M8G7WDT", "12.8 MHz") if bandwidth == 1e6 else {}
    gain = limit + over - density(bandwidth) + 10 * bool(wide)
    rows = {0: 80, 2: 0, 22: 0, 23: gain, 24: 0, 180: 0}  # a lobe a little below the horizon
    eut = {**eut, **wide, "antenna_gain": "80 dBi", "antenna_pattern": pattern(tmp_path, rows)}
    assert_worst(run(tmp_path, "earth-station", clause, eut=eut).only, verdict, limit + over, limit)


def test_above_a_horizon_of_5_degrees_the_level_is_reported(tmp_path):
    done = run(tmp_path, "earth-station", "A4.7 A4.8", eut={"horizon": "5.1 deg"})
    assert done.verdicts() == {"not-applicable"}
    assert [len(done.results(clause)[0]["checks"]) for clause in ("A4.7", "A4.8")] == [0, 1]


@pytest.mark.parametrize(
    ("excess", "agreed", "verdict"), [(10, "yes", "pass"), (10.5, "yes", "fail"), (3, "no", "fail")]
)
def test_an_allowed_excess(tmp_path, excess, agreed, verdict):
    eut = {"horizon_excess": f"{excess} dB"}
    assert (
        run(tmp_path, "earth-station", "A4.10", eut=eut, inspections={"excess-agreed": agreed}).only["verdict"]
        == verdict
    )


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_radiodetermination_by_satellite(tmp_path, over, verdict):
    eut = {"frequencies": "1615 MHz", "radiodetermination_satellite": "yes", "antenna_pattern": None}
    eut["antenna_gain"] = f"{-3 + over - density(4e3):.2f} dBi"
    assert_worst(run(tmp_path, "earth-station", "A4.11", eut=eut).only, verdict, -3 + over, -3)


FM_TV = {"emission": "1M28F3FNN"}
TOTAL = 10 * math.log10(4) - 0.5


@pytest.mark.parametrize(
    ("clause", "eut", "fed", "angle", "limit"),
    [
        ("A5.1.1", {}, density(40e3), -20, 9.474),
        ("A5.1.2", {**FM_TV, "energy_dispersal": "yes"}, TOTAL, 90, 14),
        ("A5.1.3", {**FM_TV, "energy_dispersal": "no"}, TOTAL, 8, 35),
        ("A5.1.5", {"frequencies": "29.75 GHz", "geostationary": "yes"}, density(40e3), 4, 12.949),
    ],
)
@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_one_sidelobe_decides_the_off_axis_eirp(tmp_path, clause, eut, fed, angle, limit, over, verdict):
    quiet = dict.fromkeys((-180, -2.9, 2.9, angle - 0.2, angle + 0.2, 180), -20)
    rows = {**quiet, 0: 43, angle: limit + over - fed}
    done = run(tmp_path, "earth-station", clause, eut={**eut, "antenna_pattern": pattern(tmp_path, rows)})
    assert_worst(done.only, verdict, limit + over, limit)
    assert f"φ = {abs(angle)}°" in done.only["reason"]
    (plot,) = [json.loads((done.folder / name).read_text(encoding="utf-8")) for name in done.only["plots"]]
    assert (plot["x_unit"], plot["y_unit"], len(plot["marks"])) == ("deg", "dBW", 4)


def test_dispersed_fm_television_has_3_db_more_and_undispersed_must_be_modulated(tmp_path):
    dispersed = run(tmp_path, "earth-station", "A5.1.1", eut={**FM_TV, "energy_dispersal": "yes"}).only
    assert [check["limit"] for check in dispersed["checks"]][1::2] == [24, 6]
    eut = {**FM_TV, "energy_dispersal": "no"}
    done = run(tmp_path, "earth-station", "A5.1", eut=eut, inspections={"always-modulated": "no"})
    assert (done.verdicts("A5.1.1"), done.verdicts("A5.1.3")) == ({"not-applicable"}, {"fail"})


@pytest.mark.parametrize(
    ("rows", "words"), [(None, "name a pattern file"), ({0: 43, 3: 5, 30: -10}, "does not cover 30° to 180°")]
)
def test_angles_that_no_pattern_covers_are_inconclusive(tmp_path, rows, words):
    result = run(tmp_path, "earth-station", "A5.1.1", eut={"antenna_pattern": rows and pattern(tmp_path, rows)}).only
    assert result["verdict"] == "inconclusive"
    assert words in result["reason"]


TROPICAL = {
    "station": "broadcasting",
    "service": "mf-hf-broadcasting",
    "frequencies": "4800 kHz",
    "emission": "9K00A3E",
}
FIXED = {"station": "fixed", "service": "below-30mhz", "frequencies": "10 MHz"}
FINDER = {"station": "radiodetermination", "service": "radiodetermination", "direction_finder": "yes"}
CRAFT = {"station": "survival-craft", "service": "emergency", "frequencies": "156.3 MHz"}
SHIP = {"station": "ship", "service": "ssb-mobile", "frequencies": "2639.4 kHz", "carrier_offset": "-1400 Hz"}
COAST = {"station": "coast", "service": "below-30mhz", "frequencies": "8500 kHz", "emission": "100HA1A"}


@pytest.mark.parametrize(
    ("clause", "eut", "wrong", "right"),
    [
        ("A5.2.4", TROPICAL, {"rated_power": "50.1 kW"}, {"rated_power": "50 kW"}),
        ("A5.3.1", FIXED, {"emission": "6K00A3E"}, {"emission": "100HA1A"}),
        ("A5.3.2", FIXED, {"emission": "16K0G3E"}, {"emission": "304HF1B"}),
        ("A5.5.1", {**FINDER, "frequencies": "410 kHz"}, {}, {"covers": "500 kHz"}),
        ("A5.5.2", {**FINDER, "frequencies": "2 MHz"}, {}, {"covers": [["1.9 MHz", "2.2 MHz"]]}),
        ("A5.5.3", {**FINDER, "frequencies": "156.8 MHz"}, {}, {"covers": ["156.525 MHz"]}),
        ("A5.7.3", CRAFT, {}, {"covers": "156.8 MHz"}),
        ("A5.7.4", {**CRAFT, "locating_signals": "yes"}, {}, {"covers": [["9.3 GHz", "9.5 GHz"]]}),
        (
            "A5.7.5",
            {**CRAFT, "selective_calling": "yes", "covers": ["156.525 MHz", "8 MHz"]},
            {},
            {"covers": ["156.525 MHz", "8414.5 kHz", "2187.5 kHz"]},
        ),
        ("A5.9.3", SHIP, {"emission": "3K00H3E"}, {"emission": "2K70J3E"}),
        ("A5.9.4", {**SHIP, "emission": "1K00H2A"}, {"carrier_offset": "500 Hz"}, {}),
        ("A5.9.5", COAST, {"rated_power": "10.1 kW"}, {"rated_power": "10 kW"}),
    ],
)
def test_the_rules_for_single_services(tmp_path, clause, eut, wrong, right):
    verdicts = [run(tmp_path, "eut", clause, eut={**eut, **change}).only["verdict"] for change in (wrong, right)]
    assert verdicts == ["fail", "pass"]
