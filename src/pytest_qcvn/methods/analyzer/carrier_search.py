"""Finding the carrier, in frequency and in time."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.known_carrier import timing_key
from pytest_qcvn.methods.analyzer.sweeper import Sweeper
from pytest_qcvn.methods.analyzer.timing import Burst, Envelope, agree, watch_points
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import SKIRT, channel_power
from pytest_qcvn.rf.floors import lower_quartile
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.state import LONGEST_BURST_PERIOD, State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import CARRIER_CLEAR, REPEATABILITY, STEADY_LINE
from pytest_qcvn.rf.units import Quantity, hz

FAR_BELOW_RATED = 30.0  # dB: what is left is leakage past an open connector
_FIXTURE = "fixture"  # the set-up whose coupling loss nobody states
_PEAK_OVER_MEAN = 7.0  # dB, of noise
_LOUD = 45.0  # dB over the noise, at which a filter as wide as the whole search still shows the carrier's gaps
_WATCH, _LONG_WATCH, _PULSE_WATCH = 2.0, 30.0, 0.04  # seconds: for bursts, rare pauses, and two periods of the mains
_PERIODS = 3.5  # in a watch, so that three bursts begin in it
_PULSES_QUIET = 0.75  # of the time: no modulation's nulls are as long
_IRREGULAR = say(
    "the carrier comes and goes, at no steady rate",
    "sóng mang lúc có lúc không, không theo chu kỳ đều",
    remedy=(
        "make the equipment transmit continuously, or add its shortest `duration` and longest `period` under "
        "`burst` in the declaration",
        "hãy cho thiết bị phát liên tục, hoặc thêm `duration` ngắn nhất và `period` dài nhất vào mục `burst` "
        "của bản khai",
    ),
)


class NoCarrier(Inconclusive):
    """The analyser works, and hears no carrier."""


def search_sweep(chain: Sweeper, state: State) -> Sweep:
    """A peak sweep wide enough for any frequency error that is worth measuring."""
    half = state.search_width
    chain.loss(state.frequency)  # a table that misses the carrier says so
    span, _ = chain.usable(state.frequency - half, state.frequency + half)
    if not span[0] <= state.frequency <= span[1]:
        raise Inconclusive(chain.usable(state.frequency, state.frequency)[1][0])
    return chain.plan(span, half / 50, "peak", half / 200)


def strongest(chain: Sweeper, trace: Trace, state: State) -> int:
    """The highest bin that may be the carrier's."""
    possible = np.ones(len(trace.x), dtype=bool)
    if (near := chain.seen.near) and near[0] <= trace.x[-1] and trace.x[0] <= near[1]:
        possible &= (trace.x >= near[0] - trace.spacing) & (trace.x <= near[1] + trace.spacing)
    for low, high in chain.known_ambients():
        if not low <= state.frequency <= high:
            possible &= ~_with_flanks(trace, low, high)
    return int(np.argmax(np.where(possible, trace.y, -np.inf)))


def _with_flanks(trace: Trace, low: float, high: float) -> np.typing.NDArray[np.bool_]:
    """The bins of a span, and those beside it that only fall away from it: a wide filter spreads what is there."""
    inside = (trace.x >= low) & (trace.x <= high)
    for outwards in (np.flatnonzero(trace.x < low)[::-1], np.flatnonzero(trace.x > high)):
        bins = outwards[np.abs(trace.x[outwards] - np.clip(trace.x[outwards], low, high)) <= SKIRT * trace.rbw]
        levels = trace.y[bins]
        falling = np.logical_and.accumulate(levels <= np.minimum.accumulate(levels) + STEADY_LINE)
        if len(bins) and levels[falling].min() < levels[0] - STEADY_LINE:
            inside[bins[falling]] = True
    return np.asarray(inside)


@dataclass(frozen=True)
class _Look:
    trace: Trace
    top: int
    floor: float
    found: bool

    @property
    def level(self) -> float:
        return float(self.trace.y[self.top])


def _look(chain: Sweeper, state: State) -> _Look:
    trace = chain.trace(search_sweep(chain, state))
    top = strongest(chain, trace, state)
    level, floor = float(trace.y[top]), lower_quartile(trace.y)
    # A modulated signal spreads its power over more than this sweep's bandwidth.
    spread = 10 * math.log10(max(state.bandwidth / trace.rbw, 1.0))
    # Less will do for a carrier that was found before, so that a weak one is not lost by chance.
    clear = CARRIER_CLEAR - REPEATABILITY if chain.seen.frequency else CARRIER_CLEAR
    known_loss = chain.unit == "dBm" and chain.bench.setup != _FIXTURE
    weak = known_loss and state.power is not None and level + spread < state.power - FAR_BELOW_RATED
    return _Look(trace, top, floor, not weak and level >= floor + clear)


