"""Rohde & Schwarz spectrum analysers and measuring receivers."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.instruments import analyzer_replies as status
from pytest_qcvn.instruments import stored
from pytest_qcvn.instruments.analyzer import ScpiAnalyzer
from pytest_qcvn.instruments.analyzer_tables import DETECTORS, RANGE, TIME, phase_noise, steps, up_to
from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.receiver import ScpiReceiver
from pytest_qcvn.instruments.roles import Capabilities
from pytest_qcvn.instruments.stored import Stored

_FSU_POINTS = (155, 313, 625, 1251, 1999, 2501, 5001, 10_001, 20_001, 30_001)
_FSP_POINTS = (125, 251, 501, 1001, 2001, 4001, 8001)
_LISTED_POINTS = tuple(sorted(_FSU_POINTS + _FSP_POINTS))  # each is tried on the unit

# Lowest and highest frequency, bandwidths, points, detectors, most attenuation, damage level.
_FSV = Capabilities(9e3, 3e9, steps((1, 2, 3, 5), 1, 10e6), (101, 32_001), DETECTORS, 70, 30)
_FSV = replace(_FSV, phase_noise=phase_noise(-101, -106, -115, -134))
_FSW = replace(_FSV, lowest=2.0, highest=8e9, points=(101, 100_001), phase_noise=phase_noise(-120, -130, -134, -144))
_FPL = replace(_FSV, max_attenuation=45, mixer_level=-13.0, phase_noise=phase_noise(-99, -105, -110, -130))
_FPL = replace(_FPL, mixer_limit=-13.0)
_FSU = replace(
    _FSV,
    bandwidths=steps((1, 2, 3, 5), 10, 10e6),
    points=(_LISTED_POINTS[0], _LISTED_POINTS[-1]),
    point_counts=_LISTED_POINTS,
    phase_noise=phase_noise(-100, -106, -110, -120),  # of the FSP and the ESCI
)
_FSU_AND_ESU = {"[EF]SU": phase_noise(-112, -125, -127, -140)}

_COMMANDS = {
    **RANGE,
    **TIME,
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
    "status": "STAT:QUES:COND?",
    "counter": "CALC:MARK1:COUN",
    "counter_resolution": "CALC:MARK1:COUN:RES",
    "counted": "CALC:MARK1:COUN:FREQ?",
    "error": "SYST:ERR?",
}
_TRANSDUCER = Stored(stored.TRANSDUCER, "CORR:TRAN:ACT", "", ("CORR:TRAN:SEL '{found}'", "CORR:TRAN OFF"))
_PREAMPLIFIER = Stored(stored.PREAMPLIFIER, "INP:GAIN:STAT", "OFF")
# The unit comes after the transducers, since an antenna factor locks it.
_STORED = (
    _TRANSDUCER,
    Stored(stored.LEVEL_OFFSET, "DISP:WIND:TRAC:Y:RLEV:OFFS", 0.0),
    Stored(stored.FREQUENCY_OFFSET, "FREQ:OFFS", 0.0),
    _PREAMPLIFIER,
    Stored(stored.IMPEDANCE, "INP:IMP", 50.0),
    Stored(stored.TRIGGER, "TRIG:SOUR", "IMM"),
    Stored(stored.UNIT, "CALC:UNIT:POW", "DBM"),
    Stored(stored.REFERENCE, "ROSC:SOUR", None),
)
_FIRST_INPUT = Stored(stored.INPUT, "INP:TYPE", "INPUT1", spellings=(("INP1", "INPUT1"),))
_ONE_FREQUENCY = Stored(stored.FREQUENCY_MODE, "FREQ:MODE", "CW", spellings=(("FIX", "CW"),))
_IN_RECEIVER_MODE = (_PREAMPLIFIER, _TRANSDUCER, _FIRST_INPUT, _ONE_FREQUENCY)
_UNCALIBRATED = {"status": {256: status.UNCALIBRATED}}
_OVERLOADS = {1: status.INPUT_OVERLOAD, 4: status.IF_OVERLOAD}
_FACTS = {
    "preset": ("*RST", "*CLS", "INIT:CONT OFF", "FORM REAL,32"),
    "stored": _STORED,
    "binary": True,
    "filters": {False: "NORM", True: "PULS"},
    "detectors": {"peak": "POS", "sample": "SAMP", "rms": "RMS", "average": "AVER", "quasi-peak": "QPE"},
    "widest_vbw": 10e6,
    "point_counts": _LISTED_POINTS,
    "count": ("CALC:MARK1:MAX",),
    "counter_resolution": 0.1,
    "overload_bits": 1 | 4,
    "overloads": _OVERLOADS,
    "faults": {"overload": {8: status.DISCONNECTED}, **_UNCALIBRATED},
}
# The older generation gives bit 3 of the power register another meaning.
_OLDER = {"overload_bits": 1 | 4 | 8, "overloads": {**_OVERLOADS, 8: status.HELD_OVERLOAD}, "faults": _UNCALIBRATED}
_AS_THE_FSW = ("filter", "coupling", "overload", "status", "counter", "counter_resolution", "counted")

FSW = Dialect(
    "rs-fsw",
    "analyzer",
    r"(?i)Rohde&Schwarz,FSW-?\d",
    ScpiAnalyzer,
    {**_COMMANDS, "duration": "SWE:DUR"},
    {**_FACTS, "capabilities": up_to(_FSW, r"FSW-?(\d+)", 1e9)},
    compound=True,
)
FSV = Dialect(
    "rs-fsv",
    "analyzer",
    r"(?i)Rohde&Schwarz,FSVA?-?\d",
    ScpiAnalyzer,
    _COMMANDS,
    {**_FACTS, "capabilities": up_to(_FSV, r"FSVA?-?(?:30(?=\d\d))?(\d+)", 1e9)},
    unconfirmed=_AS_THE_FSW,
    compound=True,
)
FPL = replace(
    FSV,
    name="rs-fpl",
    identity=r"(?i)Rohde&Schwarz,FPL-?\d",
    facts={**_FACTS, "capabilities": up_to(_FPL, r"FPL-?10(\d\d)", 1e9)},
)
FSU = replace(
    FSV,
    name="rs-fsu",
    identity=r"(?i)Rohde&Schwarz,FS[UP][- ]?\d",
    facts={**_FACTS, **_OLDER, "capabilities": up_to(_FSU, r"FS[UP][- ]?(\d+)", 1e9, _FSU_AND_ESU)},
)
RECEIVER = Dialect(
    "rs-receiver",
    "analyzer",
    r"(?i)Rohde&Schwarz,ES(RP?|W)(\b|\d)",
    ScpiReceiver,
    {**_COMMANDS, "receiver_detector": "DET:REC", "unit": "CALC:UNIT:POW", "level": "TRAC? SING"},
    {
        **_FACTS,
        "capabilities": up_to(_FSV, r"ES(?:RP?|U|W)-?(\d+)", 1e9),
        "preset": ("*RST", "*CLS", "INST:SEL SAN", "INIT:CONT OFF", "FORM REAL,32"),
        "stored": (*_STORED, _FIRST_INPUT),
        "to_receiver": ("INST:SEL REC", "INIT:CONT OFF", "FORM ASC", "BAND:AUTO OFF", "INP:ATT:AUTO OFF"),
        "to_analyzer": ("INST:SEL SAN", "*WAI", "INIT:CONT OFF", "CALC:UNIT:POW DBM", "FORM REAL,32"),
        "stored_in_receiver": (*_IN_RECEIVER_MODE, Stored(stored.BAR_GRAPH, "DISP:BARG:TCO", "OFF")),
    },
    unconfirmed=_AS_THE_FSW,
    compound=True,
)
ESU = replace(
    RECEIVER,
    name="rs-esu",
    identity=r"(?i)Rohde&Schwarz,ES(U|CI)(\b|\d)",
    facts={
        **RECEIVER.facts,
        **_OLDER,
        "stored_in_receiver": _IN_RECEIVER_MODE,
        "capabilities": up_to(_FSU, r"ES(?:U|CI)[- ]?(\d+)", 1e9, _FSU_AND_ESU),
    },
)

DIALECTS = (FSW, FSV, FPL, FSU, RECEIVER, ESU)
