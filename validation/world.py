"""A world: one test point, the files that describe it, and the truth that was planted in them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path
from random import Random
from typing import Any, Literal

import yaml

ROOT = Path(__file__).parent.parent
FOLDERS = {"70": "qcvn70", "55": "qcvn55", "25": "qcvn25", "47": "qcvn47", "68-246": "tcn68_246"}
Keys = dict[str, Any]
Truth = Literal["pass", "fail"]


@dataclass(frozen=True)
class Extra:
    """A part of the bench file that leaves the truth as it is, such as the analyser's model or a legal spur."""

    name: str
    bench: Keys
    excuses: bool = False  # with it, even a careful engineer might be unable to decide
    hides: bool = False  # the planted emission, so that a pass is all that the evidence can give


@dataclass(frozen=True)
class Emission:
    """The planted emission that decides the verdict of a scan."""

    frequency: float
    reach: float  # hertz to each side, within which it shows
    period: float | None = None  # seconds, if it is not always there
    promised: bool = False  # a bench must catch it all the same


@dataclass(frozen=True)
class World:
    select: str  # pytest's -k expression for the test point
    eut: Keys
    simulate: Keys  # the keys that decide the truth
    margin: float | None  # the true one in dB, positive on the passing side; None for healthy equipment
    planted: str = ""
    extras: tuple[Extra, ...] = ()
    emission: Emission | None = None
    files: Mapping[str, str] = field(default_factory=dict)  # that the declaration names
    excused: bool = False  # inconclusive is a right answer, as for bursts that were not declared
    carrier: float = 0.0  # hertz, where a scan runs over its harmonics
    clause: str = ""  # filled in from the world's kind

    @property
    def regulation(self) -> str:
        return str(self.eut["regulation"])

    @property
    def truth(self) -> Truth:
        return "pass" if self.margin is None or self.margin > 0 else "fail"

    @property
    def capable(self) -> bool:
        """Whether the bench has what it takes to decide."""
        return not self.excused and not any(extra.excuses for extra in self.extras)

    @property
    def bench(self) -> Keys:
        return reduce(merged, (extra.bench for extra in self.extras), {"simulate": self.simulate})

    def without(self, extra: Extra) -> World:
        return replace(self, extras=tuple(other for other in self.extras if other is not extra))

    def write(self, folder: Path) -> None:
        """eut.yaml, bench.yaml and the files that they name."""
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in {"eut.yaml": as_yaml(self.eut), "bench.yaml": as_yaml(self.bench), **self.files}.items():
            (folder / name).write_text(text, encoding="utf-8")


@dataclass(frozen=True)
class Kind:
    """A way to draw worlds for one clause."""

    regulation: str
    clause: str
    label: str
    draw: Callable[[Random], World]
    weight: int = 1  # worlds in each round of a campaign

    @property
    def name(self) -> str:
        return f"{self.regulation}/{self.clause}/{self.label}"

    def world(self, number: int) -> World:
        """The same world for the same number, whatever other kinds there are."""
        return replace(self.draw(Random(f"{self.name}/{number}")), clause=self.clause)


def merged(first: Keys, second: Keys) -> Keys:
    """Mappings are merged key by key, and lists are joined."""
    both = dict(first)
    for key, value in second.items():
        if isinstance(both.get(key), dict):
            both[key] = merged(both[key], value)
        else:
            both[key] = [*both[key], *value] if isinstance(both.get(key), list) else value
    return both


def as_yaml(keys: Keys) -> str:
    return yaml.safe_dump(keys, allow_unicode=True, sort_keys=False, default_flow_style=None, width=120)


def sample(regulation: str, name: str = "eut", **changes: Any) -> Keys:
    """A sample declaration with some keys changed. A key that is changed to None is left out."""
    text = (ROOT / "fixtures" / FOLDERS[regulation] / f"{name}.yaml").read_text(encoding="utf-8")
    keys = {**yaml.load(text, yaml.BaseLoader), **changes}
    return {key: value for key, value in keys.items() if value is not None}
