"""Chambers and positioners."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.site import EspecChamber, Positioner, ScpiChamber

_INNCO = {
    "table": "LD 1 DV",
    "mast": "LD 0 DV",
    "turn": "LD {:.1f} DG NP GO",
    "lift": "LD {:.0f} CM NP GO",
    "horizontal": "PH",
    "vertical": "PV",
    "polarisation": "P?",
    "position": "CP",
    "busy": "BU",
    "stop": "ST",
    "presence": "BU",
}

DIALECTS = (
    Dialect(
        "watlow-f4t",
        "chamber",
        r"(?i)Watlow.*F4T",
        ScpiChamber,
        commands={
            "unit": ":UNIT:TEMPERATURE",
            "set_point": ":SOURCE:CLOOP1:SPOINT",
            "temperature": ":SOURCE:CLOOP1:PVALUE",
            "output": ":OUTPUT1:STATE",
        },
    ),
    Dialect(
        "espec",
        "chamber",
        None,
        EspecChamber,
        commands={"presence": "TEMP?", "set_point": "TEMP, S{:.1f}", "run": "MODE,CONSTANT"},
        ending="\r\n",
    ),
    Dialect("innco-co3000", "turntable", None, Positioner, _INNCO),
    Dialect("innco-co3000", "mast", None, Positioner, _INNCO, unconfirmed=("lift",)),
)
