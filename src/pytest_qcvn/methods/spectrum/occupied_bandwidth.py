"""The occupied bandwidth: the band that leaves 0.5 % of an emission's mean power on each side."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.gauges import CentreGauge
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.radiated.substitution import aim_at_carrier
from pytest_qcvn.methods.scanning.positions import CABLE, Positioners, Site, in_any_position
from pytest_qcvn.methods.spectrum.sweeps import for_plot, hear_carrier, shape_detector
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Accuracy, Reading, Role, Step, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array, hz

Part = Literal["width", "lower", "upper", "centre"]

OUTSIDE = 0.005  # of the mean power, on each side
_SPAN = 5.0  # a sweep finds a band that is so many times wider than expected, or narrower
_RESOLVED = 30  # filters in the width found, where the filter adds under 1 % to a smooth spectrum
_ENDS = 0.05  # of the sweep at each end, which must hold next to nothing
_TRIES = 4  # sweeps, each fitted to the width that the last one found
_FLANK, _FLANK_SECONDS = 0.08, 15.0  # of the width, to each side of an edge; and of a sweep over that
_PARTS: dict[Part, tuple[str, Role, Text]] = {
    "width": ("occupied-bandwidth", "bandwidth", Text("99 % occupied bandwidth", "băng thông chiếm dụng 99 %")),
    "lower": (
        "occupied-lower-edge",
        "lower-edge",
        Text("lower edge of the 99 % band", "biên dưới của băng chiếm dụng 99 %"),
    ),
    "upper": (
        "occupied-upper-edge",
        "upper-edge",
        Text("upper edge of the 99 % band", "biên trên của băng chiếm dụng 99 %"),
    ),
    "centre": (
        "occupied-centre",
        "carrier-frequency",
        Text("centre of the 99 % band", "tần số trung tâm của băng chiếm dụng 99 %"),
    ),
}


def edges_of(x: Array, power: Array, shares: tuple[float, float] = (OUTSIDE, 1 - OUTSIDE)) -> Span:
    """The frequencies below which these shares of the power lie. A bin less its noise may be negative."""
    below = np.concatenate(([0.0], np.cumsum(power)))
    half = (x[1] - x[0]) / 2
    low, high = np.interp(shares, np.maximum.accumulate(below) / below[-1], np.append(x - half, x[-1] + half))
    return float(low), float(high)


def occupied_band(x: Array, levels: Array) -> Span:
    """The edges of the 99 % band of an r.m.s. trace with evenly spaced bins, in any decibel unit."""
    return edges_of(x, 10 ** ((levels - levels.max()) / 10))


def _share_at_the_ends(trace: Trace) -> float:
    """The share of the power that the sweep would hold if it were all as high as its higher end."""
    power, bins = 10 ** ((trace.y - trace.y.max()) / 10), int(len(trace.y) * _ENDS)
    return float(max(power[:bins].mean(), power[-bins:].mean()) / power.mean())


def find_band(chain: Chain, centre: float, expected: float) -> tuple[Span, Trace]:
    """Sweep wider until the whole emission is in view, or finer until the filter no longer widens it."""
    found = None
    for _ in range(_TRIES):
        half = _SPAN * expected / 2
        span, _ = chain.usable(max(centre - half, centre / 10), centre + half)
        rbw = chain.can.bandwidth_at_most(expected / (_SPAN * _RESOLVED))
        trace = chain.trace(chain.plan(span, rbw, shape_detector(chain), rbw / 3))
        if _share_at_the_ends(trace) > 2 * OUTSIDE:  # more of the emission, or noise that would move an edge
            if found:
                break
            expected *= 3
            continue
        low, high = occupied_band(trace.x, trace.y)
        found = (low, high), trace
        if high - low >= _RESOLVED * trace.rbw or trace.rbw <= chain.can.bandwidths[0]:
            break
        centre, expected = (low + high) / 2, high - low
    if found is None:
        raise Inconclusive(
            say(
                "between {low} and {high} the emission does not stand far enough above the noise and other "
                "signals to find 99 % of its power",
                "từ {low} đến {high}, phát xạ không đủ cao hơn tạp âm và các tín hiệu khác để xác định 99 % công suất",
                remedy=(
                    "lower the noise floor, or check the declared bandwidth",
                    "hãy giảm nền tạp âm, hoặc kiểm tra băng thông công bố",
                ),
                low=hz(span[0]),
                high=hz(span[1]),
            )
        )
    return found


def _steadied(chain: Chain, band: Span, trace: Trace) -> Span:
    """The edges after a longer average on each flank, where a noise-like signal's scatter moves them."""
    levels, reach = trace.y.copy(), _FLANK * (band[1] - band[0])
    for edge in band:
        span = max(edge - reach, float(trace.x[0])), min(edge + reach, float(trace.x[-1]))
        plan = chain.plan(span, trace.rbw, "rms", trace.spacing)
        flank = chain.trace(replace(plan, time=max(_FLANK_SECONDS, plan.time or 0.0)))
        inside = (trace.x >= span[0]) & (trace.x <= span[1])
        smooth = np.ones(max(round(trace.spacing / flank.spacing), 1))
        power = np.convolve(10 ** (flank.y / 10), smooth, "same")
        counts = np.convolve(np.ones(len(power)), smooth, "same")
        levels[inside] = 10 * np.log10(np.interp(trace.x[inside], flank.x, power / counts))
    return occupied_band(trace.x, levels)


