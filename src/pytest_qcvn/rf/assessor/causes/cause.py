"""What the assessor asks of each cause. A cause answers only the questions that concern it."""

from __future__ import annotations

from pytest_qcvn.rf.assessor.case import Case
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.emissions import Emission, Stretch
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band
from pytest_qcvn.rf.text import NOTHING, Text
from pytest_qcvn.rf.units import Array


class Cause:
    name: str  # under which a record keeps its doubts
    adds = False  # it is a signal of the bench's own, which adds to the equipment's

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        """Why this trace may read too low by any amount, so that it covers nothing."""
        return NOTHING

    def up(self, stretch: Stretch, case: Case) -> Array | float:
        """The most dB by which the true level may lie over each bin."""
        return 0.0

    def down(self, seen: Emission, case: Case) -> float:
        """The most dB by which the true level may lie under this reading."""
        return 0.0

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        """The most dB by which a closer look may read lower, and still be taken for the same emission."""
        return 0.0

    def refuses(self, seen: Emission, closer: Trace, level: float, case: Case) -> Text:
        """Why a closer look, which read this level, says nothing of this emission."""
        return NOTHING

    def problem(self, seen: Emission, case: Case) -> Text:
        """What is in doubt, where it has widened a bound across the limit."""
        return NOTHING

    def settle(self, seen: Emission, case: Case) -> Next | None:
        """The acquisition that would narrow it."""
        return None

    def confirm(self, seen: Emission, case: Case) -> Next | None:
        """What a bench still checks before it blames the equipment, and a data sheet is believed to have checked."""
        return None
