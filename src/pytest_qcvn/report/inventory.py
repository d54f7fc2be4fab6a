"""The instruments that a run used, numbered. Two cables are two instruments, though both be called "cable"."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pytest_qcvn.record.particulars import Setup
from pytest_qcvn.rf.observation import InstrumentUsed, Origin
from pytest_qcvn.rf.text import Text


@dataclass(frozen=True)
class Item:
    used: InstrumentUsed
    path: str = ""  # of a part that has no serial number or certificate to be known by
    place: int = 0  # in that path
    notes: tuple[Text, ...] = field(default=(), compare=False)  # what its driver said during one observation


class Inventory:
    def __init__(self, setups: Sequence[Setup], origins: Sequence[Origin]) -> None:
        self._setups = [setup for setup in setups if setup.parts]
        self._kinds = {part.kind for setup in setups for part in setup.parts}
        distinct = dict.fromkeys((origin.setup, origin.instruments) for origin in origins)
        self._items = {key: list(self._split(*key)) for key in distinct}
        items = dict.fromkeys(item for found in self._items.values() for item in found)
        in_order = sorted(items, key=lambda item: item.used.role in self._kinds)
        self.numbers = {item: number for number, item in enumerate(in_order, 1)}

    def of(self, origin: Origin) -> list[Item]:
        return self._items[origin.setup, origin.instruments]

    def notes(self, item: Item) -> list[Text]:
        """All that its driver said during the run."""
        alike = (each for found in self._items.values() for each in found if each == item)
        return list(dict.fromkeys(note for each in alike for note in each.notes))

    def paths(self, origin: Origin) -> list[Setup]:
        """Those whose parts an observation used."""
        return [setup for setup, _ in self._runs(origin.setup, origin.instruments) if setup]

    def _split(self, cabled: str, instruments: tuple[InstrumentUsed, ...]) -> Iterator[Item]:
        yield from (Item(replace(u, notes=()), notes=u.notes) for u in instruments if u.role not in self._kinds)
        for setup, parts in self._runs(cabled, instruments):
            for place, used in enumerate(parts):
                yield Item(used, setup.name, place) if setup and not (used.serial or used.certificate) else Item(used)

    def _runs(
        self, cabled: str, instruments: tuple[InstrumentUsed, ...]
    ) -> Iterator[tuple[Setup | None, list[InstrumentUsed]]]:
        """An observation lists its paths' parts one path after another."""
        left = [used for used in instruments if used.role in self._kinds]
        setups = sorted(self._setups, key=lambda setup: (setup.name != cabled, -len(setup.parts)))
        while left:
            listed = [(used.role, used.identity) for used in left]
            found = next((s for s in setups if [(p.kind, p.name) for p in s.parts] == listed[: len(s.parts)]), None)
            count = len(found.parts) if found else 1
            yield found, left[:count]
            left, setups = left[count:], [setup for setup in setups if setup is not found]
