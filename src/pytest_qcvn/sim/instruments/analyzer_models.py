"""The simulated analysers by name, and those of Keysight, Rigol and Siglent."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.rf.units import DBM_TO_DBUV, Array
from pytest_qcvn.sim.damage import Endurance
from pytest_qcvn.sim.instruments.analyzer import Analyzer, steps
from pytest_qcvn.sim.instruments.rohde_analyzers import Esci, Esr, Esrp, Fpl, Fsp, Fsu, Fsv, Fsw
from pytest_qcvn.sim.instruments.tinysa import BasicTinySa, TinySa
from pytest_qcvn.sim.instruments.used_analyzer import BANDWIDTH, CONFLICT, DETECTORS, UsedAnalyzer, data_format, listed
from pytest_qcvn.sim.scpi import SERIAL, Reply, ScpiError, block, number, switch, word
from pytest_qcvn.sim.world import World


class XSeries(UsedAnalyzer):
    """No r.m.s. detector but an average on a power scale; and big-endian until told otherwise."""

    name = "n9020a"
    identity = f"Agilent Technologies,N9020A,{SERIAL},A.13.15"
    highest = 27e9
    bandwidths = steps((1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.4, 2.7, 3, 3.6, 4.3, 5.1, 6.2, 7.5, 9.1), 1, 8e6)
    six_db_bandwidths = (200.0, 9e3, 120e3, 1e6)
    attenuation_step = 2
    widest_fft = 210.0

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.no_error = '+0,"No error"'
        self.on("*OPT?", lambda _: '"526,EMC"')
        self.setting("INSTrument:[SELect]", "application", "SA", lambda t: word(t, "SA"))
        self.on("INSTrument:CATalog?", lambda _: '"SA 1"')
        self.on("CONFigure:CATalog?", lambda _: '"SAN"')
        self.on("CONFigure:SANalyzer", lambda _: None)
        self.on("CONFigure?", lambda _: "SAN")
        self.setting("[SENSe]:EMC:STANdard:[SELect]", "standard", "NONE", lambda t: word(t, "NONE", "CISPr"))
        self.declare_bandwidths(BANDWIDTH, 50e6)
        detectors = ("NORMal", "POSitive", "SAMPle", "AVERage", "QPEak")
        self.setting("[SENSe]:DETector:TRACe", "detector", "NORM", lambda t: self._choose_detector(word(t, *detectors)))
        self.setting("[SENSe]:AVERage:TYPE", "scale", "LOG", lambda t: word(t, "LOG", "RMS", "SCALar"))
        self.setting("[SENSe]:SWEep:POINts", "points", 1001, lambda t: int(number(t, 2, 40_001)))
        self.setting("[SENSe]:AVERage:COUNt", "count", 100, lambda t: int(number(t, 1, 10_000)))
        self.setting("TRACe:TYPE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("[SENSe]:POWer:[RF]:ATTenuation", "attenuation", 10, self._attenuate, left=[0])
        self.setting("INPut:COUPling", "coupling", "AC", lambda t: word(t, "AC", "DC"))
        self.setting("DISPlay:WINDow:TRACe:Y:[SCALe]:RLEVel", "reference", 0.0, self._refer)
        self.setting("UNIT:POWer", "unit", "DBM", self._choose_unit, left=["DBUV"], kept=True)
        self.on("UNIT:POWer?", lambda _: "DBUVM" if self.state["corrections"] else self.state["unit"])
        self.declare_sweep_type("[SENSe]:SWEep:TYPE")
        self.on("[SENSe]:SWEep:TIME:AUTO", self._couple_time)
        # Input settings outlive a preset.
        self.declare_offsets("DISPlay:WINDow:TRACe:Y:[SCALe]:RLEVel:OFFSet", "TRIGger:[SEQuence]:SOURce")
        self.setting("[SENSe]:FREQuency:OFFSet", "frequency_offset", 0.0, left=[10e3, -1e6], kept=True)
        self.setting("[SENSe]:CORRection:SA:[RF]:GAIN", "external_gain", 0.0, left=[3.0, 20.0, -10.0], kept=True)
        self.declare_corrections()
        self.setting("[SENSe]:CORRection:IMPedance", "impedance", 50.0, left=[75.0, 50.0], kept=True)
        self.setting("[SENSe]:FEED", "feed", "RF", lambda t: word(t, "RF", "AREFerence"), left=["AREF"], kept=True)
        self.setting("[SENSe]:POWer:[RF]:GAIN:[STATe]", "preamp", False, switch, left=[True, False])
        self.setting("FORMat:[TRACe]:[DATA]", "format", "ASC", lambda t: data_format(t, "ASCii", "REAL,32", "REAL,64"))
        self.setting("FORMat:BORDer", "order", "NORM", lambda t: word(t, "NORMal", "SWAPped"))
        self.declare_trace("TRACe:[DATA]?", self._write)
        self.declare_trace("FETCh:SANalyzer?", self._pairs)
        self.on("READ:SANalyzer?", self._read)
        self.on("STATus:QUEStionable:INTegrity:CONDition?", self._integrity)
        self.on("CALCulate:MARKer:MAXimum", self.marker_to_peak)
        self.setting("CALCulate:MARKer:FCOunt:[STATe]", "counter", False, switch)
        self.on("CALCulate:MARKer:FCOunt:X?", self.counted)

    def _choose_unit(self, text: str) -> str:
        """The correction that its last user left is an antenna factor, which forces its own unit."""
        if self.state["corrections"]:
            raise ScpiError(*CONFLICT)
        return word(text, "DBM", "DBUV")

    def _choose_detector(self, chosen: str) -> str:
        if chosen == "QPE":
            self.state["standard"] = "CISP"
        return chosen

    def _couple_time(self, text: str) -> None:
        """There is no automatic sweep time in zero span or in an FFT."""
        if self.fft or self.state["start"] == self.state["stop"]:
            raise ScpiError(*CONFLICT)
        self.state["time"] = None if switch(text) else self.sweep_time

    @property
    def level_error(self) -> float:
        return super().level_error + (DBM_TO_DBUV if self.state["unit"] == "DBUV" else 0.0)

    @property
    def _uncalibrated(self) -> bool:
        state = self.state
        return bool(state["coupling"] == "AC" and state["start"] < 10e6) or self.sweep_time < self.coupled_time

    def _integrity(self, _: str) -> Reply:
        return (16 if self.overloaded else 0) | (8 if self._uncalibrated else 0)

    def _refer(self, text: str) -> float:
        """The attenuation in force caps the reference level, and so does the model."""
        return number(text, -170, min(self.state["attenuation"] - 10, 23))

    def _attenuate(self, text: str) -> int:
        return round(number(text, 0, 70) / self.attenuation_step) * self.attenuation_step

    @property
    def six_db(self) -> bool:
        return bool(self.state["standard"] == "CISP")

    @property
    def detector(self) -> str:
        if self.state["detector"] == "AVER":
            return "rms" if self.state["scale"] == "RMS" else "average"
        return DETECTORS.get(self.state["detector"], "peak")

    def _write(self, values: Array) -> bytes:
        if self.state["format"] == "ASC":
            return listed(values, "%.9e")
        kind = (">" if self.state["order"] == "NORM" else "<") + ("f4" if self.state["format"] == "REAL,32" else "f8")
        return block(values.astype(kind).tobytes())

    def _pairs(self, levels: Array) -> bytes:
        return self._write(np.column_stack([self.x, levels]).ravel())

    def _read(self, _: str) -> bytes:
        self.sweep()
        return self._pairs(self.levels)


class Dsa815(UsedAnalyzer):
    """601 points whatever it is told, bandwidths rounded down, a header before text, and no overload flag."""

    name = "dsa815"
    identity = f"Rigol Technologies,DSA815,{SERIAL},00.01.18.00.02"
    highest = 1.5e9
    endurance = Endurance(attenuated=20.0, bare=10.0)
    bandwidths = steps((1, 3), 10, 1e6)
    takes_compound = False

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._busy = False
        self.setting("[SENSe]:BANDwidth:EMIFilter:STATe", "emi", False, switch)
        self.declare_bandwidths("[SENSe]:BANDwidth", 3e6)
        detectors = ("POSitive", "SAMPle", "RMS", "VAVerage", "QPEak")
        self.setting("[SENSe]:DETector:[FUNCtion]", "detector", "POS", lambda t: word(t, *detectors))
        self.on("[SENSe]:DETector:[FUNCtion]?", lambda _: self.state["detector"].replace("QPE", "QPEAK"))
        self.setting("[SENSe]:SWEep:POINts", "points", 601, lambda _: 601)
        self.setting("[SENSe]:SWEep:COUNt", "count", 1, lambda t: int(number(t, 1, 9999)))
        self.setting("TRACe:MODE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("[SENSe]:POWer:[RF]:ATTenuation", "attenuation", 10, lambda t: round(number(t, 0, 30)), left=[0])
        self.setting("DISPlay:WINdow:TRACe:Y:SCALe:RLEVel", "reference", 0.0, lambda t: number(t, -100, 20))
        self.declare_offsets("DISPlay:WINdow:TRACe:Y:SCALe:RLEVel:OFFSet", "TRIGger:SEQuence:SOURce")
        self.declare_corrections()
        self.setting("[SENSe]:POWer:[RF]:GAIN:[STATe]", "preamp", False, switch, left=[True, False])
        self.setting("INPut:IMPedance", "impedance", 50.0, left=[75.0, 50.0])
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("FORMat:[TRACe]:[DATA]", "format", "ASC", lambda t: data_format(t, "ASCii", "REAL,32"))
        self.declare_trace("TRACe:[DATA]?", self._write)
        self.on("INITiate:[IMMediate]", self._start)
        self.on("STATus:OPERation:CONDition?", self._operation)
        self.on("CALCulate:MARKer:MAXimum:MAX", self.marker_to_peak)
        self.setting("CALCulate:MARKer:FCOunt:STATe", "counter", False, switch)
        self.setting("CALCulate:MARKer:FCOunt:RESolution", "counter_resolution", 1e3, lambda t: number(t, 1, 1e5))
        self.setting("CALCulate:MARKer:FCOunt:RESolution:AUTO", "counter_auto", True, switch)
        self.on("CALCulate:MARKer:FCOunt:X?", self.counted)

    @property
    def six_db(self) -> bool:
        return bool(self.state["emi"])

    @property
    def detector(self) -> str:
        return DETECTORS.get(self.state["detector"], "average")

    def snap(self, value: float, choices: tuple[float, ...]) -> float:
        return max((step for step in choices if step <= value), default=choices[0])

    def changed(self) -> None:
        self.state["emi"] |= self.state["detector"] == "QPE"
        super().changed()

    def _start(self, _: str) -> None:
        if not self.state["continuous"]:
            self.sweep()
            self._busy = self.sweep_time > 1

    def _operation(self, _: str) -> Reply:
        busy, self._busy = self._busy, False  # a long sweep is still under way at the first poll
        return 8 if busy else 0

    def _write(self, levels: Array) -> bytes:
        data = b" " + listed(levels, "%.6e", ", ") if self.state["format"] == "ASC" else levels.astype("<f4").tobytes()
        return b"#9%09d" % len(data) + data


class Ssa3032x(UsedAnalyzer):
    """751 points, bandwidths rounded up, a comma and a NUL after the trace, no overload flag and no error queue.

    It is of the first generation: `*OPC?` does not wait for a sweep, and until its end the trace is the old one.
    """

    name = "ssa3032x"
    identity = f"Siglent Technologies,SSA3032X,{SERIAL},1.2.9.2"
    highest = 3.2e9
    endurance = Endurance(attenuated=20.0, bare=10.0)
    widest_fft = widest_forced_fft = 10e3
    bandwidths = steps((1, 3), 10, 1e6)
    takes_compound = False

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.on("SYSTem:ERRor:[NEXT]?", lambda _: None)
        self._old_levels: Array | None = None  # while a sweep is under way
        self.on("INITiate:[IMMediate]", self._start)
        self.on("TRACe:SWEep:STATe?", self._finished)
        self.on("[SENSe]:FREQuency:SPAN:ZERO", self._zero_span)
        self.setting("[SENSe]:FILTer:TYPE", "filter", "GAUSS", lambda t: word(t, "GAUSS", "EMI"))
        self.declare_bandwidths("[SENSe]:BWIDth", 3e6)
        detectors = ("POSitive", "SAMPle", "AVERage", "QUASi")
        self.setting("[SENSe]:DETector:TRACe:[FUNCtion]", "detector", "POS", lambda t: word(t, *detectors))
        self.setting("[SENSe]:AVERage:TYPE", "scale", "LOGP", lambda t: word(t, "LOGPower", "POWer", "VOLTage"))
        self.setting("[SENSe]:QPD:DWELl:TIME", "dwell", 0.05, lambda t: number(t, 0, 30e3))
        self.setting("[SENSe]:SWEep:POINts", "points", 751, lambda _: 751)
        self.setting("[SENSe]:SWEep:COUNt", "count", 1, lambda t: int(number(t, 1, 9999)))
        self.setting("TRACe:MODE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("[SENSe]:POWer:[RF]:ATTenuation", "attenuation", 20, lambda t: round(number(t, 0, 50)), left=[0])
        self.setting("DISPlay:WINDow:TRACe:Y:[SCALe]:RLEVel", "reference", 0.0, self._refer)
        self.declare_sweep_type("[SENSe]:SWEep:MODE")
        self.declare_offsets("DISPlay:WINDow:TRACe:Y:SCALe:RLEVel:OFFSet", "TRIGger:[SEQuence]:SOURce")
        self.declare_corrections()
        self.setting("[SENSe]:POWer:[RF]:GAIN:[STATe]", "preamp", False, switch, left=[True, False])
        self.setting("[SENSe]:CORRection:IMPedance", "ohms", "OHM50", lambda t: word(t, "OHM50", "OHM75"))
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("FORMat:[TRACe]:[DATA]", "format", "ASC", lambda t: word(t, "ASCii"))
        self.declare_trace("TRACe:[DATA]?", lambda levels: listed(levels, "%.3f") + b",\0")
        self.on("CALCulate:MARKer:MAXimum", self.marker_to_peak)
        self.setting("CALCulate:MARKer:FCOunt:[STATe]", "counter", False, switch)
        self.on("CALCulate:MARKer:FCOunt:X?", self.counted)

    def _refer(self, text: str) -> float:
        """Clamped in silence."""
        return float(min(number(text, -100, 30), self.state["attenuation"] - 20))

    def _start(self, _: str) -> None:
        self._old_levels = self.levels if len(self.levels) else None
        self.sweep()

    def _finished(self, _: str) -> Reply:
        self._old_levels = None  # the virtual clock has already passed the sweep
        return 1

    def shown(self) -> Array:
        return super().shown() if self._old_levels is None else self._old_levels

    def _zero_span(self, _: str) -> None:
        self.state["start"] = self.state["stop"] = (self.state["start"] + self.state["stop"]) / 2

    @property
    def six_db(self) -> bool:
        return bool(self.state["filter"] == "EMI")

    @property
    def detector(self) -> str:
        if self.state["detector"] == "AVER":
            return "rms" if self.state["scale"] == "POW" else "average"
        return DETECTORS.get(self.state["detector"], "quasi-peak")

    def snap(self, value: float, choices: tuple[float, ...]) -> float:
        return min((step for step in choices if step >= value), default=choices[-1])


_MODELS = (Fsw, Fsv, Fpl, Fsp, Fsu, Esr, Esrp, Esci, XSeries, Dsa815, Ssa3032x, TinySa, BasicTinySa)
MODELS: dict[str, type[Analyzer]] = {model.name: model for model in _MODELS}
