"""A generator's own noise and harmonics reach the wanted channel too, and must not be blamed on the receiver."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import ANALYZER, Analyzer, Capabilities, Generator, Role, Sweep, TestSignal
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE
from pytest_qcvn.rf.units import Array, UnitError, db, hz, read_as

NOISE, HARMONICS = "generator_noise", "generator_harmonics"  # keys under a bench's `choices`
_WORST_HARMONICS = -25.0  # dBc, of the second and the third, where the bench states nothing
_EACH_ORDER = 5.0  # dB by which each further one is lower
_HIGHEST_HARMONIC = 20  # beyond it, the assumed level is under -110 dBc
_AUDIO_BANDWIDTH = 3e3  # hertz, of a speech channel, in which the generator's noise is heard
_SIDEBANDS = 8.0  # dB by which the tone of an AM test signal lies under its carrier
_OFFSETS = (3e3, 10e3, 30e3, 100e3, 1e6, 10e6)  # hertz: from the adjacent channel to where the noise is flat
_LEVEL = -10.0  # dBm: harmless to any analyser, and clear of its compression
_ARRIVES = 6.0  # dB that a cable may lose
_SAMPLES = 300  # independent ones in a reading of noise
_SURE_OF_FLOOR = 0.8  # the share of the analyser's noise floor that is taken off, since both readings scatter
_DIRECT = "direct"


@dataclass(frozen=True)
class Ceiling:
    """The ratio of unwanted to wanted level at which the generator alone would degrade a perfect receiver."""

    ratio: float
    why: Text

    def explains(self, measured: float) -> bool:
        return measured > self.ratio - CLEAR_OF_NOISE

    def bounding(self, ratio: Reading, required: float) -> Reading:
        """A ratio that the generator could have set is only a lower bound on the receiver's."""
        if not self.explains(ratio.value):
            return ratio
        short = ratio.value < required < math.inf
        return replace(ratio, accuracy="at-least", reservations=(self.why,) if short else ())


def in_doubt(ratio: Reading, required: float) -> bool:
    """The generator can only make a ratio worse, so one that is well over what is required stands."""
    return ratio.value < required + CLEAR_OF_NOISE and ratio.accuracy != "at-least"


def harmonic_order(frequency: float, channel: float, within: float) -> int | None:
    """Which harmonic of this frequency falls on the channel, if any does."""
    order = round(channel / frequency)
    return order if 2 <= order <= _HIGHEST_HARMONIC and abs(order * frequency - channel) <= within else None


def harmonic_ceiling(bench: Bench, frequency: float, channel: float, tolerated: float, path: str = "") -> Ceiling:
    """`tolerated` is the harmonic that just harms the receiver, in dB from the wanted level, before any filter.

    `path` is the one in which a bench may describe such a filter.
    """
    level = _stated(bench, HARMONICS, "dBc")
    if level is None:
        level = _WORST_HARMONICS - _EACH_ORDER * max(round(channel / frequency) - 3, 0)
    why = say(
        "a harmonic of the generator falls on the channel, and may be all of the response at {f}",
        "hài của bộ tạo tín hiệu rơi vào kênh và có thể là toàn bộ đáp ứng tại {f}",
        remedy=("{filter}, or state `{key}` under `choices`", "hãy {filter}, hoặc ghi `{key}` ở mục `choices`"),
        f=hz(frequency),
        filter=say(
            "describe a low-pass filter for generator 2 as the path `{p}`",
            "mô tả bộ lọc thông thấp cho máy tạo tín hiệu 2 thành đường `{p}`",
            p=path,
        )
        if path
        else Text("use a purer generator", "dùng bộ tạo tín hiệu ít hài hơn"),
        key=HARMONICS,
    )
    return Ceiling(tolerated - level, why)


def speech_co_channel(sinad: float) -> float:
    """The power in the channel, in dB from the wanted level, that leaves a perfect AM or SSB receiver this SINAD."""
    return -sinad - _SIDEBANDS


def speech_tolerance(sinad: float) -> float:
    """The same for noise in 1 Hz."""
    return speech_co_channel(sinad) - 10 * math.log10(_AUDIO_BANDWIDTH)


