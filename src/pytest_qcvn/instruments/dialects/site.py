"""Chambers and positioners."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.site import EspecChamber, Positioner, ScpiChamber, SimServChamber, VoetschChamber
from pytest_qcvn.rf.text import Text

_INNCO = {
    "select": "LD {} DV",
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
_INNCO_IDENTITY = r"(?i)innco.*CO ?3000"
_MATURO = {**_INNCO, "position": "RP"}
_MATURO_FACTS = {
    "pause": 0.1,  # settings get no reply, and the controller needs a moment after each
    "identify": lambda link: link.query("*IDN?"),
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
    Dialect(
        "voetsch-ascii",
        "chamber",
        None,
        VoetschChamber,
        commands={"presence": "${bus_address:02}I", "set_point": "${bus_address:02}E"},
        facts={
            "if_silent": Text(
                "check its cable, its address and its `bus_address`", "hãy kiểm tra cáp, địa chỉ và `bus_address`"
            )
        },
        ending="\r",
    ),
    Dialect(
        "weiss-simserv",
        "chamber",
        None,
        SimServChamber,
        # The command's number, the chamber, the control variable, the value.
        commands={
            "presence": "11004¶1¶1",
            "read_set_point": "11002¶1¶1",
            "set_point": "11001¶1¶1¶{:.1f}",
            "run": "14001¶1¶1¶1",
        },
        ending="\r",
    ),
    Dialect("innco-co3000", "turntable", _INNCO_IDENTITY, Positioner, _INNCO),
    Dialect("innco-co3000", "mast", _INNCO_IDENTITY, Positioner, _INNCO),
    Dialect("maturo-ncd", "turntable", None, Positioner, _MATURO, _MATURO_FACTS, reply_ending="\0"),
    Dialect("maturo-ncd", "mast", None, Positioner, _MATURO, _MATURO_FACTS, reply_ending="\0"),
)
