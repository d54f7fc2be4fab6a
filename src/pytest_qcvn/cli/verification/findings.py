"""What a check of a run's folder found, and what it could not check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pytest_qcvn.record.integrity import Difference, Kind


@dataclass
class Findings:
    differences: list[Difference] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)  # that accuse nobody
    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    partial: bool = False  # something that this build could rebuild in a run of its own was not rebuilt
    judged_again: str = ""  # this build's conclusion, where another build had drawn a different one

    def differs(self, kind: Kind, where: str, what: str) -> None:
        self.differences.append(Difference(kind, where, what))

    def only_hashed(self, what: str, items: Sequence[str], *, partial: bool = True) -> None:
        """Each item gets a line, and `what` goes into the last line."""
        if items:
            self.lines += (f"Only hashed ({what}): {item}" for item in items)
            self.unchecked.append(what)
            self.partial |= partial

    def told(self) -> Iterator[str]:
        """The last line says what was checked and what was not."""
        yield from self.lines
        yield from dict.fromkeys(map(str, self.differences))
        checked, unchecked = "; ".join(self.checked) or "nothing", "; ".join(dict.fromkeys(self.unchecked))
        count = len(set(self.differences))
        if count and all(difference.kind == "limit" for difference in self.differences):
            outcome = f"NOT VERIFIED. Tests that another build is recorded to have passed fail today's rules: {count}"
        elif count:
            outcome = f"NOT VERIFIED. Differences: {count}"
        else:
            outcome = f"{'PARTLY ' * self.partial}VERIFIED: no difference in what was checked"
        yield f"{outcome}. Checked: {checked}. Not checked: {unchecked}."
