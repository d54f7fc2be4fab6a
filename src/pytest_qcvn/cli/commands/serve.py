"""Open a folder of jobs in the browser: declare, bring exports, run the bench and issue the report."""

from __future__ import annotations

import argparse
import contextlib
from importlib.util import find_spec
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder of jobs; it is made if it is not there")
    parser.add_argument("--port", type=int, default=8470, help="on 127.0.0.1; 0 is any free one (default: 8470)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(arguments: argparse.Namespace) -> int:
    if not all(map(find_spec, ("starlette", "uvicorn", "python_multipart"))):
        raise ValueError('the page needs the extra `lab`: in your copy of pytest-qcvn, run pip install ".[lab]"')
    from pytest_qcvn.web.server import serve

    with contextlib.suppress(KeyboardInterrupt):
        serve(arguments.folder.expanduser(), arguments.port, browser=not arguments.no_browser)
    return 0
