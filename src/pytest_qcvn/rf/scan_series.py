"""Scans that are always made, and one more that is made only if they show a certain level."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.criterion import Criterion, Judging
from pytest_qcvn.rf.floors import stands_out
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Scan, Span
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, hz

Scanned = list[tuple[Scan, Spectrum | Text]]  # each scan's spectrum, or why there is none


@dataclass(frozen=True)
class Scans(Criterion[Scanned]):
    always: tuple[Scan, ...]  # in ascending order
    extension: Scan
    threshold: float  # dBm, above which a level in the watched span calls for the extension
    watched: Span

    def extended_by(self, spectrum: Spectrum, scan: Scan) -> Text | None:
        """Why this spectrum calls for the extension. Noise over the threshold does, since it may hide a line."""
        if scan.id == self.extension.id:
            return None
        low, high = self.watched
        standing = assess(spectrum, scan, self.watched).standing
        levels = [s.levels for s in standing]
        noise = max((float(s.levels[~s.standing_out].max(initial=-math.inf)) for s in standing), default=-math.inf)
        if noise > self.threshold and (narrow := self._narrow_look(spectrum)):
            levels = [s.levels[s.standing_out] for s in standing]
            # A line may be higher between the positions, and noise is not.
            levels.append(narrow.y + narrow.acquisition.off_maximum * stands_out(narrow))
        highest = max((float(part.max()) for part in levels if len(part)), default=self.threshold)
        if highest <= self.threshold:
            return None
        return say(
            "the scan went on to {end}, because {low} to {high} shows {level}, above {threshold}",
            "phép đo được mở rộng đến {end}, vì dải {low} đến {high} có mức {level}, cao hơn {threshold}",
            end=hz(self.extension.bands[-1].stop),
            low=hz(low),
            high=hz(high),
            level=Quantity(highest, "dBm"),
            threshold=Quantity(self.threshold, "dBm"),
        )

    def _narrow_look(self, spectrum: Spectrum) -> Trace | None:
        """A peak sweep of the whole watched span, whose noise is lower than that of the scan's own filter."""
        checks = (trace for trace in spectrum.traces if trace.stage == "check" and trace.detector == "peak")
        return next((trace for trace in checks if trace.swept == self.watched), None)

    def apply(self, subject: Scanned, judge: Judging) -> None:
        for scan, found in subject:
            if isinstance(found, Text):
                judge.missing(found)
                continue
            judge(found, scan)
            if why := self.extended_by(found, scan):
                judge.remark(why)