def _more_pulses(chain: Chain, trace: Trace) -> Span:
    """The edges from a slower sweep. With one pulse in each bin, all may fall to one side of their bins' centres."""
    plan = chain.plan(trace.swept, trace.rbw, "peak", trace.spacing)
    slower = chain.trace(replace(plan, time=max(_FLANK_SECONDS, trace.acquisition.sweep_time or 0.0)))
    return occupied_band(slower.x, slower.y)


@dataclass(frozen=True)
class OccupiedBandwidth(Method[Reading]):
    """The band's width, one of its edges, or its centre. Each reading's steps hold both edges."""

    state: State
    part: Part = "width"
    path: str = "conducted"
    site: Site = CABLE
    measurand: str = "occupied_bandwidth"

    def need(self) -> Need:
        name, role, what = _PARTS[self.part]
        return Need(
            named(name, self.state.id),
            Reading,
            what,
            "Hz",
            self.measurand,
            self.path,
            self.state.frequency,
            method="occupied-band",
            role=role,
        )

    def run(self, bench: Bench) -> Reading:
        chain, state = Chain(bench, self.path), self.state
        drive = key(chain, state)
        positioners = Positioners(bench, self.site)
        if self.site != CABLE:
            in_any_position(positioners, lambda: chain.carrier(state))
            aim_at_carrier(chain, positioners, state)
        centre = hear_carrier(chain, state)
        if self.part == "width":
            return drive.noted_in(self._read(chain, centre))
        gauge = CentreGauge(chain, state)
        return drive.noted_in(once_settled(gauge, lambda: self._read(chain, chain.seen.frequency)))

    def _read(self, chain: Chain, centre: float) -> Reading:
        state = self.state
        (low, high), trace = find_band(chain, centre, state.bandwidth or state.frequency * 1e-3)
        if self.part == "centre" and not chain.by_hand:
            low, high = _steadied(chain, (low, high), trace) if trace.detector == "rms" else _more_pulses(chain, trace)
        # Where even the finest sweep shows mostly its own filter, the true band lies inside the one seen.
        return self._reading((low, high), trace, widened=high - low < _RESOLVED * trace.rbw)

    def _reading(self, band: Span, trace: Trace, *, widened: bool) -> Reading:
        """`widened` says that the filter may have made the band wider than it is."""
        low, high = band
        accuracy: Accuracy = "exact"
        if widened and self.part != "centre":
            accuracy = "at-least" if self.part == "lower" else "at-most"
        return Reading(
            value={"width": high - low, "lower": low, "upper": high, "centre": (low + high) / 2}[self.part],
            unit="Hz",
            frequency=self.state.frequency,
            steps=(Step("lower edge", low, "Hz"), Step("upper edge", high, "Hz")),
            accuracy=accuracy,
            settings=trace.settings,
            traces=(for_plot(trace),),
        )
