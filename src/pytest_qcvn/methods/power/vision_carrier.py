"""The vision carrier of an analogue television transmitter: where it is, and its sync pulses."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.television import Picture
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import db, hz

# Wide enough for a 4.7 µs sync pulse to reach its full height, and far from the colour and sound carriers.
_SYNC_RBW = 1e6
_TWO_FRAMES = 0.08  # seconds, so that every line of a picture is met
_OFF_CHANNEL = 1e6  # hertz: far beyond any tolerance or offset, so the channel is another


def find_vision_carrier(chain: Chain, state: State) -> None:
    """The search for a carrier spans several channels: the one that it finds must be this one's."""
    found = chain.carrier(state)
    if abs(found - state.frequency) > _OFF_CHANNEL:
        raise Inconclusive(
            say(
                "the strongest carrier is at {found}, not at the vision frequency {f}",
                "sóng mang mạnh nhất ở {found}, không phải tần số hình {f}",
                remedy=("check the transmitter's channel", "hãy kiểm tra kênh của máy phát"),
                found=hz(round(found, -4)),
                f=hz(state.frequency),
            )
        )


def vision_level(chain: Chain, state: State, detector: Detector) -> Trace:
    """In zero span: the peak detector reads the sync pulses, and r.m.s. the mean."""
    sweep = chain.plan((state.frequency, state.frequency), _SYNC_RBW, detector)
    return chain.trace(replace(sweep, time=_TWO_FRAMES))


def check_picture(chain: Chain, state: State, picture: Picture) -> float:
    """The mean's dB below peak sync. With no sync, or with another picture, every later figure would be wrong."""
    assert picture.below_sync is not None
    below = float(vision_level(chain, state, "peak").y[0] - vision_level(chain, state, "rms").y[0])
    low, high = picture.below_sync
    if not low <= below <= high:
        advice = Text("check the video generator and its cable", "hãy kiểm tra bộ tạo tín hiệu hình và cáp nối")
        if chain.can.bandwidth_at_most(_SYNC_RBW) < _SYNC_RBW:
            advice = say(
                "use an analyser with a bandwidth of {b}, which can follow the sync pulses",
                "hãy dùng máy phân tích phổ có băng thông {b} để theo kịp xung đồng bộ",
                b=hz(_SYNC_RBW),
            )
        raise Inconclusive(
            say(
                "the vision carrier's mean is {below} below its peak, but {picture} gives {low} to {high}",
                "mức trung bình của sóng mang hình thấp hơn mức đỉnh {below}, trong khi {picture} cho từ {low} đến "
                "{high}",
                remedy=advice,
                below=db(round(below, 1) + 0.0),
                picture=picture.name,
                low=db(low),
                high=db(high),
            )
        )
    return below
