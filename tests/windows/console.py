"""console.py ctrl-c|close COMMAND...: runs the command in this console, and ends it once the file `keyed` is there."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import win32api
import win32console

ending, *command = sys.argv[1:]
win32api.SetConsoleCtrlHandler(None, False)  # whoever started the tests may have had Ctrl-C ignored
signal.signal(signal.SIGINT, lambda *_: None)
run = subprocess.Popen(command)
while not Path("keyed").exists() and run.poll() is None:
    time.sleep(0.1)
if ending == "ctrl-c":
    win32console.GenerateConsoleCtrlEvent(win32console.CTRL_C_EVENT, 0)
else:  # as Windows does when the window is closed
    for process in set(win32console.GetConsoleProcessList()) - {os.getpid(), os.getppid()}:
        subprocess.run(["taskkill", "/f", "/pid", str(process)])
print("exit status", run.wait())
