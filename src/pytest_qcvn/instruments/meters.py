"""Drivers for meters."""

from __future__ import annotations

from typing import Protocol, runtime_checkable

from pytest_qcvn.instruments.dialect import Driver


@runtime_checkable
class MeasuresSinad(Protocol):
    """What an audio analyser must also do to serve a receiver test."""

    def tone(self) -> float:
        """The frequency of the strongest tone."""

    def sinad(self, tone: float) -> float:
        """In dB, through the ITU-T O.41 weighting, with the notch held at this frequency."""


class ScpiAudioAnalyzer(Driver):
    _notch: float | None = None  # known only while the meter is set for SINAD

    def rms(self) -> float:
        self._notch = None
        self.choose("function", "'VOLT:AC'")
        return self._reading()

    def tone(self) -> float:
        self._set_for_sinad()
        self.do("acquire")
        found = self.read("notch")
        self.drain()
        return found

    def sinad(self, tone: float) -> float:
        if tone != self._notch:
            self._set_for_sinad()
            self.set("notch", tone, tolerance=0.5)
        self._notch = None
        reading = self._reading()
        self._notch = tone
        return reading

    def _set_for_sinad(self) -> None:
        self._notch = None
        # A notch that followed the strongest tone would take an interferer's for the wanted one.
        for name, word in self.dialect.facts["sinad"].items():
            self.choose(name, word)

    def _reading(self) -> float:
        value = self.link.number(self.commands["read"])
        self.drain()
        return value
