"""What a command prints for people, in the language of its `--lang`."""

from __future__ import annotations

import argparse
import sys

from pytest_qcvn.files.refusals import printed_form
from pytest_qcvn.report.language import printable
from pytest_qcvn.rf.text import NOTHING, Text, Value, as_text


def add_language(parser: argparse.ArgumentParser, help: str = "vi prints Vietnamese (default: en)") -> None:
    parser.add_argument("--lang", "--qcvn-lang", dest="lang", choices=("vi", "en", "both"), type=str.lower, help=help)


def tell(text: Value, language: str | None) -> None:
    """A terminal has room for one language: Vietnamese if it is asked for alone."""
    print(printable(as_text(text).in_language(language or "en")), flush=True)


def complain(text: Text, language: str | None) -> None:
    print("qcvn:", printable(printed_form(text, language or "en")), file=sys.stderr)


def simulated_mark(is_simulated: bool) -> Text:
    return Text(" (SIMULATED)", " (MÔ PHỎNG)") if is_simulated else NOTHING
