"""A simulated analyser as its last user left it, with the rules for FFT and swept analysis."""

from __future__ import annotations

import math
from dataclasses import replace

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.instruments.analyzer import Analyzer, fft_time
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.scpi import ScpiError, number, switch, word

BANDWIDTH = "[SENSe]:BANDwidth|BWIDth"
CONFLICT = (-221, "Settings conflict")
DETECTORS = {"POS": "peak", "APE": "peak", "SAMP": "sample", "RMS": "rms", "AVER": "average", "QPE": "quasi-peak"}
_TABLE = -4.0  # dB, in the correction table that the last user left
_AS_75_OHMS = 1.76  # dB
_SETTLING = 1.2  # times the span over the bandwidth squared: the sweep time of a digital filter
_LEAKAGE = -90.0  # dB, from the r.f. input while another is selected


def listed(levels: Array, form: str, comma: str = ",") -> bytes:
    return (comma.join([form] * len(levels)) % tuple(levels.tolist())).encode()


def data_format(text: str, *choices: str) -> str:
    return word(text.replace(" ", ""), *choices)


class UsedAnalyzer(Analyzer):
    widest_fft = 0.0  # the RBW up to which it chooses an FFT, where that choice has rules
    widest_forced_fft = math.inf  # and up to which it can be told to take one

    def declare_offsets(self, level_offset: str, trigger: str) -> None:
        self.setting(level_offset, "level_offset", 0.0, left=[10.0, -6.0])
        self.setting("[SENSe]:FREQuency:OFFSet", "frequency_offset", 0.0, left=[0.0, 10e3])
        self.setting(trigger, "trigger", "IMM", lambda t: word(t, "IMMediate", "EXTernal"), left=["IMM", "EXT"])

    def declare_corrections(self) -> None:
        self.setting("[SENSe]:CORRection:CSET:ALL:[STATe]", "corrections", False, switch, left=[True], kept=True)

    def declare_sweep_type(self, header: str) -> None:
        self.setting(header, "sweep_type", "AUTO", lambda t: word(t, "AUTO", "SWEep", "FFT"), left=["FFT", "SWE"])
        self.on("[SENSe]:SWEep:TIME", self._take_time)

    def _take_time(self, text: str) -> None:
        if self.fft:
            raise ScpiError(*CONFLICT)
        self.state["time"] = number(text, 1e-6, 16_000)

    @property
    def fft(self) -> bool:
        if not self.widest_fft:
            return False
        state = self.state
        widest = {"AUTO": self.widest_fft, "FFT": self.widest_forced_fft, "SWE": 0.0}[state["sweep_type"]]
        return bool(state["start"] < state["stop"] and state["rbw"] <= widest and self.detector != "quasi-peak")

    @property
    def coupled_time(self) -> float:
        """The sweep time that it would choose."""
        span, rbw = self.state["stop"] - self.state["start"], self.state["rbw"]
        return float(max(fft_time(span, rbw) if self.fft else _SETTLING * span / rbw**2, 1e-3 if span else 0))

    def quickest(self, span: float, rbw: float, points: int) -> float:
        if not self.widest_fft:
            return super().quickest(span, rbw, points)
        by_fft = fft_time(span, rbw) if rbw <= self.widest_forced_fft else math.inf
        return max(min(_SETTLING * span / rbw**2, by_fft), 1e-3)

    @property
    def sweep_time(self) -> float:
        if not self.widest_fft:
            return super().sweep_time
        return float((not self.fft and self.state["time"]) or max(self.coupled_time, 1e-3))

    @property
    def level_error(self) -> float:
        """dB that its stored settings add to every level."""
        get = self.state.get
        error = float(get("level_offset", 0.0) - get("external_gain", 0.0))
        if get("corrections"):
            error += _TABLE
        if get("impedance") == 75:
            error += _AS_75_OHMS
        if get("feed", "RF") not in ("RF", "INP1"):
            error += _LEAKAGE
        return error

    def settings(self) -> Settings:
        settings = super().settings()
        if offset := self.state.get("frequency_offset"):
            return replace(settings, start=settings.start - offset, stop=settings.stop - offset)
        return settings

    def shown(self) -> Array:
        if self.state.get("trigger", "IMM") != "IMM":
            raise ScpiError(-230, "Data corrupt or stale")
        return super().shown() + error if (error := self.level_error) else super().shown()
