"""What the analyser shows of its own beside a strong carrier: its harmonics and its phase noise."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import ANALYZER, GENERATOR, Sweep, TestSignal
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.generator_in_place import followed, standing_in
from pytest_qcvn.methods.analyzer.known_carrier import Carrier
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array

Curve = Sequence[tuple[float, float]]  # offset in Hz, and dBc/Hz

STEADY = 0.25  # dB by which a level may move with the attenuation
WORST_PHASE_NOISE = ((1e2, -55.0), (1e4, -70.0), (1e6, -95.0), (1e7, -115.0), (1e8, -150.0))  # of any analyser
_OFFSETS = (1e2, 3e2, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, 3e6, 1e7, 3e7)
_BEYOND = 30.0  # dB by which phase noise falls in each decade after a curve's last point
_STATED_AT = 1e9  # hertz; above it, phase noise grows with the frequency
_TOO_WEAK_TO_MIX = -50.0  # dBm at the mixer
_PAUSES = (0.03, 0.07, 0.13, 0.29, 0.47, 0.71)  # seconds, in no rhythm that an emission could keep
_NOISE_PEAKS = 10.0  # dB over its mean
_SAMPLES = 1000  # in a reading of noise, which then scatters by 0.14 dB
_UNRESOLVED = 0.1  # of the noise with the generator off: less than this cannot be told from it
_ANALYSERS_OWN = say(
    "the level still falls at the analyser's highest attenuation, so the analyser makes part of it",
    "mức vẫn giảm ở suy hao cao nhất của máy phân tích phổ, nên một phần do chính máy sinh ra",
    remedy=("add an attenuator, or a filtered path", "hãy thêm bộ suy hao hoặc đường tín hiệu có bộ lọc"),
)
_CLEAN_CARRIER = Text(
    "connect the generator straight to the analyser's input, to measure the analyser's phase noise",
    "hãy nối thẳng máy tạo tín hiệu vào đầu vào của máy phân tích phổ để đo tạp âm pha của máy",
)
_RECONNECT = Text(
    "connect the measuring path to the analyser again, and touch nothing else",
    "hãy nối lại đường tín hiệu đo vào máy phân tích phổ, giữ nguyên các phần còn lại",
)


@dataclass(frozen=True)
class Settled:
    """A sweep at the attenuation that leaves only what is really there."""

    sweep: Sweep
    trace: Trace
    fell: float = 0.0  # dB that were the analyser's own


def settle(chain: Chain, sweep: Sweep, margin_of: Callable[[Trace], float]) -> Settled:
    """Add attenuation until the level stops falling: until then, the analyser made part of it."""

    def at(attenuation: float) -> tuple[Settled, float]:
        taken = replace(sweep, attenuation=attenuation)
        trace = chain.trace(taken)
        return Settled(taken, trace), margin_of(trace)

    def margin_with_less(attenuation: float) -> float:
        """The chain would otherwise raise the sweep to its own attenuation."""
        kept, chain.attenuation = chain.attenuation, min(chain.attenuation, attenuation)
        try:
            return at(attenuation)[1]
        finally:
            chain.attenuation = kept

    step, (best, margin) = chain.can.attenuation_step, at(max(sweep.attenuation, chain.attenuation))
    first = margin
    while (attenuation := best.sweep.attenuation) + step <= chain.can.max_attenuation and math.isfinite(margin):
        more, better = at(attenuation + step)
        for pause in () if chain.by_hand else _PAUSES:  # a fall is believed only if it stays
            if better - margin <= 1:
                break
            chain.bench.clock.wait(pause, "dwells")
            more, better = min((more, better), at(attenuation + step), key=lambda taken: taken[1])
        if better - margin <= STEADY:
            # Rising noise may hide a falling product, so an excess there must survive the higher attenuation.
            suspect = margin < 0 and _holds_a_product(chain, sweep)
            return replace(more if suspect or better > margin else best, fell=margin - first)
        # An emission that pauses falls too, but does not come back with the attenuation.
        if better - margin > 1 and (better - margin > 4 * step or at(attenuation)[1] > (margin + better) / 2):
            return replace(best, fell=margin - first)
        best, margin = more, better
    if margin < 0 and (margin > first or margin_with_less(attenuation - step) < margin - STEADY):
        best = replace(best, trace=replace(best.trace, problems=(_ANALYSERS_OWN,)))
    return replace(best, fell=margin - first if math.isfinite(margin) else 0.0)


def _holds_a_product(chain: Chain, sweep: Sweep) -> bool:
    """Whether the carrier's harmonics, or the products of its own lines, can fall in a sweep."""
    seen, middle = chain.seen, (sweep.start + sweep.stop) / 2
    if not seen.frequency or seen.arriving - sweep.attenuation < _TOO_WEAK_TO_MIX:
        return False
    return is_product(middle, seen.frequency, seen.bandwidth, sweep.stop - sweep.start)


def is_product(frequency: float, carrier: float, bandwidth: float, within: float = 0.0) -> bool:
    """Whether a mixer can put a harmonic of the carrier there, or a product of its own lines."""
    order = max(round(frequency / carrier), 1)
    return abs(frequency - order * carrier) <= (order + 2) * (bandwidth + 1e-4 * carrier) + within


