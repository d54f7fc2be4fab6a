"""Each simulated analyser's own commands and quirks. All have the same r.f. performance."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pytest_qcvn.rf.units import DBM_TO_DBUV, Array
from pytest_qcvn.sim import detection
from pytest_qcvn.sim.instruments.analyzer import Analyzer, steps
from pytest_qcvn.sim.scpi import SERIAL, Reply, ScpiError, block, number, switch, word
from pytest_qcvn.sim.world import World

_BANDWIDTH = "[SENSe]:BANDwidth|BWIDth"
_CONFLICT = (-221, "Settings conflict")
_DETECTORS = {"POS": "peak", "APE": "peak", "SAMP": "sample", "RMS": "rms", "AVER": "average", "QPE": "quasi-peak"}


def _listed(levels: Array, form: str, comma: str = ",") -> bytes:
    return (comma.join([form] * len(levels)) % tuple(levels.tolist())).encode()


def _format(text: str, *choices: str) -> str:
    return word(text.replace(" ", ""), *choices)


class Fsw(Analyzer):
    identity = f"Rohde&Schwarz,FSW-85,{SERIAL},1.0"
    highest, most_points, most_attenuation = 85e9, 100_001, 75
    bandwidths = steps((1, 2, 3, 5), 1, 10e6)
    six_db_bandwidths = (10.0, 100.0, 200.0, 1e3, 9e3, 10e3, 100e3, 120e3, 1e6)
    has_duration = has_coupling = has_six_db = True

    def __init__(self, world: World) -> None:
        super().__init__(world)
        filters = ("NORMal", "PULSe") if self.has_six_db else ("NORMal",)
        self.setting(f"{_BANDWIDTH}:[RESolution]:TYPE", "filter", "NORM", lambda t: word(t, *filters))
        self.declare_bandwidths(_BANDWIDTH, 10e6)
        self.setting("[SENSe]:[WINDow]:DETector:[FUNCtion]", "detector", "APE", self._choose_detector)
        self.setting("[SENSe]:SWEep:[WINDow]:POINts", "points", 1001, lambda t: int(number(t, 101, self.most_points)))
        self.setting("[SENSe]:SWEep:COUNt", "count", 0, lambda t: int(number(t, 0, 200_000)))
        self.setting("DISPlay:[WINDow]:TRACe:MODE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("INPut:ATTenuation", "attenuation", 10, lambda t: round(number(t, 0, self.most_attenuation)))
        self.setting("DISPlay:[WINDow]:TRACe:Y:[SCALe]:RLEVel", "reference", 0.0, lambda t: number(t, -130, 30))
        self.setting("CALCulate:UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM", "DBUV"))
        self.setting("FORMat:[DATA]", "format", "ASC", lambda t: _format(t, "ASCii", "REAL,32"))
        self.declare_trace("TRACe:[DATA]?", self._write)
        self.on("STATus:QUEStionable:POWer:CONDition?", lambda _: int(self.overloaded))
        self.on("CALCulate:MARKer:MAXimum:[PEAK]", self.marker_to_peak)
        self.setting("CALCulate:MARKer:COUNt", "counter", False, switch)
        self.on("CALCulate:MARKer:COUNt:FREQuency?", self.counted)
        self.setting("INSTrument:[SELect]", "application", "SAN", lambda t: word(t, "SANalyzer"))
        self.on("INSTrument:LIST?", lambda _: "'SANALYZER','Spectrum'")
        if self.has_duration:
            self.on("[SENSe]:SWEep:DURation?", lambda _: self.sweep_time + 0.01)
        if self.has_coupling:
            self.setting("INPut:COUPling", "coupling", "AC", lambda t: word(t, "AC", "DC"))

    def _choose_detector(self, text: str) -> str:
        chosen = word(text, "POSitive", "APEak", "SAMPle", "RMS", "AVERage", "QPEak")
        if chosen == "QPE" and not self.six_db:
            raise ScpiError(*_CONFLICT)
        return chosen

    @property
    def six_db(self) -> bool:
        return bool(self.state["filter"] == "PULS")

    @property
    def detector(self) -> str:
        return _DETECTORS[self.state["detector"]]

    def _write(self, levels: Array) -> bytes:
        levels = levels + DBM_TO_DBUV if self.state["unit"] == "DBUV" else levels
        return _listed(levels, "%.3f") if self.state["format"] == "ASC" else block(levels.astype("<f4").tobytes())


class Fsv(Fsw):
    identity = f"Rohde&Schwarz,FSV-40,{SERIAL},1.0"
    highest, most_points, has_duration = 40e9, 32_001, False


class Fpl(Fsw):
    """One without the EMI option, and so without the 6 dB filter and quasi-peak."""

    identity = f"Rohde&Schwarz,FPL1007,{SERIAL},1.0"
    highest, most_attenuation = 7.5e9, 45
    has_duration = has_coupling = has_six_db = False


class Esr(Fsw):
    identity = f"Rohde&Schwarz,ESR26,{SERIAL},1.0"
    highest, most_points, has_duration = 26.5e9, 32_001, False

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.setting("INSTrument:[SELect]", "application", "REC", lambda t: word(t, "SANalyzer", "RECeiver"))
        detectors = ("POSitive", "AVERage", "QPEak")
        self.setting("[SENSe]:DETector:RECeiver", "bar", "POS", lambda t: word(t, *detectors))
        self.setting(f"{_BANDWIDTH}:[RESolution]:AUTO", "auto_rbw", True, switch)
        self.setting("INPut:ATTenuation:AUTO", "auto_attenuation", True, switch)
        trace = self._action("TRAC?")
        assert trace
        self.on("TRACe:[DATA]?", lambda t: self._bar_graph(t) if self._receiving else trace(t))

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

    def settings(self) -> detection.Settings:
        settings = super().settings()
        if self._receiving:
            return replace(settings, detector=_DETECTORS[self.state["bar"]], time=self.sweep_time)
        return settings

    def _bar_graph(self, text: str) -> Reply:
        word(text, "SINGle")
        return self._write(np.array([self.shown().max()]))


class XSeries(Analyzer):
    """No r.m.s. detector but an average on a power scale; and big-endian until told otherwise."""

    identity = f"Agilent Technologies,N9020A,{SERIAL},A.13.15"
    highest = 27e9
    bandwidths = steps((1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.4, 2.7, 3, 3.6, 4.3, 5.1, 6.2, 7.5, 9.1), 1, 8e6)
    six_db_bandwidths = (200.0, 9e3, 120e3, 1e6)
    attenuation_step = 2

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
        self.declare_bandwidths(_BANDWIDTH, 50e6)
        detectors = ("NORMal", "POSitive", "SAMPle", "AVERage", "QPEak")
        self.setting("[SENSe]:DETector:TRACe", "detector", "NORM", lambda t: word(t, *detectors))
        self.setting("[SENSe]:AVERage:TYPE", "scale", "LOG", lambda t: word(t, "LOG", "RMS", "SCALar"))
        self.setting("[SENSe]:SWEep:POINts", "points", 1001, lambda t: int(number(t, 2, 40_001)))
        self.setting("TRACe:TYPE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("[SENSe]:POWer:[RF]:ATTenuation", "attenuation", 10, self._attenuate)
        self.setting("INPut:COUPling", "coupling", "AC", lambda t: word(t, "AC", "DC"))
        self.setting("DISPlay:WINDow:TRACe:Y:[SCALe]:RLEVel", "reference", 0.0, lambda t: number(t, -170, 30))
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("FORMat:[TRACe]:[DATA]", "format", "ASC", lambda t: _format(t, "ASCii", "REAL,32", "REAL,64"))
        self.setting("FORMat:BORDer", "order", "NORM", lambda t: word(t, "NORMal", "SWAPped"))
        self.declare_trace("TRACe:[DATA]?", self._write)
        self.declare_trace("FETCh:SANalyzer?", self._pairs)
        self.on("READ:SANalyzer?", self._read)
        self.on("STATus:QUEStionable:INTegrity:CONDition?", lambda _: 16 * self.overloaded)
        self.on("CALCulate:MARKer:MAXimum", self.marker_to_peak)
        self.setting("CALCulate:MARKer:FCOunt:[STATe]", "counter", False, switch)
        self.on("CALCulate:MARKer:FCOunt:X?", self.counted)

    def _attenuate(self, text: str) -> int:
        return round(number(text, 0, 70) / self.attenuation_step) * self.attenuation_step

    @property
    def six_db(self) -> bool:
        return bool(self.state["standard"] == "CISP")

    @property
    def detector(self) -> str:
        if self.state["detector"] == "AVER":
            return "rms" if self.state["scale"] == "RMS" else "average"
        return _DETECTORS.get(self.state["detector"], "peak")

    def _write(self, values: Array) -> bytes:
        if self.state["format"] == "ASC":
            return _listed(values, "%.9e")
        kind = (">" if self.state["order"] == "NORM" else "<") + ("f4" if self.state["format"] == "REAL,32" else "f8")
        return block(values.astype(kind).tobytes())

    def _pairs(self, levels: Array) -> bytes:
        return self._write(np.column_stack([self.x, levels]).ravel())

    def _read(self, _: str) -> bytes:
        self.sweep()
        return self._pairs(self.levels)


class Dsa815(Analyzer):
    """601 points whatever it is told, bandwidths rounded down, a header before text, and no overload flag."""

    identity = f"Rigol Technologies,DSA815,{SERIAL},00.01.18.00.02"
    highest = 1.5e9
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
        self.setting("TRACe:MODE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("[SENSe]:POWer:[RF]:ATTenuation", "attenuation", 10, lambda t: round(number(t, 0, 30)))
        self.setting("DISPlay:WINdow:TRACe:Y:SCALe:RLEVel", "reference", 0.0, lambda t: number(t, -100, 20))
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("FORMat:[TRACe]:[DATA]", "format", "ASC", lambda t: _format(t, "ASCii", "REAL,32"))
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
        return _DETECTORS.get(self.state["detector"], "average")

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
        return 8 * busy

    def _write(self, levels: Array) -> bytes:
        data = b" " + _listed(levels, "%.6e", ", ") if self.state["format"] == "ASC" else levels.astype("<f4").tobytes()
        return b"#9%09d" % len(data) + data


class Ssa3032x(Analyzer):
    """751 points, bandwidths rounded up, a comma and a NUL after the trace, no overload flag and no error queue."""

    identity = f"Siglent Technologies,SSA3032X,{SERIAL},1.2.9.2"
    highest = 3.2e9
    bandwidths = steps((1, 3), 10, 1e6)
    takes_compound = False

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.on("SYSTem:ERRor:[NEXT]?", lambda _: None)
        self.on("[SENSe]:FREQuency:SPAN:ZERO", self._zero_span)
        self.setting("[SENSe]:FILTer:TYPE", "filter", "GAUSS", lambda t: word(t, "GAUSS", "EMI"))
        self.declare_bandwidths("[SENSe]:BWIDth", 3e6)
        detectors = ("POSitive", "SAMPle", "AVERage", "QUASi")
        self.setting("[SENSe]:DETector:TRACe:[FUNCtion]", "detector", "POS", lambda t: word(t, *detectors))
        self.setting("[SENSe]:AVERage:TYPE", "scale", "LOGP", lambda t: word(t, "LOGPower", "POWer", "VOLTage"))
        self.setting("[SENSe]:QPD:DWELl:TIME", "dwell", 0.05, lambda t: number(t, 0, 30e3))
        self.setting("[SENSe]:SWEep:POINts", "points", 751, lambda _: 751)
        self.setting("TRACe:MODE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("[SENSe]:POWer:[RF]:ATTenuation", "attenuation", 20, lambda t: round(number(t, 0, 50)))
        self.setting("DISPlay:WINDow:TRACe:Y:[SCALe]:RLEVel", "reference", 0.0, lambda t: number(t, -100, 30))
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("FORMat:[TRACe]:[DATA]", "format", "ASC", lambda t: word(t, "ASCii"))
        self.declare_trace("TRACe:[DATA]?", lambda levels: _listed(levels, "%.3f") + b",\0")
        self.on("CALCulate:MARKer:MAXimum", self.marker_to_peak)
        self.setting("CALCulate:MARKer:FCOunt:[STATe]", "counter", False, switch)
        self.on("CALCulate:MARKer:FCOunt:X?", self.counted)

    def _zero_span(self, _: str) -> None:
        self.state["start"] = self.state["stop"] = (self.state["start"] + self.state["stop"]) / 2

    @property
    def six_db(self) -> bool:
        return bool(self.state["filter"] == "EMI")

    @property
    def detector(self) -> str:
        if self.state["detector"] == "AVER":
            return "rms" if self.state["scale"] == "POW" else "average"
        return _DETECTORS.get(self.state["detector"], "quasi-peak")

    def snap(self, value: float, choices: tuple[float, ...]) -> float:
        return min((step for step in choices if step >= value), default=choices[-1])


MODELS: dict[str, type[Analyzer]] = {
    "fsw": Fsw,
    "fsv": Fsv,
    "fpl": Fpl,
    "esr": Esr,
    "n9020a": XSeries,
    "dsa815": Dsa815,
    "ssa3032x": Ssa3032x,
}
