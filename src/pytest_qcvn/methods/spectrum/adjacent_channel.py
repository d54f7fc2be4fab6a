"""Adjacent-channel power: a narrow-band trace, summed through a measuring receiver's filter."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import ANALYZER
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.keyed_mean import mean_while_on
from pytest_qcvn.methods.analyzer.phase_noise import measure_phase_noise
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.scanning.listening_plan import LOOKS
from pytest_qcvn.rf.acquisition import Carrier
from pytest_qcvn.rf.arguments import HERTZ
from pytest_qcvn.rf.assessor.causes.phase_noise import Curve, density
from pytest_qcvn.rf.channel_filter import ChannelFilter
from pytest_qcvn.rf.filters import less
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import NEAR_THE_NOISE, Reading, Step, Trace
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE, RAREST_PERIOD, REPEATABILITY
from pytest_qcvn.rf.units import Array, Quantity

_FILTERS = 300  # of the analyser's bandwidths within the filter's reach, so that they barely round its corners
_HIGH = -62.0  # dBc: a reading above this may be near a limit, and is worth further care
_WATCH, _SWEEPS = 8.0, 16  # seconds for which the channel is watched, and the quick sweeps in them
_HELD_FILTERS, _QUICK_FILTERS = 30, 90  # as _FILTERS
_AGREE = 0.5  # dB between two sums


@dataclass(frozen=True)
class AdjacentChannelPower(Method[Reading]):
    state: State
    offset: float = field(metadata=HERTZ)  # of the adjacent channel's centre from the nominal frequency
    filter: ChannelFilter
    path: str = "conducted"
    own_noise: Limit | None = field(default=None, kw_only=True)  # dBc that the receiver may show of a clean carrier

    def need(self) -> Need:
        side, what = (
            ("upper", Text("power in the upper adjacent channel", "công suất kênh lân cận trên"))
            if self.offset > 0
            else ("lower", Text("power in the lower adjacent channel", "công suất kênh lân cận dưới"))
        )
        name = named(f"{side}-adjacent-power", self.state.id)
        return Need(
            name,
            Reading,
            what,
            "dBm",
            "adjacent_channel_power",
            self.path,
            self.state.frequency + self.offset,
            method="adjacent-power",
        )

    def run(self, bench: Bench) -> Reading:
        chain, centre = Chain(bench, self.path), self.state.frequency + self.offset
        drive = key(chain, self.state)
        chain.carrier(self.state)
        # As far as the other side of the carrier, which the filter's floor still lets through.
        half = max(self.filter.reach, abs(self.offset) + self.state.bandwidth)
        trace = self._swept(chain, centre, half)
        held = self._held(chain, centre)
        trace = (held and self._while_on(chain, centre, held, self._power(trace, centre))) or trace
        value = self._power(trace, centre)
        steps = trace.steps_of_sum(value)
        if held and (line := self._rare_line(chain, centre, held, value)):
            value, steps = line
        chain.carrier(self.state)  # still there
        carrier, per_hertz = chain.seen.arriving + chain.loss(centre), 10 * math.log10(self.filter.noise_bandwidth)
        curve: Curve = sorted(bench.rack.entry(ANALYZER).phase_noise)
        floor = 10 ** ((chain.noise_density + per_hertz) / 10)

        def own_level(curve: Curve) -> float:
            return 10 * math.log10(
                10 ** ((carrier + self._of_the_oscillator(chain, trace, centre, curve)) / 10) + floor
            )

        if value - carrier > _HIGH and value < own_level(curve) + CLEAR_OF_NOISE:
            curve = measure_phase_noise(chain) or curve
        is_clear = value >= own_level(curve) + CLEAR_OF_NOISE
        likely = curve or chain.can.phase_noise  # the model's own curve decides nothing, but tells of a departure
        reading = Reading(
            value=value,
            unit=chain.unit,
            frequency=centre,
            steps=steps,
            accuracy="exact" if is_clear else "at-most",
            remarks=() if is_clear else (NEAR_THE_NOISE,),
            settings=trace.settings,
            noise_share=round(value - less(value, own_level(curve), 10), 2) if is_clear else 0.0,
            deviations=self._too_noisy(self._of_the_oscillator(chain, trace, centre, likely)) if likely else (),
            interpretations=self.filter.interpretations,
        )
        return drive.noted_in(reading)

    def _swept(self, chain: Chain, centre: float, half: float) -> Trace:
        """In a narrow bandwidth, unless a wider one shows that the power is far from any limit."""
        span, reach = (centre - half, centre + half), self.filter.reach
        narrow, wide = (
            chain.plan(span, rbw, "rms", rbw / 3)
            for rbw in map(chain.can.bandwidth_at_most, (reach / _FILTERS, reach / _QUICK_FILTERS))
        )
        if narrow.time and wide.rbw > narrow.rbw and not chain.by_hand:
            # It stays as long on each frequency, and takes as many independent samples.
            trace = chain.trace(replace(wide, time=narrow.time * narrow.rbw / wide.rbw))
            if self._power(trace, centre) - chain.seen.arriving - chain.loss(centre) < _HIGH:
                return trace
        return chain.trace(narrow)

    def _power(self, trace: Trace, centre: float) -> float:
        return self.filter.power(trace.x - centre, trace.y, trace.rbw)

    def _passed(self, trace: Trace, centre: float) -> Array:
        return np.asarray(trace.y - self.filter.attenuation(trace.x - centre))

    def _held(self, chain: Chain, centre: float) -> Trace | None:
        """Max hold for as long as a scan listens for bursts. None unless that shows something high."""
        if chain.burst or chain.by_hand:
            return None
        span, rbw = (centre - self.filter.reach, centre + self.filter.reach), self.filter.reach / _HELD_FILTERS
        held = chain.trace(replace(chain.plan(span, rbw, "peak", rbw / 3), time=_WATCH / LOOKS, count=LOOKS))
        return held if self._passed(held, centre).max() - chain.seen.arriving - chain.loss(centre) >= _HIGH else None

    def _rare_line(
        self, chain: Chain, centre: float, held: Trace, value: float
    ) -> tuple[float, tuple[Step, ...]] | None:
        """The level and the steps of one line that is alone higher, while it is on, than the sweeps' sum."""
        passed = self._passed(held, centre)
        if passed.max() < value + REPEATABILITY:
            return None
        at = float(held.x[np.argmax(passed)])
        spot = mean_while_on(
            chain, replace(chain.plan((at, at), held.rbw, "rms"), time=min(2 * RAREST_PERIOD, chain.longest))
        )
        level = float(self._passed(spot, centre)[0])
        return (level, spot.steps_of_sum(level)) if level > value + _AGREE else None

    def _while_on(self, chain: Chain, centre: float, held: Trace, swept: float) -> Trace | None:
        """A quick trace, where the slow one misread a line that pauses or moves. Pulses keep their slow mean."""
        reach, each, top = self.filter.reach, _WATCH / _SWEEPS, float(self._passed(held, centre).max())
        span, rbw = (centre - reach, centre + reach), reach / _QUICK_FILTERS
        quick = chain.plan(span, rbw, "rms", rbw / 3)
        traces = [chain.trace(replace(quick, time=each * pace)) for pace in np.linspace(0.7, 1.3, _SWEEPS).tolist()]
        powers = {trace: self._power(trace, centre) for trace in traces}
        on = sorted(
            (trace for trace in traces if powers[trace] >= max(powers.values()) - REPEATABILITY), key=powers.__getitem__
        )
        typical = on[len(on) // 2]
        return typical if powers[typical] >= top - REPEATABILITY and abs(powers[typical] - swept) > _AGREE else None

    def _of_the_oscillator(self, chain: Chain, trace: Trace, centre: float, curve: Curve) -> float:
        """The dBc that the analyser's own phase noise puts through the filter."""
        carrier = Carrier(chain.seen.frequency, self.state.bandwidth)
        passed = density(carrier, trace.x, curve) - self.filter.attenuation(trace.x - centre)
        return 10 * math.log10(float(np.sum(10 ** (passed / 10))) * trace.spacing)

    def _too_noisy(self, relative: float) -> tuple[Text, ...]:
        if self.own_noise is None or relative <= self.own_noise.value:
            return ()
        deviation = say(
            "the analyser's phase noise may put {own} into the adjacent channel, where {c} allows {most}; a "
            "reading near that level cannot fail",
            "tạp âm pha của máy phân tích phổ có thể gây ra {own} ở kênh lân cận, trong khi {c} chỉ cho phép "
            "{most}; số đo gần mức đó không đủ để kết luận không đạt",
            remedy=("use an analyser with less phase noise", "hãy dùng máy có tạp âm pha thấp hơn"),
            own=Quantity(round(relative), "dBc"),
            c=self.own_noise.basis.source,
            most=Quantity(self.own_noise.value, "dBc"),
        )
        return (deviation,)
