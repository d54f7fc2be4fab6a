"""Storage oscilloscopes."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.oscilloscope import ScpiOscilloscope
from pytest_qcvn.instruments.stored import Stored
from pytest_qcvn.rf.text import Text

DIALECTS = (
    Dialect(
        "keysight-infiniivision",
        "oscilloscope",
        r"(?i)(Agilent|Keysight) Technologies,[DM]SO-?X",
        ScpiOscilloscope,
        commands={
            "show": ":CHAN{}:DISP 1",
            "range": ":CHAN{}:RANG",
            "offset": ":CHAN{}:OFFS",
            "time_range": ":TIM:RANG",
            "time_position": ":TIM:POS",
            "sweep": ":TRIG:SWE",
            "trigger_source": ":TRIG:SOUR",
            "trigger_slope": ":TRIG:EDGE:SLOP",
            "trigger_level": ":TRIG:LEV",
            "digitize": ":DIG;*OPC?",
            "single": ":SING",
            "stop": ":STOP",
            "armed": ":AER?",
            "operation": ":OPER:COND?",
            "points": ":WAV:POIN",
            "source": ":WAV:SOUR",
            "preamble": ":WAV:PRE?",
            "data": ":WAV:DATA?",
            "error": ":SYST:ERR?",
        },
        facts={
            "stored": tuple(
                Stored(Text(f"CH{n} {en}", f"{vi} CH{n}"), f":CHAN{n}:{header}", neutral)
                for n in (1, 2, 3)
                for en, vi, header, neutral in (
                    ("probe ratio", "tỉ số que đo", "PROB", None),
                    ("inversion", "đảo dấu", "INV", "OFF"),
                )
            ),
            # High resolution averages between points, which keeps noise above the audio band from aliasing.
            "preset": (
                "*RST",
                "*CLS",
                ":STOP",
                ":ACQ:TYPE HRES",
                ":TIM:REF CENT",
                ":TRIG:MODE EDGE",
                ":WAV:FORM WORD",
                ":WAV:BYT LSBF",
                ":WAV:UNS 1",
            ),
        },
    ),
)
