"""Whole jobs in Chromium. With QCVN_SCREENSHOTS=FOLDER, each screen is saved in both languages."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support import ROOT, write
from web_support import ANTENNA, ATTENUATOR, BY_HAND_BENCH, EUT, POWER, exports, served

from pytest_qcvn.files.loading import load_document

pytestmark = pytest.mark.outside
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
MARKUP = "FM-30 <img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)


@pytest.fixture
def page(browser, tmp_path):
    """Any script error, dialog, blocked resource or request to another place fails the test."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}, locale="en"), []
    page = context.new_page()
    page.set_default_timeout(180_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "data:")) or faults.append(sent.url))
    page.on("response", lambda answer: answer.status < 500 or faults.append(answer.url))
    yield page
    context.close()
    for live in tmp_path.glob("*/.live"):  # after a failure, a run would wait for its answer for ever
        (live / "stop").touch()
    assert faults == []


def look(page, name, ready="main"):
    """In both languages: no serious finding of axe-core, and nothing wider than the window."""
    axe = Path(os.environ["QCVN_AXE"]).read_text(encoding="utf-8")
    for language in ("vi", "en"):
        with page.expect_navigation():
            page.click(f"[data-language][lang={language}]")
        page.wait_for_selector(ready)
        page.wait_for_selector("#bar > *")
        page.evaluate(axe)
        found = page.evaluate("axe.run(document, {iframes: false})")["violations"]
        assert [(v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")] == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        if folder := os.environ.get("QCVN_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{language}.png")


def type_in(page, values):
    for name, value in values.items():
        field = page.locator(f'[name="f:{name}"]')
        field.select_option(value) if field.evaluate("e => e.tagName") == "SELECT" else field.fill(value)


def paste(page, name, rows):
    page.locator(f'[name="{name}"]').evaluate(
        """(cell, text) => { const data = new DataTransfer(); data.setData("text/plain", text);
        cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData: data, bubbles: true, cancelable: true})); }""",
        "".join("\t".join(row) + "\r\n" for row in rows),
    )


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"{selector} cannot be reached by keyboard")


def declare_by_keyboard(page):
    tab_to(page, "#name")
    page.keyboard.type("Đài FM")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    typed = {"manufacturer": "Example Radio", "model": MARKUP, "serial": "0001", "frequency_range|#0": "54 MHz"}
    typed |= {"frequency_range|#1": "68 MHz", "rated_power": "30", "supply|kind": "mains", "supply|nominal": "220 V"}
    for name, value in typed.items():
        tab_to(page, f'[name="f:{name}"]')
        page.keyboard.type(value)
    page.wait_for_selector('[data-problem="rated_power"]:has-text("no unit")')
    tab_to(page, '[name="f:rated_power"]')
    page.keyboard.type("30 W")
    page.keyboard.press("Tab")
    page.wait_for_selector("#follows :text('Spurious emissions')")
    page.wait_for_selector("#follows dl:has-text('turntable')")  # before it is saved
    tab_to(page, "button.primary")
    with page.expect_navigation():
        page.keyboard.press("Enter")


def describe_the_lab(page):
    page.click("nav >> text=Set-up")
    page.set_input_files("#files", {"name": "antenna.csv", "mimeType": "text/csv", "buffer": ANTENNA.encode()})
    press(page, "Add the tables")
    room = {"temperature": "24 °C", "humidity": "55 %", "pressure": "101 kPa", "supply_voltage": "220 V"}
    room |= {"mains_frequency": "50 Hz", "load_return_loss": "32 dB"}
    stated = {"power": "0.6 dB", "frequency": "5 Hz", "conducted_emission": "1.4 dB", "radiated_emission": "5 dB"}
    antenna = {"kind": "antenna", "file": "exports/antenna.csv", "calibration_due": "31/12/2099"}
    type_in(page, {"date": "01/06/2026", "operator": "Operator A", "paths|radiated|distance": "10 m"})
    type_in(page, {f"conditions|{key}": value for key, value in room.items()})
    type_in(page, {f"uncertainty|{key}": value for key, value in stated.items()})
    type_in(
        page,
        {"instruments|analyzer|identity": "Example analyser", "instruments|analyzer|calibration_due": "31/12/2099"},
    )
    type_in(page, {"paths|conducted|elements|#0|kind": "cable", "paths|conducted|elements|#0|loss": "0 dB"})
    type_in(page, {f"paths|radiated|elements|#0|{key}": value for key, value in antenna.items()})
    type_in(page, {"paths|conducted|proved": "yes", "paths|radiated|proved": "yes"})
    press(page, "Save and go on")


def test_from_exports_to_an_issued_report(page, tmp_path):
    with served(tmp_path) as server:
        page.goto(server.address)
        look(page, "jobs")
        declare_by_keyboard(page)
        look(page, "declare", ready="#follows dl")
        describe_the_lab(page)
        files = {name.replace("parta", "parta <b>"): content for name, content in exports().items()}
        page.set_input_files("#files", [{"name": n, "mimeType": "text/csv", "buffer": c} for n, c in files.items()])
        press(page, "Add the files")
        assert (page.locator("section svg").count(), page.locator("section.doubt").count()) == (len(files), 0)
        look(page, "exports")
        press(page, "Confirm and go on")
        paste(page, "mean-power/54MHz-unmodulated|value", [(str(POWER).replace(".", ","), "dBm")] * 3)
        paste(page, "frequency/54MHz-unmodulated|value", [(f"{f},00003", "MHz") for f in (54, 61, 68)])
        for answer in page.locator('[name$="|answer"]').all():
            answer.fill("có")
        page.fill('[name="inspection/cables|remark"]', "Mains lead hanging to the floor")
        press(page, "Save and check")

        # The attenuator was left out of the path.
        page.wait_for_selector("[data-state=doubt]:has-text('spurious/61MHz-unmodulated') :text('attenuator')")
        assert not (tmp_path / "Đài FM" / "runs").exists()
        look(page, "checklist", ready="[data-state=doubt]")
        page.click("nav >> text=Set-up")
        page.locator('[value="paths|conducted|elements"]').click()
        type_in(
            page,
            {"paths|conducted|elements|#1|kind": "attenuator", "paths|conducted|elements|#1|loss": f"{ATTENUATOR} dB"},
        )
        press(page, "Save and go on")
        for step, name in (("Set-up", "setup"), ("Readings", "readings")):
            page.click(f"nav >> text={step}")
            look(page, name)
        page.click("nav >> text=Checklist")
        page.wait_for_selector(".tally")
        assert page.locator("[data-state=doubt], [data-state=missing]").all_inner_texts() == []

        press(page, "Judge the data sheet")
        page.click("#draft")
        type_in(page, {"number": "01/2026", "customer": "Example Customer"})
        page.set_input_files("#files", ROOT / "docs" / "report.png")
        with page.expect_navigation():
            page.get_by_role("button", name="Issue the report").dblclick()
        assert (page.inner_text("h1"), page.locator(".alert").count()) == ("Report 01/2026", 0)
        assert MARKUP in page.frame_locator("iframe").locator("body").inner_text()
        look(page, "issue")
        for label, start in (("Download PDF", b"%PDF"), ("Download Word", b"PK"), ("Download the whole run", b"PK")):
            with page.expect_download() as download:
                page.click(f"text={label}")
            assert download.value.path().read_bytes().startswith(start)
    (run,) = (tmp_path / "Đài FM" / "runs").iterdir()
    assert json.loads((run / "results.json").read_bytes())["conclusion"] == "conforms"
    zipfile.ZipFile(download.value.path()).extractall(tmp_path / "sent")
    assert subprocess.run([sys.executable, "-m", "pytest_qcvn", "verify", tmp_path / "sent" / run.name]).returncode == 0


def test_a_paste_loses_no_cell_in_silence(page, tmp_path):
    (tmp_path / "job").mkdir()
    shutil.copy(EUT, tmp_path / "job")
    with served(tmp_path) as server:
        page.goto(server.address + "jobs/job/readings")
        paste(page, "frequency/61MHz-unmodulated|value", [("61", "MHz"), ("68", "MHz"), ("75", "MHz")])
        assert "did not fit" in page.inner_text("#pasted")
        finals = [("cabinet/54MHz-unmodulated", f"{100 + n} MHz", "30 dBuV/m", "peak", "120 kHz") for n in range(7)]
        paste(page, "final|0|observation", finals)
        assert page.inner_text("#pasted") == ""
        press(page, "Save and check")
    saved = load_document(tmp_path / "job" / "data.yaml").data["observations"]["cabinet/54MHz-unmodulated"]
    assert [final["frequency"] for final in saved["finals"]] == [final[1] for final in finals]


def verdicts(run):
    return {result["id"]: result["verdict"] for result in json.loads((run / "results.json").read_bytes())["results"]}


def answer(page, most):
    """Says `done` so many times, or until the run ends. Returns how often."""
    for done in range(most):
        page.wait_for_selector("#request form:visible, #draft")
        if page.locator("#draft").count():
            return done
        asked = page.input_value("#request [name=request]")
        if page.locator("#typed").count():
            page.fill("#typed", "Operator A")
        page.clock.fast_forward(1000)  # the time to read it
        page.locator("#request button:not(.unseen)").first.click()
        page.wait_for_selector(f'#request [value="{asked}"]', state="detached")
    return most


def test_no_second_click_and_no_held_key_confirms_the_next_request(page, tmp_path):
    job = tmp_path / "job"
    job.mkdir()
    shutil.copy(EUT, job)
    write(job / "bench.yaml", BY_HAND_BENCH)
    answers = []
    page.on("request", lambda sent: sent.url.endswith("/run/answer") and answers.append(sent))
    done = page.get_by_role("button", name="Done", exact=True)

    def asked(words, bar):
        page.wait_for_selector(f"#request .task:has-text('{words}')")
        assert page.inner_text("#bar strong") == bar

    def click_on_done(count):
        """As a mouse does, with no waiting for the button to be ready."""
        box = done.bounding_box()
        page.mouse.move(box["x"] + 20, box["y"] + 20)
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)

    with served(tmp_path) as server:
        server.ask("jobs/job/run", {"bench": "job/bench.yaml", "clause": "2.2.2"})
        page.goto(server.address + "jobs/job/run")
        asked("Switch the equipment off", "TRANSMITTER MAY BE KEYED")
        look(page, "first-request", ready="#request [aria-disabled=false]")
        page.clock.install()
        page.reload()
        page.wait_for_selector("#request [aria-disabled=false]")
        page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 5)  # so that a slow computer changes nothing
        click_on_done(1)
        while not page.locator("#request .task:has-text('connect the conducted path')").count():
            page.clock.run_for(100)
        assert page.inner_text("#bar strong") == "Transmitter not keyed"
        for _ in range(4):  # an impatient hand
            click_on_done(1)
            page.clock.run_for(600)
        page.clock.resume()
        page.wait_for_selector("#request [aria-disabled=false]")
        click_on_done(2)  # the late half of a double click
        assert len(answers) == 1

        done.click()
        asked("input attenuation", "Transmitter not keyed")
        done.dblclick()
        asked("Tune the equipment", "TRANSMITTER MAY BE KEYED")
        page.wait_for_selector("#request [aria-disabled=false]")
        done.focus()
        page.keyboard.down("Enter")
        asked("Who is operating", "TRANSMITTER KEYED")
        page.wait_for_selector("#request [aria-disabled=false]")
        for _ in range(5):  # it is still down
            page.keyboard.down("Enter")
        page.keyboard.up("Enter")
        assert (len(answers), page.locator("#request .alert").count()) == (4, 0)

        press(page, "Stop")
        page.wait_for_selector("#safe")
        look(page, "left-keyed", ready="#safe[aria-disabled=false]")
        press(page, "Resume")
        asked("Switch the equipment off", "TRANSMITTER MAY BE KEYED")
        look(page, "resumed-unconfirmed", ready="main:has(#request [aria-disabled=false]):has(#progress .alert)")
        done.click()
        asked("connect the conducted path", "Transmitter not keyed")
        press(page, "Stop")
        page.wait_for_selector("#bar :text('No run is under way')")


