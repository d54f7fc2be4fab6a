"""The magnetic field below 30 MHz, with a shielded loop; and a carrier's current, with a probe."""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.path_check import reaches
from pytest_qcvn.methods.gauges import LevelGauge
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import Drive, key
from pytest_qcvn.methods.radiated.site_scan import SiteScan
from pytest_qcvn.methods.radiated.substitution import aim_at_carrier
from pytest_qcvn.methods.scanning.positions import CABLE, Position, Positioners, Site, in_any_position
from pytest_qcvn.methods.scanning.unsteady import QUASI_PEAK_DWELL
from pytest_qcvn.methods.warm_up import watch, with_drift
from pytest_qcvn.rf.arguments import HERTZ
from pytest_qcvn.rf.corrections import to_magnetic_field
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import channel_power, less
from pytest_qcvn.rf.observation import Detector, Reading, Role, Step, Trace
from pytest_qcvn.rf.receive_only import ReceiveOnly
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE, STEADY_LINE
from pytest_qcvn.rf.units import Quantity, hz, symbol

# A loop's lobes are broad. The mast's two polarisations are the loop's two orientations.
LOOP_SITE = Site(30.0, None, ("horizontal", "vertical"))
_TURNING = 10.0  # dB of room for what turning the table may add
LINE = 6.0  # dB above the mean level, at which a peak is a discrete line
_SETTLING = (0.0, 10.0, 60.0)  # seconds before each try
_GLANCE = 0.2  # seconds of peak, to see that the carrier is still in the filter
_MOVES = say(
    "the carrier moves out of the measuring filter during a reading",
    "sóng mang trôi khỏi bộ lọc đo trong khi đọc",
    remedy=(
        "let it warm up, or stop and declare its `sweep`",
        "hãy chờ thiết bị nóng máy, hoặc dừng quét và khai báo `sweep`",
    ),
)


def reading_in(chain: Chain, unit: str, state: State) -> Chain:
    """A copy of the chain that reads in dBµA/m or dBµA, if its path can."""
    converted = copy.copy(chain)
    if (chain.unit, unit) == ("dBuV/m", "dBuA/m"):
        converted.corrections, converted.unit = (*chain.corrections, to_magnetic_field(state.wave_impedance)), unit
    if converted.unit != unit:
        raise Inconclusive(
            say(
                "the path reads {found}, but {unit} is needed",
                "đường tín hiệu cho {found}, nhưng cần {unit}",
                remedy=("add a `{kind}` to its elements", "hãy thêm phần tử `{kind}`"),
                found=symbol(chain.unit),
                unit=symbol(unit),
                kind="probe" if unit == "dBuA" else "loop",
            )
        )
    return converted


def locate_carrier(chain: Chain, state: State, bandwidth: float = math.inf) -> float:
    """The top of the spectrum, to a small part of this bandwidth."""
    return _top(chain, state, bandwidth)[0]


def _top(chain: Chain, state: State, bandwidth: float) -> tuple[float, float]:
    """Its frequency and its peak level."""
    near = chain.carrier(state)
    reach = max(state.bandwidth / 5, state.frequency * 2e-4)
    rbw = min(bandwidth, reach / 5)
    trace = chain.trace(chain.plan(chain.usable(near - reach, near + reach)[0], rbw, "peak", rbw / 16))
    return float(round(trace.x[int(np.argmax(trace.y))])), float(trace.y.max())


def referred(trace: Trace, bandwidth: float) -> tuple[float, bool]:
    """A narrow r.m.s. trace as a level in a wider bandwidth, and whether it is a discrete line.

    A line is taken as it is; a flat spectrum grows with the ratio of the bandwidths.
    """
    mean, top = 10 * math.log10(float(np.mean(10 ** (trace.y / 10)))), float(trace.y.max())
    if top >= mean + LINE:
        return top, True
    return mean + 10 * math.log10(bandwidth / trace.rbw), False


