"""Meters."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.meters import ScpiAudioAnalyzer

DIALECTS = (
    Dialect(
        "keithley-2015",
        "audio_analyzer",
        r"(?i)KEITHLEY.*MODEL 201[56]",
        ScpiAudioAnalyzer,
        commands={"function": ":SENS:FUNC", "read": ":READ?", "error": ":SYST:ERR?"},
    ),
)
