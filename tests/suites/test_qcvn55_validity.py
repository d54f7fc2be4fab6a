"""What QCVN 55 refuses to pass or to fail, and what it asks of the declaration."""

import numpy as np
import pytest
from qcvn55_support import SIDES, by_point, loop_at, run, spurs, tuned
from support import run_suite, sample, write

from pytest_qcvn.api import Basis, LimitLine, Segment, Text
from pytest_qcvn.methods.radiated import substitution
from pytest_qcvn.regulations.qcvn55.distance import line_at
from pytest_qcvn.sim.world import World

LOOP = {"kind": "loop", "area": "0.04 m2", "size": "0.28 m", "turns": "2"}


@pytest.mark.parametrize(("over", "verdict"), SIDES)
@pytest.mark.parametrize("bench", [loop_at(3, "antenna", "21.5 dB/m"), loop_at(30)], ids=["3m-dBuV", "30m"])
def test_the_same_margins_at_any_distance(tmp_path, bench, over, verdict):
    """As at 10 m. Table 7 is 10.86 dBµA/m at 375 kHz, in the near field, and -3.5 at 20 MHz, in the far field."""
    planted = spurs({375e3: 10.86 + over, 20e6: -3.5 + over}, "dBuA/m")
    knobs = {"field": f"{60 + over} dBuA/m", "spurs": planted, "ask_depth": "0 %"}
    clauses = ("--qcvn-clause=2.4.9", "--qcvn-clause=F")
    outcome = run(tmp_path, "eut", "2.4.2", *clauses, k="site or operating or distance", bench=bench, **knobs)
    (carrier,), (scan,), (annex,) = (outcome.results(clause) for clause in ("2.4.2", "2.4.9", "F"))
    assert (carrier["verdict"], scan["verdict"], annex["verdict"]) == (verdict, verdict, "pass")
    margins = [check["margin"] for check in (carrier["checks"][0], *scan["checks"][:2])]
    assert margins == pytest.approx([-over] * 3, abs=0.5)
    assert "55-distance" in scan["interpretations"]
    assert ("82.1 dBµA/m" if bench["paths"]["loop"]["distance"] == "3 m" else "50.9 dBµA/m") in str(annex["remarks"])


@pytest.mark.parametrize(
    ("name", "clause", "k", "field"),
    [("two-antennas", "2.4.2", "large-site", 72), ("e-field", "2.4.4", "external and not band", 30)],
)
def test_no_conversion_for_a_large_loop_or_an_e_field(tmp_path, name, clause, k, field):
    """Each field is over its limit at 10 m, and still no fail."""
    result = run(tmp_path, name, clause, k=k, bench=loop_at(3), field=f"{field} dBuA/m").only
    assert result["verdict"] == "inconclusive"
    assert "measuring distance" in result["reason"]
    assert any((check["margin"] or 0) < 0 for check in result["checks"] if check["frequency_hz"])


@pytest.mark.parametrize(
    ("clause", "k", "frequency", "level"),
    [
        ("2.4.2", "site", "13.56 MHz", "65 dBuA/m"),
        ("2.4.2", "site", "13.59 MHz", "65 dBuA/m"),
        ("2.4.9", "standby", "7.2 MHz", "10 dBuA/m"),
        ("2.4.10", "operating", "100 MHz", "60 dBuV/m"),
        ("G", None, "13.65 MHz", "20 dBuA/m"),
    ],
)
def test_an_ambient_signal_over_the_limit_is_never_a_fail(tmp_path, clause, k, frequency, level):
    result = run(tmp_path, "eut", clause, k=k, ambient=[{"frequency": frequency, "level": level}]).only
    assert result["verdict"] == "inconclusive"
    assert "with the equipment off" in result["reason"]


def test_an_ambient_signal_does_not_hide_a_real_excess(tmp_path):
    ambient = [{"frequency": "7.2 MHz", "level": "10 dBuA/m"}]
    result = run(tmp_path, "eut", "2.4.9", k="operating", ambient=ambient, spurs=spurs({20e6: -2}, "dBuA/m")).only
    assert [round(c["frequency_hz"] / 1e6) for c in result["checks"] if c["verdict"] == "fail"] == [20]


