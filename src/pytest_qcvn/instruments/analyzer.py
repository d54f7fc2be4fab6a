"""The spectrum analyser's driver."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pytest_qcvn.instruments.dialect import Driver, joined
from pytest_qcvn.instruments.link import TIMEOUT, InstrumentError
from pytest_qcvn.instruments.roles import Capabilities, Sweep, Swept
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.units import show

MIXER_LEVEL = -10.0  # dBm: the reference level is this far above the attenuation


class ScpiAnalyzer(Driver):
    _held: Sweep | None = None  # what the instrument is known to be set to

    @cached_property
    def capabilities(self) -> Capabilities:
        capabilities: Capabilities = self.dialect.facts["capabilities"](self.identity)
        return capabilities

    def sweep(self, sweep: Sweep) -> Swept:
        try:
            self._configure(sweep)
            line = joined(["INIT:IMM;*WAI", *(self.commands[name] for name in ("trace", "overload", "error"))])
            data, rest = self.link.block_and_rest(line, 2 * self._duration + TIMEOUT)
            flags, error = self.split(rest, 2)
            overloaded = bool(int(self.link.as_number(flags, "overload")) & self.dialect.facts["overload_bits"])
            self.check(error)
        except BaseException:
            self._held = None
            raise
        levels = np.frombuffer(data[: len(data) // 4 * 4], "<f4")
        if len(levels) != self._points or not (np.abs(levels) < 1000).all():
            problem = Text("sent a damaged trace: check its link", "gửi vết phổ bị hỏng: hãy kiểm tra kết nối")
            raise InstrumentError(self.link.name, problem)
        ends = (0.0, self._time) if sweep.start == sweep.stop else (sweep.start, sweep.stop)
        return Swept(np.linspace(*ends, self._points), levels, self._rbw, overloaded, self._settings)

    def count(self, sweep: Sweep) -> float:
        self.sweep(sweep)
        self.do("marker_peak")
        self.do("counter", "ON")
        self._run()
        frequency = self.link.number(self.commands["counted"])
        self.do("counter", "OFF")
        self.drain()
        return frequency

    def _run(self) -> None:
        self.link.query(self.commands["sweep"], timeout=2 * self._duration + TIMEOUT)

    def _configure(self, sweep: Sweep) -> None:
        """Send only what differs from the last sweep, and read back all that another setting may move."""
        held, self._held = self._held, None
        if held is None:
            for command in self.dialect.facts["preset"]:
                self.link.write(command)
        if held != sweep:

            def changed(*names: str) -> bool:
                return held is None or any(getattr(held, name) != getattr(sweep, name) for name in names)

            if changed("start", "stop"):
                self._tune(sweep)
            if changed("cispr"):  # first, because it may move the bandwidth
                self.choose("filter", self.dialect.facts["filters"][sweep.cispr])
            if changed("cispr", "rbw"):
                self.do("rbw", sweep.rbw)
                self._rbw = self.read("rbw")
                self.do("vbw", min(3 * self._rbw, self.capabilities.bandwidths[-1]))
                self._vbw = self.read("vbw")
            if changed("cispr", "detector"):
                self.choose("detector", self.dialect.facts["detectors"][sweep.detector])
            if changed("points"):
                self.do("points", sweep.points)
                self._points = int(self.read("points"))
            if changed("attenuation"):
                self.do("reference_level", min(sweep.attenuation + MIXER_LEVEL, self.capabilities.damage_level))
                self.set("attenuation", sweep.attenuation)
            if changed("count"):
                self.do("trace_mode", "MAXH" if sweep.count > 1 else "WRIT")
                self.set("count", sweep.count)
            if changed("time"):
                self.do(*(("time", sweep.time) if sweep.time else ("auto_time", "ON")))
            self._time = self.read("time")
            self._duration = self.read("duration") * sweep.count
            self._settings = {
                "rbw": show(self._rbw, "Hz") + (" (6 dB)" if sweep.cispr else ""),
                "vbw": show(self._vbw, "Hz"),
                "detector": sweep.detector,
                "attenuation": show(sweep.attenuation, "dB"),
                "points": str(self._points),
                "sweep time": show(self._time, "s"),
            }
        self._held = sweep

    def _tune(self, sweep: Sweep) -> None:
        if sweep.start == sweep.stop:
            self.set("span", 0.0)
            self.set("centre", sweep.start, tolerance=0.1)
            return
        self.do("start", sweep.start)
        self.set("stop", sweep.stop, tolerance=0.1)
        self.set("start", sweep.start, tolerance=0.1)  # again: the old stop may have pushed it
