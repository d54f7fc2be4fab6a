"""The command-line options, each of which is also an ini setting."""

from __future__ import annotations

import os
import time
from pathlib import Path
from typing import Literal

import pytest

# Name: placeholder and help.
OPTIONS = {
    "eut": ("FILE", "the declaration of the equipment"),
    "bench": ("FILE", "the bench; the word sim is a simulated bench with healthy equipment"),
    "data": ("FILE", "a data sheet of recorded measurements; beside a bench, it wins for what it lists"),
    "out": ("DIR", "the run's folder (default: a new one under qcvn-runs/)"),
    "clause": ("NUMBER", "only this clause and those under it; may be repeated"),
    "plan": ("", "print points, set-ups, missing instruments and bench time; touch no instrument"),
    "resume": ("DIR", "go on with that run"),
    "require": ("measured", "refuse simulated observations"),
    "limits": ("FILE", "the lab's own values for named limits"),
    "guard": ("dB|U", "demand this margin on levels, or each result's own uncertainty"),
    "baseline": ("DIR", "compare margins with that run"),
    "max-loss": (
        "1dB[,10%]",
        "exit with 8 if a margin shrank by more dB, or by more of a limit in other units",
    ),
    "lang": ("vi|en|both", "the report's language (default: both); with vi, also the terminal's"),
}


def _dest(name: str) -> str:
    return "qcvn_" + name.replace("-", "_")


def add(parser: pytest.Parser) -> None:
    group = parser.getgroup("qcvn", "conformity tests for Vietnam's radio regulations")
    for name, (placeholder, text) in OPTIONS.items():
        if not placeholder:
            group.addoption(f"--qcvn-{name}", action="store_true", default=None, help=text)
            parser.addini(_dest(name), text, type="bool")
        else:
            many = name == "clause"
            group.addoption(f"--qcvn-{name}", metavar=placeholder, action="append" if many else "store", help=text)
            kind: Literal["args", "string"] = "args" if many else "string"
            parser.addini(_dest(name), text, type=kind)


def on_command_line(config: pytest.Config, name: str) -> bool:
    return config.getoption(_dest(name)) is not None


def any_given(config: pytest.Config) -> bool:
    return any(on_command_line(config, name) or config.getini(_dest(name)) for name in OPTIONS)


def text(config: pytest.Config, name: str) -> str:
    """The option, or else its ini setting; empty if neither is given."""
    given = config.getoption(_dest(name))
    if given == "":  # an unset variable in a CI job must not fall back to the sample
        from pytest_qcvn.rf.text import say

        message = say(
            "{option} is empty",
            "{option} đang trống",
            remedy=("give it a value, as in {option}={value}", "hãy ghi giá trị, ví dụ {option}={value}"),
            option=f"--qcvn-{name}",
            value=OPTIONS[name][0],
        )
        raise pytest.UsageError(message.en if name == "lang" else message.in_language(language(config)))
    return str(given or config.getini(_dest(name)) or "")


def language(config: pytest.Config) -> str:
    return text(config, "lang").lower()


def clauses(config: pytest.Config) -> list[str]:
    return list(config.getoption("qcvn_clause") or config.getini("qcvn_clause"))


def path(config: pytest.Config, name: str) -> Path | None:
    """An option's path is relative to where pytest was called, and an ini setting's to its file."""
    given = text(config, name)
    if not given:
        return None
    beside = config.inipath.parent if config.inipath and not on_command_line(config, name) else None
    return Path(os.path.normpath((beside or config.invocation_params.dir) / Path(given).expanduser()))


def stamp() -> str:
    """Names a default folder: in order of time, and apart from a run begun in the same second."""
    return f"{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(2).hex()}"


_STAMP = pytest.StashKey[str]()


def stamp_of(config: pytest.Config) -> str:
    """The one that a run's id and folder carry. pytest-xdist's workers take the controller's."""
    return config.stash.setdefault(_STAMP, getattr(config, "workerinput", {}).get("qcvn_stamp") or stamp())