@pytest.mark.parametrize("fault", ["cable-off", "noise-floor-high", "overload"])
def test_a_fault_of_the_bench_is_neither_a_pass_nor_a_fail(tmp_path, fault):
    clauses = [f"--qcvn-clause={clause}" for clause in ("2.4.9", "2.4.10", "2.4.11", "2.5.3")]
    outcome = run(tmp_path, "transceiver", "2.4.2", *clauses, k="not cold and not hot and not band", faults=[fault])
    assert outcome.verdicts() == {"inconclusive"}


@pytest.mark.parametrize("knobs", [{"faults": ["cable-off"]}, {"sensitivity": "-170 dBm"}])
def test_a_receiver_whose_threshold_is_out_of_reach(tmp_path, knobs):
    assert run(tmp_path, "transceiver", "2.5.1", **knobs).verdicts() == {"inconclusive"}


def test_blocking_beyond_the_generators_reach_passes_as_a_lower_bound(tmp_path):
    result = run(tmp_path, "two-antennas", "2.5.2", k="large-636", blocking="150 dB").only
    assert result["verdict"] == "pass"
    assert "at least" in result["reason"]


@pytest.mark.parametrize(("faults", "verdict"), [([], "pass"), (["cable-off"], "inconclusive")])
def test_a_generator_proves_the_paths_of_a_receiver_alone(tmp_path, faults, verdict):
    eut = {"transmitter": "no", **dict.fromkeys(("product_class", "standby", "rated_field", "category"))}
    outcome = run(tmp_path, "eut", "2.5.3", "--qcvn-clause=2.4", eut=eut, faults=faults)
    assert [result["verdict"] for result in outcome.results("2.5.3")] == [verdict] * 2
    assert outcome.verdicts() == {verdict, "not-applicable"}


def test_the_site_is_substituted_once_for_emissions_that_recur(tmp_path, monkeypatch):
    made, connect = [], World.connect
    monkeypatch.setattr(World, "connect", lambda world, setup: made.append(setup) or connect(world, setup))
    planted = [*spurs({300e6: -40}, "dBm"), *spurs({300e6: -60}, "dBm", state="standby")]
    outcome = run(tmp_path, "charger", "2.4.10", spurs=planted, ground_reflection="4 dB")
    levels = [
        c["measured"] for r in outcome.results() for c in r["checks"] if abs((c["frequency_hz"] or 0) - 3e8) < 1e5
    ]
    assert (levels, made.count("substitution")) == (pytest.approx([-40, -40, -60, -60], abs=0.5), 1)


@pytest.mark.parametrize(("level", "matches"), [(-52, 1), pytest.param(-38, 2, marks=pytest.mark.outside)])
def test_near_frequencies_share_a_substitution_only_far_under_the_limit(tmp_path, monkeypatch, level, matches):
    matched, match = [], substitution._match
    monkeypatch.setattr(substitution, "_match", lambda *given: matched.append(given[3]) or match(*given))
    planted = [{**spur, "polarisation": "vertical"} for spur in spurs({310e6: level, 322e6: level}, "dBm")]
    result = run(tmp_path, "charger", "2.4.10", "-k", "operating", spurs=planted).results()[0]
    levels = {round(c["frequency_hz"], -6): c["measured"] for c in result["checks"] if c["frequency_hz"]}
    assert [levels[310e6], levels[322e6]] == pytest.approx([level] * 2, abs=1)
    assert sum(300e6 < frequency < 330e6 for frequency in matched) == matches


def test_an_implausible_substitution_is_inconclusive(tmp_path):
    knobs = {"spurs": spurs({300e6: -30}, "dBm"), "ground_reflection": "15 dB"}
    result = run(tmp_path, "eut", "2.4.10", k="operating", **knobs).only
    assert result["verdict"] == "inconclusive"
    assert "no site explains" in result["reason"]


