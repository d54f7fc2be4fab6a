"""Measuring the analyser's own phase noise."""

from __future__ import annotations

import copy
import math
from contextlib import suppress
from dataclasses import replace

from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import GENERATOR, TestSignal
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.generator_in_place import followed, standing_in
from pytest_qcvn.methods.analyzer.known_carrier import Carrier
from pytest_qcvn.methods.analyzer.sweeper import SAMPLES_IN_A_MEAN
from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.text import Text

_OFFSETS = (1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, 3e6, 1e7, 3e7)  # hertz: two a decade follow any curve
_CLEAN_CARRIER = Text(
    "connect the generator straight to the analyser's input, to measure the analyser's phase noise",
    "hãy nối thẳng máy tạo tín hiệu vào đầu vào của máy phân tích phổ để đo tạp âm pha của máy",
)
_RECONNECT = Text(
    "connect the measuring path to the analyser again, and touch nothing else",
    "hãy nối lại đường tín hiệu đo vào máy phân tích phổ, giữ nguyên các phần còn lại",
)


def measure_phase_noise(chain: Chain) -> tuple[tuple[float, float], ...]:
    """With a generator for a clean carrier, and so empty if the bench has none. It switches the equipment off.

    The generator's own noise is counted as the analyser's, so the curve can only be too high.
    """
    bench, carrier = chain.bench, chain.seen.frequency
    if not carrier or not bench.has(GENERATOR) or chain.by_hand:
        return ()
    carrier = float(f"{carrier:.2g}")  # measured once for all carriers near it
    if (memo := ("phase noise", carrier)) in bench.memo:
        return tuple(bench.memo[memo])
    bare = copy.copy(chain)
    bare.corrections, bare.seen = (), Carrier()
    nearest, farthest = max(1e3, 10 * chain.can.bandwidths[0]), min(0.7 * carrier, chain.can.highest - carrier)
    offsets = [offset for offset in _OFFSETS if nearest <= offset <= farthest]

    def density(offset: float) -> float:
        sweep = bare.plan((carrier + offset,) * 2, min(offset / 10, 100e3), "rms")
        trace = bare.trace(replace(sweep, time=max(SAMPLES_IN_A_MEAN / sweep.rbw, 0.05)))
        return 10 ** (float(trace.y[0]) / 10) / (NOISE_BANDWIDTH * trace.rbw)

    bench.memo[memo] = curve = list[tuple[float, float]]()
    # A generator that does not reach this frequency leaves the stated curve in force.
    with (
        standing_in(bench, "direct", _CLEAN_CARRIER, _RECONNECT, bare_cable=True) as generator,
        suppress(InstrumentError),
    ):
        level = min(generator.level_range[1], chain.can.mixer_level + chain.can.min_attenuation)
        bare.suit(level)
        arriving = followed(bare, generator, TestSignal(carrier, level))
        on = [density(offset) for offset in offsets]
        generator.off()
        off = [density(offset) for offset in offsets]
        # Less than a tenth of the noise with the generator off cannot be told from it.
        curve += [
            (offset, round(10 * math.log10(max(both - noise, noise / 10)) - arriving, 1))
            for offset, both, noise in zip(offsets, on, off, strict=True)
        ]
    return tuple(curve)
