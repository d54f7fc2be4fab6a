"""An operator in an instrument's place, and at the equipment's controls."""

import itertools
import json
import re
import sys
from functools import partial

import numpy as np
import pytest
from lab_support import CALIBRATED, EUT, Keyboard, serving
from support import run_suite

from pytest_qcvn.bench.clock import WallClock
from pytest_qcvn.bench.operator.manual_instruments import BY_HAND
from pytest_qcvn.bench.operator.person import Person
from pytest_qcvn.instruments import roles
from pytest_qcvn.instruments.dialect import dialects
from pytest_qcvn.instruments.oscilloscope import Acquisition, Edge, Input
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text
from pytest_qcvn.web.jobs import inside

WATTMETER = {"power_meter": {"resource": "manual", "name": "Wattmeter", "damage_level": "100 W", **CALIBRATED}}


def with_wattmeter(served):
    bench = served.only("analyzer", instruments=WATTMETER)
    return {**bench, "paths": {**bench["paths"], "power_meter": {"elements": [{"kind": "cable", "loss": "0.5 dB"}]}}}


def test_a_typed_reading_is_validated_judged_and_recorded_in_the_operators_name(tmp_path, monkeypatch):
    with serving(power="55 W") as served:
        keyboard = Keyboard(served, who_is=["Người đo A"], mean_power_shown=["49"])
        keyboard.rules = {**keyboard.rules, "plain number": ["49 V"], "V cannot": ["900 MW"], "makes sense": ["49,0 W"]}
        monkeypatch.setattr(sys, "stdin", keyboard)
        run = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", eut=EUT, bench=with_wattmeter(served))
    assert run.only["verdict"] == "fail", run.output
    assert run.only["checks"][0]["measured"] == pytest.approx(46.902 + 0.5, abs=0.001)
    evidence = json.loads((run.folder / run.only["evidence"][0]).read_text(encoding="utf-8"))
    assert evidence["origin"]["operator"] == "Người đo A"
    assert "Wattmeter (manual)" in [each["identity"] for each in evidence["origin"]["instruments"]]
    assert any("“49,0 W”, typed by Người đo A" in remark["en"] for remark in run.only["remarks"])
    assert run.record["simulated"]  # the analyser said so
    assert {"operator", "sweeps", "dwells"} <= set(run.record["bench_time"])


def interrupting(prompt):
    raise KeyboardInterrupt


@pytest.mark.parametrize(("answer", "status"), [(["y"], 0), (["skip"], 9), (interrupting, 9)])
def test_a_hand_keyed_run_ends_safe_once_the_operator_confirms_it(tmp_path, monkeypatch, answer, status):
    with serving() as served:
        monkeypatch.setattr(sys, "stdin", keyboard := Keyboard(served, to_end_the_run=answer))
        run = run_suite(tmp_path, "70", clause="2.2.2", k="61MHz", eut=EUT, bench=served.only("analyzer"))
    assert "to end the run: switch the equipment off" in keyboard.prompts[-1]
    assert (run.status, run.only["verdict"], bool(run.record["unsafe"])) == (status, "pass", status == 9)


@pytest.mark.parametrize(("language", "has", "lacks"), [("vi", "hãy nối", "connect"), ("en", "connect", "hãy")])
def test_prompts_follow_the_language(tmp_path, monkeypatch, language, has, lacks):
    with serving() as served:
        monkeypatch.setattr(sys, "stdin", keyboard := Keyboard(served))
        arguments = {"clause": "2.2.2", "k": "61MHz", "eut": EUT, "bench": served.only("analyzer")}
        run = run_suite(tmp_path, "70", f"--qcvn-lang={language}", **arguments)
    assert run.only["verdict"] == "pass"
    assert has in keyboard.prompts[1]
    assert lacks not in "".join(keyboard.prompts)


