"""RF generators, audio generators and supplies."""

from __future__ import annotations

from pytest_qcvn.instruments import stored
from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.sources import ScpiAudioGenerator, ScpiGenerator, ScpiSupply
from pytest_qcvn.instruments.stored import Stored

_KEYSIGHT = "(?i)(Agilent|Keysight) Technologies, ?"
_ERROR = {"error": "SYST:ERR?"}
_GENERATORS_KEEP = (
    Stored(stored.LEVEL_OFFSET, "POW:OFFS", 0.0),
    Stored(stored.FREQUENCY_OFFSET, "FREQ:OFFS", 0.0),
    Stored(stored.CORRECTIONS, "SOUR:CORR:STAT", "OFF"),
    Stored(stored.PULSE_MODULATION, "SOUR:PULM:STAT", "OFF"),
    # A reset selects the internal source, which each generation names in its own way.
    Stored(stored.AM_SOURCE, "SOUR:AM:SOUR", None),
    Stored(stored.FM_SOURCE, "SOUR:FM:SOUR", None),
    Stored(stored.UNIT, "UNIT:POW", "DBM"),
)

DIALECTS = (
    Dialect(
        "rs-smb",
        "generator",
        r"(?i)Rohde&Schwarz,SM[ABC]V?1",
        ScpiGenerator,
        commands={
            "frequency": "SOUR:FREQ:CW",
            "level": "SOUR:POW:LEV:IMM:AMPL",
            "offset": "POW:OFFS",
            "am": "SOUR:AM:STAT",
            "am_amount": "SOUR:AM:DEPT",
            "am_tone": "SOUR:LFO:FREQ",
            "fm": "SOUR:FM:STAT",
            "fm_amount": "SOUR:FM:DEV",
            "fm_tone": "SOUR:LFO:FREQ",
            "output": "OUTP:STAT",
            **_ERROR,
        },
        facts={"levels": (-140.0, 15.0), "preset": ("*RST", "*CLS", "UNIT:POW DBM"), "stored": _GENERATORS_KEEP},
        compound=True,
    ),
    Dialect(
        "keysight-mxg",
        "generator",
        _KEYSIGHT + "N51[78][1-3]",
        ScpiGenerator,
        commands={
            "frequency": "SOUR:FREQ",
            "level": "SOUR:POW",
            "offset": "POW:OFFS",
            "am": ":AM:STAT",
            "am_amount": ":AM:DEPT:LIN",
            "am_tone": ":AM:INT:FREQ",
            "fm": ":FM:STAT",
            "fm_amount": ":FM:DEV",
            "fm_tone": ":FM:INT:FREQ",
            "output": "OUTP:STAT",
            **_ERROR,
        },
        facts={
            "levels": (-127.0, 13.0),
            "preset": ("*RST", "*CLS", ":UNIT:POW DBM", ":OUTP:MOD:STAT ON"),
            "stored": _GENERATORS_KEEP,
        },
        unconfirmed=("fm_amount", "fm_tone"),
        compound=True,
    ),
    Dialect(
        "keysight-33500",
        "audio_generator",
        _KEYSIGHT + "33[56]",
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
            **_ERROR,
        },
        facts={
            "preset": ("*RST", "*CLS", "OUTP1:LOAD INF"),  # an audio input is not 50 Ω
            "stored": (Stored(stored.LOAD, "OUTP1:LOAD", None), Stored(stored.DC_OFFSET, "SOUR1:VOLT:OFFS", 0.0)),
        },
        compound=True,
    ),
    Dialect(
        "keysight-e36300",
        "supply",
        _KEYSIGHT + r"E363\d\dA",  # not the E3631A, which takes no channel list
        ScpiSupply,
        commands={
            "voltage": "VOLT {volts}, (@{channel})",
            "set_voltage": "VOLT? (@{channel})",
            "on": "OUTP 1, (@{channel})",
            "off": "OUTP 0, (@{channel})",
            "output": "OUTP? (@{channel})",
            "measure": "MEAS:VOLT? (@{channel})",
            **_ERROR,
        },
        facts={"settling": 0.2},
    ),
    Dialect(
        "rigol-dp800",
        "supply",
        r"(?i)Rigol Technologies,DP8\d\d",
        ScpiSupply,
        commands={
            "select": ":INST:NSEL {channel}",
            "selected": ":INST:NSEL?",
            "voltage": ":SOUR:VOLT {volts}",
            "set_voltage": ":SOUR:VOLT?",
            "on": ":OUTP:STAT ON",
            "off": ":OUTP:STAT OFF",
            "output": ":OUTP:STAT?",
            "measure": ":MEAS:VOLT:DC?",
            **_ERROR,
        },
        facts={"settling": 0.2},
        unconfirmed=("selected",),
    ),
    Dialect(
        "california-csw",
        "supply",
        r"(?i)CSW ?5550",
        ScpiSupply,
        commands={
            "range": "VOLT:RANG",
            "voltage": "VOLT {volts}",
            "set_voltage": "VOLT?",
            "on": "OUTP 1",
            "off": "OUTP 0",
            "output": "OUTP?",
            "measure": "MEAS:VOLT?",
            **_ERROR,
        },
        facts={"ranges": (156.0, 312.0), "settling": 1.0},  # it takes no command for a second after its relay moves
    ),
)
