"""Tones for an AM or sideband transmitter, at levels found by measuring its depth or its power."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import AUDIO_ANALYZER, AUDIO_GENERATOR, AudioGenerator
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.modulation.audio_level import adjust, climb, solve, volts_of
from pytest_qcvn.methods.modulation.drive import Drive, modulate
from pytest_qcvn.rf.noise import SAMPLE_RATE
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.tolerances import CARRIER_CLEAR, NEGLIGIBLE
from pytest_qcvn.rf.tones import Tones
from pytest_qcvn.rf.units import Quantity, hz, show


@modulate.register
def _tones(tones: Tones, chain: Chain, state: State) -> Drive:
    bench = chain.bench
    generator = bench.use(AUDIO_GENERATOR)
    found = [_level(chain, state, tones, frequency) for frequency in tones.frequencies]
    amplitudes = [volts_of(level + tones.overdrive) for level, _ in found]
    settings = {
        f"setting of the {hz(frequency)} tone": f"{show(volts_of(level), 'V')} p-p: {reached}"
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
        generator.tone(tone, volts_of(level))
        return 20 * math.log10(depth(chain, carrier, tone))

    goal = 20 * math.log10(aim.depth)
    climbed = climb(response, goal, audible=goal - 20)
    return solve(response, climbed, goal, lambda value: Quantity(10 ** (value / 20), "%"))


def _for_power(chain: Chain, state: State, aim: Tones) -> tuple[float, Quantity]:
    generator, (tone,) = chain.bench.use(AUDIO_GENERATOR), aim.frequencies
    generator.off()
    silent = chain.look_for_carrier(state)

    def response(level: float) -> float:
        generator.tone(tone, volts_of(level))
        return float(chain.look_for_carrier(state).y.max())

    goal = math.inf if aim.power is None else aim.power
    climbed = climb(response, goal + NEGLIGIBLE, audible=float(silent.y.max()) + CARRIER_CLEAR)
    chain.carrier(state)
    # A limiter may stop the output short of the rated power: the tone is then set to where it does so.
    goal = min(goal, max(climbed.values()) - NEGLIGIBLE)
    return solve(response, climbed, goal, lambda value: Quantity(value, chain.unit))