def steady(chain: Chain, sweep: Sweep, scan: Scan) -> tuple[Sweep, tuple[Text, ...]]:
    """The sweep, with the attenuation at which no excess is the analyser's own; or why there is none."""
    if em.least_margin(chain.trace(sweep), scan) >= 0:
        return sweep, ()
    settled = settle(chain, sweep, lambda trace: em.least_margin(trace, scan))
    return settled.sweep, settled.trace.problems


def _curve(chain: Chain) -> Curve:
    """As measured, or as the bench file states it, or as the model is specified."""
    measured: Curve | None = chain.bench.memo.get(_memo_key(chain))
    stated = sorted(chain.bench.rack.entry(ANALYZER).phase_noise) or chain.can.phase_noise
    rise = 20 * math.log10(max(chain.seen.frequency / _STATED_AT, 1.0))
    return measured or [(offset, level + rise) for offset, level in stated]


def _memo_key(chain: Chain) -> tuple[str, str]:
    return "phase noise", f"{chain.seen.frequency:.2g}"


def phase_noise(chain: Chain, frequencies: Array, curve: Curve | None = None) -> Array:
    """What the analyser's oscillator shows in 1 Hz beside the last carrier, in the chain's unit."""
    seen, curve = chain.seen, _curve(chain) if curve is None else curve
    if not curve or not seen.frequency:
        return np.full(len(frequencies), -np.inf)
    offsets, levels = np.log10([row[0] for row in curve]), [row[1] for row in curve]
    away = np.abs(frequencies - seen.frequency)
    away = np.log10(np.maximum(away - seen.bandwidth / 4, away / 2) + 1)  # a modulated carrier's power lies nearer
    relative = np.interp(away, offsets, levels) - _BEYOND * np.maximum(away - offsets[-1], 0)
    return np.asarray(seen.arriving + relative + sum(c.nearest(frequencies) for c in chain.corrections))


def phase_noise_line(chain: Chain, *, suspected: bool = False) -> tuple[tuple[float, float], ...]:
    """For `Spectrum.phase_noise`. An analyser that is suspected, and of which nothing is known, counts as the worst."""
    curve = _curve(chain) or (WORST_PHASE_NOISE if suspected else ())
    offsets = np.geomspace(_OFFSETS[0], 10 * _OFFSETS[-1], 40)
    frequencies = np.round(chain.seen.frequency + np.concatenate((-offsets[::-1], offsets)))
    frequencies = frequencies[frequencies > 0]
    line = zip(frequencies.tolist(), np.round(phase_noise(chain, frequencies, curve), 1).tolist(), strict=True)
    return tuple(point for point in line if math.isfinite(point[1]))


def could_be_phase_noise(chain: Chain, frequency: float, density: float) -> bool:
    """Whether some analyser is as bad as that, although this one should not be."""
    return bool(density <= phase_noise(chain, np.array([frequency]), WORST_PHASE_NOISE)[0])


def like_phase_noise(
    chain: Chain, emission: em.Emission, prescans: Sequence[Trace], peaks: float = _NOISE_PEAKS, shift: float = 0.0
) -> bool:
    """An excess that a poor enough analyser would show by itself, and that is no line.

    Noise `peaks` so many dB over its mean, beside a carrier that lies `shift` hertz from the last one.
    """
    trace, at = emission.trace, emission.frequency
    if emission.margin >= 0:
        return False
    density = float(trace.y[emission.index]) - 10 * math.log10(trace.rbw) - peaks * (trace.detector != "rms")
    for prescan in (t for t in prescans if t.x[0] <= at <= t.x[-1]):
        sides = np.interp([at - 3 * prescan.rbw, at + 3 * prescan.rbw], prescan.x, prescan.y)
        if np.interp(at, prescan.x, prescan.y) > sides.max() + _NOISE_PEAKS:
            return False
    return could_be_phase_noise(chain, at - shift, density)


def measure_phase_noise(chain: Chain) -> None:
    """With a generator for a clean carrier, if the bench has one. It switches the EUT off.

    The generator's own noise is counted as the analyser's, so the curve can only be too high.
    """
    bench, carrier = chain.bench, chain.seen.frequency
    if _memo_key(chain) in bench.memo or not bench.has(GENERATOR) or chain.by_hand:
        return
    bare = copy.copy(chain)
    bare.corrections, bare.seen = (), Carrier()
    nearest, farthest = max(1e3, 10 * chain.can.bandwidths[0]), min(0.7 * carrier, chain.can.highest - carrier)
    offsets = [offset for offset in _OFFSETS if nearest <= offset <= farthest]

    def density(offset: float) -> float:
        sweep = bare.plan((carrier + offset,) * 2, min(offset / 10, 100e3), "rms")
        trace = bare.trace(replace(sweep, time=max(_SAMPLES / sweep.rbw, 0.05)))
        return 10 ** (float(trace.y[0]) / 10) / (em.NOISE_BANDWIDTH * trace.rbw)

    bench.memo[_memo_key(chain)] = curve = list[tuple[float, float]]()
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
        curve += [
            (offset, 10 * math.log10(max(both - noise, _UNRESOLVED * noise)) - arriving)
            for offset, both, noise in zip(offsets, on, off, strict=True)
        ]
