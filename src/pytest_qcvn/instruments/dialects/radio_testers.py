"""Radio test sets."""

from __future__ import annotations

from pytest_qcvn.instruments import stored
from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.radio_tester import TesterAudio, TesterGenerator
from pytest_qcvn.instruments.stored import Stored
from pytest_qcvn.rf.text import Text

_IDENTITY = r"(?i)Rohde&Schwarz,CMA"
_PRESET = ("*RST", "*CLS", "CONF:BASE:SCEN RXT")
_SOURCE, _INPUT, _RESULT = "SOUR:AFRF:GEN", "CONF:AFRF:MEAS:AIN1", "READ:AFRF:MEAS:MEV"

DIALECTS = (
    Dialect(
        "rs-cma180",
        "generator",
        _IDENTITY,
        TesterGenerator,
        commands={
            "frequency": f"{_SOURCE}:RFS:FREQ",
            "level": f"{_SOURCE}:RFS:LEV",
            "scheme": f"{_SOURCE}:MSCH",
            "source": f"{_SOURCE}:MOD",
            "modulator": f"{_SOURCE}:MOD:ENAB",
            "tone": f"{_SOURCE}:IGEN3:FREQ",
            "AM": f"{_SOURCE}:MOD:MDEP",
            "FM": f"{_SOURCE}:MOD:FDEV",
            "output": f"{_SOURCE}:STAT",
            "error": "SYST:ERR?",
        },
        facts={
            "preset": _PRESET,
            "levels": (-140.0, -17.0),
            "stored": (
                Stored(stored.EXTERNAL_GAIN, f"{_SOURCE}:RFS:EATT", 0.0),
                Stored(stored.LEVEL_OFFSET, f"{_SOURCE}:RFS:DGA", 0.0),
                Stored(Text("pre-emphasis", "tiền nhấn"), f"{_SOURCE}:FILT:RF:PEMP", "OFF"),
                Stored(Text("connector", "cổng ra"), f"{_SOURCE}:RFS:CONN", "RFC"),
            ),
        },
    ),
    Dialect(
        "rs-cma180",
        "audio_analyzer",
        _IDENTITY,
        TesterAudio,
        commands={
            "input": f"{_INPUT}:ENAB",
            "auto_range": f"{_INPUT}:ARAN",
            "weighting": f"{_INPUT}:FILT:WEIG",
            "notch": f"{_INPUT}:FILT:DFR",
            "signal": f"{_RESULT}:AIN1:AFS:CURR?",
            "quality": f"{_RESULT}:SQU:AIN1:CURR?",
            "error": "SYST:ERR?",
        },
        facts={
            "preset": _PRESET,
            "stored": (
                Stored(stored.LOW_PASS, f"{_INPUT}:FILT:LPAS", "OFF"),
                Stored(Text("high-pass filter", "bộ lọc thông cao"), f"{_INPUT}:FILT:HPAS", "OFF"),
                Stored(Text("band-pass filter", "bộ lọc thông dải"), f"{_INPUT}:FILT:BPAS:ENAB", "OFF"),
            ),
        },
    ),
)
