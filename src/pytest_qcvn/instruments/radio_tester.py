"""Drivers for a radio test set, which fills the roles of the RF generator and the audio analyser at one address."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import TIMEOUT, InstrumentError
from pytest_qcvn.instruments.roles import TestSignal
from pytest_qcvn.instruments.sources import ScpiGenerator, Settings
from pytest_qcvn.rf.text import say


class TesterGenerator(ScpiGenerator):
    @retried
    def send(self, signal: TestSignal) -> None:
        if signal.am_depth and signal.fm_deviation:
            problem = say(
                "cannot give AM and FM together",
                "không thể điều biên và điều tần cùng lúc",
                remedy=("use another", "hãy dùng máy khác"),
            )
            raise InstrumentError(self.link.name, problem)
        self.take_over()
        scheme, amount = ("AM", signal.am_depth) if signal.am_depth else ("FM", signal.fm_deviation)
        settings: Settings = {"scheme": scheme if amount else "CW"}
        settings |= {"frequency": (signal.frequency, 1.0), "level": (signal.level, 0.01)}
        if amount:
            settings |= {"source": "GEN3", "tone": (signal.tone, 0.5), scheme: (amount, 0.5)}
        self.apply_all(settings)
        if amount:
            self.choose("modulator", "ON,ON")
        self._switch("ON")

    @retried
    def off(self) -> None:
        self._switch("OFF")

    def _switch(self, to: str) -> None:
        self.do("output", to)
        self.link.query("*OPC?")  # until then its state is pending
        self.confirm_word("output", to, self.link.query(self.commands["output"] + "?"))
        if to == "ON":  # switching off comes before its reset, when the error queue is still its last user's
            self.drain()


class TesterAudio(Driver):
    """On its first audio input."""

    @retried
    def rms(self) -> float:
        return self._result("signal", 2, {"weighting": "OFF"})

    @retried
    def tone(self) -> float:
        return self._result("signal", 1, {"weighting": "CCIT"})

    @retried
    def sinad(self, tone: float) -> float:
        return self._result("quality", 4, {"weighting": "CCIT", "notch": (round(tone), 0.5)})

    def _result(self, name: str, place: int, settings: Settings) -> float:
        """One field of a result, whose first is 0 if it is reliable."""
        self.take_over()
        self.apply_all({"input": "ON", "auto_range": "ON", **settings})
        fields = self.read_all([self.commands[name]], 3 * TIMEOUT)[0].split(",")
        if self.link.as_number(fields[0], self.commands[name]) or len(fields) <= place:
            problem = say(
                "marks its result as unreliable (indicator {n})",
                "báo kết quả không tin cậy (mã {n})",
                remedy=("check the audio level and cable", "hãy kiểm tra mức âm tần và cáp"),
                n=fields[0],
            )
            raise InstrumentError(self.link.name, problem)
        return self.link.as_number(fields[place], self.commands[name])
