"""Drivers for RF generators, audio generators and supplies."""

from __future__ import annotations

from collections.abc import Sequence

from pytest_qcvn.instruments.dialect import Driver
from pytest_qcvn.instruments.roles import TestSignal


class ScpiGenerator(Driver):
    @property
    def level_range(self) -> tuple[float, float]:
        low, high = self.dialect.facts["levels"]
        return low, high

    def send(self, signal: TestSignal) -> None:
        self.do("unit", "DBM")
        if offset := self.read("offset"):  # a stored offset would shift every level
            raise self.refused("offset", "0", f"{offset:g}")
        self.set("frequency", signal.frequency, tolerance=0.01)
        self.set("level", signal.level, tolerance=0.01)
        if signal.am_depth or signal.fm_deviation:
            self.set("tone", signal.tone, tolerance=0.1)
        for kind, amount in (("am", signal.am_depth), ("fm", signal.fm_deviation)):
            if amount:
                self.set(f"{kind}_amount", amount, tolerance=0.1)
            self.choose(kind, "ON" if amount else "OFF")
        self.choose("output", "ON")
        self.drain()

    def off(self) -> None:
        self.choose("output", "OFF")


class ScpiAudioGenerator(Driver):
    _loaded: tuple[float, ...] = ()

    def tone(self, frequency: float, amplitude: float) -> None:
        self.choose("function", "SIN")
        self.set("frequency", frequency, tolerance=1e-3)
        self._send(amplitude)

    def noise(self, amplitude: float) -> None:
        self.choose("function", "NOIS")
        self._send(amplitude)

    def waveform(self, samples: Sequence[float], rate: float, amplitude: float) -> None:
        if (wanted := tuple(samples)) != self._loaded:
            self._loaded = ()
            self.do("clear")
            self.do("load", "QCVN," + ",".join(f"{sample:.5f}" for sample in wanted))
            self.drain()
            self._loaded = wanted
        self.do("select", "QCVN")
        self.choose("function", "ARB")
        self.set("rate", rate, tolerance=1e-3)
        self._send(amplitude)

    def _send(self, amplitude: float) -> None:
        self.choose("unit", "VPP")
        self.set("amplitude", amplitude, tolerance=amplitude * 1e-3)
        self.choose("output", "ON")
        self.drain()

    def off(self) -> None:
        self.choose("output", "OFF")


class ScpiSupply(Driver):
    def apply(self, volts: float) -> None:
        self.link.write(self.commands["voltage"].format(f"{volts:.6g}"))
        self.link.write(self.commands["on"])
        self.drain()

    def voltage(self) -> float:
        return self.link.number(self.commands["measure"])

    def off(self) -> None:
        self.link.write(self.commands["off"])
        self.drain()
