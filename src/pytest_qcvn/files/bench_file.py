"""The bench file."""

from __future__ import annotations

from typing import Any, Literal, Self

from pydantic import model_validator

from pytest_qcvn.files.fields import Date, Dbm, KeyProblem, Model
from pytest_qcvn.files.laboratory import Laboratory
from pytest_qcvn.files.paths import Table


class InstrumentEntry(Model):
    resource: str = ""
    dialect: str = ""  # chosen from *IDN? unless given
    calibration_due: Date | None = None
    certificate: str = ""
    damage_level: Dbm | None = None


class NoiseSource(Table):
    """Where coloured noise comes from: the lab's own filter after the generator, or a response table."""

    source: Literal["built-in", "external", "table"] = "built-in"

    @model_validator(mode="after")
    def _table_iff_named(self) -> Self:
        if (self.source == "table") != bool(self.table or self.file):
            raise KeyProblem("source", "`source: table` goes with a `table` or a `file`, and nothing else does")
        return self


class BenchFile(Laboratory):
    instruments: dict[str, InstrumentEntry] = {}
    noise: NoiseSource = NoiseSource()
    # Choices that a regulation leaves to the bench; each regulation names those that it reads.
    choices: dict[str, str] = {}
    simulate: dict[str, Any] | None = None  # checked by the simulator's model of the equipment
