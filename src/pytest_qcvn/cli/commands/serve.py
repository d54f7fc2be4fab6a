"""Open a folder of jobs in the browser: declare, bring exports, run the bench and issue the report."""

from __future__ import annotations

import argparse
import contextlib
from pathlib import Path

from pytest_qcvn.cli import output
from pytest_qcvn.report import extras
from pytest_qcvn.rf.text import Text

_MADE = Text("Double-click this to open the page:", "Nhấp đúp vào biểu tượng này để mở trang:")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        help="the folder of jobs; it is made if it is not there (default: QCVN in your Documents)",
    )
    output.add_language(parser, "the language that the page opens in (default: the browser's)")
    parser.add_argument("--port", type=int, default=8470, help="on 127.0.0.1; 0 is any free one (default: 8470)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--shortcut", action="store_true", help="only put an icon on the desktop that opens the page")


def require_extra() -> None:
    for module in ("starlette", "uvicorn", "python_multipart", "ruamel", "platformdirs"):
        extras.require(module, Text("the page", "trang này"))


def run(arguments: argparse.Namespace) -> int:
    require_extra()
    import platformdirs

    from pytest_qcvn.cli.desktop import shortcut
    from pytest_qcvn.web.server import Server, make_folder

    folder = arguments.folder.expanduser() if arguments.folder else platformdirs.user_documents_path() / "QCVN"
    if arguments.shortcut:
        make_folder(folder)
        icon = shortcut.make(folder.absolute(), platformdirs.user_desktop_path())
        print(_MADE.vi, _MADE.en, f"  {icon}", sep="\n")
        return 0
    with contextlib.suppress(KeyboardInterrupt):
        language = None if arguments.lang == "both" else arguments.lang
        Server(folder, arguments.port, language).run(browser=not arguments.no_browser)
    return 0
