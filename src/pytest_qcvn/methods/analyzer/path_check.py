"""Proving a signal path with a known signal, since an unplugged cable shows no emission."""

from __future__ import annotations

import copy
import math
from dataclasses import replace

from pytest_qcvn.instruments.roles import TestSignal
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.generator_in_place import followed, standing_in
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.receive_only import ReceiveOnly
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import TWO_INSTRUMENTS
from pytest_qcvn.rf.units import db

_LEVEL = -20.0  # dBm: harmless to any analyser, even through a preamplifier
_LEVEL_ON_AIR = 0.0  # dBm, into a small antenna metres away
_BY_CABLE = Text(
    "connect the generator in place of the equipment, to prove the path",
    "hãy nối máy tạo tín hiệu vào chỗ của thiết bị để kiểm tra đường tín hiệu",
)
_OVER_THE_AIR = Text(
    "put a small antenna or loop, fed by the generator, in place of the equipment, to prove the path",
    "hãy đặt một ăng ten hoặc vòng dây nhỏ nối với máy tạo tín hiệu vào chỗ của thiết bị để kiểm tra đường tín hiệu",
)


def prove(chain: Chain, state: State) -> None:
    """Before a scan in which the equipment is silent: see its own carrier, or a generator, once after each set-up."""
    if chain.bench.proved:
        return
    if isinstance(state, ReceiveOnly):
        return prove_by_generator(chain, state.frequency)
    keyed = state.in_mode("operating")
    key(chain, keyed)
    sight_carrier(chain, keyed)


def reaches(chain: Chain, frequency: float) -> bool:
    return not chain.usable(frequency, frequency)[1]


def sight_carrier(chain: Chain, state: State) -> float:
    """The carrier's frequency. Beyond the path's tables its level means nothing, but it is still a known signal."""
    if reaches(chain, state.frequency):
        return chain.carrier(state)
    bare = copy.copy(chain)
    bare.corrections, bare.unit = (), "dBm"
    found = bare.carrier(replace(state, power=None))
    chain.attenuation = bare.attenuation
    return found


def prove_by_generator(chain: Chain, frequency: float) -> None:
    """At this frequency, or else in the middle of what the path covers."""
    bench = chain.bench
    if not reaches(chain, frequency):
        low, high = chain.usable(9e3, 1e9)[0]
        frequency = float(round(math.sqrt(low * high), -3))
    on_air = chain.path.unit.endswith("/m")
    with standing_in(bench, "proof", _OVER_THE_AIR if on_air else _BY_CABLE) as generator:
        level = min(_LEVEL_ON_AIR, generator.level_range[1]) if on_air else _LEVEL
        seen = followed(chain, generator, TestSignal(frequency, level))
    if not on_air and chain.unit == "dBm" and abs(seen - _LEVEL) > TWO_INSTRUMENTS:
        raise Inconclusive(
            say(
                "a generator's signal reads {off} off through this path",
                "tín hiệu của máy tạo tín hiệu lệch {off} qua đường này",
                remedy=("check its cables and its losses", "hãy kiểm tra cáp và suy hao"),
                off=db(seen - _LEVEL),
            )
        )
    bench.proved = True
