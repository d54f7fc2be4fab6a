"""What a run keeps of the laboratory's own files, for its report. A new field needs a default."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from pytest_qcvn.rf.text import NOTHING, Text
from pytest_qcvn.rf.uncertainty import Contribution


@dataclass(frozen=True)
class Photograph:
    file: str  # in the run's folder
    caption: str = ""
    kind: Literal["outside", "setup", "label", "inside"] = "outside"


@dataclass(frozen=True)
class Signatory:
    role: Literal["tested", "reviewed", "approved"]
    name: str
    title: str = ""


@dataclass(frozen=True, kw_only=True)
class Details:
    """Who tested for whom. An empty one is missing, and is shown so."""

    number: str = ""
    replaces: str = ""  # a report of another run
    laboratory: str = ""
    laboratory_address: str = ""
    accreditation: str = ""
    place: str = ""
    customer: str = ""
    customer_address: str = ""
    received: str = ""  # ISO date
    received_condition: str = ""
    logo: str = ""  # in the run's folder
    photographs: tuple[Photograph, ...] = ()
    signatories: tuple[Signatory, ...] = ()
    remark: str = ""
    template: str = ""  # a Word document in the run's folder


@dataclass(frozen=True, kw_only=True)
class Budget:
    """An expanded uncertainty as the laboratory stated it, with its contributions if it gave them."""

    measurand: str
    value: float
    unit: str
    coverage: float
    contributions: tuple[Contribution, ...] = ()
    cap: float | None = None
    cap_unit: str = ""
    cap_source: Text = NOTHING
    within_cap: bool | None = None  # None where that depends on each result's frequency


@dataclass(frozen=True)
class Part:
    """An element of a signal path, with the least and the greatest of its values."""

    kind: str
    name: str
    low: float
    high: float
    unit: str


@dataclass(frozen=True)
class Setup:
    """A signal path, from the equipment to the instrument."""

    name: str
    parts: tuple[Part, ...] = ()
    distance: float | None = None  # metres


@dataclass(frozen=True)
class ReplacedLimit:
    """A laboratory's own value for a named limit, or its shift of that limit in dB."""

    name: str
    value: float
    unit: str
    shift: bool = False
    source: str = ""
