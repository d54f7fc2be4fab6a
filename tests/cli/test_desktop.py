"""The icon that `qcvn serve --shortcut` makes, and the program that it starts."""

import os
import shlex
import subprocess
import sys
import time

import platformdirs
import pytest
from desktop_support import AWKWARD, Browser
from web_support import Server

from pytest_qcvn.cli import main
from pytest_qcvn.cli.desktop import shortcut

CLICK = [sys.executable, "-P", "-m", "pytest_qcvn.cli.desktop"]


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_desktop_path", lambda: tmp_path / "Desktop")
    monkeypatch.setattr(platformdirs, "user_documents_path", lambda: tmp_path / "Documents")
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    return tmp_path


@pytest.fixture
def click(home):
    started = []

    def click(folder):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        started.append(subprocess.Popen([*CLICK, folder], encoding="utf-8", **pipes))
        return started[-1]

    yield click
    for process in started:
        with process:
            process.kill()


def test_with_no_folder_the_jobs_are_in_documents(home, capsys):
    assert main(["serve", "--shortcut"]) == 0
    (icon,) = (home / "Desktop").iterdir()
    assert (icon.stem, (home / "Documents" / "QCVN").is_dir()) == ("QCVN", True)
    assert str(icon) in capsys.readouterr().out


def test_a_desktop_that_cannot_be_written_is_named(home, capsys):
    (home / "Desktop").touch()
    assert main(["serve", "--shortcut"]) == 4
    assert "Desktop: the icon cannot be written" in capsys.readouterr().err


def test_a_path_stays_one_argument_on_macos_and_linux():
    folder = '/Đo 5% & "$x"'
    assert shlex.split(shortcut.shell_script(["python", folder]), comments=True) == ["exec", "python", folder]
    assert r'Exec="python" "/Đo 5%% & \\"\\$x\\""' in shortcut.desktop_entry("QCVN", ["python", folder]).splitlines()


@pytest.mark.outside
def test_two_clicks_share_a_server_and_one_that_died_is_replaced(home, click, monkeypatch):
    browser, folder = Browser(home, monkeypatch), home / AWKWARD
    both = [click(folder), click(folder)]
    first, second = browser.opened(2)
    assert (second, Server(first).ask("")[0]) == (first, 200)
    while all(process.poll() is None for process in both):
        time.sleep(0.05)
    assert {process.poll() for process in both} == {0, None}
    assert list(folder.iterdir()) == []  # the address is not kept where colleagues could read it

    for process in both:
        process.kill()
        process.stdout.read()  # until it has gone
    click(folder)
    third = browser.opened(3)[2]
    assert (third != first, Server(third).ask("")[0]) == (True, 200)


def shown_until_enter(process):
    shown = ""
    while "Press Enter" not in shown:
        line = process.stdout.readline()
        assert line, shown
        shown += line
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(1)
    process.communicate("\n", timeout=60)
    return shown


@pytest.mark.outside
def test_an_error_stays_in_the_window_in_both_languages(home, click):
    (home / AWKWARD).touch()
    process = click(home / AWKWARD)
    shown = shown_until_enter(process)
    assert process.returncode == 1
    assert f"{AWKWARD}: cannot be the folder of jobs" in shown
    assert f"{AWKWARD}: không dùng được" in shown


@pytest.mark.outside
def test_so_does_a_broken_installation(home, click, monkeypatch):
    (home / "uvicorn.py").write_text("raise ImportError('half installed')")
    monkeypatch.setenv("PYTHONPATH", str(home), prepend=os.pathsep)
    assert "half installed" in shown_until_enter(click(home / "jobs"))