@dataclass(frozen=True)
class HField(Method[Reading]):
    """The carrier's field at the path's distance, where it is highest."""

    state: State
    bandwidth: float = field(metadata=HERTZ)
    detector: Literal["quasi-peak", "peak"] = "quasi-peak"
    path: str = "loop"
    site: Site = LOOP_SITE

    def need(self) -> Need:
        what = say(
            "highest H-field of the carrier at the measuring distance, {d} in {b}",
            "cường độ trường H lớn nhất của sóng mang tại khoảng cách đo, {d} trong {b}",
            d=Text("peak", "đỉnh") if self.detector == "peak" else Text("quasi-peak", "cận đỉnh"),
            b=hz(self.bandwidth),
        )
        if self.detector == "peak":
            return self._need("h-field-density", what)
        return self._need("h-field", what, "carrier-level")

    def _need(self, name: str, what: Text, role: Role = "carrier-field") -> Need:
        return Need(
            named(name, self.state.id),
            Reading,
            what,
            "dBuA/m",
            "h_field",
            self.path,
            self.state.frequency,
            method="h-field",
            role=role,
            wave_impedance=self.state.wave_impedance,
        )

    def run(self, bench: Bench) -> Reading:
        chain = reading_in(Chain(bench, self.path), self.need().unit, self.state)
        drive, positioners = key(chain, self.state), Positioners(bench, self.site)
        chain.suit(float(chain.look_for_carrier(self.state).raw.max()) + _TURNING)
        in_any_position(positioners, lambda: chain.carrier(self.state))
        position = aim_at_carrier(chain, positioners, self.state)
        (reading, sweep), drift = watch(LevelGauge(chain, self.state), lambda: self._read_in_tune(chain))
        reading = with_drift(replace(reading, settings={**reading.settings, **position.settings()}), drift)
        if self.site == CABLE:
            return drive.noted_in(reading)
        keyed = float(chain.trace(sweep).y.max())
        bench.operate(OFF)
        ambient = Quantity(float(chain.trace(sweep).y.max()), chain.unit)
        problems = () if keyed - ambient.value >= CLEAR_OF_NOISE else (_too_near(ambient),)
        settings = {**reading.settings, "with the equipment off": str(ambient)}
        if not problems and sweep.detector != "rms":  # a detector that follows peaks adds the noise in voltage
            reading = replace(reading, noise_share=round(keyed - less(keyed, ambient.value, 20), 2))
            settings["noise may add"] = f"{reading.noise_share:.2f} dB"
        return drive.noted_in(replace(reading, problems=(*reading.problems, *problems), settings=settings))

    def _read_in_tune(self, chain: Chain) -> tuple[Reading, Sweep]:
        """A dwell counts only if the carrier is still in the filter after it. One that is warming may settle."""
        for pause in _SETTLING:
            chain.bench.clock.wait(pause, "dwells")
            at, peak = _top(chain, self.state, self.bandwidth)
            reading, sweep = self.read(chain, at)
            reading = replace(reading, frequency=at)
            if sweep.start != sweep.stop or chain.by_hand:
                return reading, sweep
            if chain.trace(replace(sweep, detector="peak", time=_GLANCE)).y[0] >= peak - STEADY_LINE:
                return reading, sweep
        return replace(reading, problems=(_MOVES,)), sweep

    def read(self, chain: Chain, at: float) -> tuple[Reading, Sweep]:
        """The reading, and the sweep with which to tell it from ambient signals."""
        detector: Detector = self.detector if self.detector in chain.can.detectors else "peak"
        sweep = chain.plan((at, at), self.bandwidth, detector, cispr=self.detector == "quasi-peak")
        if sweep.rbw < self.bandwidth:  # one that is too wide can only read high
            sweep = chain.plan((at, at), chain.can.bandwidth_at_least(self.bandwidth), detector)
        trace = chain.trace(sweep := replace(sweep, time=QUASI_PEAK_DWELL))
        exact = detector == self.detector and trace.rbw <= 1.5 * self.bandwidth
        reading = Reading(
            value=float(trace.y[0]),
            unit=chain.unit,
            steps=trace.steps_at(0),
            accuracy="exact" if exact else "at-most",
            settings=trace.settings,
        )
        return reading, sweep


