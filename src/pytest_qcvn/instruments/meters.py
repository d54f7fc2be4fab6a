"""Drivers for meters."""

from __future__ import annotations

from typing import Protocol, runtime_checkable

from pytest_qcvn.instruments.dialect import Driver, retried


@runtime_checkable
class MeasuresSinad(Protocol):
    """What an audio analyser must also do to serve a receiver test."""

    def tone(self) -> float:
        """The frequency of the strongest tone."""

    def sinad(self, tone: float) -> float:
        """In dB, through the ITU-T O.41 weighting, with the notch held at this frequency."""


class ScpiAudioAnalyzer(Driver):
    _notch: float | None = None  # known only while the meter is set for SINAD

    @retried
    def rms(self) -> float:
        self._notch = None
        self.take_over()
        self.choose("function", "'VOLT:AC'")
        return self._number(self.commands["read"])

    @retried
    def tone(self) -> float:
        self._notch = None
        self.take_over()
        self.apply_all(self.dialect.facts["sinad"])
        self.do("acquire")
        return self._number(self.commands["notch"] + "?")

    @retried
    def sinad(self, tone: float) -> float:
        held, self._notch = self._notch, None
        if self.take_over() or tone != held:
            # a notch that followed the strongest tone would take an interferer's for the wanted one
            self.apply_all({**self.dialect.facts["sinad"], "notch": (tone, 0.5)})
        reading = self._number(self.commands["read"])
        self._notch = tone
        return reading

    def _number(self, query: str) -> float:
        return self.link.as_number(self.read_all([query])[0], query)
