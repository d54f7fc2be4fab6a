"""A television test signal: the picture that a person applied is checked, and the sound's tone is set."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.instruments.roles import AUDIO_GENERATOR
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.modulation.audio_level import adjust
from pytest_qcvn.methods.modulation.deviation import deviation_about
from pytest_qcvn.methods.modulation.drive import Drive, modulate
from pytest_qcvn.methods.power.vision_carrier import check_picture, find_vision_carrier
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.television import TelevisionSignal
from pytest_qcvn.rf.units import hz, show


@modulate.register
def _television(signal: TelevisionSignal, chain: Chain, state: State) -> Drive:
    chain.bench.clock.wait(signal.settling, "dwells")
    settings = {"picture": signal.picture.id}
    if chain.unit == "dBm":  # what leaks from a cabinet is too weak to tell the picture by
        find_vision_carrier(chain, state)
        if signal.picture.below_sync:
            settings["mean below peak sync"] = show(round(check_picture(chain, state, signal.picture), 2), "dB")
    if not signal.deviation:
        return replace(modulate(None, chain, state), settings=settings)
    return Drive({**settings, "sound deviation": show(_set_tone(signal, chain, state), "Hz")})


def _set_tone(signal: TelevisionSignal, chain: Chain, state: State) -> float:
    bench = chain.bench
    generator = bench.use(AUDIO_GENERATOR)

    def deviation(amplitude: float) -> float:
        generator.tone(signal.tone, amplitude)
        return deviation_about(chain, state.frequency + signal.sound_offset, signal.deviation)

    return adjust(deviation, hz(signal.deviation))[1]
