"""Drivers for the power meter and the frequency counter."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import TIMEOUT, InstrumentError
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import watts_to_dbm

_POLL = 0.1  # seconds
_MEASURING = 16  # in the operation status register
_GATE = 1.0  # seconds
_AVERAGING = 60.0  # seconds that a sensor may choose to average a weak signal for


class ScpiPowerMeter(Driver):
    @property
    def level_range(self) -> tuple[float, float]:
        low, high = self.dialect.facts["levels"]
        return low, high

    @retried
    def power(self, frequency: float) -> float:
        self.take_over()
        self.apply_all({"frequency": (frequency, 1e3), "unit": "DBM"})
        self.do("start")
        (reading,) = self.read_all([self.commands["fetch"]], _AVERAGING)
        if "offset" in self.commands:  # one keyed in since would be added to the path's own losses
            self.confirm("offset", 0.0, self.read_all([self.commands["offset"] + "?"])[0])
        return self.link.as_number(reading, self.commands["fetch"])


class BareSensor(ScpiPowerMeter):
    """An NRP-Z sensor with no base unit. It is polled until it has measured, and gives watts."""

    @retried
    def power(self, frequency: float) -> float:
        self.take_over()
        self.apply_all({"frequency": (frequency, 1e3)})
        self.do("start")
        self._await_reading()
        (reading,) = self.read_all([self.commands["fetch"]])
        if (watts := self.link.as_number(reading, self.commands["fetch"])) <= 0:
            problem = say(
                "sees no power",
                "không đo thấy công suất",
                remedy=("check its cable, and zero it", "hãy kiểm tra cáp và chỉnh không"),
            )
            raise InstrumentError(self.link.name, problem)
        return watts_to_dbm(watts)

    def _await_reading(self) -> None:
        for _ in range(round(_AVERAGING / _POLL)):
            if not int(self.link.number(self.commands["busy"])) & _MEASURING:
                return
            self.clock.wait(_POLL, "dwells")
        raise self.link.broken(
            say("did not finish its reading", "không đo xong", remedy=("restart it", "hãy khởi động lại máy"))
        )


class ScpiCounter(Driver):
    @property
    def highest(self) -> float:
        """Of the input in use."""
        return float(self.dialect.facts["highest"].get(self.channel or 1, 0.0))

    @retried
    def frequency(self, near: float) -> float:
        self.take_over()
        self.link.write(self.commands["configure"].format(channel=self.channel or 1))
        self.apply_all({"gate_source": "TIME", "gate": (_GATE, 1e-3)})
        (reading,) = self.read_all([self.commands["read"]], 2 * _GATE + TIMEOUT)
        return self.link.as_number(reading, self.commands["read"])
