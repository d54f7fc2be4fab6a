"""Coloured noise for an FM transmitter, set by way of a tone's measured deviation."""

from __future__ import annotations

from pytest_qcvn.instruments.roles import AUDIO_ANALYZER, AUDIO_GENERATOR
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.modulation.audio_level import adjust
from pytest_qcvn.methods.modulation.deviation import deviation_about
from pytest_qcvn.methods.modulation.drive import Drive, modulate
from pytest_qcvn.rf.noise import SAMPLE_RATE, coloured_noise
from pytest_qcvn.rf.state import ColouredNoise, State
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity, hz, show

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
        return deviation_about(chain, chain.carrier(state), noise.deviation)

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
