"""Files that real instruments and labs wrote, against answers worked out apart from the product."""

import json

import pytest
from support import SHARED

from pytest_qcvn.cli import main
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.corrections import read_table
from pytest_qcvn.files.traces import read_traces

REAL = SHARED / "real-files"
if not REAL.exists():
    pytest.skip("the real instruments' files are not beside this checkout", allow_module_level=True)
ANSWERS = {answer["path"]: answer for answer in json.loads((REAL / "answers.json").read_text(encoding="utf-8"))}
UNSTATED = {
    "other_sa/rf-explorer.csv": "MHz",
    "correction/af-3m-decimal-comma.txt": "MHz",
    "correction/cable-lmk12.TXT": "Hz",
}


@pytest.mark.parametrize("name", ANSWERS)
def test_reads_rightly(name, capsys):
    answer, arguments = ANSWERS[name], ["trace", str(REAL / name), "--json"]
    if name in UNSTATED:
        assert main(arguments) == 4
        assert "--frequency-unit" in capsys.readouterr().err
        arguments.append(f"--frequency-unit={UNSTATED[name]}")
    assert main(arguments) == 0
    traces = json.loads(capsys.readouterr().out)["traces"]
    keys = ("points", "x_first", "x_last", "unit", "y_max", "x_at_max", "rbw_hz", "detector")
    assert len(traces) == answer["traces"]
    assert traces[0]["x_at_max"] == pytest.approx(answer["x_at_max"], rel=1e-9)
    assert {key: traces[0][key] for key in keys} == pytest.approx({key: answer[key] for key in keys})
    levels = read_traces(REAL / name, frequency_unit=UNSTATED.get(name, ""))[0].y
    assert (levels[0], levels[-1]) == pytest.approx((answer["y_first"], answer["y_last"]))


FURTHER = SHARED / "cases" / "exports"


@pytest.mark.parametrize("answer", json.loads((FURTHER / "answers.json").read_bytes()), ids=lambda a: a["path"])
def test_reads_further_files_rightly(answer, capsys):
    assert main(["trace", str(FURTHER / answer["path"]), "--json"]) == 0
    right = {key: None if "not stated" in str(value) else value for key, value in answer["right"].items()}
    trace = next(t for t in json.loads(capsys.readouterr().out)["traces"] if t["detector"] == right["detector"])
    shared = trace.keys() & right.keys()
    assert {key: trace[key] for key in shared} == pytest.approx({key: right[key] for key in shared})


@pytest.mark.parametrize("column", ["", "1", "2"])
def test_a_network_analysers_second_column_is_no_loss(column):
    assert read_table(FURTHER / "ena-pulse-limiter.CSV", column=column).values[0] == pytest.approx(-9.84279)


@pytest.mark.parametrize("name", [n for n, a in ANSWERS.items() if a["kind"] in ("correction", "touchstone")])
def test_serves_as_a_correction(name):
    answer, column = ANSWERS[name], "3m" if "frankonia" in name else ""
    table = read_table(REAL / name, frequency_unit=UNSTATED.get(name, ""), column=column)
    found = len(table.values), table.frequencies[-1], table.values[-1]
    assert found == pytest.approx((answer["points"], answer["x_last"], answer["y_last"]))


@pytest.mark.parametrize(
    "name",
    [n for n, a in ANSWERS.items() if a["kind"].startswith(("rs_", "keysight_", "tek_", "anritsu")) or "tds" in n],
)
def test_half_a_file_is_refused_even_at_a_line_end(name, tmp_path):
    data = (REAL / name).read_bytes()
    cut = tmp_path / "cut"
    cut.write_bytes(data[: data.index(b"\n", len(data) // 2) + 1])
    with pytest.raises(InputError, match=r"cut:\d+: is cut short"):
        read_traces(cut)


# Model-read from each file's header: VBW, sweep time, dwell, sweeps, trace mode, attenuation, preamplifier, model.
SETTINGS = {
    REAL / "rs_ascii/espi3-scpi-block.txt": (None, None, 0.05, 1, "write", None, True, "ESPI-3"),
    REAL / "rs_ascii/esrp7-receiver.DAT": (None, None, 0.001, 1, "write", 10, False, "ESRP-7"),
    REAL / "rs_handheld/fsh8-150k-30m.csv": (30e3, 1.49, None, None, "max-hold", 30, False, "FSH8"),
    REAL / "tek_rsa/emc-emi.csv": (1e6, None, 0.0101260714285714, None, "max-hold", 0, None, None),
    REAL / "tek_rsa/spectrum-30m-300m.csv": (None, None, None, None, "max-hold", 0, None, None),
    REAL / "keysight_esa/e4411b.CSV": (100e3, 0.0644205, None, None, None, None, None, "E4411B"),
    REAL / "keysight_fieldfox/fieldfox-sa.csv": (None, None, None, None, "max-hold", None, None, "N9914A"),
    REAL / "keysight_xseries/n9038a-all-traces.csv": (91e3, 0.030133333333, None, None, "max-hold", 6, False, "N9038A"),
    REAL / "keysight_n93xx/n9340b-ret1amb.CSV": (10e3, 1.278503, None, None, None, 20, False, None),
    REAL / "anritsu/ms2724c.spa": (3e6, 13.1, None, None, None, 0, None, "MS2724C"),
    REAL / "other_sa/emi-report.TXT": (None,) * 8,
    REAL / "rigol_sa/dsa815-mixer.CSV": (None,) * 8,
    FURTHER / "siglent-ssa3021x-10m.csv": (10e3, 2.352, None, None, "average", 40, True, "SSA3021X"),
    FURTHER / "rfexplorer-multisweep.csv": (None, None, None, 92, "max-hold", None, None, None),
    FURTHER / "keysight-exa-fm-demod.csv": (None, 0.01, None, None, None, 10, False, "N9010A"),
}


@pytest.mark.parametrize("path", SETTINGS, ids=lambda path: path.name)
def test_reads_the_settings(path, capsys):
    assert main(["trace", str(path), "--json"]) == 0
    trace = json.loads(capsys.readouterr().out)["traces"][0]
    keys = ("vbw_hz", "sweep_time_s", "dwell_s", "sweeps", "trace_mode", "attenuation_db", "preamplifier", "model")
    assert tuple(trace[key] for key in keys) == SETTINGS[path]
