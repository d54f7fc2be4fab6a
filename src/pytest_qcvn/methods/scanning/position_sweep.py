"""Sweeps held at their maximum over a site's coarse positions, remembering where each bin was highest."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.scanning.positions import Position, Positioners
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.units import Array

_WORTH_SEARCHING = 10.0  # dB below the maximum: the coarse grid may have lost this much in the other polarisation


@dataclass(frozen=True, eq=False)
class Survey:
    sweep: Sweep
    trace: Trace
    positions: list[Position]
    levels: Array  # one row for each position

    @classmethod
    def in_one(cls, position: Position, sweep: Sweep, trace: Trace) -> Survey:
        return cls(sweep, trace, [position], trace.raw[None])

    def starts(self, index: int) -> list[Position]:
        """For each polarisation that comes near a bin's maximum, the position in which it was highest."""
        column = self.levels[:, index]
        best: dict[object, Position] = {}
        for row in np.argsort(-column, kind="stable").tolist():
            if column[row] >= column.max() - _WORTH_SEARCHING:
                best.setdefault(self.positions[row].polarisation, self.positions[row])
        return list(best.values())


def survey(
    chain: Chain,
    positioners: Positioners,
    sweeps: Sequence[Sweep],
    positions: list[Position] | None = None,
    *,
    move: Callable[[Position], None] | None = None,
    is_enough: Callable[[Trace], bool] = lambda trace: False,
) -> list[Survey]:
    """All the sweeps in one tour of the positions. It ends early with a trace that is enough."""
    positions = positions or positioners.coarse()
    rows: list[list[Trace]] = [[] for _ in sweeps]
    for turn, position in enumerate(positions):
        (move or positioners.move)(position)
        # Back and forth, so that each position begins with the settings that the last one left.
        for row, sweep in list(zip(rows, sweeps, strict=True))[:: -1 if turn % 2 else 1]:
            row.append(chain.trace(sweep))
        if any(is_enough(row[-1]) for row in rows):
            positions = positions[: turn + 1]
            break
    found = []
    for row, sweep in zip(rows, sweeps, strict=True):
        levels = np.array([trace.raw for trace in row])
        highest = row[int(np.argmax(levels.max(axis=1)))]  # of bursts, its corrections hold their share of the time
        found.append(Survey(sweep, replace(highest, raw=levels.max(axis=0)), positions, levels))
    return found
