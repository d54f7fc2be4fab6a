"""When a simulated instrument's faults strike."""

from __future__ import annotations

from pytest_qcvn.sim.instruments.fault_settings import InstrumentFault, Mishap
from pytest_qcvn.sim.world import World


def striking(world: World, fault: InstrumentFault, done: int) -> Mishap | None:
    """The mishap that strikes after `done` operations. One under `faults` strikes them all."""
    if fault in world.knobs.faults:
        return Mishap(fault=fault)
    return next((m for m in world.knobs.mishaps if m.fault == fault and m.strikes(done)), None)
