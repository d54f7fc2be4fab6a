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
from pytest_qcvn.instruments.roles import Capabilities, Sweep, Swept, TestSignal
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import CISPR_BANDWIDTHS
from pytest_qcvn.rf.glossary import DETECTORS
from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import Text, advised, say
from pytest_qcvn.rf.units import Array, Quantity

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
_NEAR_NOISE = Text("the signal is too near the noise", "tín hiệu quá gần mức tạp âm")

Check = Callable[[Text], CheckLine]  # it takes its own name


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
            none = Text("no frequency gets through the path", "không có tần số nào qua được đường tín hiệu")
            yield CheckLine.of(Text("level", "mức"), none, Text("one", "một tần số"), good=False)
            return
        self._centre = self._found_at = min(frequencies, key=lambda f: abs(math.log(f / 100e6)))
        yield _attempt(*self._level_check(self._centre))
        if math.isnan(self._level):  # with no signal, nothing else can be told
            return
        for what, check in list(self._further_checks(frequencies, settings)):
            yield _attempt(what, check)

    def _level_check(self, frequency: float) -> tuple[Text, Check]:
        return say("level at {f}", "mức tại {f}", f=Quantity(frequency, "Hz")), partial(self._level_at, frequency)

    def _further_checks(self, frequencies: list[float], settings: Iterable[Setting]) -> Iterator[tuple[Text, Check]]:
        for frequency in frequencies:
            if frequency != self._centre:
                yield self._level_check(frequency)
        for frequency in frequencies:
            what = say("noise floor at {f}", "nền tạp âm tại {f}", f=Quantity(frequency, "Hz"))
            yield what, partial(self._noise_at, frequency)
        yield Text("r.m.s. over average, of noise", "hiệu dụng so với trung bình, tạp âm"), self._detectors_on_noise
        yield Text("frequency", "tần số"), self._frequency
        for setting in sorted({taken for wanted in settings if (taken := self._as_taken(wanted))}):
            width = say("{b}{six}", "{b}{six}", b=Quantity(setting.rbw, "Hz"), six=" (6 dB)" if setting.cispr else "")
            what = say("{d} in {b}", "{d} trong {b}", d=DETECTORS[setting.detector], b=width)
            yield what, partial(self._setting, setting)
            if setting.detector == "peak":
                yield say("width of {b}", "độ rộng bộ lọc {b}", b=width), partial(self._width, setting)
        for attenuation in np.arange(self.can.min_attenuation, self.can.max_attenuation + 1, 10.0).tolist():
            yield say("attenuation of {a} dB", "suy hao {a} dB", a=attenuation), partial(self._attenuator, attenuation)
        for offset in _OFFSETS:
            what = say("phase noise at {f}", "tạp âm pha tại {f}", f=Quantity(offset, "Hz"))
            yield what, partial(self._phase_noise, offset)

    def _frequencies(self, span: Span) -> list[float]:
        """Round frequencies that the path passes. The equipment's own are not used: the transcript may be sent out."""
        low, high = max(span[0] / 3, 2 * self.can.lowest), min(span[1] * 3, self.can.highest / 1.01)
        corrections = self.path.corrections() if self.path else ()
        round_ = [f for power in range(4, 11) for step in (1, 3) if low <= (f := step * 10.0**power) <= high]
        covered = [f for f in round_ if all(correction.covers(f, f) for correction in corrections)]
        return [f for f in covered if self._highest_output - self._loss(f) >= _WEAKEST]

    @property
    def _highest_output(self) -> float:
        """A generator level that is harmless even if the operator leaves the path's attenuators out."""
        return min(self.outputs[1], _HIGHEST_OUTPUT, self.damage_level - _BELOW_DAMAGE)

    def _loss(self, frequency: float) -> float:
        return sum(correction.at(frequency) for correction in self.path.corrections()) if self.path else 0.0

    def _send(self, frequency: float, wanted: float = _USUAL_LEVEL) -> float:
        """Switch the generator on, and return the level that should arrive."""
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
        """The setting that a run would use for this one on this analyser; None if it has none."""
        cispr = self.can.cispr and wanted.rbw in CISPR_BANDWIDTHS
        cispr = cispr and (wanted.cispr or wanted.detector == "quasi-peak" or wanted.rbw not in self.can.bandwidths)
        if wanted.detector not in self.can.detectors or (wanted.detector == "quasi-peak" and not cispr):
            return None
        return Setting(wanted.rbw if cispr else self.can.bandwidth_at_most(wanted.rbw), wanted.detector, cispr)

    def _level_at(self, frequency: float, what: Text) -> CheckLine:
        try:
            expected = self._send(frequency)
        except Inconclusive as error:
            if frequency == self._centre:
                raise
            return _not_checked(what, error.reason)
        setting = self._narrow(frequency)
        swept = self._sweep(frequency, 2 * setting.rbw + frequency * 20e-6, setting)
        level, found_at = float(swept.levels.max()), _middle(swept.x, swept.levels)
        cable = 0.0 if self.path else _CABLE * math.sqrt(frequency / 1e9)
        line = _within(what, level - expected, -LEVEL_TOLERANCE - cable, LEVEL_TOLERANCE)
        if frequency == self._centre and level - float(swept.levels.min()) > 10:
            self._level, self._found_at = level, found_at
        elif frequency == self._centre:
            none = say("no signal", "không có tín hiệu", remedy=("check the cable", "hãy kiểm tra cáp"))
            return CheckLine.of(what, none, line.texts[2], good=False)
        return line

    def _frequency(self, what: Text) -> CheckLine:
        """Check the counter. First find the signal by sweeping, so that later checks do not depend on the counter."""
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

    def _noise_at(self, frequency: float, what: Text) -> CheckLine:
        self.call("generator", "off")
        swept = self._sweep(frequency, 0.0, self._narrow(frequency, "rms"), self.can.min_attenuation)
        density = _mean(swept.levels) - 10 * math.log10(swept.rbw) - self.can.min_attenuation
        self.noise_densities[frequency] = density
        return CheckLine.of(what, _figure(f"{density:.1f} dBm/Hz"))

    def _detectors_on_noise(self, what: Text) -> CheckLine:
        """Compare the r.m.s. and average detectors on noise, since on a steady signal they read the same."""
        if "average" not in self.can.detectors:
            return _not_checked(what, Text("there is no average detector", "không có bộ tách sóng trung bình"))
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

    def _setting(self, setting: Setting, what: Text) -> CheckLine:
        if self._too_weak(expected := self._strong(), setting.rbw, 10.0):
            return _not_checked(what, _NEAR_NOISE)
        levels = self._sweep(self._found_at, 0.0, setting).levels
        return _within(what, float(np.median(levels)) - expected, -STEP_TOLERANCE, STEP_TOLERANCE)

    def _width(self, setting: Setting, what: Text) -> CheckLine:
        if self._too_weak(self._strong(), setting.rbw, 10.0) or 2 * setting.rbw > self._found_at:
            return _not_checked(what, say("{near}, or too low", "{near}, hoặc có tần số quá thấp", near=_NEAR_NOISE))
        swept = self._sweep(self._found_at, 1.5 * setting.rbw, setting)
        inside = swept.x[swept.levels >= swept.levels.max() - (6.0 if setting.cispr else 3.0)]
        error = 100 * (float(inside[-1] - inside[0]) / setting.rbw - 1)
        return _within(what, error, -100 * WIDTH_TOLERANCE, 100 * WIDTH_TOLERANCE, "%")

    def _attenuator(self, attenuation: float, what: Text) -> CheckLine:
        setting = Setting(self.can.bandwidth_at_least(1e3), "rms")
        if self._too_weak(expected := self._strong(), setting.rbw, attenuation):
            return _not_checked(what, _NEAR_NOISE)
        level = _mean(self._sweep(self._found_at, 0.0, setting, attenuation).levels)
        return _within(what, level - expected, -STEP_TOLERANCE, STEP_TOLERANCE)

    def _phase_noise(self, offset: float, what: Text) -> CheckLine:
        """The phase noise of the analyser and the generator together."""
        setting, attenuation = Setting(self.can.bandwidth_at_most(offset / 30), "rms"), self.can.min_attenuation
        carrier = self._strong()
        swept = self._sweep(self._found_at + offset, 0.0, setting, attenuation)
        density = _mean(swept.levels) - 10 * math.log10(swept.rbw)
        if density < self.noise_densities.get(self._centre, -math.inf) + attenuation + 3:
            floor = f"{density - carrier:.0f} dBc/Hz"
            return CheckLine.of(what, say("below {n}, which is the noise floor", "dưới {n}, là nền tạp âm", n=floor))
        self.phase_noise[offset] = found = density - carrier
        shown = _figure(f"{found:.0f} dBc/Hz")
        if not self.can.phase_noise:
            return CheckLine.of(what, shown)
        offsets, figures = zip(*sorted(self.can.phase_noise), strict=True)
        most = float(np.interp(math.log(offset), np.log(offsets), figures)) + PHASE_NOISE_TOLERANCE
        most = max(most, _GENERATORS_OWN)
        if found > most:
            remedy = Text(
                "use a cleaner generator, or give this as the analyser's `phase_noise`",
                "hãy dùng máy tạo tín hiệu sạch hơn, hoặc ghi giá trị này vào `phase_noise` của máy phân tích phổ",
            )
            shown = advised(shown, remedy)
        return CheckLine.of(what, shown, say("up to {n}", "tối đa {n}", n=f"{most:.0f}"), good=found <= most)


def _attempt(what: Text, check: Check) -> CheckLine:
    try:
        return check(what)
    except Inconclusive as error:
        return CheckLine.of(what, error.reason, Text("a reading", "một số đo"), good=False)


def _not_checked(what: Text, why: Text) -> CheckLine:
    return CheckLine.of(what, say("not checked: {why}", "không kiểm tra: {why}", why=why))


def _within(what: Text, error: float, low: float, high: float, unit: str = "dB") -> CheckLine:
    found = _figure(f"{error:+z.2f} {unit}")
    allowed = say("{a} to {b}", "{a} đến {b}", a=_figure(f"{low:+.3g}"), b=_figure(f"{high:+.3g}"))
    return CheckLine.of(what, found, allowed, good=low <= error <= high)


def _figure(formatted: str) -> Text:
    """With a decimal comma in Vietnamese."""
    return Text(formatted, formatted.replace(".", ","))


def _mean(levels: Array) -> float:
    return 10 * math.log10(float(np.mean(10 ** (levels.astype(float) / 10))))


def _middle(x: Array, levels: Array) -> float:
    top = x[levels >= levels.max() - 3]
    return float(top[0] + top[-1]) / 2