def test_a_bench_run_is_answered_reloaded_stopped_and_resumed(page, tmp_path):
    job = tmp_path / "reader"
    job.mkdir()
    shutil.copy(ROOT / "fixtures" / "qcvn55" / "eut.yaml", job)
    spur = {"port": "radiated", "frequency": "5 MHz", "level": "20 dBuA/m"}
    write(job / "bench.yaml", {"simulate": {"spurs": [spur]}, "instruments": {"turntable": "manual"}})
    clauses = ("2.4.2", "2.4.9")
    with served(tmp_path) as server:
        page.clock.install()
        page.goto(server.address + "jobs/reader/run")
        page.check('[value="reader/bench.yaml"]')
        page.click("text=Only some clauses")
        for clause in clauses:
            page.check(f'[name=clause][value="{clause}"]')
        page.click("text=Check the bench")
        page.wait_for_selector("#doctor pre:has-text('turntable')")
        assert len({box.bounding_box()["width"] for box in page.locator("[name=clause]").all()}) == 1
        press(page, "Start")
        assert answer(page, 3) == 3
        page.wait_for_selector("#request form:visible")
        asked = page.input_value("#request [name=request]")
        page.wait_for_selector("#bar :text('TRANSMITTER KEYED')")
        look(page, "run", ready="main:has(#request form):has(#left strong):has(#doing)")
        assert page.inner_text("#doing").startswith("2.4.2 ")
        assert "test_" not in page.inner_text("main")
        assert page.evaluate("document.fonts.load('13px \"Liberation Serif\"').then(found => found.length)") == 1
        page.goto("about:blank")
    with served(tmp_path) as server:  # neither the closed tab nor the new server has disturbed it
        page.goto(server.address + "jobs/reader/run")
        assert page.input_value("#request [name=request]") == asked
        press(page, "Stop")
        page.wait_for_selector("#resume")
        page.wait_for_selector("#bar :text('No run is under way')")
        (run,) = (job / "runs").iterdir()
        assert '"mode": "off"' in (run / "instruments.log").read_text(encoding="utf-8").rpartition('"operating"')[2]
        press(page, "Resume")
        assert 0 < answer(page, 2000) < 2000
        look(page, "ended", ready="#draft")

        write(tmp_path / "automatic.yaml", {"simulate": {"spurs": [spur]}})
        options = [f"--qcvn-eut={job / 'eut.yaml'}", "--qcvn-bench=automatic.yaml", "--qcvn-out=reader/runs/0"]
        command = [sys.executable, "-m", "pytest_qcvn", "run", "55", *options, *(f"--qcvn-clause={c}" for c in clauses)]
        assert subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL).returncode == 1
        assert verdicts(run) == verdicts(job / "runs" / "0")
        page.click("nav >> text=Issue")
        look(page, "runs")
        press(page, "Compare")
        assert "the other run" in page.locator("section svg").first.text_content()
        look(page, "compare")
