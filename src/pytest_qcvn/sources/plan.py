"""What a dry run finds: the observations that a declaration needs, and what they cost on a bench."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from pytest_qcvn.methods.method import Need
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import NOTHING, Text
from pytest_qcvn.sources.carrier_filter import CarrierFilter


@dataclass(frozen=True)
class Needed:
    """One observation. Several tests may share it; it is taken once."""

    name: str  # as data sheets and run folders hold it
    need: Need
    environment: Environment
    setups: tuple[str, ...] = ()  # every signal path that it uses
    roles: tuple[str, ...] = ()
    bench_time: dict[str, float] = field(default_factory=dict)  # seconds by kind, with any soak and re-cabling
    sweeps: tuple[float, ...] = ()  # the seconds from each acquisition's end to the next one's
    supplied: bool = False  # by a data sheet or an earlier record
    quicker_way: Text = NOTHING  # for one that may take days
    carrier_filter: CarrierFilter | None = None  # that the bench lacks, and without which it ends in doubt
    too_slow: Text = NOTHING  # the doubt that it ends in, where this analyser cannot give it the time that it needs

    @property
    def seconds(self) -> float:
        return sum(self.bench_time.values())


@dataclass(frozen=True)
class PlannedTest:
    id: str
    clause: str
    setup: str
    environment: Environment
    needs: tuple[Needed, ...] = ()
    exempt: Text = NOTHING
    unplanned: Text = NOTHING  # why its needs are not all known
    settled: bool = False  # by the run that is being resumed


@dataclass(frozen=True)
class Plan:
    regulation: str
    tests: tuple[PlannedTest, ...]  # in the order in which they would run
    controls: dict[str, list[str]] = field(default_factory=dict)  # that the equipment must have set, and to what
    uses_noise: bool = False  # the coloured noise, whose source a real bench must name

    @property
    def needs(self) -> list[Needed]:
        """Each observation once, in the order in which it would be taken."""
        return list({needed.name: needed for test in self.tests for needed in test.needs}.values())

    @property
    def roles(self) -> list[str]:
        return sorted({role for needed in self.needs for role in needed.roles})

    @property
    def setups(self) -> list[str]:
        return list(dict.fromkeys(setup for needed in self.needs if not needed.supplied for setup in needed.setups))

    @property
    def measurands(self) -> list[str]:
        return sorted({needed.need.measurand for needed in self.needs if not needed.supplied} - {""})

    @property
    def spans(self) -> dict[str, Span]:
        """The lowest and the highest frequency that is measured on each set-up."""
        ends: dict[str, list[float]] = {}
        for need in (needed.need for needed in self.needs if needed.need.setup and not needed.supplied):
            scanned = [end for piece in need.scan.pieces for end in (piece.start, piece.stop)] if need.scan else []
            ends.setdefault(need.setup, []).extend(scanned or filter(None, [need.frequency]))
        return {setup: (min(found), max(found)) for setup, found in ends.items() if found}

    @property
    def carrier_filters(self) -> list[tuple[CarrierFilter, list[PlannedTest]]]:
        """As few filters as will do, lowest carrier first, each with the tests that need it."""
        wanted = [
            (needed.carrier_filter, test) for test in self.tests for needed in test.needs if needed.carrier_filter
        ]
        found: list[tuple[CarrierFilter, list[PlannedTest]]] = []
        for one, test in sorted(wanted, key=lambda pair: (pair[0].path, pair[0].carriers)):
            if found and (both := found[-1][0].merged(one)):
                found[-1] = both, [*found[-1][1], test]
            else:
                found.append((one, [test]))
        return found

    @property
    def seconds_by_test(self) -> dict[str, float]:
        """An observation that several tests share counts for the first of them."""
        counted: set[str] = set()
        seconds = {}
        for test in self.tests:
            seconds[test.id] = sum(needed.seconds for needed in test.needs if needed.name not in counted)
            counted.update(needed.name for needed in test.needs)
        return seconds

    @property
    def bench_time(self) -> dict[str, float]:
        total: Counter[str] = Counter()
        for needed in self.needs:
            total.update(needed.bench_time)
        return dict(total)
