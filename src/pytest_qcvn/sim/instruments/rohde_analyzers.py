"""The simulated Rohde & Schwarz analysers and receivers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_qcvn.rf.units import DBM_TO_DBUV, Array
from pytest_qcvn.sim.damage import Endurance
from pytest_qcvn.sim.instruments.analyzer import nearest, steps
from pytest_qcvn.sim.instruments.used_analyzer import BANDWIDTH, CONFLICT, DETECTORS, UsedAnalyzer, data_format, listed
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.scpi import SERIAL, Reply, ScpiError, block, number, switch, word
from pytest_qcvn.sim.world import World

_FSU_POINTS = (155, 313, 625, 1251, 1999, 2501, 5001, 10_001, 20_001, 30_001)
_FSP_POINTS = (125, 251, 501, 1001, 2001, 4001, 8001)
_TRANSDUCERS = {"CABLE": 1.5, "PREAMP": -20.0, "PAD": 6.0, "ANTENNA": 12.0}  # dB that each adds
_ANTENNA = "ANTENNA"  # its unit is absolute, and is the level's while it is on


class Fsw(UsedAnalyzer):
    name = "fsw"
    identity = f"Rohde&Schwarz,FSW-85,{SERIAL},1.0"
    highest, most_points, most_attenuation = 85e9, 100_001, 75
    bandwidths = steps((1, 2, 3, 5), 1, 10e6)
    six_db_bandwidths = (10.0, 100.0, 200.0, 1e3, 9e3, 10e3, 100e3, 120e3, 1e6)
    has_duration = has_coupling = has_six_db = True
    attenuation_step, usual_points = 1, 1001
    point_counts: tuple[int, ...] = ()

    def __init__(self, world: World) -> None:
        super().__init__(world)
        filters = ("NORMal", "PULSe") if self.has_six_db else ("NORMal",)
        self.setting(f"{BANDWIDTH}:[RESolution]:TYPE", "filter", "NORM", lambda t: word(t, *filters))
        self.declare_bandwidths(BANDWIDTH, 10e6)
        self.setting("[SENSe]:[WINDow]:DETector:[FUNCtion]", "detector", "APE", self._choose_detector)
        self.setting("[SENSe]:SWEep:[WINDow]:POINts", "points", self.usual_points, self._count_points)
        self.setting("[SENSe]:SWEep:COUNt", "count", 0, lambda t: int(number(t, 0, 200_000)))
        self.setting("DISPlay:[WINDow]:TRACe:MODE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("INPut:ATTenuation", "attenuation", 10, self._attenuate, left=[0])
        self.setting("DISPlay:[WINDow]:TRACe:Y:[SCALe]:RLEVel", "reference", 0.0, lambda t: number(t, -130, 30))
        self.setting("CALCulate:UNIT:POWer", "unit", "DBM", self._choose_unit, left=["DBUV"])
        self.on("CALCulate:UNIT:POWer?", lambda _: "DBUV_M" if _ANTENNA in self.transducers else self.state["unit"])
        self.declare_offsets("DISPlay:[WINDow]:TRACe:Y:[SCALe]:RLEVel:OFFSet", "TRIGger:[SEQuence]:SOURce")
        self.setting("INPut:GAIN:STATe", "preamp", False, switch, left=[True, False])
        self.setting("INPut:IMPedance", "impedance", 50.0, left=[75.0, 50.0])
        self.on("[SENSe]:ROSCillator:SOURce?", lambda _: "INT")
        self._declare_transducers()
        self.disconnected = self.uncalibrated = False
        self.on("INPut:ATTenuation:PROTection:RESet", lambda _: setattr(self, "disconnected", False))
        self.on("STATus:QUEStionable:CONDition?", lambda _: 256 if self.uncalibrated else 0)
        self.setting("FORMat:[DATA]", "format", "ASC", lambda t: data_format(t, "ASCii", "REAL,32"))
        self.declare_trace("TRACe:[DATA]?", self._write)
        self.on("STATus:QUEStionable:POWer:CONDition?", self._power_status)
        self.on("CALCulate:MARKer:MAXimum:[PEAK]", self.marker_to_peak)
        self.setting("CALCulate:MARKer:COUNt", "counter", False, switch)
        self.setting("CALCulate:MARKer:COUNt:RESolution", "counter_resolution", 1e3, lambda t: number(t, 0.1, 1e4))
        self.on("CALCulate:MARKer:COUNt:FREQuency?", self.counted)
        self.setting("INSTrument:[SELect]", "application", "SAN", lambda t: word(t, "SANalyzer"))
        self.on("INSTrument:LIST?", lambda _: "'SANALYZER','Spectrum'")
        if self.has_duration:
            self.on("[SENSe]:SWEep:DURation?", lambda _: self.sweep_time + 0.01)
        if self.has_coupling:
            self.setting("INPut:COUPling", "coupling", "AC", lambda t: word(t, "AC", "DC"))

    def _declare_transducers(self) -> None:
        """One that is switched on stays on through a reset."""
        header = "[SENSe]:CORRection:TRANsducer"
        self.transducers = {self.left_at("transducer", list(_TRANSDUCERS))} if self.world.knobs.leftovers else set()
        self.setting(f"{header}:SELect", "transducer", "", lambda t: word(t, *_TRANSDUCERS, *self.transducers))
        self.on(f"{header}:ACTive?", lambda _: "'" + ",".join(sorted(self.transducers)) + "'")
        self.on(f"{header}:[STATe]", self._switch_transducer)

    def _choose_unit(self, text: str) -> str:
        if _ANTENNA in self.transducers:
            raise ScpiError(*CONFLICT)
        return word(text, "DBM", "DBUV")

    def _power_status(self, _: str) -> Reply:
        return (1 if self.overloaded else 0) | (8 if self.disconnected else 0)

    def _switch_transducer(self, text: str) -> None:
        if not self.state["transducer"]:
            raise ScpiError(*CONFLICT)
        if switch(text):
            self.transducers.add(self.state["transducer"])
        else:
            self.transducers.discard(self.state["transducer"])

    @property
    def level_error(self) -> float:
        return super().level_error + sum(_TRANSDUCERS.get(name, 1.0) for name in self.transducers)

    def _count_points(self, text: str) -> int:
        points = int(number(text, 101, self.most_points))
        if self.point_counts and points not in self.point_counts:
            raise ScpiError(-222, "Data out of range")
        return points

    def _attenuate(self, text: str) -> int:
        least = 10 if self.state.get("protected") else 0
        return round(number(text, least, self.most_attenuation) / self.attenuation_step) * self.attenuation_step

    def _choose_detector(self, text: str) -> str:
        chosen = word(text, "POSitive", "APEak", "SAMPle", "RMS", "AVERage", "QPEak")
        if chosen == "QPE" and not self.six_db:
            raise ScpiError(*CONFLICT)
        return chosen

    @property
    def six_db(self) -> bool:
        return bool(self.state["filter"] == "PULS")

    @property
    def detector(self) -> str:
        return DETECTORS[self.state["detector"]]

    def _write(self, levels: Array) -> bytes:
        levels = levels + DBM_TO_DBUV if self.state["unit"] == "DBUV" else levels
        return listed(levels, "%.3f") if self.state["format"] == "ASC" else block(levels.astype("<f4").tobytes())


class Fsv(Fsw):
    name = "fsv"
    identity = f"Rohde&Schwarz,FSV-40,{SERIAL},1.0"
    highest, most_points, has_duration = 40e9, 32_001, False


class Fpl(Fsw):
    """One without the EMI option, and so without the 6 dB filter and quasi-peak."""

    name = "fpl"
    identity = f"Rohde&Schwarz,FPL1007,{SERIAL},1.0"
    highest, most_attenuation = 7.5e9, 45
    endurance = Endurance(attenuated=30.0, bare=20.0, mixer=-3.0)
    has_duration = has_coupling = has_six_db = False


class Esr(Fsw):
    name = "esr"
    identity = f"Rohde&Schwarz,ESR26,{SERIAL},1.0"
    highest, most_points, has_duration = 26.5e9, 32_001, False
    has_second_input = has_coupled_bar_graph = True

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.setting("INSTrument:[SELect]", "application", "REC", self._change_mode)
        self.state["other_input"] = self._presets["other_input"] = (10, False)
        detectors = ("POSitive", "AVERage", "QPEak")
        self.setting("[SENSe]:DETector:RECeiver", "bar", "POS", lambda t: word(t, *detectors))
        self.setting(f"{BANDWIDTH}:[RESolution]:AUTO", "auto_rbw", True, switch)
        self.setting("INPut:ATTenuation:AUTO", "auto_attenuation", True, switch)
        self.setting("INPut:ATTenuation:PROTection", "protected", True, switch, kept=True)
        self.setting("[SENSe]:FREQuency:MODE", "tuning", "SCAN", lambda t: word(t, "CW", "SCAN"))
        if self.has_second_input:
            self.setting("INPut:TYPE", "feed", "INP1", lambda t: word(t, "INPut1", "INPut2"), left=["INP2"], kept=True)
        if self.has_coupled_bar_graph:
            self.setting("DISPlay:BARGraph:TCOupling:[STATe]", "bar_follows_trace", True, switch)
        trace = self._action("TRAC?")
        assert trace
        self.on("TRACe:[DATA]?", lambda t: self._bar_graph(t) if self._receiving else trace(t))

    def _change_mode(self, text: str) -> str:
        """Each mode keeps its own attenuation and preamplifier."""
        state, mode = self.state, word(text, "SANalyzer", "RECeiver")
        if mode != state["application"]:
            leaving = (state["attenuation"], state["preamp"])
            state["attenuation"], state["preamp"] = state["other_input"]
            state["other_input"] = leaving
        return mode

    @property
    def _receiving(self) -> bool:
        return bool(self.state["application"] == "REC")

    @property
    def six_db(self) -> bool:
        return self._receiving or super().six_db

    def changed(self) -> None:
        if self._receiving:  # a receiver has one frequency
            self.state["start"] = self.state["stop"] = (self.state["start"] + self.state["stop"]) / 2
        super().changed()

    def settings(self) -> Settings:
        settings = super().settings()
        if self._receiving:
            bar = "POS" if self.state.get("bar_follows_trace") else self.state["bar"]
            return replace(settings, detector=DETECTORS[bar], time=self.sweep_time)
        return settings

    def _bar_graph(self, text: str) -> Reply:
        word(text, "SINGle")
        if self.state["tuning"] != "CW":
            raise ScpiError(*CONFLICT)
        return self._write(np.array([self.shown().max()]))


class Esrp(Esr):
    name = "esrp"
    identity = f"Rohde&Schwarz,ESRP7,{SERIAL},1.0"
    highest, has_second_input = 7e9, False


class Esci(Esr):
    """It refuses a number of points that is not on its list."""

    name = "esci"
    identity = f"Rohde&Schwarz,ESCI-3,{SERIAL},1.0"
    highest, most_attenuation, attenuation_step = 3e9, 75, 5
    has_second_input = has_coupled_bar_graph = False
    bandwidths = steps((1, 3), 10, 3e6)
    point_counts, usual_points = _FSP_POINTS, 501


class Fsp(Fsw):
    """It refuses a number of points that is not on its list, and has no 6 dB filter to choose."""

    name = "fsp"
    identity = f"Rohde&Schwarz,FSP-13,{SERIAL},1.0"
    highest, most_attenuation, attenuation_step = 13.6e9, 70, 10
    bandwidths = steps((1, 3), 10, 10e6)
    point_counts, usual_points = _FSP_POINTS, 501
    has_duration = has_coupling = has_six_db = False

    def _action(self, header: str) -> Callable[[str], Reply] | None:
        """Firmware 4.50 refuses these two forms."""
        return None if header.lstrip(":") in ("TRAC:DATA?", "INIT") else super()._action(header)


class Fsu(Fsw):
    """It rounds the number of points to one on its list."""

    name = "fsu"
    identity = f"Rohde&Schwarz,FSU-26,{SERIAL},1.0"
    highest, attenuation_step = 26.5e9, 5
    bandwidths = steps((1, 2, 3, 5), 10, 10e6)
    usual_points = 625
    has_duration = has_six_db = False

    def _count_points(self, text: str) -> int:
        return int(nearest(number(text, 1, 1e6), _FSU_POINTS))
