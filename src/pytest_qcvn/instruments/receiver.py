"""A measuring receiver: an analyser for sweeps, and its receiver mode for a quasi-peak reading at one frequency."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pytest_qcvn.instruments.analyzer import AC_COUPLED_FROM, ScpiAnalyzer
from pytest_qcvn.instruments.analyzer_replies import OVER_RANGE
from pytest_qcvn.instruments.link import TIMEOUT, Overloaded
from pytest_qcvn.instruments.roles import Sweep, Swept
from pytest_qcvn.rf.units import DBM_TO_DBUV, show

_DWELL = 1.0  # seconds, where the method names none


class ScpiReceiver(ScpiAnalyzer):
    _receiver_attenuation = math.inf  # dB, as the last reading in receiver mode left it

    def _protect_input(self, attenuation: float) -> None:
        """Receiver mode keeps its own attenuation, which is in force from the moment that it is entered."""
        super()._protect_input(attenuation)
        if self._receiver_attenuation >= self.capabilities.rated_from:
            return
        self._held = None
        with self._receiver_mode():
            self.apply_all({"attenuation": (attenuation, 0.0)})
        self._receiver_attenuation = attenuation

    def _sweep(self, sweep: Sweep) -> Swept:
        if sweep.detector != "quasi-peak" or sweep.start != sweep.stop:
            return super()._sweep(sweep)
        self._preset()
        self._held = None  # the two modes share some settings
        with self._receiver_mode():
            self._receiver_attenuation = sweep.attenuation
            return self._dwell(sweep, sweep.time or _DWELL)

    @contextmanager
    def _receiver_mode(self) -> Iterator[None]:
        try:
            for command in self.dialect.facts["to_receiver"]:
                self.link.write(command)
            for setting in self.dialect.facts.get("stored_in_receiver", ()):  # this mode has its own
                self.neutralise(setting)
            yield
        finally:
            if self.link.known:  # a new connection begins with a preset
                self.write_all(self.dialect.facts["to_analyzer"])

    def _dwell(self, sweep: Sweep, seconds: float) -> Swept:
        coupling = {"coupling": "DC" if sweep.start < AC_COUPLED_FROM else "AC"} if self._switches_coupling else {}
        self.apply_all({"centre": (sweep.start, 1.0), "receiver_detector": "QPE", "unit": "DBUV", **coupling})
        self.apply_all({"rbw": (sweep.rbw, 0.0), "attenuation": (sweep.attenuation, 0.0), "time": (seconds, 1e-3)})
        self.do("sweep")
        self.link.query("*OPC?", 2 * seconds + TIMEOUT)
        reading, *status = self.read_all([self.commands["level"], *self._status_queries()])
        cause = self._overload(status)
        try:
            level = self.link.as_number(reading, self.commands["level"]) - DBM_TO_DBUV
        except Overloaded:
            level, cause = self.capabilities.damage_level, cause or OVER_RANGE
        settings = {
            "mode": "receiver",
            "rbw": show(sweep.rbw, "Hz") + " (6 dB)",
            "detector": sweep.detector,
            "attenuation": show(sweep.attenuation, "dB"),
            "sweep time": show(seconds, "s"),
        }
        return Swept(np.array([seconds]), np.array([level]), sweep.rbw, bool(cause), settings, cause, seconds)
