"""What the screens show and save, without a browser."""

import json
import re
import shutil
import time

import pytest
from support import ROOT, write
from web_support import BY_HAND_BENCH, exports, served, version

from pytest_qcvn.bench.operator.manual_instruments import BY_HAND
from pytest_qcvn.bench.operator.names import named
from pytest_qcvn.cli import main
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments.roles import ROLES
from pytest_qcvn.rf.glossary import term


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return tmp_path_factory.mktemp("jobs")


@pytest.fixture(scope="module")
def server(root):
    with served(root) as server:
        yield server


@pytest.fixture
def make(root, tmp_path):
    """A job from a regulation's sample, and its address."""
    job = root / tmp_path.name

    def make(sample, *, recorded=False):
        job.mkdir()
        shutil.copy(ROOT / "fixtures" / sample / "eut.yaml", job)
        if recorded:
            shutil.copytree(ROOT / "fixtures" / sample / "recorded", job, dirs_exist_ok=True)
        return job, f"jobs/{job.name}/"

    yield make
    if (job / ".live").exists():
        (job / ".live" / "stop").touch()


def observations(job):
    return load_document(job / "data.yaml").data["observations"]


def once_it_has(server, path, words):
    for _ in range(1800):
        if words in (page := server.ask(path)[1]):
            return page
        time.sleep(0.1)
    pytest.fail(f"{path} never had {words!r}: {page}")


def test_the_operator_and_the_report_call_an_instrument_the_same():
    keys = [key for key, role in ROLES.items() if role.kind in BY_HAND and term(key).vi != key]
    assert "turntable" in keys
    assert [named(key).vi for key in keys] == [term(key).vi for key in keys]


@pytest.mark.parametrize("sample", ["qcvn47", "qcvn55", "qcvn70"])
def test_the_vietnamese_set_up_has_no_english_label(server, make, sample):
    _, at = make(sample)
    en, vi = (set(re.findall(r"<label for=[^>]*>([^<]*)", server.ask(f"{at}setup?lang={c}")[1])) for c in ("en", "vi"))
    assert ("Ngày đo" in vi, en & vi) == (True, set())


def test_a_word_from_a_list_is_chosen_from_it(server, make):
    page = server.ask(make("qcvn47")[1] + "declare")[1]
    assert '<option value="land-mobile" selected>' in page


def test_the_plan_is_of_the_form_and_saves_nothing(server, make):
    job, at = make("qcvn47")
    before = (job / "eut.yaml").read_bytes()
    assert "turntable" in server.ask(at + "plan", {})[1]
    status, page = server.ask(at + "plan", {"f:cabinet": "declared"})
    assert (status, "Bench time" in page, "turntable" in page) == (200, True, False)
    assert ([path.name for path in job.iterdir()], (job / "eut.yaml").read_bytes()) == (["eut.yaml"], before)


def test_the_form_says_what_it_still_lacks(server, make):
    shown = json.loads(server.ask(make("qcvn55")[1] + "declare/preview", {"f:antennas|#0|turns": ""})[1])
    assert (shown["problems"], "Turns: is missing" in shown["html"]) == ({}, True)


def test_a_workbook_is_said_to_be_read_only_before_anything_is_typed(server, make):
    job, at = make("qcvn70")
    assert main(["init", "70", str(job), "--data=xlsx"]) == 0
    for step in ("setup", "exports", "readings"):
        assert "change it in Excel" in server.ask(at + step)[1]


def test_the_grid_takes_a_measured_frequency_and_a_description(server, make):
    job, at = make("qcvn55")
    page = server.ask(at + "readings")[1]
    form = {"fixture-level/13.56MHz|value": "-20", "fixture-level/13.56MHz|unit": "dBm"}
    form |= {"fixture-level/13.56MHz|frequency": "13.56 MHz", "inspection/site|remark": "A field: #2"}
    assert [name for name in form if f'name="{name}"' not in page] == []
    assert ("`" in page, "temperature/cold-low" in page) == (False, False)  # that is typed in the set-up
    assert server.ask(at + "readings", form | {"version": ""})[0] == 303
    assert observations(job)["fixture-level/13.56MHz"] == {"value": "-20 dBm", "frequency": "13.56 MHz"}
    assert observations(job)["inspection/site"]["remark"] == "A field: #2"


