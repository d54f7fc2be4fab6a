"""These tests need Windows. On Linux, `.ci/windows` runs them under Wine."""

import sys

import pytest
from desktop_support import AWKWARD
from support import write

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """The working folder, with Python's encodings as a laboratory's computer has them."""
    folder = tmp_path / AWKWARD
    folder.mkdir()
    monkeypatch.chdir(folder)
    for name in ("PYTHONUTF8", "PYTHONIOENCODING"):
        monkeypatch.delenv(name, raising=False)
    return folder


class Radio:
    """A transmitter's control: a script that notes each command, and answers in Vietnamese."""

    def __init__(self, folder):
        self.log = folder / "radio.log"
        write(folder / "radio.py", "import sys\nopen('radio.log', 'a').write(sys.argv[1] + ' ')\nprint('Đã xong')\n")
        commands = {action: f'"{sys.executable}" radio.py {action}' for action in ("tune", "transmit", "standby")}
        self.control = {"commands": commands, "timeout": "120 s", "settle": "1 ms"}

    def heard(self):
        return self.log.read_text().split() if self.log.exists() else []


@pytest.fixture
def radio(lab):
    return Radio(lab)
