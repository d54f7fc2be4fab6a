"""A simulated R&S CMA180: an RF generator and an audio analyser behind one address."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.rf.audio import sinad_of_spectrum
from pytest_qcvn.sim.instruments.meters import NOTCH, lines_of
from pytest_qcvn.sim.scpi import SERIAL, Instrument, number, switch, word
from pytest_qcvn.sim.signals import Audio
from pytest_qcvn.sim.world import RfSignal, World

_UNDERDRIVEN = 4  # a reliability indicator


class Cma180(Instrument):
    identity = f"Rohde&Schwarz,CMA,{SERIAL},1.7"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.setting("CONFigure:BASE:SCENario", "scenario", "TXT", lambda t: word(t, "RXTest", "TXTest"))
        source, audio = "SOURce:AFRF:GENerator", "CONFigure:AFRF:MEASurement:AIN"
        self.setting(f"{source}:RFSettings:FREQuency", "frequency", 145e6, lambda t: round(number(t, 100e3, 3e9)))
        self.setting(f"{source}:RFSettings:LEVel", "level", -30.0, lambda t: round(number(t, -158, -17), 2))
        self.setting(f"{source}:RFSettings:EATTenuation", "external", 0.0, left=[6.0, 20.0], kept=True)
        self.setting(f"{source}:RFSettings:DGAin", "gain", 0.0)
        self.setting(f"{source}:RFSettings:CONNector", "connector", "RFC", lambda t: word(t, "RFCom", "RFOut"))
        self.setting(f"{source}:MSCHeme", "scheme", "FM", lambda t: word(t, "CW", "AM", "FM"))
        self.setting(f"{source}:MODulator", "source", "GEN3", lambda t: word(t, "GEN3", "GEN4"))
        self.setting(f"{source}:MODulator:ENABle", "modulator", "OFF,OFF", lambda t: word(t, "ON,ON", "OFF,OFF"))
        self.setting(f"{source}:MODulator:MDEPth", "AM", 50.0, lambda t: number(t, 0, 100))
        self.setting(f"{source}:MODulator:FDEViation", "FM", 2.4e3, lambda t: number(t, 0, 100e3))
        self.setting(f"{source}:IGENerator3:FREQuency", "tone", 1e3, lambda t: number(t, 0, 21e3))
        self.setting(f"{source}:STATe", "output", "OFF", lambda t: word(t, "ON", "OFF"))
        for header in (f"{source}:FILTer:RF:PEMPhasis", f"{audio}:FILTer:LPASs", f"{audio}:FILTer:HPASs"):
            self.setting(header, header, "OFF", lambda t: word(t, "OFF"))
        self.setting(f"{audio}:FILTer:BPASs:ENABle", "band_pass", False, switch)
        self.setting(f"{audio}:ENABle", "input", False, switch)
        self.setting(f"{audio}:ARANging", "auto_range", False, switch)
        self.setting(f"{audio}:FILTer:WEIGhting", "weighting", "OFF", lambda t: word(t, "OFF", "CCITt"))
        self.setting(f"{audio}:FILTer:DFRequency", "notch", 1e3, lambda t: number(t, 1, 10.5e3))
        self.on("READ:AFRF:MEASurement:MEValuation:AIN:AFSignal:CURRent?", self._signal)
        self.on("READ:AFRF:MEASurement:MEValuation:SQUality:AIN:CURRent?", self._quality)

    def changed(self) -> None:
        s = self.state
        scheme = s["scheme"] if s["modulator"] == "ON,ON" else "CW"
        am = s["AM"] if scheme == "AM" else 0.0
        fm = s["FM"] if scheme == "FM" else 0.0
        on = s["output"] == "ON" and s["scenario"] == "RXT" and s["connector"] == "RFC"
        self.world.generators["generator"] = RfSignal(s["frequency"], s["level"] + s["external"], on, am, fm, s["tone"])

    def _audio(self) -> Audio | None:
        self.world.elapse(0.5, "dwells")
        return self.world.equipment.audio_output(self.world.surroundings()) if self.state["input"] else None

    def _signal(self, _: str) -> str:
        if (audio := self._audio()) is None:
            return "0,NCAP,0.0,0.0"
        frequencies, power = lines_of(audio)
        return f"0,{frequencies[np.argmax(power)]:.6E},{audio.rms:.6E},0.0"

    def _quality(self, _: str) -> str:
        if (audio := self._audio()) is None:
            return f"{_UNDERDRIVEN}" + ",INV" * 7
        weighted = self.state["weighting"] == "CCIT"
        sinad = sinad_of_spectrum(*lines_of(audio), self.state["notch"], NOTCH, weighted=weighted)
        return f"0,NCAP,NCAP,{100 * 10 ** (-sinad / 20):.6E},{sinad:.6E},NCAP,NCAP,NCAP"
