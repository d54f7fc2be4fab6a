"""Procedures for a loop's field: the measuring distance, the site, and the test fixture."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from pytest_qcvn.methods.conditions.lab_statements import Distance, Inspection
from pytest_qcvn.methods.procedure import Bookkeeping, Observe, Procedure
from pytest_qcvn.methods.radiated.fixture import FixtureCarrier, relative_to_site
from pytest_qcvn.methods.radiated.h_field import HField
from pytest_qcvn.methods.scans import ConductedScan
from pytest_qcvn.methods.spectrum.operating_range import OperatingEdges
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Reading, Spectrum
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import NORMAL, State
from pytest_qcvn.rf.text import Text


@dataclass(frozen=True)
class AllowedDistance(Procedure[float]):
    """A path's measuring distance in metres. One beyond these limits makes the test inconclusive."""

    path: str
    limits: tuple[Limit, ...]

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> float:
        found = measure(Distance(self.path))
        judge.condition(found, *self.limits)
        return found.to("m")


@dataclass(frozen=True)
class OnSite(Procedure[Reading]):
    """A field under the normal condition, carried from the measuring distance to the standard one."""

    field: HField
    distance: AllowedDistance
    convert: Callable[[Reading, float, float], Reading]  # from the reading, its frequency and the distance
    sets_limit: bool = False  # it is not judged itself, and one that is too high only makes the test stricter

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> Reading:
        metres = self.distance.carry_out(measure, judge)
        found = self.convert(measure(self.field, NORMAL), self.field.state.frequency, metres)
        if self.sets_limit:
            judge.allow_bound(found, "at-most")
        return found


@dataclass(frozen=True)
class InFixture(Procedure[Reading]):
    """A field on the site, carried to the test's condition by the change of level in a test fixture."""

    site: OnSite
    question: Text  # whether the fixture is fit for this
    edges: OperatingEdges | None = None  # which tell where the carrier is, if the level was recorded without that

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> Reading:
        site = replace(self.site, sets_limit=True).carry_out(measure, judge)
        judge.condition(measure(Inspection("fixture", self.question)))
        level = FixtureCarrier(self.site.field.state)
        field = relative_to_site(site, measure(level, NORMAL), measure(level))
        if self.edges and field.frequency in (None, level.state.frequency):
            lower, upper = self.edges.carry_out(measure, judge)
            return replace(field, frequency=(lower.to("Hz") + upper.to("Hz")) / 2)
        return field


@dataclass(frozen=True)
class ScanBelowLimit(Procedure[tuple[Spectrum, Scan]]):
    """A scan by cable whose limit line is worked out from another limit, which may be the lab's own."""

    state: State
    limit: Limit
    scan_for: Callable[[Limit], Scan]
    path: str = "conducted"

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> tuple[Spectrum, Scan]:
        scan = self.scan_for(judge.in_force(self.limit))
        return measure(ConductedScan(self.state, scan, self.path)), scan
