"""An excess is withdrawn only by a later reading that explains it. This finds those that were merely replaced."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Band, Scan, Span, subtract
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, db, hz
from pytest_qcvn.verdict.excesses import CLEAR_OF_NOISE, RANK, measure_again

_EXAMINED = 40  # excesses of each stretch
_REPEATS = 3.0  # dB between two readings of one emission
# What a lower detector explains with nothing else known: pulses down to a few a second, and the crest of noise.
_DETECTOR_EXPLAINS: dict[Detector, float] = {"quasi-peak": 30.0, "rms": 12.0, "sample": 12.0, "average": 15.0}
_BESIDE_THE_TOP = 12.0  # dB: at a step, the least margin may lie so far down an emission's slope
_SITE = 6.0  # dB that a ground plane may have added to an e.r.p. estimated from the field
_ORDER = 3.0  # dB by which a mixer's own product may fall for each dB of attenuation


def unexplained(traces: Sequence[Trace], scan: Scan) -> Iterator[tuple[em.Emission, Text]]:
    """Each excess that later finals replaced, though none of them accounts for it."""
    for position, trace in enumerate(traces):
        low, high = trace.span
        later = [t for t in traces[position + 1 :] if t.stage == "final" and t.span[0] <= high and low <= t.span[1]]
        if not later or em.least_margin(trace, scan) >= 0:
            continue
        for emission in em.emissions([trace], scan, _EXAMINED):
            finals = [t for t in later if t.span[0] <= emission.frequency <= t.span[1]]
            if emission.margin < 0 and finals and (why := _why_it_stands(emission, finals, later, scan)):
                yield emission, why


def _why_it_stands(emission: em.Emission, finals: list[Trace], later: list[Trace], scan: Scan) -> Text | None:
    trace, piece, at = emission.trace, emission.piece, emission.frequency
    reach = trace.rbw / 2 + trace.spacing
    step = em.step_beside(emission, scan, reach)
    legal_across = step is not None and emission.level <= max(scan.limit.beside(step))
    at_edge = legal_across or em.exclusion_beside(emission, scan, reach)
    if at_edge or em.is_skirt(emission, scan):  # it may be all from the other side: the finals must have seen this one
        extent = max(at - trace.spacing / 2, piece.start), min(at + trace.spacing / 2, piece.stop)
        if all(b - a <= trace.rbw / 2 for a, b in subtract(extent, map(_seen, later))):
            return None
        return say(
            "the finals cover only part of this bin: {a}",
            "các số đo cuối chỉ phủ một phần của điểm này: {a}",
            a=measure_again(emission, scan, piece.band.rbw / 10),
        )
    if not em.is_top(emission, _REPEATS if step is None else _BESIDE_THE_TOP):
        return None
    earlier = float(trace.y[emission.index])
    if step is not None:  # over the limit on either side, so a final on either side must have found it
        finals = [t for t in later if t.span[0] <= at + reach and at - reach <= t.span[1]]
    falls = {final: earlier - _level(final, emission) for final in finals}
    if any(fall <= _explained(emission, final) for final, fall in falls.items()):
        return None
    final = finals[-1]
    if len(final.x) == 1 and em.is_narrow(final, piece.band):
        return say(
            "the final in {b} is {fall} lower, so this is no steady line, and that filter is too narrow for it: {a}",
            "số đo cuối với {b} thấp hơn {fall}, nên đây không phải vạch phổ ổn định và bộ lọc hẹp như vậy không thay "
            "thế được: {a}",
            b=hz(final.rbw),
            fall=db(falls[final]),
            a=measure_again(emission, scan),
        )
    remedy = Text("add a peak final taken with it", "thêm số đo đỉnh lấy cùng lúc")
    if RANK[final.detector] >= RANK[trace.detector]:
        remedy = Text("take the earlier sweep again", "quét lại lần quét trước")
    return say(
        "the final reads {level}, {fall} lower, which its detector and bandwidth do not explain",
        "số đo cuối là {level}, thấp hơn {fall}, mà bộ tách sóng và băng thông không giải thích được",
        remedy=(
            "check that it includes the path's loss, look for an emission that drifts or pauses, or {cure}",
            "hãy kiểm tra đã tính suy hao đường tín hiệu chưa, tìm phát xạ bị trôi hoặc ngắt quãng, hoặc {cure}",
        ),
        cure=remedy,
        level=Quantity(emission.line - falls[final], scan.limit.unit),
        fall=db(falls[final]),
    )


def _seen(final: Trace) -> Span:
    """What its own filter passed over."""
    return max(final.span[0], float(final.x[0]) - final.rbw / 2), min(final.span[1], float(final.x[-1]) + final.rbw / 2)


def _level(final: Trace, emission: em.Emission) -> float:
    """A final's highest level, in the reference bandwidth, wherever the earlier filter may have had the emission."""
    band, levels = emission.piece.band, final.y
    if em.is_narrow(final, band):
        levels = em.integrate(final.x, levels, final.rbw, band.rbw, peak=final.detector == "peak")
    away = np.abs(final.x - emission.frequency)
    return float(levels[away <= max(em.SKIRT * emission.trace.rbw + emission.trace.spacing, away.min())].max())


def _explained(emission: em.Emission, final: Trace) -> float:
    """The most dB by which a final may lie under an earlier reading of the same emission."""
    earlier, band = emission.trace, emission.piece.band
    other_detector = RANK[final.detector] < RANK[earlier.detector]
    if (other_detector and len(earlier.x) == 1 and earlier.detector == "peak") or _is_filtered(final, earlier):
        return math.inf  # a peak taken with it shows that the emission was there; a filter takes a mixer's products
    fall = _REPEATS + _noise_share(emission) + _ORDER * _added_attenuation(earlier, final)
    if earlier.has("estimate"):
        fall += _SITE
    if len(final.x) == 1 and em.is_narrow(final, band):  # it stands only for a line, which reads the same in all
        return fall
    return fall + _bandwidth_explains(earlier, final, band) + _DETECTOR_EXPLAINS.get(final.detector, 0) * other_detector


def _bandwidth_explains(earlier: Trace, final: Trace, band: Band) -> float:
    law = 20 if earlier.detector in ("peak", "quasi-peak") else 10
    return law * math.log10(max(earlier.rbw / max(final.rbw, band.rbw), 1.0))


def _noise_share(emission: em.Emission) -> float:
    """What the earlier trace's noise may have added."""
    trace = emission.trace
    if len(trace.x) < 50 or trace.stage != "prescan":
        return 0.0
    level, floor = float(trace.y[emission.index]), em.noise_floor(trace, emission.index)
    return math.inf if level < floor + CLEAR_OF_NOISE else level - em.less(level, floor, 20)


def _added_attenuation(earlier: Trace, final: Trace) -> float:
    before, after = earlier.acquisition.attenuation, final.acquisition.attenuation
    return 0.0 if before is None or after is None else max(after - before, 0.0)


def _is_filtered(final: Trace, earlier: Trace) -> bool:
    """Whether it came through more filters than the earlier one did."""

    def tables(trace: Trace) -> set[tuple[tuple[float, ...], ...]]:
        return {(each.frequencies, each.values) for each in trace.corrections if each.kind == "filter"}

    return bool(tables(final) - tables(earlier))
