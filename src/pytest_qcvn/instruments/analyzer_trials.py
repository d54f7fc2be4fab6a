"""Finding out what one analyser takes, by trying each setting of its family on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import InstrumentError, LinkError
from pytest_qcvn.instruments.roles import Capabilities, Sweep
from pytest_qcvn.rf.filters import CISPR_BANDWIDTHS
from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.text import say

_AFTER_RESET = 10.0  # dB of attenuation


class TriedAnalyzer(Driver):
    _held: Sweep | None = None  # what the instrument is known to be set to
    _examined: Capabilities | None = None
    _switches_coupling = False
    _attenuator = 1.0  # dB between its settings
    _sets_points = True
    _fft_filters: tuple[bool, ...] = (False,)  # the values of `Sweep.cispr` with which it takes an FFT
    _attenuation = 0.0  # dB, as last set for a sweep or to protect the input

    @cached_property
    def capabilities(self) -> Capabilities:
        """Those of the model. Asking changes no setting."""
        options = self._options() if "options" in self.commands else ""
        capabilities: Capabilities = self.dialect.facts["capabilities"](f"{self.identity} {options}")
        return capabilities

    @retried
    def _options(self) -> str:
        return self.link.query(self.commands["options"])

    def examine(self) -> Capabilities:
        """Those of this unit, found by trying each setting: options and firmware take some away."""
        self._examined = self._examined or self._examine(self.capabilities)
        return self._examined

    @retried
    def _examine(self, model: Capabilities) -> Capabilities:
        facts, self._held = self.dialect.facts, None
        bandwidths = tuple(b for b in model.bandwidths if self._takes({"rbw": b}))
        if not bandwidths:
            problem = say(
                "took none of its bandwidths",
                "không nhận băng thông nào",
                remedy=("check its mode", "hãy kiểm tra chế độ"),
            )
            raise InstrumentError(self.link.name, problem)
        detectors: set[Detector] = {d for d in model.detectors if d != "quasi-peak" and self._takes(self._detector(d))}
        self._switches_coupling = "coupling" in self.commands and self._takes({"coupling": "AC"})
        least = next((dB for dB in (0.0, 5.0, 10.0) if self._takes({"attenuation": dB})), 0.0)
        self._attenuator = next((step for step in (5.0, 2.0) if self._takes({"attenuation": least + step})), 10.0)
        model = replace(self._with_its_points(model), min_attenuation=least)
        cispr = (
            model.cispr
            and self._takes({"filter": facts["filters"][True]})
            and all(self._takes({"rbw": b}) for b in CISPR_BANDWIDTHS)
        )
        if cispr and "quasi-peak" in model.detectors and self._takes(self._detector("quasi-peak")):
            detectors.add("quasi-peak")
        if "sweep_type" in self.commands:
            self._fft_filters = tuple(six_db for six_db in {False, cispr} if self._takes_fft(six_db))
        kept = tuple(d for d in model.detectors if d in detectors)
        self.link.known.pop("preset", None)  # so that nothing that was tried stays set
        step = max(model.attenuation_step, self._attenuator)
        return replace(model, bandwidths=bandwidths, detectors=kept, cispr=cispr, attenuation_step=step)

    def _takes_fft(self, six_db: bool) -> bool:
        """Tried at the narrowest CISPR bandwidth, since a wide filter may forbid an FFT."""
        facts = self.dialect.facts
        self._takes({"sweep_type": "SWE", **self._detector("peak")})
        self._takes({"filter": facts["filters"][six_db]})
        self._takes({"rbw": min(CISPR_BANDWIDTHS)})
        return self._takes({"sweep_type": "FFT"})

    def _with_its_points(self, model: Capabilities) -> Capabilities:
        """Any number in the family's range, or only listed ones, or the one that the unit is fixed at."""
        if "points" not in self.commands:
            return model
        if not model.point_counts and all(self._takes({"points": float(n)}) for n in reversed(model.points)):
            return model
        listed = model.point_counts or self.dialect.facts.get("point_counts", ())
        if counts := tuple(n for n in listed if self._takes({"points": float(n)})):
            return replace(model, points=(counts[0], counts[-1]), point_counts=counts)
        fixed = int(self.read("points"))
        self._sets_points = self._takes({"points": float(fixed)})
        return replace(model, points=(fixed, fixed), point_counts=())

    def _takes(self, settings: dict[str, str] | dict[str, float]) -> bool:
        if not settings.keys() <= self.commands.keys():
            return False
        self._preset()
        try:
            for name, value in settings.items():
                self.do(name, value)
                if not self.dialect.compound:
                    self.drain()  # first, since a query that it does not know gets no reply
                (reply,) = self.read_all([self.commands[name] + "?"])
                if isinstance(value, str):
                    self.confirm_word(name, value, reply)
                else:
                    self.confirm(name, value, reply)
        except LinkError:
            if "error" in self.commands:
                raise
            self.link.query("*IDN?")  # with no error queue, silence is the refusal, if it still answers this
            return False
        except InstrumentError:
            return False
        return True

    def _preset(self) -> None:
        """Once for each connection: an instrument that dropped one may have been restarted."""
        if "preset" not in self.link.known:
            self._held = None
            self.take_over()

    def preset_commands(self) -> Sequence[str]:
        """Without the reset where it would lower the attenuation: the link may have broken under a carrier."""
        commands = super().preset_commands()
        if self._attenuation > _AFTER_RESET and self.capabilities.mixer_limit < math.inf:
            return [command for command in commands if command != "*RST"]
        return commands

    def _detector(self, detector: Detector) -> dict[str, str]:
        averaging = self.dialect.facts.get("averaging", {})
        words = {"detector": self.dialect.facts["detectors"][detector]}
        return words | ({"averaging": averaging[detector]} if detector in averaging else {})
