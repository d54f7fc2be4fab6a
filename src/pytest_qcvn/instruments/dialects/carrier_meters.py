"""Power meters and frequency counters."""

from __future__ import annotations

from pytest_qcvn.instruments.carrier_meters import ScpiCounter, ScpiPowerMeter
from pytest_qcvn.instruments.dialect import Dialect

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
        facts={"preset": ("*RST", "*CLS"), "levels": (-45.0, 20.0)},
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
        facts={"highest": {1: 350e6, 2: 350e6, 3: 6e9}},
    ),
)
