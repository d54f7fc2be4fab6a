"""Drivers for meters."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Driver


class ScpiAudioAnalyzer(Driver):
    def rms(self) -> float:
        self.choose("function", "'VOLT:AC'")
        volts = self.link.number(self.commands["read"])
        self.drain()
        return volts
