"""What the methods that measure an emission's width and shape do alike."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import CARRIER_SKIRT
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.plot import thin
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import join

_HEADROOM = 10.0  # dB, for the power that a narrow filter does not show
_LONGEST_PULSE = 1e-4  # seconds: a radar's pulses are shorter, and the bursts of a data link are longer
_PULSE_DUTY = 0.05  # of the time: below it, the mean is over 13 dB under the peak


def hear_carrier(chain: Chain, state: State) -> float:
    """The carrier's frequency. Where nothing declared says how strong it arrives, the attenuation follows it."""
    if state.power is None:
        chain.suit(float(chain.look_for_carrier(state).raw.max()) + _HEADROOM)
    return chain.carrier(state)


def shape_detector(chain: Chain) -> Detector:
    """For a spectrum of which only the shape counts. A radar's mean lies in the noise, so its peaks are read."""
    duration, period = chain.burst or (1.0, 1.0)
    return "peak" if duration < min(_LONGEST_PULSE, _PULSE_DUTY * period) else "rms"


def whole_sweep(chain: Chain, span: Span, rbw: float, spacing: float, detector: Detector = "rms") -> Trace:
    """Of all of the span, or else none."""
    if reasons := chain.usable(*span)[1]:
        raise Inconclusive(join(reasons))
    return chain.trace(chain.plan(span, rbw, detector, spacing))


def dwelling(sweep: Sweep, period: float) -> Sweep:
    """The sweep, slowed until a carrier that is swept with this period has passed each bin."""
    if not period:
        return sweep
    settling = 2 * (sweep.stop - sweep.start) / sweep.rbw**2
    return replace(sweep, time=max(sweep.time or settling, sweep.points * period))


def blanked(trace: Trace, spans: tuple[Span, ...]) -> Trace:
    """The trace with its lowest reading in place of these spans and of the filter's skirts beside them."""
    raw, skirt = trace.raw.copy(), CARRIER_SKIRT * trace.rbw
    for low, high in spans:
        raw[(trace.x >= low - skirt) & (trace.x <= high + skirt)] = trace.raw.min()
    return replace(trace, raw=raw)


def for_plot(trace: Trace) -> Trace:
    """With no more bins than a plot can show, each the highest of those that it stands for."""
    x, raw = thin(trace.x, trace.raw, trace.swept)
    return replace(trace, x=x, raw=raw)
