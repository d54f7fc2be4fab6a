"""Traces that instruments exported. A file's reader is chosen by its content, never by its name."""

from __future__ import annotations

from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.grid import open_grid
from pytest_qcvn.files.traces import anritsu, keysight, plain, rohde_schwarz, scopes, sdr, tektronix, touchstone
from pytest_qcvn.files.traces.recorded import Recorded, finish

# Each returns None for a file that is not of its family.
_READERS = (
    touchstone.read,
    rohde_schwarz.read,
    keysight.read_fieldfox,
    keysight.read_x_series,
    keysight.read_older,
    tektronix.read,
    anritsu.read,
    sdr.read,
    scopes.read_rigol,
    scopes.read_keysight,
    scopes.read_tektronix,
)


def read_traces(path: Path, *, frequency_unit: str = "", sheet: str = "", spots: bool = False) -> list[Recorded]:
    """Each trace of a file that holds data. `spots` are separate readings, which may come in any order."""
    grid = open_grid(path, sheet)
    found = next((traces for reader in _READERS if (traces := reader(grid)) is not None), None)
    finished = (finish(raw, frequency_unit, spots=spots) for raw in (plain.read(grid) if found is None else found))
    traces = [trace for trace in finished if trace is not None]
    if not traces:
        raise InputError("holds only blank traces: export one that was swept", grid.place)
    return traces
