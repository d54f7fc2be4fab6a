"""Spectrum analysers and measuring receivers.

The capabilities are those of the family. Before a unit's first sweep, the driver keeps only the ones that it takes.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from pytest_qcvn.instruments.analyzer import ScpiAnalyzer
from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.receiver import ScpiReceiver
from pytest_qcvn.instruments.roles import Capabilities
from pytest_qcvn.rf.observation import Detector

_DETECTORS: tuple[Detector, ...] = ("peak", "quasi-peak", "rms", "average", "sample")


def _steps(steps: tuple[int, ...], lowest: float, highest: float) -> tuple[float, ...]:
    return tuple(b for power in range(8) for step in steps if lowest <= (b := step * 10.0**power) <= highest)


def _up_to(least: Capabilities, pattern: str, hertz: float) -> Callable[[str], Capabilities]:
    """The highest frequency from a number in the identity or the options; failing that, the smallest model's."""

    def capabilities(identity: str) -> Capabilities:
        found = re.search(pattern, identity)
        return replace(least, highest=float(found[1]) * hertz) if found else least

    return capabilities


# Lowest and highest frequency, bandwidths, points, detectors, most attenuation, damage level.
_FSW = Capabilities(2.0, 8e9, _steps((1, 2, 3, 5), 1, 10e6), (101, 100_001), _DETECTORS, 70, 30)
_FSV = Capabilities(9e3, 3e9, _steps((1, 2, 3, 5), 1, 10e6), (101, 32_001), _DETECTORS, 70, 30)
_FPL = Capabilities(9e3, 3e9, _steps((1, 2, 3, 5), 1, 10e6), (101, 32_001), _DETECTORS, 45, 30)
_X_SERIES = Capabilities(9e3, 3e9, _steps((1, 2, 3), 1, 8e6), (101, 20_001), _DETECTORS, 50, 30)
_DSA800 = Capabilities(9e3, 1.5e9, _steps((1, 3), 10, 1e6), (101, 3001), _DETECTORS, 30, 20)
_SSA3000X = Capabilities(9e3, 1.5e9, _steps((1, 3), 1, 1e6), (751, 751), _DETECTORS, 50, 20)

_RANGE = {"start": "FREQ:STAR", "stop": "FREQ:STOP", "centre": "FREQ:CENT", "span": "FREQ:SPAN"}
_TIME = {"time": "SWE:TIME", "auto_time": "SWE:TIME:AUTO", "sweep": "INIT:IMM"}


def _rooted(commands: Mapping[str, str]) -> dict[str, str]:
    return {name: ":" + command for name, command in commands.items()}


_ROHDE = {
    **_RANGE,
    **_TIME,
    "filter": "BWID:TYPE",
    "rbw": "BAND",
    "vbw": "BAND:VID",
    "detector": "DET",
    "points": "SWE:POIN",
    "reference_level": "DISP:WIND:TRAC:Y:RLEV",
    "attenuation": "INP:ATT",
    "coupling": "INP:COUP",
    "trace_mode": "DISP:TRAC:MODE",
    "count": "SWE:COUN",
    "trace": "TRAC? TRACE1",
    "overload": "STAT:QUES:POW:COND?",
    "counter": "CALC:MARK1:COUN",
    "counted": "CALC:MARK1:COUN:FREQ?",
    "error": "SYST:ERR?",
}
_ROHDE_FACTS = {
    "preset": ("*RST", "*CLS", "INIT:CONT OFF", "CALC:UNIT:POW DBM", "FORM REAL,32"),
    "binary": True,
    "filters": {False: "NORM", True: "PULS"},
    "detectors": {"peak": "POS", "sample": "SAMP", "rms": "RMS", "average": "AVER", "quasi-peak": "QPE"},
    "widest_vbw": 10e6,
    "count": ("CALC:MARK1:MAX",),
    "overload_bits": 1 | 4,  # of the input, and of the i.f.
}
_AS_THE_FSW = ("filter", "coupling", "overload", "counter", "counted")

