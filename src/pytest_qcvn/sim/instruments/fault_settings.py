"""The `simulate:` keys that concern the instruments: which analyser it is, and what goes wrong when."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from pytest_qcvn.files.fields import Flag, Model

AnalyzerModel = Literal[
    "fsw", "fsv", "fpl", "fsp", "fsu", "esr", "esrp", "esci", "n9020a", "dsa815", "ssa3032x", "tinysa", "tinysa-basic"
]
InstrumentFault = Literal[
    "analyzer-hangs",
    "dropped-link",
    "late-reply",
    "short-block",
    "coerced-bandwidth",
    "mixer-harmonics",
    "chamber-never-settles",
]


class Mishap(Model):
    """A fault that strikes in mid-run. It counts the analyser's sweeps, or the chamber's set points."""

    fault: InstrumentFault
    after: Annotated[int, Field(ge=0)] = 0  # that go well first
    times: Annotated[int, Field(ge=1)] | None = None  # for good, if not given

    def strikes(self, done: int) -> bool:
        return self.after <= done and (self.times is None or done < self.after + self.times)


class InstrumentKnobs(Model):
    analyzer: AnalyzerModel = "fsw"
    leftovers: Flag = True  # the instruments start as their last user left them
    mishaps: tuple[Mishap, ...] = ()
