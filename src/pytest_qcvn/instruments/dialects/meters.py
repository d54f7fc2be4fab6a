"""Meters."""

from __future__ import annotations

from pytest_qcvn.instruments import stored
from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.meters import ScpiAudioAnalyzer
from pytest_qcvn.instruments.stored import Stored

DIALECTS = (
    Dialect(
        "keithley-2015",
        "audio_analyzer",
        r"(?i)KEITHLEY.*MODEL 201[56]",
        ScpiAudioAnalyzer,
        commands={
            "function": ":SENS:FUNC",
            "distortion": ":SENS:DIST:TYPE",
            "unit": ":UNIT:DIST",
            "weighting": ":SENS:DIST:SFIL",
            "auto_range": ":SENS:DIST:RANG:AUTO",
            "auto_notch": ":SENS:DIST:FREQ:AUTO",
            "acquire": ":SENS:DIST:FREQ:ACQ",
            "notch": ":SENS:DIST:FREQ",
            "read": ":READ?",
            "error": ":SYST:ERR?",
        },
        facts={
            "preset": ("*RST", "*CLS"),  # :READ? fails while it triggers continuously
            "stored": (
                Stored(stored.RELATIVE, ":SENS:VOLT:AC:REF:STAT", "OFF"),
                Stored(stored.MATH, ":CALC:STAT", "OFF"),
            ),
            "sinad": {
                "function": "'DIST'",
                "distortion": "SINAD",
                "unit": "DB",
                "weighting": "CCITT",
                "auto_range": "ON",
                "auto_notch": "OFF",
            },
        },
        compound=True,
        unconfirmed=("weighting",),  # its keyword; it is read back, so a meter that refuses it gives no reading
    ),
)
