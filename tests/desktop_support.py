"""A stand-in for the user's browser, and a folder's name that is hard on scripts."""

import sys
import time

AWKWARD = "Phòng đo R&D 100%"


def until(found, seconds=180):
    """The first true value that `found` returns."""
    deadline = time.monotonic() + seconds
    while not (value := found()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


class Browser:
    """It only notes each address that it is asked to open, in a file of its own."""

    def __init__(self, folder, monkeypatch):
        self.notes = folder / "opened"
        self.notes.mkdir()
        note = "import os, sys, time; open('new-' + str(os.getpid()), 'w').write(sys.argv[1]); "
        note += "os.rename('new-' + str(os.getpid()), str(time.time_ns()) + '.url')"
        if sys.platform == "win32":
            program = folder / "browser.bat"
            program.write_text(f'@cd /d "%~dp0opened"\n@"{sys.executable}" -S -c "{note}" %1\n')
        else:
            program = folder / "browser"
            program.write_text(f'#!/bin/sh\ncd "{self.notes}" && exec "{sys.executable}" -S -c "{note}" "$1"\n')
            program.chmod(0o755)
        monkeypatch.setenv("BROWSER", str(program))

    def opened(self, count):
        until(lambda: len(list(self.notes.glob("*.url"))) >= count)
        return [path.read_text() for path in sorted(self.notes.glob("*.url"))]
