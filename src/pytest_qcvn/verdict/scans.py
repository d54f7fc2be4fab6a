"""An assessed scan as the rows of a report, and as the spans that the record keeps."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from pytest_qcvn.record.results import Check, Proved
from pytest_qcvn.rf import filters
from pytest_qcvn.rf.assessor.assess import Assessment, assess
from pytest_qcvn.rf.assessor.bounds import Bound
from pytest_qcvn.rf.assessor.causes.edges import is_skirt
from pytest_qcvn.rf.emissions import Emission, bins_of
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Spectrum, Step
from pytest_qcvn.rf.scan import Scan, subtract
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, symbol
from pytest_qcvn.verdict.margin import compare, doubt
from pytest_qcvn.verdict.shapes import is_flank, is_noise

REPORTED = 6  # emissions under the limit, as EMC reports list them


def assessed(spectrum: Spectrum, scan: Scan) -> Assessment:
    if spectrum.unit != scan.unit:
        raise Inconclusive(
            say(
                "the trace is in {found}, but the limit needs {unit}",
                "vết phổ có đơn vị {found}, nhưng giới hạn cần {unit}",
                remedy=("check its unit and its signal path", "hãy kiểm tra đơn vị và đường tín hiệu"),
                found=symbol(spectrum.unit) or "?",
                unit=symbol(scan.unit),
            )
        )
    return assess(spectrum, scan)


def checks(assessment: Assessment) -> list[tuple[Check, Limit]]:
    """What may be over the limit, the highest emissions under it, and one row for the noise; worst first."""
    is_mask = assessment.case.scan.centre is not None  # which the signal fills
    rows, traces = _Rows(is_mask), assessment.case.traces
    for bound in assessment.excesses:
        rows.add(bound)
    nearest = assessment.nearest(REPORTED + 2)
    for bound in nearest if is_mask else assessment.nearest(REPORTED + 2, standing_out=True):
        if len(rows.kept) < REPORTED and (is_mask or not is_noise(bound.seen, traces)):
            rows.add(bound)
    noise = (bound for bound in nearest if not is_mask and is_noise(bound.seen, traces))
    for bound in islice((bound for bound in noise if not rows.is_beside_worse(bound.seen)), 1):
        rows.add(bound, noise=True)
    return sorted(rows.kept, key=lambda row: row[0].margin or 0.0)


@dataclass
class _Rows:
    """One for each emission, and not too many of each verdict."""

    is_mask: bool
    kept: list[tuple[Check, Limit]] = field(default_factory=list)

    def _worse(self, seen: Emission, verdict: str) -> list[float]:
        """The frequencies of the rows that may stand for it. The worst row of each verdict has none."""
        alike = (check for check, _ in self.kept if verdict in ("pass", check.verdict) or check.verdict == "fail")
        return [check.frequency_hz or 0 for check in alike if (check.margin or 0) <= seen.margin]

    def is_beside_worse(self, seen: Emission) -> bool:
        foot = (filters.CARRIER_SKIRT + 1) * seen.trace.rbw
        return any(abs(at - seen.frequency) < foot for at in self._worse(seen, "pass"))

    def add(self, bound: Bound, *, noise: bool = False) -> None:
        seen, verdict = bound.seen, bound.verdict
        if self._has_enough_like(seen, verdict) or (verdict == "pass" and self._lies_under_an_excess(seen)):
            return
        if self.is_mask or noise or not any(is_flank(seen, top) for top in self._worse(seen, verdict)):
            check, limit = _check(bound)
            self.kept.append((replace(check, noise=noise), limit))

    def _near(self, seen: Emission, reach: float) -> list[Check]:
        return [check for check, _ in self.kept if abs((check.frequency_hz or 0) - seen.frequency) < reach]

    def _has_enough_like(self, seen: Emission, verdict: str) -> bool:
        """True if this verdict has its most rows, or a worse one within a bandwidth."""
        if sum(check.verdict == verdict for check, _ in self.kept) >= 4 * REPORTED:
            return True
        twins = (check for check in self._near(seen, seen.piece.band.rbw) if check.verdict == verdict)
        return any((check.margin or 0) <= seen.margin for check in twins)

    def _lies_under_an_excess(self, seen: Emission) -> bool:
        """True if it shares a bandwidth with one, or lies on the slope of a mask's fail."""
        if any(check.verdict != "pass" and check.limit == seen.limit for check in self._near(seen, seen.trace.rbw)):
            return True
        on_a_slope = self._near(seen, filters.CARRIER_SKIRT * seen.trace.rbw)
        return self.is_mask and any(check.verdict == "fail" for check in on_a_slope)


def _check(bound: Bound) -> tuple[Check, Limit]:
    seen, scan = bound.seen, bound.case.scan
    trace = seen.trace
    limit = scan.limit.at(seen.frequency) or scan.limit.at((seen.piece.start + seen.piece.stop) / 2)
    assert limit is not None
    steps = list(seen.steps)
    if scan.reference is not None:
        steps.append(Step("reference level", -scan.reference, scan.reference_unit))
    check = replace(
        compare(Quantity(seen.level, limit.unit), limit),
        frequency_hz=seen.frequency,
        detector=trace.detector,
        rbw_hz=trace.rbw,
        steps=tuple(steps),
        settings=trace.settings,
        at_least=bound.low if math.isfinite(bound.low) else None,
        at_most=bound.high if math.isfinite(bound.high) else None,
    )
    if bound.doubt:
        return doubt(check, bound.doubt.reason), limit
    if check.verdict == "pass" and scan.centre is None and is_skirt(seen, scan):
        check = replace(check, note=Text("at the edge of the exclusion band", "tại biên của băng tần loại trừ"))
    return check, limit


def proved(assessment: Assessment) -> list[Proved]:
    """The spans in which the level is proved to be within the limit, each with the least margin in it."""
    open_spans = [doubt_.span for doubt_ in assessment.gaps] + [b.seen.about(b.seen.reach) for b in assessment.excesses]
    found = []
    for piece in assessment.case.scan.pieces:
        looks = [look for look in assessment.standing if look.piece == piece]
        for start, stop in subtract((piece.start, piece.stop), open_spans):
            excess = max(
                (look.excess[bins_of(look.x, start, stop)].max(initial=-np.inf) for look in looks), default=-np.inf
            )
            if -math.inf < excess <= 0:
                found.append(Proved(start, stop, round(-float(excess), 2)))
    return found
