"""Spectrum analysers."""

from __future__ import annotations

import re

from pytest_qcvn.instruments.analyzer import ScpiAnalyzer
from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.roles import Capabilities


def _fsw(identity: str) -> Capabilities:
    gigahertz = re.search(r"FSW-?(\d+)", identity)
    return Capabilities(
        lowest=2.0,
        highest=float(gigahertz[1]) * 1e9 if gigahertz else 8e9,
        bandwidths=(*(step * 10.0**power for power in range(7) for step in (1, 2, 3, 5)), 10e6),
        points=(101, 100_001),
        detectors=("peak", "quasi-peak", "rms", "average", "sample"),
        max_attenuation=70,
        damage_level=30,
    )


FSW = Dialect(
    "rs-fsw",
    "analyzer",
    r"Rohde&Schwarz,FSW",
    ScpiAnalyzer,
    commands={
        "start": "FREQ:STAR",
        "stop": "FREQ:STOP",
        "centre": "FREQ:CENT",
        "span": "FREQ:SPAN",
        "filter": "BWID:TYPE",
        "rbw": "BAND",
        "vbw": "BAND:VID",
        "detector": "DET",
        "points": "SWE:POIN",
        "reference_level": "DISP:WIND:TRAC:Y:RLEV",
        "attenuation": "INP:ATT",
        "trace_mode": "DISP:TRAC:MODE",
        "count": "SWE:COUN",
        "time": "SWE:TIME",
        "auto_time": "SWE:TIME:AUTO",
        "duration": "SWE:DUR",
        "sweep": "INIT:IMM;*OPC?",
        "trace": "TRAC? TRACE1",
        "overload": "STAT:QUES:POW:COND?",
        "marker_peak": "CALC:MARK1:MAX",
        "counter": "CALC:MARK1:COUN",
        "counted": "CALC:MARK1:COUN:FREQ?",
        "error": "SYST:ERR?",
    },
    facts={
        "capabilities": _fsw,
        "preset": ("*RST", "*CLS", "INIT:CONT OFF", "CALC:UNIT:POW DBM", "FORM REAL,32"),
        "filters": {False: "NORM", True: "PULS"},
        "detectors": {"peak": "POS", "sample": "SAMP", "rms": "RMS", "average": "AVER", "quasi-peak": "QPE"},
        "overload_bits": 1 | 4,
    },
)

DIALECTS = (FSW,)
