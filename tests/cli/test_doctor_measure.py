"""`qcvn doctor --measure`: it passes a sound bench, finds each fault that it is meant to, and harms nothing."""

import json

import pytest
import yaml
from lab_support import EUT, serving
from support import run_suite, write

from pytest_qcvn.bench.doctor.transcript import replay
from pytest_qcvn.cli import main
from pytest_qcvn.sim.instruments.analyzer_models import MODELS, Fsw
from pytest_qcvn.sim.instruments.sources import Smb

POINT = {"clause": "2.2.1", "k": "61MHz", "eut": EUT}


@pytest.fixture
def measure(tmp_path, capsys):
    def check(bench, *arguments):
        status = main(["doctor", f"--qcvn-bench={write(tmp_path / 'bench.yaml', bench)}", "--measure", *arguments])
        output = "".join(capsys.readouterr())
        return status, output, [line.split("  ")[1][7:] for line in output.splitlines() if "FAILED" in line]

    return check


def written(tmp_path, suffix):
    (path,) = tmp_path.glob(f"bench-check-*.{suffix}")
    return path


def test_a_sound_bench_passes_with_nothing_keyed_and_the_report_cites_it(measure, tmp_path):
    control = {"commands": {"transmit": "no-such-program", "standby": "manual"}}
    with serving() as served:
        _, output, failed = measure({**served.bench, "control": control}, "--through=conducted")
        assert (failed, served.states, served.world.generators["generator"].on) == ([], [], False), output
        result = written(tmp_path, "yaml")
        run = run_suite(tmp_path, "70", bench={**served.bench, "checked": result.name}, reports=True, **POINT)
    assert run.only["verdict"] == "pass"
    assert result.name in (run.folder / "report.html").read_text("utf-8")
    assert result.read_bytes() in [path.read_bytes() for path in run.folder.rglob("*.yaml")]
    sent = [
        line["with"][0] for line in map(json.loads, written(tmp_path, "jsonl").open()) if line.get("call") == "send"
    ]
    assert max(signal["level"] for signal in sent) == 0


def test_a_failed_check_lets_that_analyser_pass_nothing(measure, tmp_path, monkeypatch):
    with serving() as served:
        with monkeypatch.context() as faulty:
            faulty.setattr(Fsw, "level_error", -3.0)
            status, _, failed = measure(served.bench)
        run = run_suite(tmp_path, "70", bench={**served.bench, "checked": written(tmp_path, "yaml").name}, **POINT)
    assert (status, failed[0], run.only["verdict"]) == (1, "level at 100 MHz", "inconclusive")
    assert "failed the bench check" in run.only["reason"]


@pytest.mark.outside
@pytest.mark.parametrize(
    ("attribute", "fault", "found"),
    [
        ("level_error", property(lambda self: -2.0 * (self.state["attenuation"] == 30)), "attenuation of 30 dB"),
        ("detector", property(lambda self: "rms" if self.state["detector"] in ("RMS", "AVER") else "peak"), "r.m.s."),
        ("six_db", property(lambda self: True), "width of"),
        ("counted", lambda self, _: 100e6, "frequency"),
    ],
)
def test_each_fault_is_found_by_its_own_check(measure, monkeypatch, attribute, fault, found):
    monkeypatch.setattr(Fsw, attribute, fault)
    status, output, failed = measure({"simulate": {}})
    assert (status, {name.startswith(found) for name in failed}) == (1, {True}), output


@pytest.mark.parametrize(
    ("simulate", "found"),
    [
        ({"faults": ["cable-off"]}, "no signal"),
        ({"analyzer_figures": {"phase_noise": "-90 dBc/Hz"}}, "phase noise at 10 kHz"),
    ],
)
def test_an_open_cable_and_a_noisy_oscillator(measure, simulate, found):
    status, output, _ = measure({"simulate": simulate})
    assert (status, any("FAILED" in line and found in line for line in output.splitlines())) == (1, True), output


def test_the_transcript_names_nobody_and_replays(measure, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(Fsw, "identity", "Rohde&Schwarz,FSW-26,1331.5003K26/104358,6.20")
    monkeypatch.setattr(Smb, "identity", "Rohde&Schwarz,SMB100A,1406.6000k03/180437,3.1")
    with serving() as served:
        served.world.connect("direct")
        bench = served.only("analyzer", "generator", operator="Example Operator")
        assert "add --connected" in measure(bench)[1]
        assert measure(bench, "--connected")[0] == 0
    transcript = written(tmp_path, "jsonl")
    text = transcript.read_text("utf-8")
    assert not any(word in text for word in ("104358", "180437", "127.0.0.1", "Example", "CABLE"))
    first = next(call for call in replay(transcript) if call.action == "sweep")
    assert first.result.levels.max() == pytest.approx(-30, abs=0.05)
    assert main(["doctor", f"--replay={transcript}"]) == 0
    transcript.write_text(text.replace("INP:ATT 30", "INP:ATT 31"), "utf-8")
    assert main(["doctor", f"--replay={transcript}"]) == 1
    assert "INP:ATT 31" in capsys.readouterr().out
    assert main(["doctor", f"--replay={written(tmp_path, 'yaml')}"]) == 4


@pytest.mark.parametrize(
    ("arguments", "remedy"), [(["--through=radiated"], "name a conducted path"), (["--through=conduct"], "conducted")]
)
def test_a_path_that_will_not_do(measure, tmp_path, arguments, remedy):
    status, output, _ = measure({"simulate": {}}, *arguments)
    assert (status, remedy in output, list(tmp_path.glob("bench-check*"))) == (4, True, [])


@pytest.mark.outside
@pytest.mark.parametrize("model", MODELS)
def test_every_model_passes_and_replays(measure, tmp_path, model):
    status, output, _ = measure({"simulate": {"analyzer": model}})
    assert status == 0, output
    assert not any(
        isinstance(call.result, Exception) and call.action != "send" for call in replay(written(tmp_path, "jsonl"))
    )


@pytest.mark.outside
def test_it_says_which_clauses_a_noisy_analyser_cannot_decide(measure, tmp_path):
    status, output, failed = measure(
        {"simulate": {"analyzer_figures": {"noise_density": "-105 dBm/Hz"}}}, f"--eut={EUT}"
    )
    result = yaml.safe_load(written(tmp_path, "yaml").read_text("utf-8"))
    assert (status, failed) == (1, []), output
    assert {"2.2.1", "2.2.2"} <= set(result["decides"])
    assert "noise" in result["cannot_decide"]["2.2.3"]
