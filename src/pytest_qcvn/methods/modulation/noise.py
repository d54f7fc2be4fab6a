"""Coloured noise for an FM transmitter, set by way of a tone's measured deviation."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import AUDIO_ANALYZER, AUDIO_GENERATOR
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.modulation.drive import Drive, modulate
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.noise import SAMPLE_RATE, coloured_noise
from pytest_qcvn.rf.state import ColouredNoise, State
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity, hz, show

_FIRST_AMPLITUDE, _AMPLITUDES = 0.2, (0.002, 10.0)  # volts, peak to peak: a usual line level, and the range
_TOLERANCE, _TRIES = 0.005, 8  # of the goal, which is 0.04 dB; a linear input needs only two tries
_TONE_SWEEP = 10.0  # seconds: a tone's lines are steady, so they need little averaging

_APPROXIMATE = say(
    "the built-in noise only approximates the regulation's",
    "tạp âm có sẵn chỉ gần đúng với quy chuẩn",
    remedy=(
        "give the bench a `noise` source or response table",
        "hãy khai báo nguồn tạp âm hoặc bảng đáp tuyến trong mục `noise`",
    ),
)


@modulate.register
def _coloured_noise(noise: ColouredNoise, chain: Chain, state: State) -> Drive:
    bench, source = chain.bench, chain.bench.spec.noise
    generator, meter = bench.use(AUDIO_GENERATOR), bench.use(AUDIO_ANALYZER)
    response = source.correction("noise") if source.source == "table" else None
    samples = [] if source.source == "external" else coloured_noise(noise, response).tolist()

    def tone_deviation(amplitude: float) -> float:
        generator.tone(noise.tone, amplitude)
        return deviation(chain, state, noise.deviation)

    def noise_volts(amplitude: float) -> float:
        if samples:
            generator.waveform(samples, SAMPLE_RATE, amplitude)
        else:
            generator.noise(amplitude)
        return meter.rms()

    known = (noise, state.frequency, state.settings, bench.climate.environment)
    if known not in bench.memo:
        _, reached = adjust(tone_deviation, hz(noise.deviation))
        volts = meter.rms()
        bench.memo[known] = reached, volts, adjust(noise_volts, Quantity(volts, "V"))[0]
    reached, volts, amplitude = bench.memo[known]
    settings = {
        "tone deviation": show(reached, "Hz"),
        "tone level": show(volts, "V"),
        "noise level": show(noise_volts(amplitude), "V"),
        "noise source": source.source,
    }
    flaws = (_APPROXIMATE,) if source.source == "built-in" else ()
    if bench.spec.purpose == "pre-compliance":
        return Drive(settings, remarks=flaws, interpretations=noise.interpretations)
    return Drive(settings, problems=flaws, interpretations=noise.interpretations)


def adjust(response: Callable[[float], float], goal: Quantity) -> tuple[float, float]:
    """The amplitude at which a roughly proportional response reaches its goal, and the response there."""
    amplitude = _FIRST_AMPLITUDE
    for _ in range(_TRIES):
        reached = response(amplitude)
        if abs(reached / goal.value - 1) <= _TOLERANCE:
            return amplitude, reached
        wanted = amplitude * min(goal.value / max(reached, 1e-12), 10.0)
        amplitude = float(f"{min(max(wanted, _AMPLITUDES[0]), _AMPLITUDES[1]):.4g}")
    raise Inconclusive(
        say(
            "the test signal reached {reached} and not {goal}",
            "tín hiệu đo chỉ đạt {reached}, không đạt {goal}",
            remedy=(
                "check the audio cable and the equipment's input level",
                "hãy kiểm tra cáp âm tần và mức vào của thiết bị",
            ),
            reached=Quantity(reached, goal.unit),
            goal=goal,
        )
    )


def deviation(chain: Chain, state: State, expected: float) -> float:
    return deviation_about(chain, chain.carrier(state), expected)


def deviation_about(chain: Chain, centre: float, expected: float) -> float:
    """A tone's peak deviation, from the spectrum: its r.m.s. width is the r.m.s. deviation."""
    half = 4 * expected
    sweep = chain.plan((centre - half, centre + half), expected / 15, "rms", expected / 75)
    trace = chain.trace(replace(sweep, time=min(sweep.time or _TONE_SWEEP, _TONE_SWEEP)))
    power = 10 ** (trace.y / 10)
    power = np.maximum(power - np.median(np.concatenate((power[:20], power[-20:]))), 0) + 1e-300  # less the noise
    offsets = trace.x - np.average(trace.x, weights=power)
    filter_variance = trace.rbw**2 / (8 * math.log(2))
    return math.sqrt(2 * max(float(np.average(offsets**2, weights=power)) - filter_variance, 0.0))
