"""A job through the page, opened as a laboratory opens it: by its icon."""

import contextlib
import json
import re
import shutil
from urllib.parse import quote

import psutil
import pytest
from desktop_support import Browser, until
from lab_support import EUT
from support import write
from web_support import Server, served
from win32com.shell import shell, shellcon

from pytest_qcvn.cli.desktop import shortcut

pytestmark = pytest.mark.outside
JOB = "Máy phát số 1"
AT = f"jobs/{quote(JOB)}/"


@pytest.fixture
def job(lab):
    (lab / JOB).mkdir()
    shutil.copy(EUT, lab / JOB)
    yield lab / JOB
    if (lab / JOB / ".live").exists():
        (lab / JOB / ".live" / "stop").touch()


@pytest.fixture
def icon(lab, tmp_path):
    earlier = set(psutil.Process().children(recursive=True))
    yield shortcut.make(lab, tmp_path / "Màn hình")
    for process in set(psutil.Process().children(recursive=True)) - earlier:
        with contextlib.suppress(psutil.Error):
            process.kill()


def double_click(icon):
    """With no window of its own, which Wine cannot open without a screen."""
    shell.ShellExecuteEx(fMask=shellcon.SEE_MASK_NO_CONSOLE, lpFile=str(icon))


def once_it_has(server, path, words):
    until(lambda: words in server.ask(path)[1])


def test_a_double_click_opens_the_page_and_a_job_is_run_and_issued(job, icon, tmp_path, monkeypatch):
    browser = Browser(tmp_path, monkeypatch)
    double_click(icon)
    (address,) = browser.opened(1)
    server = Server(address)
    assert JOB in server.ask("")[1]
    double_click(icon)
    assert browser.opened(2) == [address, address]

    server.ask(AT + "run", {"bench": "sim", "clause": "2.2.1"})
    once_it_has(server, AT + "run/progress", 'id="draft"')
    (run,) = (job / "runs").iterdir()
    assert {result["verdict"] for result in json.loads((run / "results.json").read_bytes())["results"]} == {"pass"}
    assert server.ask(f"{AT}runs/{run.name}", {"version": "", "f:number": "7/ĐK", "language": "vi"})[0] == 303
    assert "7/ĐK" in server.ask(f"{AT}runs/{run.name}/report.html")[1]
    assert server.ask(f"{AT}runs/{run.name}/report.pdf")[1].startswith("%PDF")


def test_a_folder_that_windows_would_expand_gets_no_icon(tmp_path):
    with pytest.raises(ValueError, match="rename the folder"):
        shortcut.make(tmp_path / "%TEMP%", tmp_path)


def confirm_unless_keyed(server, radio):
    """True once a request is open while the transmitter is keyed."""
    request = re.search(r'name="request" value="(\w+)"', server.ask(AT + "run/request")[1])
    if request and "transmit" in radio.heard():
        return True
    if request:
        server.ask(AT + "run/answer", {"request": request[1], "word": "y"})
    return False


def test_stop_unkeys_a_run_that_outlived_its_server(lab, job, radio):
    """The run waits for its operator to read the analyser, with the transmitter keyed."""
    shutil.copy(lab / "radio.py", job)
    radio.log = job / "radio.log"
    paths = {"conducted": {"elements": [{"kind": "attenuator", "loss": "50 dB"}]}}
    bench = {"instruments": {"analyzer": "manual"}, "paths": paths, "purpose": "pre-compliance"}
    write(lab / "bench.yaml", {**bench, "control": radio.control})
    with served(lab) as server:
        server.ask(AT + "run", {"bench": "bench.yaml", "clause": "2.2.2"})
        until(lambda: confirm_unless_keyed(server, radio))
    assert radio.heard()[-1] == "transmit"
    with served(lab) as server:
        server.ask(AT + "run/stop", {})
        once_it_has(server, "bar", "No run is under way")
    (run,) = (job / "runs").iterdir()
    assert (radio.heard()[-2:], (run / "report.pdf").exists()) == (["transmit", "standby"], True)
    log = (run / "instruments.log").read_text(encoding="utf-8")
    assert "watchdog" not in log