def noise_ceiling(bench: Bench, offsets: Mapping[Role[Generator], float], channel: float, tolerance: float) -> Ceiling:
    """For generators at these offsets from the channel. It may have them cabled to the analyser.

    `tolerance` is the noise in 1 Hz, in dB from the wanted level, at which the receiver misses its criterion.
    """
    density = sum(10 ** (_noise(bench, role, channel, abs(offset)) / 10) for role, offset in offsets.items())
    ratio = tolerance - 10 * math.log10(density)
    known = say(
        "the generator's noise is shown to allow a ratio of only {r}",
        "tạp âm của bộ tạo tín hiệu chỉ được chứng minh là cho phép tỷ số {r}",
        r=db(ratio),
    )
    why = say(
        "{what}, so it may be what degrades the receiver",
        "{what}, nên có thể chính nó làm suy giảm máy thu",
        remedy=(
            "use a quieter generator and analyser, or state the generator's `{key}` in dBc/Hz under `choices`",
            "hãy dùng bộ tạo tín hiệu và máy phân tích phổ ít tạp âm hơn, hoặc ghi `{key}` của bộ tạo tín hiệu "
            "theo dBc/Hz ở mục `choices`",
        ),
        what=known if density < 1 else _UNKNOWN,
        key=NOISE,
    )
    return Ceiling(ratio, why)


def _stated(bench: Bench, key: str, unit: str) -> float | None:
    if (typed := bench.spec.choices.get(key)) is None:
        return None
    try:
        if -200 <= (value := read_as(typed, unit)) < 0:
            return value
    except UnitError:
        pass
    raise Inconclusive(
        say(
            "`{key}` under `choices` is {typed}",
            "`{key}` trong mục `choices` là {typed}",
            remedy=(
                "give a figure from -200 to 0 {unit}, with its unit",
                "hãy ghi giá trị từ -200 đến 0 {unit}, kèm đơn vị",
            ),
            key=key,
            typed=typed,
            unit=unit,
        )
    )


def _noise(bench: Bench, role: Role[Generator], channel: float, offset: float) -> float:
    """In dBc/Hz, at most; 0 where nothing is known."""
    if (stated := _stated(bench, NOISE, "dBc/Hz")) is not None:
        return stated
    key = (NOISE, role.key, float(f"{channel:.1g}"))
    if key not in bench.memo:
        try:
            bench.memo[key] = _measured(bench, role, channel)
        except InstrumentError:
            raise
        except Inconclusive:  # no analyser, or nobody to move the cable: a passing ratio still stands
            return 0.0
    return float(np.interp(math.log(offset), np.log(_OFFSETS), bench.memo[key]))


def _measured(bench: Bench, role: Role[Generator], frequency: float) -> Array:
    """The noise at each of the offsets. The analyser's phase noise is in it, so the generator's can only be lower."""
    analyzer, generator = bench.use(ANALYZER), bench.use(role)
    instruction = say(
        "connect {role} straight to the analyser, to measure its noise",
        "hãy nối thẳng {role} vào máy phân tích phổ để đo tạp âm của nó",
        role=glossary.term(role.key),
    )
    if bench.operator is bench.person:
        bench.person.require(instruction)
    bench.rest()
    bench.setup = ""
    bench.recable(_DIRECT, instruction, None)
    try:
        generator.send(TestSignal(frequency, _LEVEL))
        carrier, _ = _level(analyzer, frequency, 10e3)
        if abs(carrier - _LEVEL) > _ARRIVES:
            raise Inconclusive(_UNKNOWN)
        with_it = _densities(analyzer, frequency)
    finally:
        generator.off()
    own = np.maximum(with_it - _SURE_OF_FLOOR * _densities(analyzer, frequency), (1 - _SURE_OF_FLOOR) * with_it)
    return np.asarray(10 * np.log10(own) - carrier)


def _densities(analyzer: Analyzer, carrier: float) -> Array:
    """Milliwatts in 1 Hz, at each of the offsets."""
    beside = (_level(analyzer, carrier + offset, min(offset / 10, 10e3)) for offset in _OFFSETS)
    return np.array([10 ** (level / 10) / (NOISE_BANDWIDTH * rbw) for level, rbw in beside])


def _level(analyzer: Analyzer, frequency: float, rbw: float) -> tuple[float, float]:
    """The mean power at one frequency, and the bandwidth that it was read in."""
    examine = getattr(analyzer, "examine", None)  # a driver can find out what this very unit takes
    can: Capabilities = examine() if examine else analyzer.capabilities
    attenuation = max(_LEVEL - can.mixer_level, can.min_attenuation)
    sweep = Sweep(frequency, frequency, can.bandwidth_at_most(rbw), "rms", can.points[0], attenuation)
    swept = analyzer.sweep(replace(sweep, time=max(_SAMPLES / sweep.rbw, 0.1)))
    return 10 * math.log10(float(np.mean(10 ** (swept.levels.astype(float) / 10)))), swept.rbw


_UNKNOWN = Text("the generator's noise could not be measured", "không đo được tạp âm của bộ tạo tín hiệu")