def test_with_no_terminal_what_needs_a_person_is_inconclusive_at_once(tmp_path):
    with serving() as served:
        run = run_suite(tmp_path, "70", eut=EUT, bench=served.only("analyzer"))
    needs_nobody = {"1.1", "2.1", "2.4", "A.4"}
    assert {r["verdict"] for r in run.results() if r["clause"] in needs_nobody} == {"pass"}
    assert all("a person is needed" in r["reason"] for r in run.results() if r["clause"] not in needs_nobody)
    assert (run.status, served.was_keyed) == (7, False)
    assert "CHECK THAT" not in run.output


def test_every_built_in_role_can_be_manual():
    dialects()
    assert {role.kind for role in roles.ROLES.values() if role.key != "ammeter"} <= set(BY_HAND)


class Script:
    def __init__(self, *lines):
        self.lines, self.shown = list(lines), []

    def show(self, text):
        self.shown.append(text.en)

    def ask(self, request):
        self.show(request.complaint or request.task)
        if not self.lines:
            raise EOFError
        return str(self.lines.pop(0))


def by_hand(kind, *lines):
    person = Person(WallClock(), "A. Operator")
    person.console = script = Script(*lines)
    return (BY_HAND[kind](person, kind) if kind else person), script


def test_a_stray_enter_or_a_no_confirms_nothing():
    person, script = by_hand("", "", "n", "có")
    person.instruct(Text("connect it", "hãy nối"))
    assert (script.lines, len(script.shown)) == ([], 3)


def test_an_inspection_keeps_the_answer_the_comment_and_the_name():
    person, _ = by_hand("", "maybe", "Không, nhãn bị mờ")
    answer = person.ask("label", Text("is it labelled?", "có nhãn không?"))
    assert (answer.yes, answer.comment, answer.person) == (False, "nhãn bị mờ", "A. Operator")


def test_a_yes_without_the_description_is_asked_again():
    person, _ = by_hand("", "y", "y mains lead to the rear")
    assert person.ask("cables", Text("moved?", "đã dịch chưa?"), described=True).comment == "mains lead to the rear"


@pytest.mark.parametrize(("lines", "reason"), [(["Bỏ qua"], "skipped"), ([], "no terminal")])
def test_skipping_or_a_closed_terminal_is_inconclusive(lines, reason):
    with pytest.raises(Inconclusive, match=reason):
        by_hand("counter", *lines)[0].frequency(61e6)


def test_controls_are_asked_for_only_when_they_change():
    generator, script = by_hand("generator", "y", "y")
    generator.off()
    for _ in range(2):
        generator.send(roles.TestSignal(27_205_012.5, -107, am_depth=60))
    generator.off()
    assert script.shown == [
        "generator: send 27.2050125 MHz; -107.0 dBm; AM 60 %; modulated by 1 kHz",
        "generator: switch its output off",
    ]


def test_a_condition_is_typed_again_only_until_it_is_right():
    chamber, script = by_hand("chamber", "y", "-14 °C", "-19,5 C")
    chamber.aim(-20)
    assert [chamber.temperature() for _ in range(4)] == [-14, -19.5, -19.5, -19.5]
    assert len(script.shown) == 3


@pytest.mark.parametrize(
    ("kind", "use", "typed", "expected"),
    [
        ("audio_analyzer", lambda meter: (meter.rms(), meter.sinad(1e3)), ["775 mV", "20,5 dB"], (0.775, 20.5)),
        ("counter", lambda counter: counter.frequency(61e6), ["61 kHz", "61.000031 MHz"], 61_000_031),
        ("supply", lambda supply: (supply.apply(13.2), supply.voltage()), ["y", "13.18 V"], (None, 13.18)),
        ("mast", lambda mast: (mast.lift(2.5), mast.polarise("vertical"), mast.lift(2.5)), ["y", "y"], (None,) * 3),
        ("audio_generator", lambda source: (source.tone(1e3, 0.5), source.noise(0.5)), ["y", "y"], (None, None)),
        ("error_counter", lambda counter: counter.bit_error_ratio(1000), ["1,5 %"], 0.015),
        ("error_counter", lambda counter: counter.accepted(20), ["80 %"], 0.8),
    ],
)
def test_other_roles(kind, use, typed, expected):
    instrument, script = by_hand(kind, *typed)
    assert (use(instrument), script.lines) == (expected, [])