FSW = Dialect(
    "rs-fsw",
    "analyzer",
    r"(?i)Rohde&Schwarz,FSW-?\d",
    ScpiAnalyzer,
    {**_ROHDE, "duration": "SWE:DUR"},
    {**_ROHDE_FACTS, "capabilities": _up_to(_FSW, r"FSW-?(\d+)", 1e9)},
    compound=True,
)
FSV = Dialect(
    "rs-fsv",
    "analyzer",
    r"(?i)Rohde&Schwarz,FSVA?-?\d",
    ScpiAnalyzer,
    _ROHDE,
    {**_ROHDE_FACTS, "capabilities": _up_to(_FSV, r"FSVA?-?(?:30(?=\d\d))?(\d+)", 1e9)},
    unconfirmed=_AS_THE_FSW,
    compound=True,
)
FPL = Dialect(
    "rs-fpl",
    "analyzer",
    r"(?i)Rohde&Schwarz,FPL-?\d",
    ScpiAnalyzer,
    _ROHDE,
    {**_ROHDE_FACTS, "capabilities": _up_to(_FPL, r"FPL-?10(\d\d)", 1e9)},
    unconfirmed=_AS_THE_FSW,
    compound=True,
)
RECEIVER = Dialect(
    "rs-receiver",
    "analyzer",
    r"(?i)Rohde&Schwarz,ES[RUW](\b|\d)",
    ScpiReceiver,
    {**_ROHDE, "receiver_detector": "DET:REC", "unit": "CALC:UNIT:POW", "level": "TRAC? SING"},
    {
        **_ROHDE_FACTS,
        "capabilities": _up_to(_FSV, r"ES[RUW]-?(\d+)", 1e9),
        "preset": ("*RST", "*CLS", "INST:SEL SAN", "INIT:CONT OFF", "CALC:UNIT:POW DBM", "FORM REAL,32"),
        "to_receiver": ("INST:SEL REC", "INIT:CONT OFF", "FORM ASC", "BAND:AUTO OFF", "INP:ATT:AUTO OFF"),
        "to_analyzer": ("INST:SEL SAN", "*WAI", "INIT:CONT OFF", "CALC:UNIT:POW DBM", "FORM REAL,32"),
    },
    unconfirmed=_AS_THE_FSW,
    compound=True,
)
X_SERIES = Dialect(
    "keysight-x",
    "analyzer",
    r"(?i)(Agilent|Keysight) Technologies,N90[0-4]\d[AB]",
    ScpiAnalyzer,
    {
        **_rooted(_RANGE | _TIME),
        "options": "*OPT?",
        "filter": ":EMC:STAN",
        "rbw": ":BAND",
        "vbw": ":BAND:VID",
        "detector": ":DET:TRAC1",
        "averaging": ":AVER:TYPE",
        "points": ":SWE:POIN",
        "reference_level": ":DISP:WIND:TRAC:Y:RLEV",
        "attenuation": ":POW:ATT",
        "coupling": ":INP:COUP",
        "trace": ":TRAC:DATA? TRACE1",
        "overload": ":STAT:QUES:INT:COND?",
        "counter": ":CALC:MARK1:FCO",
        "counted": ":CALC:MARK1:FCO:X?",
        "error": ":SYST:ERR?",
    },
    {
        "capabilities": _up_to(_X_SERIES, r'[ ",]5(\d\d)[",]', 1e9),  # option 526 reaches 26.5 GHz
        "preset": (
            "*CLS",
            ":INST:SEL SA",
            "*RST",
            ":INIT:CONT OFF",
            ":UNIT:POW DBM",
            ":FORM REAL,32",
            ":FORM:BORD SWAP",
        ),
        "binary": True,
        "filters": {False: "NONE", True: "CISP"},
        "detectors": {"peak": "POS", "sample": "SAMP", "rms": "AVER", "average": "AVER", "quasi-peak": "QPE"},
        "averaging": {"rms": "RMS", "average": "SCAL", "quasi-peak": "SCAL"},
        "widest_vbw": 8e6,
        "count": (":CALC:MARK1:MAX",),
        "overload_bits": 16,
    },
    unconfirmed=("coupling",),
    compound=True,
)
DSA800 = Dialect(
    "rigol-dsa800",
    "analyzer",
    r"(?i)Rigol Technologies,DSA8\d\d",
    ScpiAnalyzer,
    {
        **_rooted(_RANGE | _TIME),
        "filter": ":BAND:EMIF:STAT",
        "rbw": ":BAND:RES",
        "vbw": ":BAND:VID",
        "detector": ":DET:FUNC",
        "points": ":SWE:POIN",
        "reference_level": ":DISP:WIN:TRAC:Y:SCAL:RLEV",
        "attenuation": ":POW:RF:ATT",
        "busy": ":STAT:OPER:COND?",
        "trace": ":TRAC:DATA? TRACE1",
        "counter": ":CALC:MARK:FCO:STAT",
        "counted": ":CALC:MARK:FCO:X?",
        "error": ":SYST:ERR?",
    },
    {
        "capabilities": _up_to(_DSA800, r"DSA8(\d\d)", 1e8),
        "preset": ("*RST", "*CLS", ":INIT:CONT OFF", ":UNIT:POW DBM", ":FORM:TRAC:DATA ASC"),
        "binary": False,
        "filters": {False: "OFF", True: "ON"},
        "detectors": {"peak": "POS", "sample": "SAMP", "rms": "RMS", "average": "VAV", "quasi-peak": "QPE"},
        "widest_vbw": 3e6,
        "count": (":CALC:MARK1:STAT ON", ":CALC:MARK1:MAX:MAX", ":CALC:MARK:FCO:RES:AUTO 0", ":CALC:MARK:FCO:RES 1"),
    },
)
SSA3000X = Dialect(
    "siglent-ssa3000x",
    "analyzer",
    r"(?i)Siglent Technologies,SSA30\d\dX",
    ScpiAnalyzer,
    {
        **_rooted(_RANGE | _TIME),
        "zero_span": ":FREQ:SPAN:ZERO",
        "filter": ":FILT:TYPE",
        "rbw": ":BWID",
        "vbw": ":BWID:VID",
        "detector": ":DET:TRAC1",
        "averaging": ":AVER:TYPE",
        "dwell": ":QPD:DWEL:TIME",
        "reference_level": ":DISP:WIND:TRAC:Y:RLEV",
        "attenuation": ":POW:ATT",
        "trace": ":TRAC:DATA? 1",
        "counter": ":CALC:MARK:FCO",
        "counted": ":CALC:MARK:FCO:X?",
    },
    {
        "capabilities": _up_to(_SSA3000X, r"SSA30(\d\d)X", 1e8),
        "preset": ("*RST", ":INIT:CONT OFF", ":UNIT:POW DBM", ":FORM ASC"),
        "binary": False,
        "filters": {False: "GAUSS", True: "EMI"},
        "detectors": {"peak": "POS", "sample": "SAMP", "rms": "AVER", "average": "AVER", "quasi-peak": "QUAS"},
        "averaging": {"rms": "POW", "average": "VOLT"},
        "widest_vbw": 3e6,
        "count": (":CALC:MARK1:STAT ON", ":CALC:MARK1:MAX"),
    },
)

DIALECTS = (FSW, FSV, FPL, RECEIVER, X_SERIES, DSA800, SSA3000X)
