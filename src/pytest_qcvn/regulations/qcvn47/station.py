"""A station as the tables see it: its class, its emission, and the facts that their notes turn on."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator

from pytest_qcvn.api import Inconclusive, KeyProblem, Quantity, Text, one_of, say
from pytest_qcvn.regulations.qcvn47.designator import Designator, parse
from pytest_qcvn.regulations.qcvn47.facts import FACTS

LAND = ("coast", "aeronautical", "base", "land")
MOBILE = ("ship", "ship-emergency", "survival-craft", "epirb", "aircraft", "land-mobile", "mobile")
CLASSES = ("fixed", *LAND, *MOBILE, "radiodetermination", "broadcasting", "television", "space", "earth")

StationClass = Annotated[str, one_of(Text("a class of station", "một loại đài"), CLASSES)]
Emission = Annotated[Designator, PlainValidator(parse), PlainSerializer(str)]
Keying = Literal["frequency", "phase", "amplitude"]


class MissingFact(KeyProblem):
    def __init__(self, name: str) -> None:
        form, question = FACTS[name]
        reason = say(
            "is missing, and decides what applies here.",
            "còn thiếu, mà thông tin này quyết định yêu cầu nào được áp dụng.",
            remedy=("Write {form}: {question}", "Hãy ghi {form}: {question}"),
            form=form,
            question=question,
        )
        super().__init__(name, reason)

    def at_measured(self, watts: float) -> Inconclusive:
        """The reason when the measured power, unlike the rated one, makes a table's note need this fact."""
        return Inconclusive(
            say(
                "at the measured {p} the limit turns on `{key}`",
                "với công suất đo được {p}, giới hạn phụ thuộc vào `{key}`",
                remedy=("add it to the declaration", "hãy thêm vào bản khai"),
                p=Quantity(watts, "W"),
                key=self.key,
            )
        )


@dataclass(frozen=True)
class Station:
    """On one frequency. A declaration must state each fact that is asked for; elsewhere one left out is false."""

    kind: str
    frequency: float
    power: float  # rated, in watts: Table 2-1, B.2
    emission: Designator
    facts: Mapping[str, Any] = field(default_factory=dict)
    declared: bool = False

    def fact(self, name: str, *, likely: bool = True) -> Any:
        """A declared fact. Raises MissingFact if a declaration lacks it, unless it is not `likely` to apply."""
        value = self.facts.get(name)
        if value is None and self.declared and likely:
            raise MissingFact(name)
        return value

    def has(self, name: str, *, likely: bool = True) -> bool:
        return bool(self.fact(name, likely=likely))

    def within(self, *bands: tuple[float, float]) -> bool:
        return any(low <= self.frequency <= high for low, high in bands)

    def installed_by(self, day: datetime.date) -> bool:
        installed = self.fact("installed")
        return installed is not None and installed <= day

    @property
    def is_ssb_telephony(self) -> bool:
        return self.emission.is_ssb and self.emission.is_telephony

    @property
    def may_be_data(self) -> bool:
        return self.emission.information in "BDWX"

    @property
    def calls_selectively(self) -> bool:
        return self.has("selective_calling", likely=self.may_be_data)

    @property
    def keying(self) -> str | None:
        """How the telegraph signal is keyed: from the class of emission, or on a sub-carrier as declared."""
        direct = {"F": "frequency", "G": "phase", "A": "amplitude"}.get(self.emission.modulation)
        return direct or self.fact("telegraph_keying")

    @property
    def is_fsk_telegraphy(self) -> bool:
        return self.emission.information in "AB" and self.keying == "frequency"
