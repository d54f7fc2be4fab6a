"""What all simulated spectrum analysers share: the settings, the sweep, the marker, and the faults."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.acquisition import LATENCY, Acquired, acquire, counted
from pytest_qcvn.sim.damage import Endurance
from pytest_qcvn.sim.instruments import physics
from pytest_qcvn.sim.instruments.fault_settings import InstrumentFault
from pytest_qcvn.sim.instruments.mishaps import striking
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.scpi import Instrument, Reply, number, switch
from pytest_qcvn.sim.server import Dropped, Late
from pytest_qcvn.sim.world import World

_HIGH_NOISE = -85.0  # dBm/Hz, with the fault noise-floor-high
_POOR_INTERCEPT = 35.0  # dBm: with the fault mixer-harmonics, no attenuation shows 75 dB below a carrier
_GATE = 0.1  # seconds, of the marker counter
_PREAMPLIFIER = 20.0  # dB
_LINK_FAULTS: tuple[InstrumentFault, ...] = ("analyzer-hangs", "dropped-link", "late-reply", "short-block")


def steps(each_decade: tuple[float, ...], lowest: float, highest: float) -> tuple[float, ...]:
    return tuple(b for p in range(8) for step in each_decade if lowest <= (b := round(step * 10.0**p, 1)) <= highest)


def nearest(value: float, choices: tuple[float, ...]) -> float:
    return value if value in choices else min(choices, key=lambda step: abs(math.log(step / value)))


def fft_time(span: float, rbw: float) -> float:
    return 5e-5 * span / rbw + 4 / rbw


class Analyzer(Instrument):
    """A model declares its own commands over these, and says how its words map to a filter and a detector."""

    name = ""  # its word for `simulate: analyzer:`, by which its r.f. figures are found
    highest: float
    bandwidths: tuple[float, ...]
    six_db_bandwidths: tuple[float, ...] = (200.0, 9e3, 120e3)
    endurance = Endurance(attenuated=30.0, bare=20.0)

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.levels = np.zeros(0)
        self.overloaded = self.hung = False
        self.armed = False  # it waits for a trigger that does not come
        self.sweeps = 0
        self._trouble: InstrumentFault | None = None  # awaiting the reply that it will spoil
        world.inputs["analyzer"] = self._exposure
        self._declare_frequency()
        self.on("*OPC?", lambda _: None if self.armed else "1")
        self.setting("[SENSe]:SWEep:TIME", "time", None, lambda t: number(t, 1e-6, 16_000))
        self.on("[SENSe]:SWEep:TIME:AUTO", lambda t: self.state.update(time=None if switch(t) else self.sweep_time))
        self.on("[SENSe]:SWEep:TIME:AUTO?", lambda _: self.state["time"] is None)
        self.on("[SENSe]:SWEep:TIME?", lambda _: self.sweep_time)
        self.setting("INITiate:CONTinuous", "continuous", True, switch)
        self.on("INITiate:[IMMediate]", self.sweep)
        self.setting("CALCulate:MARKer:[STATe]", "marker_on", False, switch)
        self.setting("CALCulate:MARKer:X", "marker", 0.0)
        self.on("CALCulate:MARKer:Y?", lambda _: float(np.interp(self.state["marker"], self.x, self.shown())))

    @property
    def six_db(self) -> bool:
        raise NotImplementedError

    @property
    def detector(self) -> str:
        raise NotImplementedError

    def _exposure(self) -> tuple[float, float]:
        most = self.endurance.most(self.state["attenuation"], preamplifier=self.state.get("preamp", False))
        return self.world.arriving()[1], most

    def snap(self, value: float, choices: tuple[float, ...]) -> float:
        return nearest(value, choices)

    def _declare_frequency(self) -> None:
        state, highest = self.state, self.highest
        self.setting("[SENSe]:FREQuency:STARt", "start", 0.0)
        self.setting("[SENSe]:FREQuency:STOP", "stop", highest)

        def ends(start: float, stop: float) -> None:
            state.update(start=max(start, 0.0), stop=min(stop, highest))

        def about(centre: float, span: float) -> None:
            half = min(span / 2, centre, highest - centre)
            ends(centre - half, centre + half)

        def frequency(text: str) -> float:
            return number(text, 0, highest)

        self.on("[SENSe]:FREQuency:STARt", lambda t: ends(f := frequency(t), max(state["stop"], f + 10)))
        self.on("[SENSe]:FREQuency:STOP", lambda t: ends(min(state["start"], (f := frequency(t)) - 10), f))
        self.on("[SENSe]:FREQuency:CENTer", lambda t: about(frequency(t), state["stop"] - state["start"]))
        self.on("[SENSe]:FREQuency:SPAN", lambda t: about((state["start"] + state["stop"]) / 2, frequency(t)))
        self.on("[SENSe]:FREQuency:CENTer?", lambda _: (state["start"] + state["stop"]) / 2)
        self.on("[SENSe]:FREQuency:SPAN?", lambda _: state["stop"] - state["start"])

    def declare_bandwidths(self, header: str, widest_video: float) -> None:
        self.setting(f"{header}:[RESolution]", "rbw", self.bandwidths[-1], self._bandwidth)
        self.setting(f"{header}:VIDeo", "vbw", widest_video, lambda t: number(t, 1, widest_video))

    def _bandwidth(self, text: str) -> float:
        choices = self.six_db_bandwidths if self.six_db else self.bandwidths
        taken = self.snap(number(text, min(choices[0], self.bandwidths[0]), self.bandwidths[-1]), choices)
        # As if the powers of ten belonged to an option that it lacks.
        mishap = math.log10(taken).is_integer() and striking(self.world, "coerced-bandwidth", self.sweeps)
        return self._wider(taken) if mishap and not mishap.after else taken

    def _wider(self, rbw: float) -> float:
        return next((b for b in self.bandwidths if b > 1.4 * rbw), self.bandwidths[-2])

    def changed(self) -> None:
        self.state["rbw"] = self.snap(self.state["rbw"], self.six_db_bandwidths if self.six_db else self.bandwidths)

    def handle(self, line: str) -> bytes | None:
        reply = None if self.hung else super().handle(line)
        if reply is None or self.hung:
            return None
        if self._trouble in (None, "short-block"):
            return reply
        trouble, self._trouble = self._trouble, None
        if trouble == "dropped-link":
            raise Dropped
        return Late(reply) if trouble == "late-reply" else None

    def quickest(self, span: float, rbw: float, points: int) -> float:
        """The least seconds for a peak sweep: the quicker of a swept filter and an FFT."""
        return max(min(2.5 * span / rbw**2, fft_time(span, rbw)), 1e-3)

    @property
    def sweep_time(self) -> float:
        state = self.state
        return float(state["time"] or self.quickest(state["stop"] - state["start"], state["rbw"], state["points"]))

    @property
    def x(self) -> Array:
        return np.linspace(self.state["start"], self.state["stop"], self.state["points"])

    @property
    def held_sweeps(self) -> int:
        return int(max(self.state.get("count", 1), 1)) if self.state["mode"] == "MAXH" else 1

    @property
    def fft(self) -> bool:
        return False

    @property
    def video_trigger(self) -> tuple[float, float] | None:
        """Its level in dBm and its delay; None runs free."""
        return None

    @property
    def front(self) -> physics.FrontEnd:
        knobs = self.world.knobs
        front = physics.front_end(self.name, knobs.analyzer_figures)
        if "noise-floor-high" in knobs.faults:
            front = replace(front, noise_density=_HIGH_NOISE)
        if striking(self.world, "mixer-harmonics", self.sweeps):
            front = replace(front, second_intercept=_POOR_INTERCEPT)
        return front.amplified(_PREAMPLIFIER) if self.state.get("preamp") else front

    def settings(self) -> Settings:
        state = self.state
        return Settings(
            state["start"],
            state["stop"],
            state["points"],
            state["rbw"],
            self.six_db,
            self.detector,
            state["attenuation"],
            self.sweep_time,
            self.held_sweeps,
            state.get("vbw", math.inf),
        )

    def sweep(self, _: str = "") -> None:
        world = self.world
        if world.knobs.faults or world.knobs.mishaps:
            self._strike()
        ac = self.state.get("coupling") == "AC"
        acquired = acquire(world, self.settings(), self.front, self.video_trigger, ac=ac)
        self.sweeps += 1
        self.armed = acquired is None
        if acquired:
            self.levels, self.overloaded = acquired.levels, acquired.overloaded

    def acquire_at_once(self, settings: Settings, commands: int) -> Acquired:
        """What so many commands to sweep would give together, and in their time. No setting changes."""
        acquired = acquire(self.world, settings, self.front)
        assert acquired, "it waits for no trigger"
        self.world.elapse((commands - 1) * sum(LATENCY) / 2, "sweeps" if settings.spacing else "dwells")
        return acquired

    def _strike(self) -> None:
        for fault in _LINK_FAULTS:
            if mishap := striking(self.world, fault, self.sweeps):
                self._trouble = fault
                self.hung |= fault == "analyzer-hangs" and mishap.times is None
        if (mishap := striking(self.world, "coerced-bandwidth", self.sweeps)) and mishap.after:
            self.state["rbw"] = self._wider(self.state["rbw"])  # under the driver's hands

    def shown(self) -> Array:
        if self.state["continuous"] or len(self.levels) != self.state["points"]:
            self.sweep()
        return self.levels

    def declare_trace(self, header: str, write: Callable[[Array], bytes]) -> None:
        def trace(_: str) -> Reply:
            data = write(self.shown())
            if self._trouble == "short-block":
                self._trouble = None
                return data[: len(data) * 2 // 3]
            return data

        self.on(header, trace)

    def marker_to_peak(self, _: str) -> None:
        self.state["marker"] = float(self.x[np.argmax(self.shown())])

    def counted(self, _: str) -> Reply:
        """A counter follows the strongest signal in the filter; with none, it has no number."""
        seen = [c for c in self.world.at_analyzer() if abs(c.frequency - self.state["marker"]) <= self.state["rbw"]]
        if not seen or not self.state["counter"]:
            return "9.91E37"
        resolution = self.state.get("counter_resolution", 0.1)
        return float(round(counted(self.world, seen, _GATE) / resolution) * resolution)