@pytest.mark.parametrize(
    ("measurand", "stated", "name", "clause", "k"),
    [
        ("h_field", "6.1 dB", "eut", "2.4.2", "site"),
        ("power", "1.1 dB", "eut", "2.4.2", "hot-low"),
        ("temperature", "1.1 °C", "eut", "2.2", "hot-low"),
        ("frequency", "0.2 ppm", "transceiver", "2.4.11", "stability"),
    ],
)
def test_an_uncertainty_above_table_12(tmp_path, measurand, stated, name, clause, k):
    bench = {"uncertainty": {measurand: stated}}
    fault = {"frequency_error": "6 kHz"} if measurand == "frequency" else {"field": "70 dBuA/m"}
    outcome = run(tmp_path, name, clause, "--qcvn-clause=2.6", k=f"{k} or uncertainty", bench=bench, **fault)
    assert [result["verdict"] for result in outcome.results()] == ["inconclusive"] * 2
    assert all("Table 12" in result["reason"] for result in outcome.results())


def test_a_chamber_that_never_gets_there(tmp_path):
    found = by_point(run(tmp_path, "eut", "2.4.2", k="not band", faults=["chamber-never-settles"]))
    assert {point: verdict for point, verdict in found.items() if verdict != "inconclusive"} == {
        "13.56MHz-site-normal": "pass",
        "13.56MHz-fixture-normal": "pass",
    }


@pytest.mark.parametrize(
    ("name", "changes", "clause", "reason"),
    [
        ("eut", {"antennas": [{**LOOP, "area": "30 m2"}]}, "2.4.1", "area of the loop"),
        ("eut", {"antennas": [{**LOOP, "size": "5.6 m"}]}, "2.4.1", "length of the antenna"),
        ("eut", {"antennas": [{"kind": "e-field"}]}, "2.4.1", "is a loop, as class 1 requires"),
        ("eut", {"customised": "yes"}, "2.4.1", "cannot change the antenna"),
        ("eut", {"product_class": "4"}, "2.4.1", "is an E-field antenna"),
        ("two-antennas", {"antennas": [LOOP]}, "C", "the smallest and the largest"),
        ("large-loop", {"antennas": [{**LOOP, "area": "60 m2"}]}, "2.4.1", "one turn"),
        ("large-loop", tuned("140 kHz", "138 kHz", "142 kHz"), "2.4.1", "135 kHz"),
        ("eut", tuned("8.2 MHz", "7.4 MHz", "8.8 MHz"), "2.4.5", "band of Table 1"),
        ("eut", tuned("13.56 MHz", "13.553 MHz", "13.57 MHz"), "2.4.5", "13.567 MHz"),
        ("transceiver", {"application": "rfid"}, "2.4.5", "band of Table 1"),
    ],
)
def test_a_declaration_that_breaks_a_clause_fails_it(tmp_path, name, changes, clause, reason):
    result = run(tmp_path, name, clause, k="not rules", eut=changes).only
    assert result["verdict"] == "fail"
    assert reason in result["reason"]


def test_equipment_outside_table_1_is_still_measured(tmp_path):
    outcome = run(
        tmp_path, "eut", "2.4", k="not cold and not hot and not above", eut=tuned("8.2 MHz", "8.1 MHz", "8.3 MHz")
    )
    failed = {result["clause"] for result in outcome.results() if result["verdict"] == "fail"}
    assert failed == {"2.4.5", "2.4.6", "2.4.7"}
    assert "inconclusive" not in outcome.verdicts()


def test_a_moment_above_annex_c_is_a_remark(tmp_path):
    """62.78 dBµA/m is 1.377 mA/m, which (C.3) makes 8.65 A·m²."""
    check = run(tmp_path, "two-antennas", "C", eut={"max_moment": "9 Am2"}).only["checks"][-1]
    assert (check["verdict"], check["limit"]) == ("remark", pytest.approx(8.65, abs=0.01))