def find_carrier(chain: Sweeper, state: State) -> Trace:
    """The sweep in which the carrier was found. What is known of it is left in `chain.seen`."""
    look, seen, before = _look(chain, state), chain.seen, chain.seen.burst
    if timing_key(state) not in chain.bench.memo and not chain.by_hand:
        _time(chain, state, look)
        look = look if seen.burst == before else _look(chain, state)
    trace = look.trace
    chain.noise_density = look.floor - _PEAK_OVER_MEAN - 10 * math.log10(trace.rbw)
    chain.bench.proved = look.found
    if not look.found:
        raise NoCarrier(
            say(
                "no carrier was found near {f}, where the highest level is {level}",
                "không thấy sóng mang gần {f}, mức cao nhất là {level}",
                remedy=(
                    "check the cables, the noise floor and that the equipment transmits, or declare its `burst`",
                    "hãy kiểm tra cáp, nền tạp âm và xem thiết bị có phát không, hoặc khai báo `burst`",
                ),
                f=hz(state.frequency),
                level=Quantity(look.level, chain.unit),
            )
        )
    whole = channel_power(trace.x, trace.y, trace.rbw)  # too high for a noise-like emission, since these are peaks
    whole = min(whole, state.power) if chain.unit == "dBm" and state.power is not None else whole
    seen.frequency, seen.bandwidth = float(trace.x[look.top]), state.bandwidth
    seen.arriving = max(whole, look.level) - chain.loss(seen.frequency)
    return trace


def _watcher(chain: Sweeper, state: State, look: _Look) -> tuple[Sweep, float]:
    """A zero span on the carrier, and the noise's peaks in it, in dBm at the analyser."""
    can = chain.can
    at = float(look.trace.x[look.top]) if look.found else state.frequency
    wide = not look.found or look.level >= look.floor + _LOUD
    rbw = can.bandwidth_at_least(state.search_width if wide else max(2 * state.bandwidth, look.trace.rbw))
    rbw = min(rbw, can.bandwidth_at_most(at / 4))
    noise = look.floor - chain.loss(at) + 10 * math.log10(rbw / look.trace.rbw)
    return Sweep(at, at, rbw, "peak", watch_points(can), chain.attenuation), noise


def refuse_long_pauses(chain: Sweeper, state: State) -> None:
    """After a scan, once for each frequency: the first watch is too short to meet the end of a long burst."""
    if chain.burst or chain.by_hand:
        return
    if (key := ("long pauses", state.frequency)) not in chain.bench.memo:
        spot, noise = _watcher(chain, state, _look(chain, state))
        levels = chain.sweep(replace(spot, time=(seconds := min(_LONG_WATCH, chain.longest)))).levels
        chain.bench.memo[key] = levels.max() >= noise + CARRIER_CLEAR and Envelope.of(levels, seconds, noise).pauses
    if chain.bench.memo[key]:
        raise Inconclusive(_IRREGULAR)


def _time(chain: Sweeper, state: State, look: _Look) -> None:
    """Watch the carrier in zero span, once for each state. What is measured outranks what is declared."""
    seen, declared, (spot, noise) = chain.seen, chain.seen.burst, _watcher(chain, state, look)
    at, rbw, points = spot.start, spot.rbw, spot.points

    def watch(seconds: float) -> tuple[Envelope, float]:
        levels = chain.sweep(replace(spot, time=seconds)).levels
        return Envelope.of(levels, seconds, noise), float(levels.max())

    envelope, top = watch(min(max(_WATCH, _PERIODS * declared[1] if declared else 0.0), chain.longest))
    gone = look.found and top < look.level - chain.loss(at) - _PEAK_OVER_MEAN
    if top < noise + CARRIER_CLEAR and not gone:
        return  # too weak to tell
    if gone or (envelope.pauses and len(envelope.starts) < 3):
        envelope = until_three_bursts(watch, min(_LONG_WATCH if declared else math.inf, chain.longest))
    elif not envelope.pauses and (pulses := watch(_PULSE_WATCH)[0]).quiet.mean() >= _PULSES_QUIET:
        envelope = pulses
    measured = envelope.burst() if envelope.pauses else None
    if (gone or envelope.pauses) and not (measured or declared):
        raise Inconclusive(_IRREGULAR)
    if measured and measured[0] < 20 * envelope.step:
        closer = watch(min(_PERIODS * measured[1], chain.longest))[0].burst()
        measured = (closer or measured)[0], measured[1]
    if measured and not (declared and agree(declared, measured)):
        seen.burst = measured[0] or min(1 / rbw, measured[1] / points), measured[1]
        seen.remark = _not_as_declared(measured)
    chain.bench.memo[timing_key(state)] = seen.burst, seen.remark


def until_three_bursts(watch: Callable[[float], tuple[Envelope, float]], longest: float) -> Envelope:
    """Watch for ever longer, but for no more than `longest` seconds at once, until three bursts have begun."""
    longest = min(longest, _PERIODS * LONGEST_BURST_PERIOD)
    envelope, _ = watch(min(_LONG_WATCH, longest))
    while len(envelope.starts) < 3 and envelope.seconds < longest:
        envelope, _ = watch(min(_PERIODS * envelope.seconds, longest))
    return envelope


def _not_as_declared(burst: Burst) -> Text:
    duration, period = (Quantity(float(f"{seconds:.3g}"), "s") for seconds in burst)
    return say(
        "the carrier comes in {bursts} every {period}, and was measured so; the declaration does not say this",
        "sóng mang gồm {bursts}, lặp lại sau mỗi {period}, và đã được đo theo đó; bản khai không nêu điều này",
        bursts=say("bursts of {d}", "các cụm dài {d}", d=duration) if burst[0] else Text("pulses", "các xung"),
        period=period,
    )
