"""Ways in which equipment and its set-up differ from the simulator's usual ones, while the truth stays as planted.

A figure of the design moves only to its healthy side, or by too little to use up a margin.
"""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from validation.draws import hertz, knob
from validation.world import Extra, Keys, World

_OFTEN, _SELDOM = 0.12, 0.03
_FAR_DOWN = {"frequency": "81 MHz", "level": "-90 dBm"}  # under every limit of QCVN 25
# Faults of the set-up, by regulation. With one of them a test may be left undecided.
_SET_UP_FAULTS: dict[str, Keys] = {
    "70": {"inspections": {"pre-emphasis": "no"}},
    "25": {"microphone": "no"},
    "68-246": {"stuck_picture": "350mV"},
}


def _of_any_equipment(chance: Random) -> Keys:
    return {"warm_up": {"frequency": "1 Hz", "level": "-0.05 dB"}, "sweep": {"span": "0.5 Hz", "period": "20 s"}}


def _of_fm(chance: Random) -> Keys:
    return {"pre_emphasis": f"{chance.randint(46, 50)} us", "clipping": hertz(chance.uniform(150e3, 200e3))}


def _of_loops(chance: Random) -> Keys:
    return {
        "bit_rate": "1 kHz",
        "cut_off": f"{chance.uniform(0.5, 2):.1f} V",
        "sensitivity": f"{chance.randint(-103, -97)} dBm",
        "blocking": f"{chance.randint(82, 88)} dB",
    }


def _of_citizens_band(chance: Random) -> Keys:
    return {
        "if_attenuation": f"{chance.randint(90, 100)} dB",
        "audio_distortion": f"{chance.uniform(0.3, 1):.1f} %",
        "responses": [{"frequency": "40 MHz", "attenuation": "95 dB"}, {"offset": "900 kHz", "attenuation": "95 dB"}],
        "modes": {"usb": {"audio_distortion": "0.5 %"}},
        "selective_call_spurs": [_FAR_DOWN],
        "timeout": "24 h",
    }


def _of_transmitters(chance: Random) -> Keys:
    return {"regrowth": f"{chance.randint(-45, -38)} dBc", "timeout": "24 h"}


def _of_television(chance: Random) -> Keys:
    return {"compression": f"{chance.uniform(0.1, 0.2):.2f} dB"}


_BY_REGULATION = {
    "70": _of_fm,
    "55": _of_loops,
    "25": _of_citizens_band,
    "47": _of_transmitters,
    "68-246": _of_television,
}


def _healthy(chance: Random, world: World) -> Keys:
    keys = _of_any_equipment(chance) | _BY_REGULATION[world.regulation](chance)
    if world.regulation == "25" and world.clause.startswith("2.2.1"):  # no test of the transmitter listens
        keys |= {"if_poles": str(chance.randint(6, 10)), "audio_power": "2 W", "loudspeaker": "no"}
    if world.regulation == "25" and world.clause.startswith("2.2.2"):  # no test of the receiver modulates
        keys |= {"splatter_filter": "2.7 kHz", "amplifier_headroom": f"{chance.randint(10, 14)} dB"}
    return keys


def quirks(chance: Random, world: World) -> Iterator[Extra]:
    for name, value in _healthy(chance, world).items():
        if chance.random() < _OFTEN and name not in world.simulate:
            yield knob(name.replace("_", " "), **{name: value})
    for name, value in _SET_UP_FAULTS.get(world.regulation, {}).items():
        if chance.random() < _SELDOM:
            yield knob(name.replace("_", " "), excuses=True, **{name: value})
