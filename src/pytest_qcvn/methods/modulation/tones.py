"""Tones for an AM or sideband transmitter, at levels found by measuring its depth or its power."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import AUDIO_ANALYZER, AUDIO_GENERATOR, AudioGenerator
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.modulation.drive import Drive, modulate
from pytest_qcvn.methods.modulation.noise import adjust
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.noise import SAMPLE_RATE
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.tolerances import CARRIER_CLEAR
from pytest_qcvn.rf.tones import Tones
from pytest_qcvn.rf.units import Quantity, hz, show

LOWEST, HIGHEST = -60.0, 20.0  # dB above 1 V peak to peak, of the audio generator
SATURATED = 0.25  # dB: an output this near its maximum has reached it
_STRIDE = 10.0  # dB: the whole range is climbed in eight steps
_CLOSE = 0.02  # dB from the goal, which is lost in any uncertainty
_TRIES = 12  # enough to narrow one stride to `_CLOSE` by halving alone


@modulate.register
def _tones(tones: Tones, chain: Chain, state: State) -> Drive:
    bench = chain.bench
    generator = bench.use(AUDIO_GENERATOR)
    found = [_level(chain, state, tones, frequency) for frequency in tones.frequencies]
    amplitudes = [_volts(level + tones.overdrive) for level, _ in found]
    settings = {
        f"setting of the {hz(frequency)} tone": f"{show(_volts(level), 'V')} p-p: {reached}"
        for frequency, (level, reached) in zip(tones.frequencies, found, strict=True)
    }
    whole = sum(amplitudes)
    if tones.volts is not None:
        meter = bench.use(AUDIO_ANALYZER)

        def volts(amplitude: float) -> float:
            _send(generator, tones.frequencies, amplitudes, amplitude)
            return meter.rms()

        whole, reached = adjust(volts, Quantity(tones.volts, "V"))
        settings["microphone level"] = show(reached, "V")
    _send(generator, tones.frequencies, amplitudes, whole)
    return Drive({**settings, "audio amplitude": f"{show(whole, 'V')} p-p"}, interpretations=tones.interpretations)


def _volts(level: float) -> float:
    return float(f"{10 ** (level / 20):.4g}")


def _send(generator: AudioGenerator, frequencies: tuple[float, ...], shares: list[float], amplitude: float) -> None:
    amplitude = float(f"{amplitude:.4g}")
    if len(frequencies) == 1:
        generator.tone(frequencies[0], amplitude)
        return
    times = np.arange(round(SAMPLE_RATE / math.gcd(*map(round, frequencies)))) / SAMPLE_RATE  # one common period
    samples = np.array(shares) @ np.sin(2 * np.pi * np.outer(frequencies, times)) / sum(shares)
    generator.waveform(samples.round(4).tolist(), SAMPLE_RATE, amplitude)


def _level(chain: Chain, state: State, tones: Tones, frequency: float) -> tuple[float, Quantity]:
    """One tone's level, and what it gave. A path that cannot show the power is left while it is found."""
    bench = chain.bench
    aim = replace(tones, id="", frequencies=(frequency,), overdrive=0.0, volts=None, interpretations=())
    setting = replace(state, settings=tones.controls or state.settings)  # a call, say, would mute the microphone
    known = (aim, state.frequency, setting.settings, bench.climate.environment)
    if known not in bench.memo:
        here = bench.setup
        setter = chain if here == tones.path else Chain(bench, tones.path)
        setter.expect(setting)
        bench.operate(setting)
        bench.memo[known] = (_for_power if tones.sideband else _for_depth)(setter, setting, aim)
        bench.set_up(here)
        bench.operate(state)
    found: tuple[float, Quantity] = bench.memo[known]
    return found


def depth(chain: Chain, carrier: float, tone: float) -> float:
    """In per cent, from the carrier and the first pair of sidebands."""
    trace = chain.trace(chain.plan((carrier - 2 * tone, carrier + 2 * tone), tone / 10, "peak", tone / 50))
    centre = float(trace.x[np.argmax(trace.y)])
    lower, middle, upper = (
        10 ** (float(trace.y[np.abs(trace.x - centre - side * tone) < tone / 4].max()) / 20) for side in (-1, 0, 1)
    )
    return float(100 * (lower + upper) / middle)


def _for_depth(chain: Chain, state: State, aim: Tones) -> tuple[float, Quantity]:
    generator, (tone,) = chain.bench.use(AUDIO_GENERATOR), aim.frequencies
    generator.off()
    carrier = chain.carrier(state)

    def response(level: float) -> float:
        generator.tone(tone, _volts(level))
        return 20 * math.log10(depth(chain, carrier, tone))

    goal = 20 * math.log10(aim.depth)
    climbed = _climb(response, goal, audible=goal - 20)
    level, reached = _solve(response, climbed, goal, lambda value: Quantity(10 ** (value / 20), "%"))
    return level, Quantity(10 ** (reached / 20), "%")


def _for_power(chain: Chain, state: State, aim: Tones) -> tuple[float, Quantity]:
    generator, (tone,) = chain.bench.use(AUDIO_GENERATOR), aim.frequencies
    generator.off()
    silent = chain.look_for_carrier(state)

    def response(level: float) -> float:
        generator.tone(tone, _volts(level))
        return float(chain.look_for_carrier(state).y.max())

    goal = math.inf if aim.power is None else aim.power
    climbed = _climb(response, goal + SATURATED, audible=float(silent.y.max()) + CARRIER_CLEAR)
    chain.carrier(state)
    # A limiter may stop the output short of the rated power: the tone is then set to where it does so.
    goal = min(goal, max(climbed.values()) - SATURATED)
    level, reached = _solve(response, climbed, goal, lambda value: Quantity(value, chain.unit))
    return level, Quantity(reached, chain.unit)


def _climb(response: Callable[[float], float], goal: float, audible: float) -> dict[float, float]:
    """Responses in dB by level, rising in strides until the goal is passed or a limiter holds the output."""
    seen: dict[float, float] = {}
    for level in np.arange(LOWEST, HIGHEST + 1, _STRIDE).tolist():
        seen[level] = response(level)
        held = seen[level] > audible and seen[level] - seen.get(level - _STRIDE, -math.inf) < SATURATED / 2
        if seen[level] >= goal or held:
            break
    return seen


def _solve(
    response: Callable[[float], float], seen: dict[float, float], goal: float, shown: Callable[[float], Quantity]
) -> tuple[float, float]:
    """Between the strides on each side of the goal: by the secant and by halving, in turn."""
    high = next((level for level, value in seen.items() if value >= goal), None)
    if high is None or high == LOWEST:
        raise Inconclusive(
            say(
                "the test tone gave {reached} and not {goal}",
                "đơn âm đo kiểm tạo ra {reached}, không phải {goal}",
                remedy=(
                    "check the audio cable and the equipment's input level",
                    "hãy kiểm tra cáp âm tần và mức vào của thiết bị",
                ),
                reached=shown(max(seen.values())),
                goal=shown(goal),
            )
        )
    low = high - _STRIDE
    for turn in range(_TRIES):
        share = 0.5 if turn % 2 else (goal - seen[low]) / (seen[high] - seen[low])
        level = round(low + share * (high - low), 3)
        seen[level] = response(level)
        if abs(seen[level] - goal) <= _CLOSE:
            break
        low, high = (level, high) if seen[level] < goal else (low, level)
    return level, seen[level]
