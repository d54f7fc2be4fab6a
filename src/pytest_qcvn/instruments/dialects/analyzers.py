"""Spectrum analysers.

The capabilities are those of the family. Before a unit's first sweep, the driver keeps only the ones that it takes.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from pytest_qcvn.instruments import analyzer_replies as status
from pytest_qcvn.instruments import stored, tinysa
from pytest_qcvn.instruments.analyzer import ScpiAnalyzer
from pytest_qcvn.instruments.analyzer_tables import DETECTORS, RANGE, TIME, phase_noise, steps, up_to
from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.roles import Capabilities
from pytest_qcvn.instruments.stored import Stored

# Lowest and highest frequency, bandwidths, points, detectors, most attenuation, damage level.
_X_SERIES = Capabilities(9e3, 3e9, steps((1, 2, 3), 1, 8e6), (101, 20_001), DETECTORS, 50, 30)
_X_SERIES = replace(_X_SERIES, phase_noise=phase_noise(-94, -99, -102, -120))  # the CXA's
_MXA_AND_UP = {r"N90[2-4]\d": phase_noise(-100, -103, -114, -134)}
_DSA800 = Capabilities(9e3, 1.5e9, steps((1, 3), 10, 1e6), (101, 3001), DETECTORS, 30, 20)
# At −10 dBm its mixer would already take a tenth of a decibel off a carrier.
_DSA800 = replace(_DSA800, mixer_level=-20.0, counter_resolution=1.0, phase_noise=phase_noise(-75, -80, -100, -105))
_SSA3000X = Capabilities(9e3, 1.5e9, steps((1, 3), 1, 1e6), (751, 751), DETECTORS, 50, 20)
_SSA3000X = replace(_SSA3000X, mixer_level=-20.0, phase_noise=phase_noise(-85, -95, -96, -115))

_CORRECTIONS = Stored(stored.CORRECTIONS, ":CORR:CSET:ALL:STAT", "OFF")
_FREQUENCY_OFFSET = Stored(stored.FREQUENCY_OFFSET, ":FREQ:OFFS", 0.0)
_TRIGGER = Stored(stored.TRIGGER, ":TRIG:SOUR", "IMM")
_UNIT = Stored(stored.UNIT, ":UNIT:POW", "DBM")


def _rooted(commands: Mapping[str, str]) -> dict[str, str]:
    return {name: ":" + command for name, command in commands.items()}


X_SERIES = Dialect(
    "keysight-x",
    "analyzer",
    r"(?i)(Agilent|Keysight) Technologies,N90[0-4]\d[AB]",
    ScpiAnalyzer,
    {
        **_rooted(RANGE | TIME),
        "options": "*OPT?",
        "filter": ":EMC:STAN",
        "rbw": ":BAND",
        "vbw": ":BAND:VID",
        "detector": ":DET:TRAC1",
        "averaging": ":AVER:TYPE",
        "points": ":SWE:POIN",
        "sweep_type": ":SWE:TYPE",
        "reference_level": ":DISP:WIND:TRAC:Y:RLEV",
        "attenuation": ":POW:ATT",
        "trace_mode": ":TRAC1:TYPE",
        "count": ":AVER:COUN",
        "coupling": ":INP:COUP",
        "trace": ":TRAC:DATA? TRACE1",
        "overload": ":STAT:QUES:INT:COND?",
        "counter": ":CALC:MARK1:FCO",
        "counted": ":CALC:MARK1:FCO:X?",
        "error": ":SYST:ERR?",
    },
    {
        "capabilities": up_to(_X_SERIES, r'[ ",]5(\d\d)[",]', 1e9, _MXA_AND_UP),  # option 526 reaches 26.5 GHz
        "preset": (
            "*CLS",
            ":INST:SEL SA",
            "*RST",
            ":INIT:CONT OFF",
            ":FORM REAL,32",
            ":FORM:BORD SWAP",
        ),
        "binary": True,
        "filters": {False: "NONE", True: "CISP"},
        "detectors": {"peak": "POS", "sample": "SAMP", "rms": "AVER", "average": "AVER", "quasi-peak": "QPE"},
        "averaging": {"rms": "RMS", "average": "SCAL", "quasi-peak": "SCAL"},
        "widest_vbw": 8e6,
        "count": (":CALC:MARK1:MAX",),
        "auto_time_only_swept": True,  # there is none in zero span or in an FFT
        "widest_fft": 30e3,  # the RBW up to which an FFT is tried: a wider filter sweeps as quickly
        "highest_reference": 23.0,  # of the EXA and the CXA
        "stored": (
            Stored(stored.EXTERNAL_GAIN, ":CORR:SA:GAIN", 0.0),
            _CORRECTIONS,
            Stored(stored.LEVEL_OFFSET, ":DISP:WIND:TRAC:Y:RLEV:OFFS", 0.0),
            _FREQUENCY_OFFSET,
            Stored(stored.PREAMPLIFIER, ":POW:GAIN", "OFF"),
            Stored(stored.INPUT, ":FEED", "RF"),
            Stored(stored.IMPEDANCE, ":CORR:IMP", 50.0),
            _TRIGGER,
            _UNIT,  # after the corrections, since an antenna factor locks it
        ),
        "overload_bits": 16 | 32,
        "overloads": {16: status.INPUT_OVERLOAD, 32: status.OVER_RANGE},
        "faults": {"overload": {8: status.UNCALIBRATED}},
    },
    unconfirmed=("coupling", "sweep_type"),
    compound=True,
)
DSA800 = Dialect(
    "rigol-dsa800",
    "analyzer",
    r"(?i)Rigol Technologies,DSA8\d\d",
    ScpiAnalyzer,
    {
        **_rooted(RANGE | TIME),
        "filter": ":BAND:EMIF:STAT",
        "rbw": ":BAND:RES",
        "vbw": ":BAND:VID",
        "detector": ":DET:FUNC",
        "points": ":SWE:POIN",
        "reference_level": ":DISP:WIN:TRAC:Y:SCAL:RLEV",
        "attenuation": ":POW:RF:ATT",
        "trace_mode": ":TRAC1:MODE",
        "count": ":SWE:COUN",
        "busy": ":STAT:OPER:COND?",
        "trace": ":TRAC:DATA? TRACE1",
        "counter": ":CALC:MARK:FCO:STAT",
        "counter_resolution": ":CALC:MARK:FCO:RES",
        "counted": ":CALC:MARK:FCO:X?",
        "error": ":SYST:ERR?",
    },
    {
        "capabilities": up_to(_DSA800, r"DSA8(\d\d)", 1e8),
        "preset": ("*RST", "*CLS", ":INIT:CONT OFF", ":UNIT:POW DBM", ":FORM:TRAC:DATA ASC"),
        "binary": False,
        "filters": {False: "OFF", True: "ON"},
        "detectors": {"peak": "POS", "sample": "SAMP", "rms": "RMS", "average": "VAV", "quasi-peak": "QPE"},
        "widest_vbw": 3e6,
        "count": (":CALC:MARK1:STAT ON", ":CALC:MARK1:MAX:MAX", ":CALC:MARK:FCO:RES:AUTO 0"),
        "counter_resolution": _DSA800.counter_resolution,
        "stored": (
            _CORRECTIONS,
            Stored(stored.LEVEL_OFFSET, ":DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS", 0.0),
            _FREQUENCY_OFFSET,
            Stored(stored.PREAMPLIFIER, ":POW:RF:GAIN:STAT", "OFF"),
            Stored(stored.IMPEDANCE, ":INP:IMP", 50.0),
            Stored(stored.TRIGGER, ":TRIG:SEQ:SOUR", "IMM"),
            _UNIT,
        ),
    },
)
SSA3000X = Dialect(
    "siglent-ssa3000x",
    "analyzer",
    r"(?i)Siglent[^,]*,(SSA30|SVA10)\d\d",
    ScpiAnalyzer,
    {
        **_rooted(RANGE | TIME),
        "zero_span": ":FREQ:SPAN:ZERO",
        "filter": ":FILT:TYPE",
        "rbw": ":BWID",
        "vbw": ":BWID:VID",
        "detector": ":DET:TRAC1",
        "averaging": ":AVER:TYPE",
        "sweep_type": ":SWE:MODE",
        "dwell": ":QPD:DWEL:TIME",
        "reference_level": ":DISP:WIND:TRAC:Y:RLEV",
        "attenuation": ":POW:ATT",
        "trace_mode": ":TRAC1:MODE",
        "count": ":SWE:COUN",
        "finished": ":TRAC:SWE:STAT?",
        "trace": ":TRAC:DATA? 1",
        "counter": ":CALC:MARK:FCO",
        "counted": ":CALC:MARK:FCO:X?",
    },
    {
        "capabilities": up_to(_SSA3000X, r"(?:SSA30|SVA10)(\d\d)", 1e8),
        "has_finished_query": r",SSA30\d\dX?,",  # the identities of the first generation
        "may_repeat_trace": True,
        "widest_fft": 10e3,  # it has none in a wider RBW
        "preset": ("*RST", ":INIT:CONT OFF", ":UNIT:POW DBM", ":FORM ASC"),
        "binary": False,
        "filters": {False: "GAUSS", True: "EMI"},
        "detectors": {"peak": "POS", "sample": "SAMP", "rms": "AVER", "average": "AVER", "quasi-peak": "QUAS"},
        "averaging": {"rms": "POW", "average": "VOLT"},
        "widest_vbw": 3e6,
        "count": (":CALC:MARK1:STAT ON", ":CALC:MARK1:MAX"),
        "stored": (
            _CORRECTIONS,
            Stored(stored.LEVEL_OFFSET, ":DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS", 0.0),
            _FREQUENCY_OFFSET,
            Stored(stored.PREAMPLIFIER, ":POW:GAIN", "OFF"),
            Stored(stored.IMPEDANCE, ":CORR:IMP", "OHM50"),
            _TRIGGER,
            _UNIT,
        ),
    },
)
TINYSA = Dialect(
    "tinysa",
    "analyzer",
    None,
    tinysa.TinySa,
    {
        "rbw": "rbw",
        "attenuation": "attenuate",
        "time": "sweeptime",
        "unit": "trace",
        "subtract": "trace 1 subtract 2",
        "scan": "scan {:.0f} {:.0f} {} 3",
    },
    {
        "identify": tinysa.identify,
        "preset": (
            "mode low input",
            "ext_gain 0",
            "calc off",
            "trigger auto",
            "repeat 1",
            "spur on",
            "trace dBm",
            "trace 1 freeze off",
        ),
        "ultra_preset": ("lna off", "ultra on"),
    },
    ending="\r\n",
    reply_ending=tinysa.PROMPT[-1],
)

DIALECTS = (X_SERIES, DSA800, SSA3000X, TINYSA)