@dataclass(frozen=True)
class TotalField(HField):
    """Of a modulated emission that is wider than the bandwidth."""

    def need(self) -> Need:
        what = Text(
            "highest total H-field of the modulated emission, at the measuring distance",
            "tổng cường độ trường H lớn nhất của phát xạ có điều chế, tại khoảng cách đo",
        )
        return self._need("h-field-total", what)

    def read(self, chain: Chain, at: float) -> tuple[Reading, Sweep]:
        span = chain.to_sum(at, self.bandwidth)
        trace = chain.trace(sweep := chain.plan(span, self.bandwidth / 50, "rms", self.bandwidth / 200))
        value = channel_power(trace.x, trace.y, trace.rbw)
        steps = trace.steps_of_sum(value)
        return Reading(value=value, unit=chain.unit, steps=steps, settings=trace.settings), sweep


@dataclass(frozen=True)
class ReferredField(HField):
    """Read in a narrow bandwidth, and referred to `bandwidth`."""

    def need(self) -> Need:
        what = say(
            "highest H-field at the measuring distance, read in a narrow bandwidth and referred to {b}",
            "cường độ trường H lớn nhất tại khoảng cách đo, đọc với băng thông hẹp rồi quy về {b}",
            b=hz(self.bandwidth),
        )
        return self._need("h-field-referred", what)

    def read(self, chain: Chain, at: float) -> tuple[Reading, Sweep]:
        span = chain.usable(at - self.bandwidth / 2, at + self.bandwidth / 2)[0]
        trace = chain.trace(sweep := chain.plan(span, self.bandwidth / 10, "rms", self.bandwidth / 100))
        (value, is_line), top = referred(trace, self.bandwidth), int(np.argmax(trace.y))
        steps = (*trace.steps_at(top), Step(f"referred to {hz(self.bandwidth)}", value - float(trace.y[top]), "dB"))
        settings = {**trace.settings, "spectrum": "discrete line" if is_line else "flat"}
        return Reading(value=value, unit=chain.unit, steps=steps, settings=settings), sweep


@dataclass(frozen=True)
class LoopCurrent(HField):
    path: str = "current"
    site: Site = CABLE

    def need(self) -> Need:
        what = Text("the carrier's current in the artificial antenna", "dòng sóng mang RF trong ăng ten giả")
        name, at = named("loop-current", self.state.id), self.state.frequency
        return Need(name, Reading, what, "dBuA", "power", self.path, at, role="carrier-level")


@dataclass(frozen=True)
class LoopScan(SiteScan):
    path: str = "loop"
    site: Site = LOOP_SITE
    measurand: str = "h_field"

    @property
    def method(self) -> str:
        return "h-field"

    def converted(self, chain: Chain) -> Chain:
        return reading_in(chain, "dBuA/m", self.state)

    def begin(self, chain: Chain, positioners: Positioners) -> tuple[Drive, Position | None]:
        """A low-level loop's carrier stands out of the noise only with the attenuation that suits it."""
        keyed = self.state.in_mode("operating")
        listens = self.state.mode == "operating" or not (chain.bench.proved or isinstance(keyed, ReceiveOnly))
        if listens and reaches(chain, keyed.frequency):
            key(chain, keyed)
            chain.suit(float(chain.look_for_carrier(keyed).raw.max()) + _TURNING)
        return super().begin(chain, positioners)


def _too_near(ambient: Quantity) -> Text:
    return say(
        "with the equipment off the bench reads {level}, within 6 dB of the carrier",
        "khi tắt thiết bị, hệ đo vẫn đọc {level}, cách sóng mang chưa tới 6 dB",
        remedy=(
            "measure nearer, or when the ambient signal is absent",
            "hãy đo gần hơn, hoặc đo khi không có tín hiệu môi trường",
        ),
        level=ambient,
    )
