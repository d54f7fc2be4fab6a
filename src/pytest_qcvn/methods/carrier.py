"""The power and the frequency of a carrier."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import COUNTER, POWER_METER
from pytest_qcvn.methods.analyzer.burst_average import AVERAGING, FOLLOWS
from pytest_qcvn.methods.analyzer.carrier_search import find_carrier
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.gauges import CentreGauge, CounterGauge, LevelGauge, centre_of
from pytest_qcvn.methods.method import Method, Need, named, power_need
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import channel_power
from pytest_qcvn.rf.observation import Reading, Step, corrections_at
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import CARRIER_CLEAR, TWO_INSTRUMENTS
from pytest_qcvn.rf.units import Quantity, db, hz

_SHARED = "conducted"  # the set-up on whose further arms a power meter and a counter stay connected


def mean_level(chain: Chain, state: State) -> Reading:
    """The whole emission's mean level: in one filter if the analyser has one wide enough, or else summed."""
    look, found = find_carrier(chain, state), chain.seen.frequency
    wide = max(10 * state.bandwidth, state.frequency * 1e-3)
    rbw = chain.can.bandwidth_at_most(min(wide, state.frequency / 4))
    seconds = AVERAGING
    if rbw < 8 * state.bandwidth and _may_widen(chain, state, wider := chain.can.bandwidth_at_least(wide)):
        rbw, seconds = wider, 10 * AVERAGING  # a narrow emission needs longer to average
    if rbw >= 8 * state.bandwidth:
        trace = chain.trace(replace(chain.plan((found, found), rbw, "rms"), time=min(seconds, chain.longest)))
        value, steps = float(trace.y[0]), trace.steps_at(0)
    else:
        span = chain.to_sum(found, state.bandwidth)
        trace = chain.trace(chain.plan(span, state.bandwidth / 50, "rms", state.bandwidth / 200))
        value = channel_power(trace.x, trace.y, trace.rbw)
        steps = trace.steps_of_sum(value)
    noise = chain.noise_density + 10 * math.log10(max(trace.rbw, 3 * state.bandwidth))
    if value - noise < CARRIER_CLEAR:
        raise Inconclusive(
            say(
                "the carrier is only {gap} above the bench's noise",
                "sóng mang chỉ cao hơn tạp âm của hệ đo {gap}",
                remedy=("lower the noise floor", "hãy giảm nền tạp âm"),
                gap=db(value - noise),
            )
        )
    return Reading(
        value=value, unit=chain.unit, frequency=state.frequency, steps=steps, settings=trace.settings, traces=(look,)
    )


def _may_widen(chain: Chain, state: State, rbw: float) -> bool:
    """True if this filter takes in neither other stations nor noise. It saves a minute of summing."""
    level = chain.seen.arriving + chain.loss(chain.seen.frequency)
    is_quiet = chain.noise_density + 10 * math.log10(rbw) < level - 2 * CARRIER_CLEAR
    return is_quiet and chain.path.unit == "dBm" and rbw <= state.frequency / 4


def _can_count(bench: Bench, frequency: float) -> bool:
    return bench.has(COUNTER) and frequency <= getattr(bench.rack.open(COUNTER), "highest", frequency)


def _centre(chain: Chain, near: float, half: float) -> float:
    """The centre of a burst's spectrum, in ever narrower filters for as long as a burst fills them."""
    assert chain.burst is not None
    narrowest = max(FOLLOWS / chain.burst[0], chain.can.bandwidths[0])
    while True:
        rbw = chain.can.bandwidth_at_least(max(half / 20, narrowest))
        reach = max(half, 3 * rbw)
        trace = chain.trace(chain.plan(chain.usable(near - reach, near + reach)[0], rbw, "peak", rbw / 16))
        near, width = centre_of(trace)
        if rbw <= chain.can.bandwidth_at_least(narrowest) or 2 * width > half:
            return round(near, 1)
        half = 2 * width


