"""A .bat file as the equipment's control, in folders whose names mean something to cmd.exe."""

import pytest
from desktop_support import AWKWARD
from lab_support import controlled
from support import write

from pytest_qcvn.rf.state import State

pytestmark = pytest.mark.outside


@pytest.mark.parametrize("name", [AWKWARD, "R&D"])
def test_it_gets_its_arguments(tmp_path, monkeypatch, name):
    (folder := tmp_path / name).mkdir()
    monkeypatch.chdir(folder)
    write(folder / "radio.bat", "@>>radio.log echo %1 %2\n")
    commands = {"transmit": './radio.bat key "port 2"', "standby": "./radio.bat unkey now"}
    bench = controlled(folder, {"commands": commands, "timeout": "60 s"})
    bench.operate(State("operating"))
    bench.close()
    assert (folder / "radio.log").read_text().splitlines() == ["unkey now", 'key "port 2"', "unkey now"]
