"""2.2: the limits on the transmitter and the receiver, apart from spurious emissions."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from pytest_qcvn.api import (
    Basis,
    ChannelFilter,
    Limit,
    Period,
    Reading,
    Step,
    Switching,
    Text,
    clause,
    say,
    watts_to_dbm,
    words,
)
from pytest_qcvn.regulations.qcvn25.channels import SPACING
from pytest_qcvn.regulations.qcvn25.declaration import Radio
from pytest_qcvn.regulations.qcvn25.modes import DEPTH, Mode
from pytest_qcvn.rf.responses import EachResponse
from pytest_qcvn.rf.superheterodyne import responses
from pytest_qcvn.rf.tones import Reception, ResponseSearch, Stimulus

Kind = Literal["dsb", "ssb"]
SIDES = (1, -1)


def _basis(number: str, *interpretations: str) -> Basis:
    return Basis(clause(number), ("25-channels", *interpretations))


RATED_POWER = Limit(
    Text("RF power relative to the rated power", "độ lệch công suất RF so với danh định"),
    2,
    "dB",
    _basis("2.1.3.4"),
    "magnitude",
)
FREQUENCY_ERROR = Limit(words.FREQUENCY_ERROR, 600, "Hz", _basis("2.2.1.1.2"), "magnitude")
WATTS = {"dsb": 1, "ssb": 4}
ERP_MEASURAND = "radiated_emission"  # 25-erp-uncertainty


def power(kind: Kind) -> Limit:
    quantity = {
        "dsb": Text("carrier power", "công suất sóng mang"),
        "ssb": Text("peak envelope power", "công suất đường bao đỉnh"),
    }
    return Limit(quantity[kind], WATTS[kind], "W", _basis("2.2.1.2.2"))


def radiated_power(kind: Kind) -> Limit:
    quantity = Text("effective radiated power", "công suất bức xạ hiệu dụng")
    return Limit(quantity, WATTS[kind], "W", _basis("2.2.1.3.2", "25-erp-uncertainty"))


ADJACENT_POWER = Limit(
    Text("adjacent-channel power", "công suất kênh lân cận"), watts_to_dbm(20e-6), "dBm", _basis("2.2.1.4.2")
)
ADJACENT_CHANNELS = (SPACING, -SPACING)
# Table B.1: hertz from the adjacent channel's centre, and dB.
ANNEX_B = ChannelFilter(((3000, 2), (4250, 6), (5500, 26), (9500, 90)), ("25-acp-filter",))
OWN_NOISE = Limit(
    Text("the measuring receiver's own noise", "tạp âm riêng của máy thu đo"), -80, "dBc", Basis(clause("B.1.4"))
)


def through_the_fixture(adjacent: Reading, carrier: Reading, radiated: Reading) -> Reading:
    """2.2.1.4.3 a) and f): a fixture gives only the ratio to the carrier, whose power is the e.r.p."""
    inside, reference, erp = adjacent.to("dBm"), carrier.to("dBm"), radiated.to("dBm")
    steps = (
        Step("level in the fixture", inside, "dBm"),
        Step("carrier in the fixture", -reference, "dBm"),
        Step("reading on the site", erp, "dBm"),
    )
    return replace(adjacent, value=inside - reference + erp, unit="dBm", steps=steps)


def _period(name: str, start: float, stop: float, hertz: float) -> Period:
    quantity = say("frequency error in {t}", "sai số tần số trong {t}", t=name)
    basis = _basis("2.2.1.6.2", "25-transient-set-up")
    return Period(name, start, stop, Limit(quantity, hertz, "Hz", basis, "magnitude"))


PERIODS = {
    "t1": _period("t1", 0, 5e-3, SPACING),
    "t2": _period("t2", 5e-3, 25e-3, SPACING / 2),
    "t3": _period("t3", -5e-3, 0, SPACING),
}


def switching(eut: Radio, mode: Mode, switch: str) -> Switching:
    """The periods count from where the power crosses 10 % of the rated power."""
    names = {"on": ("t1", "t2"), "off": ("t3",)}[switch]
    return Switching(switch, switch == "on", eut.rated(mode) - 10, tuple(PERIODS[name] for name in names))


EMF = {"dsb": 12, "ssb": 6}  # dBµV: the limit of sensitivity, and the wanted level of the other receiver tests
AUDIO_SHARE = 0.25  # of the rated audio power


def sensitivity(kind: Kind) -> Limit:
    quantity = Text("maximum usable sensitivity (e.m.f.)", "độ nhạy khả dụng cực đại (e.m.f.)")
    return Limit(quantity, EMF[kind], "dBuVemf", _basis("2.2.2.1.2"))


def usable(mode: Mode) -> Reception:
    return Reception(mode.wanted, EMF[mode.kind], sinad=20)


def degraded(mode: Mode) -> Reception:
    return Reception(mode.wanted, EMF[mode.kind], sinad=14)


SELECTIVITY = Limit(
    Text("adjacent-channel selectivity", "độ chọn lọc kênh lân cận"), 60, "dB", _basis("2.2.2.2.2"), "min"
)
RESPONSE_REJECTION = Limit(
    Text("spurious-response rejection", "độ triệt đáp ứng tạp"), 48, "dB", _basis("2.2.2.3.2"), "min"
)
INTERMODULATION = Limit(
    Text("intermodulation rejection", "độ triệt đáp ứng xuyên điều chế"), 48, "dB", _basis("2.2.2.4.2"), "min"
)
RESPONSE_SPAN = (100e3, 1e9)
RESPONSES_BEYOND = 2 * SPACING
_AM = Stimulus(tone=400, am_depth=DEPTH)


def adjacent_signal(side: int) -> Stimulus:
    return Stimulus(side * SPACING, tone=400, fm_deviation=1200)


def intermodulating_signals(side: int) -> tuple[Stimulus, Stimulus]:
    """The two unwanted signals, from generators B and C."""
    return Stimulus(side * 20e3), replace(_AM, offset=side * 40e3)


def each_response(frequency: float) -> EachResponse:
    return EachResponse(RESPONSE_REJECTION, frequency, RESPONSES_BEYOND, RESPONSE_SPAN)


def response_search(eut: Radio, frequency: float, mode: Mode) -> ResponseSearch:
    return ResponseSearch(
        _AM,
        level=92,
        span=RESPONSE_SPAN,
        beyond=RESPONSES_BEYOND,
        step=2500 if mode.sideband else 5000,
        choice="25-response-search",
        calculated=tuple(responses(frequency, eut.conversions, *RESPONSE_SPAN)),
        near=100e3,
    )
