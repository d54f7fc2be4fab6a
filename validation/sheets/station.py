"""A technician's hands on the simulated laboratory: the equipment's switch, the analyser's keys, the table and mast."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.acquisition import acquire
from pytest_qcvn.sim.instruments.analyzer_models import MODELS
from pytest_qcvn.sim.instruments.physics import FrontEnd, front_end
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.propagation import Pose
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.world import RfSignal
from pytest_qcvn.sim.world import World as Laboratory
from validation.sheets.orders import Change, Order

POINTS = 691
_WARM_UP = 1800.0  # seconds
_PREAMPLIFIER = 20.0  # dB, inside the analyser
_AZIMUTHS, _HEIGHTS = np.arange(0.0, 360.0, 5.0).tolist(), np.linspace(1.0, 4.0, 41).tolist()
_ROUND_TRIPS = 5
_RETUNES = 20  # the rarest leak that is drawn comes once in so many
_SUBSTITUTION, _GENERATOR_LEVEL = "substitution", -30.0  # dBm


@dataclass(frozen=True)
class Sweep:
    """The analyser's settings, and what is connected to it. A `polarisation` is empty by cable."""

    start: float
    stop: float
    rbw: float
    detector: str
    seconds: float
    path: str
    polarisation: str = ""
    six_db: bool = False
    attenuation: float = 0.0
    preamplifier: bool = False
    video: float = 3.0  # times the RBW
    count: int = 2  # under max hold; 1 is clear/write
    points: int = POINTS
    equipment_on: bool = True
    settled: bool = False  # in a held scan: the equipment stays in its state

    @property
    def spacing(self) -> float:
        return (self.stop - self.start) / (self.points - 1)

    @cached_property
    def x(self) -> Array:
        return np.linspace(self.start, self.stop, self.points)


@dataclass(frozen=True, eq=False)
class Screen:
    """What a sweep showed, in dBm at the analyser."""

    sweep: Sweep
    levels: Array


class _Turned:
    """The laboratory as an analyser under max hold sees it while the table turns and the mast rises."""

    def __init__(self, laboratory: Laboratory, components: list[Component]) -> None:
        self._laboratory, self._components = laboratory, components

    def __getattr__(self, name: str) -> object:
        return getattr(self._laboratory, name)

    def at_analyzer(self) -> list[Component]:
        return self._components


