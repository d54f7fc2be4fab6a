"""Power meters and frequency counters."""

from __future__ import annotations

from pytest_qcvn.instruments import stored
from pytest_qcvn.instruments.carrier_meters import BareSensor, ScpiCounter, ScpiPowerMeter
from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.stored import Stored

_ONE_IS_OFF = (("1", "OFF"), ("2", "ON"))

DIALECTS = (
    Dialect(
        "keysight-u2000",
        "power_meter",
        r"(?i)(Agilent|Keysight) Technologies,U200[0-4]A",
        ScpiPowerMeter,
        commands={
            "frequency": "SENS:FREQ",
            "unit": "UNIT:POW",
            "offset": "SENS:CORR:GAIN2",
            "start": "INIT:IMM",
            "fetch": "FETC?",
            "error": "SYST:ERR?",
        },
        facts={
            "preset": ("*RST", "*CLS"),
            "levels": (-45.0, 20.0),
            "stored": (
                Stored(stored.LEVEL_OFFSET, "SENS:CORR:GAIN2", 0.0),
                Stored(stored.CORRECTIONS, "SENS:CORR:CSET2:STAT", "OFF"),
                Stored(stored.DUTY_CYCLE, "SENS:CORR:DCYC:STAT", "OFF"),
            ),
        },
    ),
    Dialect(
        "rs-nrp-z",
        "power_meter",
        r"(?i)Rohde&Schwarz,NRP-?Z\d",
        BareSensor,
        commands={
            "frequency": "SENS:FREQ",
            "start": "INIT:IMM",
            "busy": "STAT:OPER:COND?",
            "fetch": "FETCH?",
            "error": "SYST:ERR?",
        },
        facts={
            "preset": ("*RST", "*CLS", "INIT:CONT OFF", 'SENS:FUNC "POW:AVG"'),
            "levels": (-30.0, 20.0),
            "stored": (
                Stored(stored.LEVEL_OFFSET, "SENS:CORR:OFFS:STAT", "OFF", spellings=_ONE_IS_OFF),
                Stored(stored.DUTY_CYCLE, "SENS:CORR:DCYC:STAT", "OFF", spellings=_ONE_IS_OFF),
                Stored(stored.CORRECTIONS, "SENS:CORR:SPD:STAT", None, spellings=_ONE_IS_OFF),
            ),
        },
    ),
    Dialect(
        "rs-nrp",
        "power_meter",
        r"(?i)Rohde&Schwarz,NR[PX]",
        ScpiPowerMeter,
        commands={
            "frequency": "SENS1:FREQ:CW",
            "unit": "UNIT1:POW",
            "start": "INIT1:IMM",
            "fetch": "FETCH1?",
            "error": "SYST:ERR?",
        },
        facts={
            "preset": ("*RST", "*CLS"),
            "levels": (-30.0, 20.0),  # what the thermal and the diode sensors have in common
            "stored": (
                Stored(stored.LEVEL_OFFSET, "SENS1:CORR:OFFS:STAT", "OFF"),
                Stored(stored.DUTY_CYCLE, "SENS1:CORR:DCYC:STAT", "OFF"),
                Stored(stored.CORRECTIONS, "SENS1:CORR:SPD:STAT", None),  # it may describe the sensor's own attenuator
            ),
        },
    ),
    Dialect(
        "keysight-53200",
        "counter",
        r"(?i)(Agilent|Keysight) Technologies,532[1-3]0A",
        ScpiCounter,
        commands={
            "configure": "CONF:FREQ (@{channel})",
            "gate_source": "SENS:FREQ:GATE:SOUR",
            "gate": "SENS:FREQ:GATE:TIME",
            "read": "READ?",
            "error": "SYST:ERR?",
        },
        facts={
            "highest": {1: 350e6, 2: 350e6, 3: 6e9},
            "preset": ("*RST", "*CLS"),
            "stored": (
                Stored(stored.LOW_PASS, "INP{channel}:FILT", "OFF"),
                Stored(stored.IMPEDANCE, "INP{channel}:IMP", 50.0),
                Stored(stored.MATH, "CALC:STAT", "OFF"),
                Stored(stored.REFERENCE, "ROSC:SOUR", None),
            ),
        },
    ),
)
