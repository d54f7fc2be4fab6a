"""RF generators, audio generators and supplies."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.sources import ScpiAudioGenerator, ScpiGenerator, ScpiSupply

DIALECTS = (
    Dialect(
        "rs-smb",
        "generator",
        r"Rohde&Schwarz,SM[AB]",
        ScpiGenerator,
        commands={
            "frequency": "SOUR:FREQ:CW",
            "level": "SOUR:POW:LEV:IMM:AMPL",
            "unit": "UNIT:POW",
            "offset": "POW:OFFS",
            "tone": "SOUR:LFO:FREQ",
            "am": "SOUR:AM:STAT",
            "am_amount": "SOUR:AM:DEPT",
            "fm": "SOUR:FM:STAT",
            "fm_amount": "SOUR:FM:DEV",
            "output": "OUTP:STAT",
            "error": "SYST:ERR?",
        },
        facts={"levels": (-140.0, 15.0)},
    ),
    Dialect(
        "keysight-33500",
        "audio_generator",
        r"(Agilent|Keysight) Technologies,33[56]",
        ScpiAudioGenerator,
        commands={
            "function": "SOUR1:FUNC",
            "frequency": "SOUR1:FREQ",
            "unit": "SOUR1:VOLT:UNIT",
            "amplitude": "SOUR1:VOLT",
            "clear": "SOUR1:DATA:VOL:CLE",
            "load": "SOUR1:DATA:ARB",
            "select": "SOUR1:FUNC:ARB",
            "rate": "SOUR1:FUNC:ARB:SRAT",
            "output": "OUTP1",
            "error": "SYST:ERR?",
        },
    ),
    Dialect(
        "keysight-e36300",
        "supply",
        r"Keysight Technologies,E363",
        ScpiSupply,
        commands={
            "voltage": "VOLT {}, (@2)",
            "on": "OUTP 1, (@2)",
            "off": "OUTP 0, (@2)",
            "measure": "MEAS:VOLT? (@2)",
            "error": "SYST:ERR?",
        },
    ),
    Dialect(
        "california-csw",
        "supply",
        r"(?i)California Instruments,CSW",
        ScpiSupply,
        commands={
            "voltage": "VOLT {}",
            "on": "OUTP 1",
            "off": "OUTP 0",
            "measure": "MEAS:VOLT?",
            "error": "SYST:ERR?",
        },
    ),
)
