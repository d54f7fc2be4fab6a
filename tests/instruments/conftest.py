"""A simulated laboratory for QCVN 70's sample, with drivers connected to it and nothing in between."""

import contextlib
from pathlib import Path

import pytest
import yaml
from support import ROOT

from pytest_qcvn.bench.rack import connect_as
from pytest_qcvn.files import document
from pytest_qcvn.instruments.link import Link
from pytest_qcvn.instruments.roles import ROLES
from pytest_qcvn.instruments.simulated_lab import SimulatedLab
from pytest_qcvn.instruments.transcript import LOG
from pytest_qcvn.regulations.qcvn70 import REGULATION
from pytest_qcvn.sim.laboratory import SimulatedLaboratory


class Laboratory:
    def __init__(self, closers, simulate, instruments, facts, paths):
        sample = ROOT / "fixtures" / "qcvn70" / "eut.yaml"
        eut = document.parse(sample.read_text(encoding="utf-8"), sample).validate(REGULATION.declaration)
        simulation = REGULATION.simulation(eut)
        text = yaml.safe_dump({"simulate": simulate, "instruments": instruments, "paths": paths})
        served = SimulatedLaboratory(simulation.model, {**simulation.facts, **facts}, document.parse(text, Path("sim")))
        closers.callback(served.stop)
        self.closers, self.world, self.entries = closers, served.world, served.start().instruments
        self.devices = served._devices
        self.clock = SimulatedLab(self.link("simulator"))

    def link(self, role):
        link = Link(role, self.entries[role].resource)
        self.closers.callback(link.close)
        return link

    def driver(self, role, **changes):
        entry = self.entries[role].model_copy(update=changes)
        return connect_as(entry, self.link(role), ROLES[role].kind, self.clock)[0]

    def transmit(self):
        """30 W at 61 MHz, through the conducted path. Returns the level at the analyser."""
        self.devices["analyzer"].state.update(attenuation=30, preamp=False)
        self.world.connect("conducted")
        self.world.equipment.enter("operating", 61e6, {})
        return 44.77 - self.world.loss(61e6)


@pytest.fixture
def laboratory():
    with contextlib.ExitStack() as closers:
        yield lambda instruments=None, facts=None, paths=None, **simulate: Laboratory(
            closers, simulate, instruments or {}, facts or {}, paths or {}
        )


@pytest.fixture
def traffic(monkeypatch):
    """The lines of the instrument log."""
    lines = []
    monkeypatch.setattr(LOG, "traffic", lines.append)
    return lines