def _metered(bench: Bench, seen: Reading, frequency: float) -> Reading:
    """The power meter's reading, which the analyser's must bear out: a sensor takes anything for a carrier."""
    corrections, meter = bench.path(POWER_METER.key).corrections(), bench.use(POWER_METER)
    losses = corrections_at(frequency, corrections)
    raw = meter.power(frequency)
    value = raw + sum(loss.value for loss in losses)
    low, high = getattr(meter, "level_range", (raw, raw))
    if not low <= raw <= high:
        raise Inconclusive(
            say(
                "the power meter reads {raw}, outside its range of {low} to {high}",
                "máy đo công suất chỉ {raw}, ngoài dải đo từ {low} đến {high}",
                remedy=("check its cable and its attenuator", "hãy kiểm tra cáp và bộ suy hao"),
                raw=Quantity(raw, "dBm"),
                low=Quantity(low, "dBm"),
                high=Quantity(high, "dBm"),
            )
        )
    if abs(value - seen.value) > TWO_INSTRUMENTS:
        name = Text("power meter", "máy đo công suất")
        raise _disagree(name, Quantity(value, "dBm"), Quantity(seen.value, "dBm"))
    steps = (Step("reading", raw, "dBm", "reading"), *losses)
    return Reading(value=value, unit="dBm", frequency=frequency, steps=steps, traces=seen.traces)


def _disagree(instrument: Text, own: Quantity, analysers: Quantity) -> Inconclusive:
    return Inconclusive(
        say(
            "the {instrument} gives {own} where the analyser gives {other}",
            "{instrument} cho {own} trong khi máy phân tích phổ cho {other}",
            remedy=("check the cables and the paths of both", "hãy kiểm tra cáp và suy hao của cả hai"),
            instrument=instrument,
            own=own,
            other=analysers,
        )
    )


@dataclass(frozen=True)
class MeanPower(Method[Reading]):
    state: State
    path: str = "conducted"

    def need(self) -> Need:
        what = Text("mean power at the antenna port", "công suất trung bình tại cổng ăng ten")
        return power_need("mean-power", what, self.state, self.path, "carrier-level")

    def run(self, bench: Bench) -> Reading:
        chain = Chain(bench, self.path)
        drive = key(chain, self.state)
        return drive.noted_in(once_settled(LevelGauge(chain, self.state), lambda: self._read(chain)))

    def _read(self, chain: Chain) -> Reading:
        bench, reading = chain.bench, mean_level(chain, self.state)
        if self.path == _SHARED and bench.has(POWER_METER) and not chain.burst:  # a sensor averages the pauses too
            return _metered(bench, reading, self.state.frequency)
        return reading


@dataclass(frozen=True)
class CarrierFrequency(Method[Reading]):
    state: State
    path: str = "conducted"

    def need(self) -> Need:
        what = Text("frequency of the carrier", "tần số sóng mang")
        return Need(
            named("frequency", self.state.id),
            Reading,
            what,
            "Hz",
            "frequency",
            self.path,
            self.state.frequency,
            method="frequency",
            role="carrier-frequency",
        )

    def run(self, bench: Bench) -> Reading:
        chain = Chain(bench, self.path)
        drive = key(chain, self.state)
        if not chain.by_hand:
            chain.carrier(self.state)  # which shows whether it comes in bursts
        gauge = CentreGauge if chain.burst else CounterGauge
        return drive.noted_in(once_settled(gauge(chain, self.state), lambda: self._read(chain)))

    def _read(self, chain: Chain) -> Reading:
        bench = chain.bench
        found, half = chain.carrier(self.state), max(self.state.bandwidth / 2, self.state.frequency * 2e-4)
        if chain.burst:  # a counter's gate would run on through the pauses
            counted = _centre(chain, found, half)
        elif self.path == _SHARED and _can_count(bench, found):
            counted = bench.use(COUNTER).frequency(found)
            if abs(counted - found) > half:  # such as a harmonic, or noise at an open input
                raise _disagree(Text("counter", "máy đếm tần"), hz(counted), hz(found))
        else:
            counted = chain.analyzer.count(chain.plan((found - half, found + half), half / 10, "peak"))
        return Reading(value=counted, unit="Hz", frequency=self.state.frequency)
