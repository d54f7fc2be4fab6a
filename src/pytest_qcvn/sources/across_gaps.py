"""Evidence that an earlier release corrected by interpolating where a table has a gap."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.rf.corrections import Correction
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum, Step, Trace
from pytest_qcvn.rf.tolerances import ROUNDING


def tables_with_gaps(laboratories: Iterable[Laboratory]) -> list[Correction]:
    paths = (path for laboratory in laboratories for path in laboratory.paths.values())
    return [table for path in paths for table in path.corrections() if table.gaps]


def crosses_a_gap(observation: Observation, tables: Sequence[Correction]) -> bool:
    """True if a correction in it is what a straight line across a gap of one of these tables gives."""
    return any(
        (step.kind, step.name) == (table.kind, table.name)
        and math.isclose(abs(step.value), abs(_held(table, frequency)), abs_tol=ROUNDING)
        for table in tables
        for frequency, step in _applied_in_gaps(observation, table)
    )


def _applied_in_gaps(observation: Observation, table: Correction) -> Iterator[tuple[float, Step]]:
    """The corrections that it holds at frequencies in the table's gaps, each with its frequency."""
    if isinstance(observation, Reading) and (at := observation.frequency) and not table.covers(at, at):
        yield from ((at, step) for step in observation.steps)
    traces: Sequence[Trace] = observation.traces if isinstance(observation, Reading | Spectrum) else ()
    for trace in traces:
        for gap in table.gaps:
            low, high = max(gap.start, float(trace.x[0])), min(gap.stop, float(trace.x[-1]))
            middle = (low + high) / 2
            if low <= high and gap.start < middle < gap.stop:
                for applied in trace.corrections:
                    yield middle, Step(applied.name, _held(applied, middle), "dB", applied.kind)


def _held(table: Correction, frequency: float) -> float:
    return float(table.nearest(np.array([frequency]))[0])
