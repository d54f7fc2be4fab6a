"""The one physical state that all simulated instruments share, with its virtual clock."""

from __future__ import annotations

import math
import threading
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.rf.units import DBM_TO_DBUV, SPEED_OF_LIGHT, Array
from pytest_qcvn.sim.damage import Damage, total_level
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.instruments.physics import GeneratorFigures
from pytest_qcvn.sim.knobs import Ambient
from pytest_qcvn.sim.path_noise import excess_noise
from pytest_qcvn.sim.propagation import (
    ERP_TO_FIELD_AT_10_M,
    FREE_SPACE_IMPEDANCE,
    Ground,
    Pose,
    field_at_10_m,
    in_unit_of,
    received,
)
from pytest_qcvn.sim.signals import Audio, Component, Pattern, Shape, flat_noise
from pytest_qcvn.sim.timing import Gate

CHAMBER_RATE = 2.0 / 60  # °C per second
TABLE_SPEED = 12.0  # degrees per second
RECABLING = 300.0  # seconds
# Set-ups that the world knows by name. In a stand-in, a generator takes the equipment's place on the cabled path.
LOOP, FIXTURE, STAND_INS = "loop", "fixture", ("substitution", "proof")
DIRECT = "direct"  # a bare cable from the generators to the analyser
_MOST_LOSSES = 10_000  # that are remembered
_LOW_PASS = "-low-pass"
_STAND_IN_HEIGHT = 2.0  # metres, at which the mast receives it best where no ground plane decides
REFLECTS_TO = {"semi-anechoic": 1e9, "open-area": math.inf, "fully-anechoic": 0.0}
_USUAL_GENERATOR = GeneratorFigures.model_construct()
_PROOF_ANTENNA = -20.0  # dBd: a short whip or a small loop


@dataclass
class RfSignal:
    """An RF generator's output."""

    frequency: float = 1e9
    level: float = -30.0
    on: bool = False
    am_depth: float = 0.0
    fm_deviation: float = 0.0
    tone: float = 1e3
    figures: GeneratorFigures | None = None  # how pure it is; the world fills this in
    order: int = 1  # above 1, it is a harmonic of what was set

    def noise(self, offset: float) -> float:
        """The share of its power in 1 Hz, at this offset from it."""
        return self.figures.noise(offset) if self.figures else 0.0

    def components(self) -> list[Component]:
        """Its carrier and its noise, as an analyser sees them."""
        bands = _noise_bands(self.figures) if self.figures and self.order == 1 else ()
        noise = (Component(self.frequency, self.level + dbc, shape=shape) for shape, dbc in bands)
        return [Component(self.frequency, self.level), *noise]

    def with_harmonics(self, figures: GeneratorFigures | None) -> list[RfSignal]:
        """What a real generator gives for this setting."""
        if not self.on:
            return []
        figures = figures or _USUAL_GENERATOR
        return [
            RfSignal(
                n * self.frequency, self.level + dbc, True, self.am_depth, n * self.fm_deviation, self.tone, figures, n
            )
            for n, dbc in {1: 0.0, **figures.harmonic_levels()}.items()
        ]


@lru_cache(maxsize=8)
def _noise_bands(figures: GeneratorFigures) -> list[tuple[Shape, float]]:
    """The noise close in, and further out in coarser steps; each with its whole power in dBc."""
    bands = []
    for step, inner in ((100.0, 0.0), (10e3, 150e3)):
        offsets = np.linspace(-1500 * step, 1500 * step, 3001)
        shares = np.array(
            [figures.noise(offset) * step if abs(offset) >= inner else 0.0 for offset in offsets.tolist()]
        )
        bands.append((Shape(offsets, shares / shares.sum(), True, True, crest=20.0), 10 * math.log10(shares.sum())))
    return bands


