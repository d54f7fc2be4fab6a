"""Checking an analyser against a generator's known signal. The equipment under test takes no part."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pytest_qcvn.files.lab.bench_check import CheckLine
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.instruments.roles import CISPR_BANDWIDTHS, Capabilities, Sweep, Swept, TestSignal
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.units import Array, show

LEVEL_TOLERANCE = 1.5  # dB: the generator's and the analyser's errors together
STEP_TOLERANCE = 0.7  # dB between two settings of one analyser
WIDTH_TOLERANCE = 0.2  # of a filter's nominal width
PHASE_NOISE_TOLERANCE = 3.0  # dB
PPM_TOLERANCE = 1.0  # between the two instruments' references
_ODD = 437.0  # Hz off a round frequency, so that a coarse counter shows
_GENERATORS_OWN = -115.0  # dBc/Hz: phase noise below this may be the generator's
_CABLE = 1.0  # dB that a short cable may lose at 1 GHz
_USUAL_LEVEL, _WEAKEST = -30.0, -75.0  # dBm at the analyser
_HIGHEST_OUTPUT, _BELOW_DAMAGE = 0.0, 10.0  # dBm, and dB
_CLEAR = 25.0  # dB over the noise, where it adds nothing to a level
_RMS_OVER_AVERAGE = 1.05  # dB, of Gaussian noise; an average of its logarithm is 2.5 dB below
_OFFSETS = (10e3, 100e3, 1e6)


@dataclass(frozen=True, order=True)
class Setting:
    rbw: float
    detector: Detector
    cispr: bool = False


@dataclass
class KnownSignal:
    """`call` takes a role's key, the name of its driver's method, and that method's arguments."""

    call: Callable[..., Any]
    can: Capabilities
    outputs: tuple[float, float]  # the generator's range of levels
    damage_level: float
    path: SignalPath | None  # None for a bare cable

    def __post_init__(self) -> None:
        self.noise_densities: dict[float, float] = {}  # dBm/Hz with no attenuation, by frequency
        self.phase_noise: dict[float, float] = {}  # dBc/Hz, by offset
        self._centre = self._found_at = self._level = math.nan

    def checks(self, span: Span, settings: Iterable[Setting]) -> Iterator[CheckLine]:
        frequencies = self._frequencies(span)
        if not frequencies:
            yield CheckLine(what="level", found="no frequency gets through the path", allowed="one", good=False)
            return
        self._centre = self._found_at = min(frequencies, key=lambda f: abs(math.log(f / 100e6)))
        yield from _attempt("level at " + show(self._centre, "Hz"), partial(self._level_at, self._centre))
        if math.isnan(self._level):  # with no signal, nothing else can be told
            return
        steps: list[tuple[str, Callable[[str], CheckLine]]] = [
            *((f"level at {show(f, 'Hz')}", partial(self._level_at, f)) for f in frequencies if f != self._centre),
            *((f"noise floor at {show(f, 'Hz')}", partial(self._noise_at, f)) for f in frequencies),
            ("r.m.s. over average, of noise", self._detectors_on_noise),
            ("frequency", self._frequency),
        ]
        for setting in sorted({taken for wanted in settings if (taken := self._as_taken(wanted))}):
            filter_ = show(setting.rbw, "Hz") + " (6 dB)" * setting.cispr
            steps += [(f"{setting.detector} in {filter_}", partial(self._setting, setting))]
            steps += [(f"width of {filter_}", partial(self._width, setting))] * (setting.detector == "peak")
        for attenuation in np.arange(self.can.min_attenuation, self.can.max_attenuation + 1, 10.0).tolist():
            steps += [(f"attenuation of {attenuation:g} dB", partial(self._attenuator, attenuation))]
        steps += [(f"phase noise at {show(f, 'Hz')}", partial(self._phase_noise, f)) for f in _OFFSETS]
        for what, check in steps:
            yield from _attempt(what, check)

    def _frequencies(self, span: Span) -> list[float]:
        """Round ones, so that the transcript tells nothing of the equipment."""
        low, high = max(span[0] / 3, 2 * self.can.lowest), min(span[1] * 3, self.can.highest / 1.01)
        corrections = self.path.corrections() if self.path else ()
        round_ = [f for power in range(4, 11) for step in (1, 3) if low <= (f := step * 10.0**power) <= high]
        covered = [f for f in round_ if all(correction.covers(f, f) for correction in corrections)]
        return [f for f in covered if self._highest_output - self._loss(f) >= _WEAKEST]

    @property
    def _highest_output(self) -> float:
        """Harmless even if the operator leaves the path's attenuators out."""
        return min(self.outputs[1], _HIGHEST_OUTPUT, self.damage_level - _BELOW_DAMAGE)

    def _loss(self, frequency: float) -> float:
        return sum(correction.at(frequency) for correction in self.path.corrections()) if self.path else 0.0

    def _send(self, frequency: float, wanted: float = _USUAL_LEVEL) -> float:
        """The level that should arrive."""
        loss = self._loss(frequency)
        output = round(min(min(wanted, self.damage_level - _BELOW_DAMAGE) + loss, self._highest_output), 1)
        self.call("generator", "send", TestSignal(frequency, output))
        return output - loss

    def _sweep(self, frequency: float, half: float, setting: Setting, attenuation: float = 10.0) -> Swept:
        points = min(max(self.can.points[0], 401), self.can.points[1])
        time = None if half else min(max(2000 / setting.rbw, 1.0 if setting.detector == "quasi-peak" else 0.05), 2.0)
        sweep = Sweep(frequency - half, frequency + half, setting.rbw, setting.detector, points, attenuation, time)
        swept: Swept = self.call("analyzer", "sweep", replace(sweep, cispr=setting.cispr))
        if swept.overloaded:
            raise Inconclusive(swept.overload_cause)
        return swept

    def _narrow(self, frequency: float, detector: Detector = "peak") -> Setting:
        return Setting(self.can.bandwidth_at_most(min(frequency / 100, 10e3)), detector)

    def _as_taken(self, wanted: Setting) -> Setting | None:
        """As the methods would take it on this analyser."""
        cispr = self.can.cispr and wanted.rbw in CISPR_BANDWIDTHS
        cispr = cispr and (wanted.cispr or wanted.detector == "quasi-peak" or wanted.rbw not in self.can.bandwidths)
        if wanted.detector not in self.can.detectors or (wanted.detector == "quasi-peak" and not cispr):
            return None
        return Setting(wanted.rbw if cispr else self.can.bandwidth_at_most(wanted.rbw), wanted.detector, cispr)

    def _level_at(self, frequency: float, what: str) -> CheckLine:
        try:
            expected = self._send(frequency)
        except Inconclusive as error:
            if frequency == self._centre:
                raise
            return CheckLine(what=what, found=f"not checked: {error}")
        setting = self._narrow(frequency)
        swept = self._sweep(frequency, 2 * setting.rbw + frequency * 20e-6, setting)
        level, found_at = float(swept.levels.max()), _middle(swept.x, swept.levels)
        cable = 0.0 if self.path else _CABLE * math.sqrt(frequency / 1e9)
        line = _within(what, level - expected, -LEVEL_TOLERANCE - cable, LEVEL_TOLERANCE)
        if frequency == self._centre and level - float(swept.levels.min()) > 10:
            self._level, self._found_at = level, found_at
        elif frequency == self._centre:
            return CheckLine(what=what, found="no signal: check the cable", allowed=line.allowed, good=False)
        return line

    def _frequency(self, what: str) -> CheckLine:
        """It also finds where the narrow filters must be tuned, which must not depend on the counter."""
        wide = self._narrow(self._centre).rbw
        self._send(self._centre)
        for half in (wide / 2, wide / 40):
            setting = Setting(self.can.bandwidth_at_most(half / 5), "peak")
            swept = self._sweep(self._found_at, max(half, 2 * setting.rbw), setting)
            self._found_at = _middle(swept.x, swept.levels)
        self._send(self._centre + _ODD)
        sweep = Sweep(self._found_at - 3 * wide, self._found_at + 3 * wide, wide, "peak", self.can.points[0], 10.0)
        counted = self.call("analyzer", "count", sweep) - _ODD
        return _within(what, (counted / self._centre - 1) * 1e6, -PPM_TOLERANCE, PPM_TOLERANCE, "ppm")

    def _noise_at(self, frequency: float, what: str) -> CheckLine:
        self.call("generator", "off")
        swept = self._sweep(frequency, 0.0, self._narrow(frequency, "rms"), self.can.min_attenuation)
        density = _mean(swept.levels) - 10 * math.log10(swept.rbw) - self.can.min_attenuation
        self.noise_densities[frequency] = density
        return CheckLine(what=what, found=f"{density:.1f} dBm/Hz")

    def _detectors_on_noise(self, what: str) -> CheckLine:
        """On a steady signal, every detector reads the same."""
        if "average" not in self.can.detectors:
            return CheckLine(what=what, found="not checked: there is no average detector")
        self.call("generator", "off")
        rbw = self.can.bandwidth_at_most(min(self._centre / 10, 1e6))
        rms, average = (_mean(self._sweep(self._centre, 0.0, Setting(rbw, d)).levels) for d in ("rms", "average"))
        return _within(what, rms - average, _RMS_OVER_AVERAGE - 0.5, _RMS_OVER_AVERAGE + 0.5)

    def _too_weak(self, level: float, rbw: float, attenuation: float) -> bool:
        density = self.noise_densities.get(self._centre, -math.inf)
        return level < density + attenuation + 10 * math.log10(rbw) + _CLEAR

    def _strong(self) -> float:
        """Send the most that does not compress; returns what the analyser should read, by its first reading."""
        usual = min(_USUAL_LEVEL, self._highest_output - self._loss(self._centre))
        return self._level + self._send(self._centre, self.can.mixer_level - 5) - usual

    def _setting(self, setting: Setting, what: str) -> CheckLine:
        if self._too_weak(expected := self._strong(), setting.rbw, 10.0):
            return CheckLine(what=what, found="not checked: the signal is too near the noise")
        levels = self._sweep(self._found_at, 0.0, setting).levels
        return _within(what, float(np.median(levels)) - expected, -STEP_TOLERANCE, STEP_TOLERANCE)

    def _width(self, setting: Setting, what: str) -> CheckLine:
        if self._too_weak(self._strong(), setting.rbw, 10.0) or 2 * setting.rbw > self._found_at:
            return CheckLine(what=what, found="not checked: the signal is too near the noise, or too low")
        swept = self._sweep(self._found_at, 1.5 * setting.rbw, setting)
        inside = swept.x[swept.levels >= swept.levels.max() - (6.0 if setting.cispr else 3.0)]
        error = 100 * (float(inside[-1] - inside[0]) / setting.rbw - 1)
        return _within(what, error, -100 * WIDTH_TOLERANCE, 100 * WIDTH_TOLERANCE, "%")

    def _attenuator(self, attenuation: float, what: str) -> CheckLine:
        setting = Setting(self.can.bandwidth_at_least(1e3), "rms")
        if self._too_weak(expected := self._strong(), setting.rbw, attenuation):
            return CheckLine(what=what, found="not checked: the signal is too near the noise")
        level = _mean(self._sweep(self._found_at, 0.0, setting, attenuation).levels)
        return _within(what, level - expected, -STEP_TOLERANCE, STEP_TOLERANCE)

    def _phase_noise(self, offset: float, what: str) -> CheckLine:
        """Of the analyser and the generator together."""
        setting, attenuation = Setting(self.can.bandwidth_at_most(offset / 30), "rms"), self.can.min_attenuation
        carrier = self._strong()
        swept = self._sweep(self._found_at + offset, 0.0, setting, attenuation)
        density = _mean(swept.levels) - 10 * math.log10(swept.rbw)
        if density < self.noise_densities.get(self._centre, -math.inf) + attenuation + 3:
            return CheckLine(what=what, found=f"below {density - carrier:.0f} dBc/Hz, which is the noise floor")
        self.phase_noise[offset] = found = density - carrier
        if not self.can.phase_noise:
            return CheckLine(what=what, found=f"{found:.0f} dBc/Hz")
        offsets, figures = zip(*sorted(self.can.phase_noise), strict=True)
        most = float(np.interp(math.log(offset), np.log(offsets), figures)) + PHASE_NOISE_TOLERANCE
        most = max(most, _GENERATORS_OWN)
        remedy = ": use a cleaner generator, or give this as the analyser's `phase_noise`" * (found > most)
        return CheckLine(
            what=what, found=f"{found:.0f} dBc/Hz{remedy}", allowed=f"up to {most:.0f}", good=found <= most
        )


def _attempt(what: str, check: Callable[[str], CheckLine]) -> Iterator[CheckLine]:
    try:
        yield check(what)
    except Inconclusive as error:
        yield CheckLine(what=what, found=str(error), allowed="a reading", good=False)


def _within(what: str, error: float, low: float, high: float, unit: str = "dB") -> CheckLine:
    found = f"{round(error, 2) + 0.0:+.2f} {unit}"
    return CheckLine(what=what, found=found, allowed=f"{low:+.3g} to {high:+.3g}", good=low <= error <= high)


def _mean(levels: Array) -> float:
    return 10 * math.log10(float(np.mean(10 ** (levels.astype(float) / 10))))


def _middle(x: Array, levels: Array) -> float:
    top = x[levels >= levels.max() - 3]
    return float(top[0] + top[-1]) / 2
