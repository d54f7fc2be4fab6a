"""The icon on the desktop, in each system's own form."""

from __future__ import annotations

import re
import shlex
import subprocess
import sys
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import say

_NAME = "QCVN"


def make(folder: Path, desktop: Path) -> Path:
    """An icon that opens this folder of jobs with this Python. It replaces an earlier one of its name."""
    name = _NAME if folder.name in (_NAME, "") else f"{_NAME} - {folder.name}"
    command = [sys.executable, "-P", "-m", "pytest_qcvn.cli.desktop", str(folder)]
    try:
        desktop.mkdir(parents=True, exist_ok=True)
        if sys.platform == "win32":
            return _windows_link(desktop / f"{name}.lnk", command)
        if sys.platform == "darwin":
            return _executable(desktop / f"{name}.command", shell_script(command))
        return _executable(desktop / f"{name}.desktop", desktop_entry(name, command))
    except OSError as error:
        reason = say(
            "the icon cannot be written here ({why})",
            "không ghi được biểu tượng vào đây ({why})",
            remedy=("make this folder writable, or use `qcvn serve`", "hãy cho phép ghi, hoặc dùng `qcvn serve`"),
            why=reason_of(error),
        )
        raise InputError(reason, desktop) from None


def _executable(path: Path, text: str) -> Path:
    path.write_text(text, encoding="utf-8")
    path.chmod(0o755)
    return path


def shell_script(command: list[str]) -> str:
    return f"#!/bin/sh\nexec {shlex.join(command)}\n"


def desktop_entry(name: str, command: list[str]) -> str:
    """The Desktop Entry Specification quotes each argument of Exec, and then escapes the whole value."""
    quoted = ['"' + re.sub(r'(["`$\\])', r"\\\1", argument).replace("%", "%%") + '"' for argument in command]
    keys = {
        "Type": "Application",
        "Name": name,
        "Exec": " ".join(quoted),
        "Icon": "applications-engineering",
        "Terminal": "true",
    }
    lines = [key + "=" + value.replace("\\", "\\\\").replace("\n", "\\n") for key, value in keys.items()]
    return "\n".join(["[Desktop Entry]", *lines, ""])


if sys.platform == "win32":

    def _windows_link(path: Path, command: list[str]) -> Path:
        """A link and not a .bat file, which would be read in the console's code page and would act on % and &."""
        import pythoncom
        import win32api
        from win32com.shell import shell

        for argument in command:
            if win32api.ExpandEnvironmentStrings(argument) != argument:
                reason = say(
                    "Windows would take the name between the % signs for a variable",
                    "Windows sẽ coi phần tên giữa hai dấu % là một biến môi trường",
                    remedy=("rename the folder", "hãy đổi tên thư mục"),
                )
                raise InputError(reason, argument)
        link = pythoncom.CoCreateInstance(
            shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
        )
        link.SetPath(command[0])
        link.SetArguments(subprocess.list2cmdline(command[1:]))
        link.SetWorkingDirectory(str(Path.home()))
        try:
            link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(path), True)
        except pythoncom.com_error as error:
            raise OSError(error.strerror) from None
        return path
