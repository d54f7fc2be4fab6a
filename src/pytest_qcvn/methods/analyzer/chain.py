"""The analyser at the end of one signal path: corrected traces, kept clear of overload."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import ANALYZER, CISPR_BANDWIDTHS, Capabilities, Sweep, Swept
from pytest_qcvn.methods.analyzer.segmented_sweep import Linearity, acquire, points_for
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, hz

MIXER_LEVEL = -10.0  # dBm: low enough not to compress, high enough to keep the noise far down
CLEAR_OF_NOISE = 15.0  # dB by which a carrier stands out
FAR_BELOW_RATED = 30.0  # dB: what is left is leakage past an open connector
_SAMPLES_PER_BIN = 100
_PEAK_OVER_MEAN = 7.0  # dB, of noise


class Chain:
    def __init__(self, bench: Bench, path: str) -> None:
        self.bench = bench
        self.analyzer = bench.use(ANALYZER)
        examine = getattr(self.analyzer, "examine", None)  # a driver can find out what this very unit takes
        self.can: Capabilities = examine() if examine else self.analyzer.capabilities
        self.path = bench.set_up(path)
        self.corrections = self.path.corrections()
        self.unit = self.path.unit
        self.attenuation = 10.0
        self.noise_density = -math.inf  # corrected, in 1 Hz, as seen beside the last carrier
        self._linearity = Linearity(self.analyzer, self.can)

    def loss(self, frequency: float) -> float:
        return sum(correction.at(frequency) for correction in self.corrections)

    def suit(self, arriving: float) -> None:
        """Choose the attenuation for the strongest signal at the input, in dBm."""
        steps = math.ceil((arriving - MIXER_LEVEL - 0.5) / self.can.attenuation_step)
        self.attenuation = min(max(steps * self.can.attenuation_step, 0.0), self.can.max_attenuation)

    def usable(self, start: float, stop: float) -> tuple[Span, list[Text]]:
        """The part of a span that the analyser and every table reach, and why the rest is lost."""
        reasons = [c.shortfall(start, stop).reason for c in self.corrections if not c.covers(start, stop)]
        if start < self.can.lowest or stop > self.can.highest:
            reasons.append(
                say(
                    "the analyser covers only {low} to {high}",
                    "máy phân tích phổ chỉ đo được từ {low} đến {high}",
                    low=hz(self.can.lowest),
                    high=hz(self.can.highest),
                )
            )
        tables = [c.frequencies for c in self.corrections if c.frequencies]
        low = max(start, self.can.lowest, *(table[0] for table in tables))
        return (low, min(stop, self.can.highest, *(table[-1] for table in tables))), reasons

    def plan(self, span: Span, rbw: float, detector: Detector, spacing: float = 0.0, *, cispr: bool = False) -> Sweep:
        """A sweep in this bandwidth, or the next below, with bins at most `spacing` apart."""
        if detector not in self.can.detectors:
            raise Inconclusive(
                say(
                    "the analyser has no {d} detector, which is needed here: use one that has",
                    "máy phân tích phổ không có bộ tách sóng {d} cần cho phép đo: hãy dùng máy khác",
                    d=detector,
                )
            )
        cispr = self.can.cispr and rbw in CISPR_BANDWIDTHS and (cispr or rbw not in self.can.bandwidths)
        rbw = rbw if cispr else self.can.bandwidth_at_most(rbw)
        points = points_for((span[1] - span[0]) / spacing if spacing else 0, self.can)
        # An r.m.s. bin needs many independent samples, or the highest of them is only chance.
        time = min(max(points * _SAMPLES_PER_BIN / rbw, 0.05), 60.0) if detector == "rms" else None
        return Sweep(span[0], span[1], rbw, detector, points, self.attenuation, time, cispr)

    def sweep(self, sweep: Sweep) -> Swept:
        """Sweep, adding attenuation for as long as the analyser is overloaded."""
        sweep = replace(sweep, attenuation=max(sweep.attenuation, self.attenuation))
        while self._linearity.is_overloaded(sweep, swept := acquire(self.analyzer, self.can, sweep)):
            if sweep.attenuation >= self.can.max_attenuation:
                raise Inconclusive(
                    Text(
                        "the analyser shows overload at its highest attenuation: add an attenuator or a filter",
                        "máy phân tích phổ bị quá tải ở mức suy hao cao nhất: hãy thêm bộ suy hao hoặc bộ lọc",
                    )
                )
            self.attenuation = min(sweep.attenuation + 10, self.can.max_attenuation)
            sweep = replace(sweep, attenuation=self.attenuation)
        return swept

    def trace(self, sweep: Sweep) -> Trace:
        """A corrected trace. Zero span gives one point: the mean power, or the highest reading."""
        swept = self.sweep(sweep)
        x, raw = swept.x, swept.levels
        if sweep.start == sweep.stop:
            mean = 10 * np.log10(np.mean(10 ** (raw.astype(float) / 10)))
            x, raw = (
                np.array([sweep.start]),
                np.array([mean if sweep.detector == "rms" else raw.max()], dtype=float),
            )
        for correction in self.corrections:
            if not correction.covers(sweep.start, sweep.stop):
                raise correction.shortfall(sweep.start, sweep.stop)
        return Trace(
            x=x,
            raw=raw,
            raw_unit="dBm",
            rbw=swept.rbw,
            detector=sweep.detector,
            corrections=self.corrections,
            settings=swept.settings,
        )

    def expect(self, state: State) -> None:
        """Set the attenuation for the declared power, before anything is keyed."""
        if state.mode != "operating":
            self.attenuation = 0.0
        elif state.power is not None and self.unit == "dBm":
            self.suit(state.power - self.loss(state.frequency))

    def look_for_carrier(self, state: State) -> Trace:
        """A peak sweep wide enough for any frequency error that is worth measuring."""
        half = min(max(5 * state.bandwidth, 0.005 * state.frequency), state.frequency / 2)
        self.loss(state.frequency)  # a table that misses the carrier says so
        span, _ = self.usable(state.frequency - half, state.frequency + half)
        if not span[0] <= state.frequency <= span[1]:
            raise Inconclusive(self.usable(state.frequency, state.frequency)[1][0])
        return self.trace(self.plan(span, half / 50, "peak", half / 200))

    def carrier(self, state: State) -> float:
        """The frequency of the carrier that must be there. Finding it proves the path."""
        trace = self.look_for_carrier(state)
        top = int(np.argmax(trace.y))
        level = float(trace.y[top])
        # A modulated signal spreads its power over more than this sweep's bandwidth.
        spread = 10 * math.log10(max(state.bandwidth / trace.rbw, 1.0))
        weak = self.unit == "dBm" and state.power is not None and level + spread < state.power - FAR_BELOW_RATED
        floor = float(np.partition(trace.y, len(trace.y) // 4)[len(trace.y) // 4])
        self.noise_density = floor - _PEAK_OVER_MEAN - 10 * math.log10(trace.rbw)
        if weak or level < floor + CLEAR_OF_NOISE:
            self.bench.proved = False
            raise Inconclusive(
                say(
                    "no carrier was found near {f}, where the highest level is {level}: "
                    "check the cables, the noise floor and that the equipment transmits",
                    "không thấy sóng mang gần {f}, mức cao nhất là {level}: "
                    "hãy kiểm tra cáp, nền tạp âm và xem thiết bị có phát không",
                    f=hz(state.frequency),
                    level=Quantity(level, self.unit),
                )
            )
        self.bench.proved = True
        return float(trace.x[top])
