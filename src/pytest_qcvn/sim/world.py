"""The one physical state that all simulated instruments share, with its virtual clock."""

from __future__ import annotations

import threading
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.files.laboratory import Laboratory
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.propagation import Pose, received
from pytest_qcvn.sim.signals import Audio, Component

CHAMBER_RATE = 2.0 / 60  # °C per second
RECABLING = 300.0  # seconds


@dataclass
class RfSignal:
    """An RF generator's output."""

    frequency: float = 1e9
    level: float = -30.0
    on: bool = False
    am_depth: float = 0.0
    fm_deviation: float = 0.0
    tone: float = 1e3


class World:
    def __init__(self, equipment: EquipmentModel, laboratory: Laboratory) -> None:
        self.lock = threading.Lock()
        self.equipment, self.knobs, self.paths = equipment, equipment.knobs, laboratory.paths
        self.spent: defaultdict[str, float] = defaultdict(float)
        self.setup = ""
        self.pose = Pose()
        self.temperature = self.set_point = laboratory.conditions.temperature or 23.0
        self.voltage: float = equipment.facts["voltage"]
        self.audio: Audio | None = None
        self.generators: dict[str, RfSignal] = {}
        self._corrections = {name: path.corrections() for name, path in self.paths.items()}
        self._losses: dict[tuple[str, float], float] = {}

    def elapse(self, seconds: float, kind: str) -> None:
        self.spent[kind] += seconds
        most = CHAMBER_RATE * seconds
        self.temperature += min(max(self.set_point - self.temperature, -most), most)

    def connect(self, setup: str) -> None:
        self.setup = setup
        self.elapse(RECABLING, "operator")

    def loss(self, frequency: float) -> float:
        """Of the cabled path. Its tables are the truth, and the truth goes on beyond their ends."""
        key = (self.setup, frequency)
        if key not in self._losses:
            self._losses[key] = sum(float(c.nearest(np.array([frequency]))[0]) for c in self._corrections[self.setup])
        return self._losses[key]

    @property
    def cabled(self) -> bool:
        return self.setup in self.paths and "cable-off" not in self.knobs.faults

    def surroundings(self) -> Surroundings:
        sent = [signal for signal in self.generators.values() if signal.on] if self.cabled else []
        arriving = [replace(signal, level=signal.level - self.loss(signal.frequency)) for signal in sent]
        return Surroundings(self.temperature, self.voltage, self.audio, arriving)

    def at_analyzer(self) -> list[Component]:
        """Everything at the analyser's input, in dBm."""
        if not self.cabled:
            return []
        path = self.paths[self.setup]
        return [
            replace(component, level=level - self.loss(component.frequency), unit="dBm")
            for component in self.equipment.emissions(self.surroundings())
            if (level := received(component, path, self.pose)) is not None
        ]