class Station:
    """For one scan. It gives the technician nothing but what is on the analyser's screen."""

    def __init__(self, laboratory: Laboratory, order: Order) -> None:
        self._laboratory, self._order = laboratory, order
        self._gains: dict[tuple[object, ...], Array] = {}
        self._substituted: dict[tuple[float, str], float] = {}
        self.paths = laboratory.paths
        self.use(laboratory.knobs.analyzer)

    def use(self, model: str) -> None:
        """Put an analyser on the bench, and begin again."""
        laboratory, around = self._laboratory, self._order.surroundings
        self.analyzer = MODELS[model](laboratory)
        self.analyzer.state["preamp"] = False
        self._front = self.analyzer.front if model == laboratory.knobs.analyzer else front_end(model)
        laboratory.generators.clear()
        laboratory.temperature = laboratory.set_point = around.temperature
        laboratory.voltage, laboratory.audio = around.voltage, around.audio
        laboratory.equipment.enter("off", 0.0, {})
        self.state = self._order.state

    @property
    def is_cabled(self) -> bool:
        """Whether a known signal comes through."""
        return "cable-off" not in self._laboratory.knobs.faults

    def front(self, sweep: Sweep) -> FrontEnd:
        """The figures in the analyser's own data sheet."""
        return self._front.amplified(_PREAMPLIFIER) if sweep.preamplifier else self._front

    def noise_density(self, sweep: Sweep) -> Array:
        """In dBm/Hz on the screen, with nothing on the air: the analyser's own noise, and the path's."""
        own = 10 ** ((self.front(sweep).noise_at(sweep.x) + sweep.attenuation) / 10)
        return np.asarray(10 * np.log10(own + self._laboratory.path_noise(sweep.x, sweep.path)))

    def bursts(self) -> tuple[float, float] | None:
        """The carrier's duration and period, as zero span shows them."""
        self._enter(self.state)
        return self._laboratory.equipment.bursts() if self.state.mode == "operating" else None

    def take(self, sweep: Sweep) -> Screen:
        if self._laboratory.setup != sweep.path or self._laboratory.stand_in:
            self._laboratory.connect(sweep.path)
        if not sweep.equipment_on:
            self._laboratory.equipment.enter("off", 0.0, {})
            return Screen(sweep, self._sweep(sweep))
        self._enter(self.state)
        change = self._order.change
        return Screen(sweep, self._held(sweep, change) if change and not sweep.settled else self._sweep(sweep))

    def substitute(self, sweep: Sweep) -> float:
        """The dB from a reading to e.r.p., found with a dipole and a generator in the equipment's place."""
        laboratory, at = self._laboratory, (sweep.start + sweep.stop) / 2
        if (at, sweep.polarisation) not in self._substituted:
            laboratory.connect(sweep.path)
            laboratory.connect(_SUBSTITUTION)
            laboratory.generators["generator"] = RfSignal(at, _GENERATOR_LEVEL, on=True)
            poses = (Pose(0.0, height, sweep.polarisation) for height in _HEIGHTS)
            read = float(self._levels_in(poses)[:, 0].max()) if self.is_cabled else -math.inf
            laboratory.generators.clear()
            feeder = (e.as_correction().at(at) for e in self.paths[_SUBSTITUTION].elements if e.kind != "antenna")
            self._substituted[at, sweep.polarisation] = _GENERATOR_LEVEL - sum(feeder) - max(read, -150.0)
        return self._substituted[at, sweep.polarisation]

    def _enter(self, state: State) -> None:
        """Equipment with a time-out is keyed again for each sweep. Any other is left to warm up."""
        equipment = self._laboratory.equipment
        times_out = bool(equipment.facts.get("timeout"))
        if times_out:
            counts = equipment.acquisitions.copy()  # or each sweep would have the same noise as the last
            equipment.enter("off", 0.0, {})
            equipment.enter(state.mode, state.frequency, dict(state.settings))
            equipment.acquisitions.update(counts)
        elif equipment.mode != state.mode:
            equipment.enter(state.mode, state.frequency, dict(state.settings))
            self._laboratory.elapse(_WARM_UP, "soaks")

    def _held(self, sweep: Sweep, change: Change) -> Array:
        held = []
        retunes = change.other.frequency != self.state.frequency
        for state in (change.other, self.state) * (_RETUNES // 2 if retunes else _ROUND_TRIPS if change.watched else 3):
            self._laboratory.equipment.enter(state.mode, state.frequency, dict(state.settings))
            if not change.watched:
                self._laboratory.elapse(change.settling, "dwells")
            if change.watched or state is change.other:
                held.append(self._sweep(sweep))
        return np.asarray(np.max(held, axis=0))

    def _sweep(self, sweep: Sweep) -> Array:
        laboratory = self._laboratory
        laboratory.pose = Pose(polarisation=sweep.polarisation or "horizontal")
        components = laboratory.at_analyzer()
        if sweep.polarisation and components:
            gains = self._turning_gains(sweep, len(components))
            components = [c.at(c.level + gain) for c, gain in zip(components, gains.tolist(), strict=True)]
        if sweep.detector == "rms" and (bursts := laboratory.equipment.bursts()):  # a sweep gated on the bursts
            components = [
                replace(c, gates=tuple(gate for gate in c.gates if (gate.duration, gate.period) != tuple(bursts)))
                for c in components
            ]
        settings = Settings(
            sweep.start,
            sweep.stop,
            sweep.points,
            sweep.rbw,
            sweep.six_db,
            sweep.detector,
            sweep.attenuation,
            sweep.seconds,
            sweep.count,
            sweep.video * sweep.rbw,
        )
        acquired = acquire(_Turned(laboratory, components), settings, self.front(sweep))  # type: ignore[arg-type]
        assert acquired, "it runs free, with no trigger to wait for"
        return acquired.levels

    def _turning_gains(self, sweep: Sweep, count: int) -> Array:
        """What each signal gains at its best azimuth and height. A loop is turned, and not raised."""
        key = (sweep.path, sweep.polarisation, self._laboratory.equipment.mode, count)
        if key not in self._gains:
            heights = _HEIGHTS if self.paths[sweep.path].unit == "dBuV/m" else _HEIGHTS[:1]
            turned = self._levels_in(Pose(azimuth, 1.0, sweep.polarisation) for azimuth in _AZIMUTHS)
            raised = self._levels_in(Pose(0.0, height, sweep.polarisation) for height in heights)
            self._gains[key] = turned.max(axis=0) + raised.max(axis=0) - 2 * turned[0]
        return self._gains[key]

    def _levels_in(self, poses: Iterable[Pose]) -> Array:
        laboratory, before, rows = self._laboratory, self._laboratory.pose, []
        for laboratory.pose in poses:
            rows.append([component.level for component in laboratory.at_analyzer()])
        laboratory.pose = before
        return np.array(rows)