def test_a_remark_in_both_languages_keeps_the_other(server, make):
    job, at = make("qcvn70")
    write(job / "data.yaml", {"observations": {"inspection/cables": {"remark": {"en": "Straight", "vi": "Thẳng"}}}})
    page = server.ask(at + "readings?lang=vi")[1]
    assert 'value="Thẳng"' in page
    assert server.ask(at + "readings?lang=vi", {"version": version(page), "inspection/cables|remark": "Cuộn"})[0] == 303
    assert observations(job)["inspection/cables"]["remark"] == {"en": "Straight", "vi": "Cuộn"}


def test_a_slip_in_the_grid_is_refused_with_all_that_was_typed(server, make):
    job, at = make("qcvn70")
    form = {"mean-power/54MHz-unmodulated|value": "30", "final|0|observation": "", "final|0|frequency": "101 MHz"}
    status, page = server.ask(at + "readings", form | {"version": ""})
    assert (status, (job / "data.yaml").exists()) == (400, False)
    for words in ("has no unit", "for the final at 101 MHz", 'value="101 MHz"', 'value="30"'):
        assert words in page


def test_a_file_that_is_no_trace_asks_for_no_choice(server, make):
    _, at = make("qcvn70")
    server.ask(at + "exports/upload", files=[("note.txt", b"again tomorrow")])
    page = server.ask(at + "exports")[1]
    assert ("note.txt" in page, "need your choice" in page, "<select" in page) == (True, False, False)


def test_the_checklist_of_a_whole_sheet_lacks_nothing(server, make):
    page = server.ask(make("qcvn55", recorded=True)[1] + "checklist/items")[1]
    assert ("temperature/cold-low" in page, set(re.findall(r'data-state="(\w+)"', page))) == (True, {"accepted"})


def test_what_the_set_up_states_is_not_missing_while_its_scans_are(server, make):
    job, at = make("qcvn70")
    path = {"distance": "10 m", "elements": [{"kind": "cable", "loss": "1 dB"}]}
    write(job / "data.yaml", {"paths": {"radiated": path}})
    page = server.ask(at + "checklist/items")[1]
    states = {name: state for state, name in re.findall(r'(?s)data-state="(\w+)".*?<strong>(.*?)<', page)}
    assert (states["distance/radiated"], states["condition/humidity"]) == ("accepted", "missing")


def test_a_gap_in_a_scan_is_shaded(server, make):
    job, at = make("qcvn70")
    files = [name for name in exports() if name.startswith("spurious 61MHz noise") and "partb" not in name]
    for name, content in exports().items():
        (job / name).write_bytes(content)
    sheet = {"spurious/61MHz-noise": {"files": files}, "mean-power/61MHz-unmodulated": "44.7 dBm"}
    sheet |= {f"mean-power/{f}MHz-unmodulated": "44.7 dBm" for f in (54, 68)}
    path = {"elements": [{"kind": "attenuator", "loss": "40 dB"}]}
    write(job / "data.yaml", {"paths": {"conducted": path}, "observations": sheet})
    items = server.ask(at + "checklist/items")[1].split("<details")
    (item,) = (item for item in items if "<strong>spurious/61MHz-noise" in item)
    assert ('data-state="doubt"' in item, "not swept</text>" in item) == (True, True)


def test_an_amendment_needs_its_reason(server, make):
    job, at = make("qcvn47", recorded=True)
    server.ask(at + "run", {"sheet": "yes"})
    once_it_has(server, at + "run/progress", 'id="draft"')
    (run,) = (at + f"runs/{path.name}" for path in (job / "runs").iterdir())
    assert server.ask(run, {"version": "", "f:number": "7/2026", "language": "en"})[0] == 303
    status, page = server.ask(run, {"version": version(server.ask(run)[1]), "f:customer": "Another"})
    assert (status, "Reason: is missing" in page) == (400, True)
    assert "7/2026" in server.ask(at + "runs")[1]


def start_by_hand(server, job, at):
    """Everything is done by hand, so no instrument is reached."""
    write(job / "bench.yaml", BY_HAND_BENCH)
    server.ask(at + "run", {"bench": f"{job.name}/bench.yaml", "clause": "2.2.2"})


def reply(server, at, words, **form):
    """Answers the request that has these words. Returns it, and the bar as it was meanwhile."""
    page, bar = once_it_has(server, at + "run/request?lang=en", words), bar_of(server, at)
    server.ask(at + "run/answer", {"request": field(page, "request"), **form})
    return page, bar


def field(page, name):
    return re.search(rf'name="{name}" value="(\w*)"', page)[1]


def bar_of(server, at):
    found = re.search(rf'{at}run/stop" class="live ([\w-]+)"', server.ask("bar")[1])
    return found and found[1]


