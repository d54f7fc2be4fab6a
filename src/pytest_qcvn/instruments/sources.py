"""Drivers for RF generators, audio generators and supplies."""

from __future__ import annotations

from collections.abc import Sequence

from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import InstrumentError, LinkError
from pytest_qcvn.instruments.roles import TestSignal
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity

Settings = dict[str, str | tuple[float, float]]
_SAG = 0.03  # of the set voltage


class _Source(Driver):
    def _send(self, settings: Settings) -> None:
        self.apply_all(settings)
        self.apply_all({"output": "ON"})  # only once the rest is known to be right

    @retried
    def off(self) -> None:
        self.choose("output", "OFF")


class ScpiGenerator(_Source):
    _on_air: Settings | None = None  # what it was last seen to send

    @property
    def level_range(self) -> tuple[float, float]:
        low, high = self.dialect.facts["levels"]
        return low, high

    @retried
    def send(self, signal: TestSignal) -> None:
        before, self._on_air = self._on_air, None
        amounts = {"am": signal.am_depth, "fm": signal.fm_deviation}
        settings: Settings = {"offset": (0.0, 0.0)}  # a stored one would shift every level
        # First, since the last deviation may be too much for the new frequency.
        settings |= {kind: "OFF" for kind, amount in amounts.items() if not amount}
        settings |= {"frequency": (signal.frequency, 0.01), "level": (signal.level, 0.01)}
        for kind, amount in amounts.items():
            if amount:
                settings |= {f"{kind}_tone": (signal.tone, 0.1), f"{kind}_amount": (amount, 0.1), kind: "ON"}
        if self.take_over() or before is None or not self._retuned(before, settings):
            self._send(settings)
        self._on_air = settings

    def _retuned(self, before: Settings, settings: Settings) -> bool:
        """Send only what has changed, and read everything back. False if the generator is not as it should be."""
        self.set_all({name: value for name, value in settings.items() if before.get(name) != value})
        try:
            self.confirm_all({**settings, "output": "ON"})
        except LinkError:
            raise
        except InstrumentError:
            return False
        return True

    def off(self) -> None:
        self._on_air = None
        super().off()


class ScpiAudioGenerator(_Source):
    _loaded: tuple[float, ...] = ()

    @retried
    def tone(self, frequency: float, amplitude: float) -> None:
        self._play({"function": "SIN", "frequency": (frequency, 1e-3)}, amplitude)

    @retried
    def noise(self, amplitude: float) -> None:
        self._play({"function": "NOIS"}, amplitude)

    @retried
    def waveform(self, samples: Sequence[float], rate: float, amplitude: float) -> None:
        self._begin()
        if (wanted := tuple(samples)) != self._loaded:
            self._loaded = ()
            self.do("clear")
            self.do("load", "QCVN," + ",".join(f"{sample:.5f}" for sample in wanted))
            self.drain()
            self._loaded = wanted
        self.do("select", "QCVN")
        self._play({"function": "ARB", "rate": (rate, 1e-3)}, amplitude)

    def _begin(self) -> None:
        if self.take_over():
            self._loaded = ()

    def _play(self, settings: Settings, amplitude: float) -> None:
        self._begin()
        self._send({**settings, "unit": "VPP", "amplitude": (amplitude, amplitude * 1e-3)})


class ScpiSupply(Driver):
    """Never reset: the current limit, the protection and an a.c. source's frequency stay as the lab set them."""

    _applied: float | None = None

    def _line(self, name: str, volts: float = 0.0) -> str:
        if self.channel is None and any("{channel}" in command for command in self.commands.values()):
            problem = say(
                "has several outputs",
                "có nhiều đầu ra",
                remedy=(
                    "give the one that feeds the equipment as its `channel`",
                    "hãy khai báo đầu ra cấp cho thiết bị trong khóa `channel`",
                ),
            )
            raise InstrumentError(self.link.name, problem)
        return self.commands[name].format(channel=self.channel, volts=f"{volts:.6g}")

    def _select(self) -> None:
        self.take_over()
        if "select" in self.commands:
            self.link.write(self._line("select"))
            # Were it refused, the voltage would go to whichever output was selected before.
            if (taken := self.link.number(self.commands["selected"])) != self.channel:
                raise self.refused("channel", str(self.channel), f"{taken:g}")

    @retried
    def apply(self, volts: float) -> None:
        self._applied = None
        self._select()
        if "range" in self.commands and self.read("range") < volts:
            self._switch("off")
            self.set("range", next((r for r in self.dialect.facts["ranges"] if r >= volts), volts))
        self.link.write(self._line("voltage", volts))
        self.drain()  # first, since a query of an output that does not exist gets no reply
        (reply,) = self.read_all([self._line("set_voltage")])
        if abs((taken := self.link.as_number(reply, self._line("set_voltage"))) - volts) > 0.005 + volts * 1e-3:
            raise self.refused("voltage", f"{volts:g}", f"{taken:g}")
        self._switch("on")
        self._applied = volts

    def _switch(self, to: str) -> None:
        def is_so() -> bool:
            return (self.read_all([self._line("output")])[0].upper() in ("1", "ON")) == (to == "on")

        if not is_so():
            self.link.write(self._line(to))
            self.clock.wait(self.dialect.facts["settling"], "dwells")
            if not is_so():
                raise self.refused("output", to.upper(), "OFF" if to == "on" else "ON")

    @retried
    def voltage(self) -> float:
        self._select()
        volts = self.link.number(self._line("measure"))
        if self._applied and abs(volts / self._applied - 1) > _SAG:
            problem = say(
                "gives {volts} in place of {applied}",
                "cấp {volts} thay vì {applied}",
                remedy=("check its current limit", "hãy kiểm tra giới hạn dòng"),
                volts=Quantity(volts, "V"),
                applied=Quantity(self._applied, "V"),
            )
            raise InstrumentError(self.link.name, problem)
        return volts

    @retried
    def off(self) -> None:
        self._applied = None
        self._select()
        self._switch("off")
