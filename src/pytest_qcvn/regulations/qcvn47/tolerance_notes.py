"""The notes of Table 2-1 that set a figure. Each gives it, or None if the station is not one that it names."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from functools import partial

from pytest_qcvn.api import Quantity, hz
from pytest_qcvn.regulations.qcvn47.station import MissingFact, Station
from pytest_qcvn.regulations.qcvn47.tolerance_table import ppm

Note = Callable[[Station], Quantity | None]
_27_MHZ = (26_175e3, 27_500e3)


def _if(applies: Callable[[Station], bool], tolerance: Quantity) -> Note:
    return lambda station: tolerance if applies(station) else None


def _direct_printing(classes: tuple[str, ...], older: float, s: Station) -> Quantity | None:
    if s.kind not in classes or not s.has("direct_printing", likely=s.may_be_data):
        return None
    if s.keying is None:
        raise MissingFact("telegraph_keying")
    if s.keying == "frequency":
        return hz(older if s.installed_by(datetime.date(1992, 1, 1)) else 10)
    return hz(5) if s.keying == "phase" else None


def _ssb_telephony(s: Station) -> Quantity | None:
    if s.kind == "coast" or not s.is_ssb_telephony:
        return None
    return hz(50 if s.power <= (200 if s.frequency <= 4e6 else 500) else 20)


def _route_band(s: Station) -> Quantity | None:
    if s.kind not in ("aeronautical", "aircraft") or not s.emission.is_ssb or not s.has("route_band"):
        return None
    return hz(10 if s.kind == "aeronautical" else 20 if s.has("international") else 50)


def _small_a3e(s: Station) -> Quantity | None:
    if s.emission.basic != "A3E" or s.power > 10e3:
        return None
    return ppm(20 if s.frequency <= 4e6 else 15 if s.frequency <= 5.95e6 else 10)


def _is_small_craft(s: Station) -> bool:
    return s.within(_27_MHZ) and s.power <= 5 and s.emission.basic in ("A3E", "F3E", "G3E") and s.has("small_craft")


def _land_mobile_ssb(s: Station) -> Quantity | None:
    if not s.is_ssb_telephony:
        return None
    return ppm(40) if s.within(_27_MHZ) and s.power <= 15 else hz(50)


def _is_small_portable(s: Station) -> bool:
    return s.power <= 5 and s.has("portable")


def _small_television(s: Station) -> Quantity | None:
    if s.frequency > 960e6 or s.power > (50 if s.frequency <= 100e6 else 100) or not s.has("local_relay"):
        return None
    if s.power <= 1 and s.frequency > 100e6:
        return hz(5e3 if s.frequency <= 470e6 else 10e3)
    return hz(2000)


NOTES: dict[int, Note] = {
    1: partial(_direct_printing, ("coast",), 15),
    2: _if(lambda s: s.kind == "coast" and s.calls_selectively, hz(10)),
    3: partial(_direct_printing, ("ship", "ship-emergency"), 40),
    4: _if(lambda s: s.calls_selectively, hz(10)),
    6: _if(lambda s: s.has("north_america", likely=False), hz(20)),
    7: _ssb_telephony,
    8: _if(lambda s: s.is_fsk_telegraphy, hz(10)),
    9: _if(lambda s: s.kind == "coast" and s.is_ssb_telephony, hz(20)),
    10: _route_band,
    12: _if(lambda s: s.emission.basic == "A1A", ppm(50)),
    13: _if(lambda s: s.is_ssb_telephony or s.is_fsk_telegraphy, hz(40)),
    14: _if(lambda s: s.frequency <= 1800e3 and s.has("radiobeacon"), ppm(50)),
    15: _small_a3e,
    16: _if(lambda s: s.emission.basic == "A1A", ppm(10)),
    19: _if(_is_small_craft, ppm(40)),
    20: _land_mobile_ssb,
    22: _if(_is_small_portable, ppm(40)),
    23: _if(lambda s: s.power <= 50 and s.frequency < 108e6, hz(3000)),
    24: _small_television,
    25: _if(lambda s: _small_television(s) is None and s.has("system_m"), hz(1000)),
    26: _if(lambda s: s.has("multi_hop"), ppm(30)),
    28: _if(lambda s: s.fact("channel_spacing") == 50e3, ppm(50)),
    31: _if(lambda s: s.has("on_board"), ppm(5)),
    32: _if(_is_small_portable, ppm(15)),
}