def test_the_bar_says_off_only_once_it_is_confirmed_at_every_request_of_a_hand_keyed_run(server, make):
    job, at = make("qcvn70")
    start_by_hand(server, job, at)
    assert bar_of(server, at) == "may-be-keyed"
    for words, form, expected in [
        ("Switch the equipment off", {"word": "n"}, "may-be-keyed"),
        ("if it cannot be done", {"word": "y"}, "may-be-keyed"),
        ("connect the conducted path", {"word": "y"}, "off"),
        ("input attenuation", {"word": "y"}, "off"),
        ("key the transmitter", {"word": "y"}, "may-be-keyed"),
        ("Who is operating", {"typed": "Operator A"}, "keyed"),
        ("RBW", {"word": "skip"}, "keyed"),
        ("Switch the equipment off", {"word": "skip"}, "may-be-keyed"),
        ("Switch the equipment off", {"word": "y"}, "may-be-keyed"),
        ("input attenuation", {"word": "y"}, "off"),
        ("key the transmitter", {"word": "y"}, "may-be-keyed"),
    ]:
        page, bar = reply(server, at, words, **form)
        assert (bar, 'class="task"' in page) == (expected, True), words
    once_it_has(server, at + "run/request?lang=en", "RBW")
    server.ask(at + "run/safe", {"start": json.loads((job / ".live" / "started.json").read_bytes())["id"]})  # too soon
    server.ask(at + "run/stop", {})
    stopped = once_it_has(server, at + "run/progress", 'id="safe"')
    assert ("Check that the bench is safe" in stopped, bar_of(server, at)) == (True, "may-be-keyed")
    server.ask(at + "run/safe", {"start": field(stopped, "start")})
    assert bar_of(server, at) is None


def test_a_repeated_answer_confirms_no_later_request(server, make):
    job, at = make("qcvn70")
    start_by_hand(server, job, at)
    first, _ = reply(server, at, "Switch the equipment off", word="y")
    second = once_it_has(server, at + "run/request?lang=en", "connect the conducted path")
    server.ask(at + "run/answer", {"request": field(first, "request"), "word": "y"})
    assert field(server.ask(at + "run/request")[1], "request") == field(second, "request")


def test_may_be_keyed_outlasts_a_kill_a_data_sheet_run_and_a_new_run_until_off_is_confirmed(root, server, make):
    job, at = make("qcvn47", recorded=True)
    bench = f"{job.name}/bench.yaml"
    write(job / "bench.yaml", BY_HAND_BENCH)
    (job / ".live").mkdir()
    killed = {"started.json": json.dumps({"run": "killed", "bench": bench, "clauses": [], "id": "first"}), "exited": ""}
    for name, content in {**killed, "status.json": '{"keyed": fal'}.items():
        (job / ".live" / name).write_text(content)
    assert bar_of(server, at) == "may-be-keyed"

    server.ask(at + "run", {"sheet": "yes"})
    assert bar_of(server, at) == "may-be-keyed"
    assert "An earlier run may have left" in once_it_has(server, at + "run/progress?lang=en", 'id="draft"')
    server.ask(at + "run/safe", {"start": "first"})  # from a tab that was left open
    with served(root) as restarted:
        assert bar_of(restarted, at) == "may-be-keyed"

    server.ask(at + "run", {"bench": bench})
    assert reply(server, at, "Switch the equipment off", word="y")[1] == "may-be-keyed"
    once_it_has(server, "bar?lang=en", f'{at}run/stop" class="live off"')


def test_a_stop_before_the_run_began_shows_no_traceback(server, make):
    job, at = make("qcvn70")
    (job / ".live").mkdir()
    files = {"started.json": json.dumps({"run": "none", "bench": "sim", "clauses": []}), "stop": "", "exited": ""}
    for name, content in {**files, "printed.txt": "KeyboardInterrupt"}.items():
        (job / ".live" / name).write_text(content)
    page = server.ask(at + "run/progress")[1]
    assert ("stopped before it began" in page, "KeyboardInterrupt" in page) == (True, False)


def test_the_doctors_problems_come_before_the_sound_instruments(server, make):
    job, at = make("qcvn70")
    overdue = {"resource": "manual", "calibration_due": "2001-01-01"}
    write(job / "bench.yaml", {"instruments": {"turntable": "manual", "analyzer": overdue}})
    page = server.ask(at + "run/doctor?lang=en", {"bench": f"{job.name}/bench.yaml"})[1]
    assert page.index("OVERDUE") < page.index("Problems:") < page.index("turntable: manual")
