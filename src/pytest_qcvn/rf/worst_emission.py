"""The one emission of a scan that a regulation's own remark or criterion may need."""

from __future__ import annotations

from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.scan import Scan


def worst_emission(spectrum: Spectrum, scan: Scan) -> Emission | None:
    """The emission furthest over the limit, or nearest under it, with its `frequency`, `level` and `margin`.

    It is a reading and no verdict: only `judge` says whether it is valid.
    """
    worst = assess(spectrum, scan).worst
    return worst.seen if worst else None
