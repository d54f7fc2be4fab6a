"""The same data cannot serve two frequencies, states or polarisations: no two sweeps have the same noise."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.assessor.case import title
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array
from pytest_qcvn.verdict.consistency.evidence import Discrepancy, Evidence

_FEWEST_TURNS = 15  # from rising to falling or back: with fewer, two true traces may be alike


@dataclass(frozen=True)
class Use:
    """One trace, as one observation uses it."""

    observation: str
    purpose: Hashable  # uses with one purpose may share their data
    data: Hashable | None
    title: Text


def fingerprint(levels: Array) -> bytes | None:
    """None for levels with too little noise in them to be told by it."""
    steps = np.diff(levels)
    if np.count_nonzero(np.diff(np.sign(steps[steps != 0]))) < _FEWEST_TURNS:
        return None
    return hashlib.blake2b(np.ascontiguousarray(levels).tobytes(), digest_size=16).digest()


def reuses(uses: Iterable[Use]) -> dict[str, Text]:
    """By observation, for each one that shares data with a use of another purpose."""
    by_data: dict[Hashable, dict[Hashable, list[Use]]] = {}
    for use in uses:
        if use.data is not None:
            by_data.setdefault(use.data, {}).setdefault(use.purpose, []).append(use)
    found: dict[str, Text] = {}
    for purposes in by_data.values():
        groups = list(purposes.values())
        if len(groups) == 1:
            continue
        for group in groups:
            other = (groups[1] if group is groups[0] else groups[0])[0]
            for use in group:
                found.setdefault(use.observation, _explain(use, other))
    return found


def _explain(use: Use, other: Use) -> Text:
    elsewhere = say("{t} of {o}", "{t} của {o}", t=other.title, o=glossary.observation(other.observation))
    if other.observation == use.observation:
        elsewhere = other.title if other.title != use.title else Text("another position", "một vị trí đo khác")
    return say(
        "{t} holds the same data as {other}, and one trace cannot serve both",
        "{t} có số liệu trùng với {other}, mà một vết phổ không thể dùng cho cả hai",
        remedy=("measure each, and name its own file", "hãy đo riêng từng trường hợp và ghi đúng tệp"),
        t=use.title,
        other=elsewhere,
    )


def discrepancies(new: Evidence, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    if not isinstance(new.observation, Spectrum):
        return
    name = new.observation.name
    if new.observation.origin.simulated:  # its noise is seeded, so only one and the same file counts
        files = [t for t in new.observation.traces if t.acquisition.file and t.acquisition.polarisation]
        noisy = ((t, noise) for t in files if (noise := fingerprint(t.raw)))
        uses = (Use(name, t.acquisition.polarisation, (t.acquisition.file, noise), title(t)) for t, noise in noisy)
        if text := reuses(uses).get(name):
            yield Discrepancy(text)
        return
    positions = [
        Use(name, tuple(sorted(trace.settings.items())), fingerprint(trace.raw), title(trace))
        for trace in new.observation.traces
    ]
    states = (
        Use(each.observation.name, (each.state, each.environment, each.path), fingerprint(t.raw), title(t))
        for each in (*earlier, new)
        if isinstance(each.observation, Spectrum)
        for t in each.observation.traces
        if t.stage != "background"
    )
    if text := reuses(positions).get(name) or reuses(states).get(name):
        yield Discrepancy(text)