class World:
    def __init__(self, equipment: EquipmentModel, laboratory: Laboratory) -> None:
        self.lock = threading.Lock()
        self.equipment, self.knobs, self.paths = equipment, equipment.knobs, laboratory.paths
        self.spent: defaultdict[str, float] = defaultdict(float)
        self.setup = self.stand_in = ""
        self.pose = Pose()
        self.turning_to: float | None = None  # the azimuth to which the table is on its way
        self.temperature = self.set_point = laboratory.conditions.temperature or 23.0
        self.voltage: float = equipment.facts["voltage"]
        self.audio: Audio | None = None
        self.generators: dict[str, RfSignal] = {}
        self._corrections = {name: path.corrections() for name, path in self.paths.items()}
        self._losses: dict[tuple[str, float], float] = {}
        self.inputs: dict[str, Callable[[], tuple[float, float]]] = {}  # by role: dBm that arrive, and that it takes
        self.damage: dict[str, Damage] = {}  # the first to each role
        self._arriving: tuple[object, list[Component], float] = (None, [], -math.inf)

    def check_inputs(self) -> None:
        """Record each instrument that now gets more than it takes."""
        for role, exposure in self.inputs.items():
            level, most = exposure()
            if level > most and role not in self.damage:
                self.damage[role] = Damage(role, level, most)
                self.damage[role].log()

    def arriving(self) -> tuple[list[Component], float]:
        """`at_analyzer` and its total, as last computed. They are computed again if a source or a cable has changed."""
        if self._sources() != self._arriving[0]:
            self.at_analyzer()
        return self._arriving[1:]

    def _sources(self) -> object:
        equipment = self.equipment
        generators = list(self.generators.values()) if self.stand_in or self.setup == DIRECT else []
        controls = (equipment.mode, equipment.frequency, equipment.settings, self.voltage, id(self.knobs))
        return self.setup, self.stand_in, generators, controls

    def elapse(self, seconds: float, kind: str) -> None:
        self.spent[kind] += seconds
        # The way to a first position depends on the test before, and must not shift what this one sees.
        if self.equipment.acquisitions or kind not in ("positioners", "operator"):
            self.equipment.clock += seconds
        most = CHAMBER_RATE * seconds
        self.temperature += min(max(self.set_point - self.temperature, -most), most)
        if self.turning_to is not None:
            most = TABLE_SPEED * seconds
            self.pose.azimuth += min(max(self.turning_to - self.pose.azimuth, -most), most)

    def finish_turn(self) -> None:
        if (goal := self.turning_to) is not None:
            self.elapse(abs(goal - self.pose.azimuth) / TABLE_SPEED, "positioners")
            self.pose.azimuth, self.turning_to = goal, None

    def connect(self, setup: str) -> None:
        self.setup, self.stand_in = (self.setup, setup) if setup in STAND_INS else (setup, "")
        self.equipment.acquisitions.clear()
        self.elapse(RECABLING, "operator")

    def loss(self, frequency: float, setup: str = "") -> float:
        """Of the cabled path. Its tables are the truth, and the truth goes on beyond their ends."""
        key = (setup or self.setup, frequency)
        if key not in self._losses:
            if len(self._losses) > _MOST_LOSSES:
                self._losses.clear()
            self._losses[key] = sum(float(c.nearest(np.array([frequency]))[0]) for c in self._corrections[key[0]])
        return self._losses[key]

    def path_noise(self, frequencies: Array, setup: str = "") -> Array:
        """Milliwatts in 1 Hz at the analyser, above thermal noise. An amplifier gives it with its input open too."""
        return excess_noise(self._corrections.get(setup or self.setup, ()), frequencies)

    @property
    def cabled(self) -> bool:
        return self.setup in self.paths and "cable-off" not in self.knobs.faults

    def _sent(self) -> list[RfSignal]:
        figures = self.knobs.generator_figures
        return [sent for signal in self.generators.values() for sent in signal.with_harmonics(figures)]

    def surroundings(self) -> Surroundings:
        """Every generator reaches the equipment through the cabled path."""
        coupling = self.knobs.fixture_loss if self.setup.startswith(FIXTURE) else 0.0
        arriving = []
        for role, signal in self.generators.items() if self.cabled and not self.stand_in else ():
            # A low-pass filter is in the second generator's arm alone.
            arm = self.setup if role == "generator_2" else self.setup.removesuffix(_LOW_PASS)
            for sent in signal.with_harmonics(self.knobs.generator_figures):
                sent.level -= self.loss(sent.frequency, arm) + coupling
                arriving.append(sent)
        return Surroundings(self.temperature, self.voltage, self.audio, arriving)

    def at_analyzer(self) -> list[Component]:
        """Everything at the analyser's input, in dBm."""
        components = self._at_analyzer()
        self._arriving = (self._sources(), components, total_level(components))
        return components

    def _at_analyzer(self) -> list[Component]:
        if self.setup == DIRECT and "cable-off" not in self.knobs.faults:
            return [component for signal in self._sent() for component in signal.components()]
        if not self.cabled:
            return []
        path = self.paths[self.setup]
        sources = self._standing_in(path) if self.stand_in else self.equipment.on_air(self.surroundings())
        arriving = [(component, self._coupled(component, path)) for component in sources]
        if path.unit.endswith("/m"):
            others = map(self._ambient, self.knobs.ambient)
            arriving += [(other, in_unit_of(path, field_at_10_m(other))) for other in others]
        return [
            component.at(level - self.loss(component.frequency)) for component, level in arriving if level is not None
        ]

    def _ambient(self, ambient: Ambient) -> Component:
        pauses, shape = ambient.intermittent, flat_noise(ambient.bandwidth) if ambient.bandwidth else None
        gates = (Gate(pauses.duration, pauses.period, pauses.start),) if pauses else ()
        level = ambient.level
        return self.equipment.timed(Component(ambient.frequency, level.value, level.unit, shape=shape, gates=gates))

    def _coupled(self, component: Component, path: SignalPath) -> float | None:
        if self.setup.startswith(FIXTURE) and component.port == "radiated":
            return field_at_10_m(component) - ERP_TO_FIELD_AT_10_M - self.knobs.fixture_loss
        ground = Ground(REFLECTS_TO[self.knobs.site], self.knobs.table_height, self.knobs.ground_reflection)
        return received(component, path, self.pose, loop=self.setup == LOOP, ground=ground)

    def _standing_in(self, path: SignalPath) -> list[Component]:
        """A generator in the equipment's place: on the cable, or on an antenna polarised as the measuring one."""
        if not path.unit.endswith("/m"):
            return [Component(signal.frequency, signal.level, path.unit) for signal in self._sent()]
        pose = self.pose
        pattern = Pattern(pose.azimuth, _STAND_IN_HEIGHT, pose.polarisation, source_height=self.knobs.table_height)
        return [
            Component(s.frequency, s.level + self._radiated_gain(s.frequency), "dBm", "radiated", pattern=pattern)
            for s in self._sent()
        ]

    def _radiated_gain(self, frequency: float) -> float:
        """From the generator to e.r.p."""
        if self.stand_in not in self.paths:
            return _PROOF_ANTENNA
        # By reciprocity: an antenna that makes this voltage of a field has this aperture, and so this gain.
        loss = sum(float(c.nearest(np.array([frequency]))[0]) for c in self._corrections[self.stand_in])
        aperture = -(loss - DBM_TO_DBUV) + FREE_SPACE_IMPEDANCE / 2 - 10 * math.log10(50)
        return aperture + 10 * math.log10(4 * math.pi * (frequency / SPEED_OF_LIGHT) ** 2) - 2.15