@pytest.mark.parametrize(
    ("name", "changes", "key"),
    [
        *(("eut", {key: None}, key) for key in ("application", "product_class", "standby", "tagging", "category")),
        ("eut", {"receiver": None}, "receiver"),
        ("eut", {"antennas": [{"kind": "loop", "size": "1 m", "turns": "1"}]}, "area"),
        ("eut", {"supply": {"kind": "dc", "nominal": "12 V"}}, "lowest"),
        ("charger", {"wireless_power": None}, "wireless_power"),
        ("large-loop", {"rated_current": None}, "rated_current"),
        ("two-antennas", {"max_moment": None}, "max_moment"),
        ("transceiver", {"channel_spacing": None}, "channel_spacing"),
        ("transceiver", {"receiver": {"criterion": "sinad"}}, "bandwidth"),
        ("transceiver", {"receiver": {"bandwidth": "7 kHz", "criterion": "declared"}}, "declared_criterion"),
    ],
)
def test_a_missing_key_is_named_before_anything_is_measured(tmp_path, name, changes, key):
    outcome = run(tmp_path, name, None, eut=changes)
    assert outcome.status == pytest.ExitCode.USAGE_ERROR
    assert key in outcome.output.rpartition(".yaml:")[2]
    assert not outcome.folder.exists()


@pytest.mark.parametrize(
    ("answer", "clause", "verdict"), [("controls", "2.1.3", "fail"), ("shut-off", "2.1.3", "inconclusive")]
)
def test_inspections(tmp_path, answer, clause, verdict):
    assert run(tmp_path, "eut", clause, inspections={answer: "no"}).verdicts() == {"pass", verdict}


def test_waived_extremes_are_not_applicable_and_the_citation_is_repeated(tmp_path):
    outcome = run(
        tmp_path, "eut", "2.4.2", k="not band", eut={"extremes_waived_by": "Example Circular 1", "category": None}
    )
    assert by_point(outcome) == {"13.56MHz-site-normal": "pass", "13.56MHz-fixture-extremes": "not-applicable"}
    assert "Example Circular 1" in str(outcome.record["statements"])
    assert not outcome.record["bench_time"].get("soaks")


def test_an_oversized_loop_has_extreme_voltages_only(tmp_path):
    assert by_point(run(tmp_path, "eut", "2.2", eut={"oversized_loop": "yes"})) == {
        "normal": "pass",
        "room-low": "pass",
        "room-high": "pass",
        "extreme-temperatures": "not-applicable",
    }


@pytest.mark.parametrize(
    ("step", "offset", "verdict"), [(0.6, 4000, "pass"), (0.6, 6000, "fail"), (1.2, 4000, "inconclusive")]
)
def test_a_ramp_and_a_field_in_dbuv_from_a_data_sheet(tmp_path, step, offset, verdict):
    rows = []
    for volts in (round(n * step, 1) for n in range(round(7.2 / step) + 1)):
        rows.append(f"{volts},{27_095_000 + offset * (volts < 5)},-20" if volts > 3 else f"{volts},0,-90")
    write(tmp_path / "ramp.csv", "\n".join(["supply (V),frequency (Hz),level (dBm)", *rows]))
    sheet = {
        "date": "2026-01-05",
        "operator": "Example Operator",
        "purpose": "pre-compliance",
        "conditions": {"temperature": "23 °C", "humidity": "50 %", "supply_voltage": "7.2 V"},
        "paths": {"loop": {"distance": "10 m"}},
        "observations": {
            "h-field/27.095MHz": {"value": "90 dBuV/m"},
            "supply-ramp/27.095MHz": {"series": [{"file": "ramp.csv"}]},
        },
    }
    data = f"--qcvn-data={write(tmp_path / 'data.yaml', sheet)}"
    outcome = run_suite(tmp_path, "55", data, clause="2.4.11", eut=sample("55", "transceiver.yaml"))
    assert outcome.only["verdict"] == verdict, outcome.only["reason"]
    fields = [check["measured"] for check in outcome.only["checks"] if check["quantity"].startswith("H-field")]
    assert fields == ([] if verdict == "inconclusive" else [38.5])


def test_a_flat_limit_is_converted_for_a_whole_stretch():
    """A small loop's far field falls by 20 log(30/10) = 9.5 dB, and Table 7's -3.5 dBµA/m with it."""
    table = Basis(Text("Table 7", "Bảng 7"))
    line = line_at(LimitLine(Text("H-field", "Trường H"), "dBuA/m", (Segment(10e6, 30e6, -3.5, table),)), 30.0)
    assert line.levels_or_flat(np.array([20e6, 29e6])) == pytest.approx(-13.0, abs=0.4)