def table(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), "%.9g", ",", header=heading, comments="")
    return path


def test_a_manual_analyser_takes_only_the_trace_that_was_asked_for(tmp_path):
    x, y = np.linspace(60e6, 62e6, 201), np.linspace(17, 37, 201)
    other = table(tmp_path / "other.csv", "Frequency (Hz),Level (dBuV)", x + 1e6, y)
    right = table(tmp_path / "right.csv", "Frequency (Hz),Level (dBuV)", x, y)
    analyser, script = by_hand("analyzer", tmp_path / "none.csv", other, f'"{right}"', right, "skip")
    sweep = roles.Sweep(60e6, 62e6, 10e3, "peak", 201, 10)
    assert analyser.sweep(sweep).levels[-1] == pytest.approx(37 - 106.99, abs=0.01)
    with pytest.raises(Inconclusive):
        analyser.sweep(sweep)
    complaints = [line for line in script.shown if not line.startswith("analyzer (60 MHz to 62 MHz; RBW 10 kHz")]
    assert [re.search("cannot be read|span|earlier file", line)[0] for line in complaints] == [
        "cannot be read",
        "span",
        "earlier file",
    ]


def test_from_the_page_only_a_file_in_the_folder_of_jobs_is_read(tmp_path):
    (tmp_path / "jobs").mkdir()
    columns = "Frequency (Hz),Level (dBm)", np.linspace(60e6, 62e6, 201), np.linspace(-90, -70, 201)
    analyser, script = by_hand(
        "analyzer", table(tmp_path / "a.csv", *columns), table(tmp_path / "jobs/a.csv", *columns)
    )
    analyser.person.allowed = partial(inside, tmp_path / "jobs")
    assert analyser.sweep(roles.Sweep(60e6, 62e6, 10e3, "peak", 201, 10)).levels[-1] == pytest.approx(-70)
    assert sum("is outside the folder of jobs" in line for line in script.shown) == 1


def test_a_manual_oscilloscope_gives_its_saved_channels(tmp_path):
    t = np.linspace(-0.01, 0.05, 601)
    saved = table(tmp_path / "scope.csv", "Time (s),CH1 (V),CH2 (V)", t, np.sign(t) * 0.5, t * 100)
    scope, _ = by_hand("oscilloscope", "y", saved)
    scope.arm(Acquisition((Input(1, -1, 1), Input(2, -2, 2)), -0.01, 0.05, 600), Edge(1, 0, rising=True))
    captured = scope.fetch()
    assert (captured.volts[1][-1], captured.volts[2][-1], captured.clipped) == (0.5, 5, {2})


def test_a_whole_clause_on_a_manual_analyser(tmp_path, monkeypatch):
    seeds = itertools.count()

    def export(prompt):
        start, stop = (float(mhz) * 1e6 for mhz in re.search(r"\(([\d.]+) MHz to ([\d.]+) MHz", prompt).groups())
        x = np.linspace(start, stop, 1001)
        noise = np.random.default_rng(next(seeds)).normal(-80, 1, len(x))
        carrier = 4.4 - ((x - 61e6) / 3e3) ** 2
        return str(table(tmp_path / "trace.csv", "Frequency (Hz),Level (dBm)", x, np.maximum(noise, carrier)))

    with serving() as served:
        keyboard = Keyboard(served, exported_trace=export, marker_counter=["61,0025 MHz"], go_on_watching=["+1 kHz"])
        monkeypatch.setattr(sys, "stdin", keyboard)
        bench = served.only(operator="A. Operator", instruments={"analyzer": {"resource": "Manual", **CALIBRATED}})
        run = run_suite(tmp_path, "70", clause="2.2.2", k="61MHz", eut=EUT, bench=bench)
    assert (run.only["verdict"], run.only["checks"][0]["measured"]) == ("fail", 3500), run.only["reason"]
