"""Which clauses of Annexes 4 and 5 cover a station."""

from __future__ import annotations

from pytest_qcvn.api import NOTHING, Text
from pytest_qcvn.regulations.qcvn47 import off_axis, services, sharing
from pytest_qcvn.regulations.qcvn47.station import Station

SCOPES = {f"A{number}": scope for part in (sharing, off_axis, services) for number, scope in part.SCOPES.items()}

# What a clause needs to know of the antenna, if it applies.
_TOWARDS_HORIZON = ("antenna_gain", "elevation")
_NEEDS = {
    "A4.2": ("antenna_gain", "orbit_separation"),
    **dict.fromkeys(("A4.7", "A4.8", "A4.9"), _TOWARDS_HORIZON),
    **dict.fromkeys(("A4.3", "A4.4", "A4.6", "A4.11", "A5.1.1", "A5.1.2", "A5.1.3", "A5.1.5"), ("antenna_gain",)),
}


def exemption(clause: str, station: Station) -> Text:
    """Why a clause does not apply. Raises MissingFact for what decides that, and for what the clause then needs."""
    covers, whom = SCOPES[clause]
    if not covers(station):
        return sharing.only(clause.removeprefix("A"), whom)
    for name in _NEEDS.get(clause, ()):
        station.fact(name)
    if clause == "A4.5" and station.facts.get("antenna") == "integral":  # its power is worked back from the e.i.r.p.
        station.fact("antenna_gain")
    return NOTHING
