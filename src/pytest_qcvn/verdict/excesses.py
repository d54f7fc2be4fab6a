"""Why a reading over the limit may be no fail: it can be too high, or it is the bench's and not the equipment's."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Detector, Spectrum, Trace
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import Quantity, db, hz

CLEAR_OF_NOISE = 6.0  # dB
# No detector reads more than one before it. A sample lies about the mean.
RANK: dict[Detector, int] = {"peak": 4, "quasi-peak": 3, "sample": 2, "rms": 1, "average": 0}
DETECTORS = {
    "peak": Text("peak", "đỉnh"),
    "quasi-peak": Text("quasi-peak", "cận đỉnh"),
    "rms": Text("r.m.s.", "hiệu dụng"),
    "average": Text("average", "trung bình"),
    "sample": Text("sample", "lấy mẫu"),
}
_SINGLE_PULSE = 45.0  # dB from peak down to quasi-peak, for the rarest pulses
_NOISE_OVER_MEAN: dict[Detector, float] = {"peak": 12.0, "quasi-peak": 6.0, "sample": 10.0}  # dB
_SWEEP_REACH = 150  # reference bandwidths on each side, so that any analyser has points enough
_NEGLIGIBLE = 10.0  # dB under the limit
_UNITS_DIFFER = 2.0  # dB by which an analyser's phase noise may lie over its curve


def why_no_fail(emission: em.Emission, spectrum: Spectrum, scan: Scan) -> Text:
    return (
        _not_the_equipment(emission, spectrum.traces, scan)
        or phase_noise_explains(emission, spectrum, scan)
        or _may_be_too_high(emission, spectrum.traces, scan)
        or _only_scatter(emission, scan)
    )


def _law(trace: Trace) -> float:
    """Peaks add in voltage, and means in power."""
    return 20.0 if trace.detector in ("peak", "quasi-peak") else 10.0


def measure_again(emission: em.Emission, scan: Scan, narrow: float | None = None) -> Text:
    """One reading will do for a line in a fine trace. A coarse bin, or a wide excess, needs a sweep."""
    trace, piece, at = emission.trace, emission.piece, emission.frequency
    under = trace.x[trace.y - (scan.reference or 0.0) <= emission.limit]
    low, high = under[under < at].max(initial=trace.x[0]), under[under > at].min(initial=trace.x[-1])
    is_line = len(trace.x) == 1 or (high - low <= 2 * em.CARRIER_SKIRT * trace.rbw and em.is_top(emission))
    if trace.spacing <= trace.rbw and not em.is_wide(trace, piece.band) and (is_line or narrow):
        if narrow:
            return say("measure it again in {b} or less", "hãy đo lại với băng thông {b} trở xuống", b=hz(narrow))
        return say(
            "measure it again with the {d} detector in {rbw}",
            "hãy đo lại bằng bộ tách sóng {d} với băng thông {rbw}",
            d=DETECTORS[scan.detector],
            rbw=hz(piece.band.rbw),
        )
    reach = 1.5 * trace.spacing + em.SKIRT * trace.rbw
    most = max(reach, _SWEEP_REACH * piece.band.rbw)
    return say(
        "sweep {a} to {b} with the {d} detector in {rbw}",
        "hãy quét từ {a} đến {b} bằng bộ tách sóng {d} với băng thông {rbw}",
        a=hz(float(max(min(at - reach, low), at - most, piece.start))),
        b=hz(float(min(max(at + reach, high), at + most, piece.stop))),
        d=DETECTORS["peak" if scan.is_peak and (narrow or trace.spacing > trace.rbw) else scan.detector],
        rbw=hz(narrow or piece.band.rbw),
    )


def too_high_by(trace: Trace, band_rbw: float, scan: Scan) -> float:
    """The most dB by which a trace's detector and bandwidth can read over the clause's."""
    wider = max(trace.rbw / band_rbw, 1.0)
    by = 20 * math.log10(wider) if _law(trace) == 20 else 10 * math.log10(math.ceil(wider * 1.5))
    if RANK[trace.detector] > RANK[scan.detector]:
        return by + _SINGLE_PULSE if scan.detector == "quasi-peak" else math.inf
    return by


def _may_be_too_high(emission: em.Emission, traces: Sequence[Trace], scan: Scan) -> Text:
    trace, band = emission.trace, emission.piece.band
    narrower = measure_again(emission, scan, band.rbw / 10)
    if trace.rbw > band.rbw / em.NARROW:
        step = em.step_beside(emission, scan, trace.rbw / 2 + trace.spacing) if len(trace.x) > 1 else None
        if step is not None and emission.level <= max(scan.limit.beside(step)):
            return say(
                "the reading straddles the limit's step at {f}",
                "số đo nằm vắt qua bậc của giới hạn tại {f}",
                f=hz(step),
                remedy=narrower,
            )
        if scan.centre is None and _may_be_the_carrier(emission, traces, scan):
            return say("the filter may see the carrier here", "bộ lọc có thể thu cả sóng mang", remedy=narrower)
    again = measure_again(emission, scan)
    bounded = RANK[trace.detector] > RANK[scan.detector] or em.is_wide(trace, band)
    if bounded and min(emission.level, emission.line) - too_high_by(trace, band.rbw, scan) <= emission.limit:
        return say("this reading can only be too high", "số đo này chỉ có thể cao hơn thực tế", remedy=again)
    if em.is_narrow(trace, band) and _law(trace) == 20 and emission.line <= emission.limit:
        return say("a sum of peaks can only be too high: {a}", "tổng các đỉnh chỉ có thể cao hơn thực tế: {a}", a=again)
    return NOTHING


def _may_be_the_carrier(emission: em.Emission, traces: Sequence[Trace], scan: Scan) -> bool:
    """Near an exclusion, unless a narrow sweep across its edge shows how little the filter takes from there."""
    trace, at = emission.trace, emission.frequency
    reach = em.CARRIER_SKIRT * trace.rbw
    if (excluded := em.exclusion_beside(emission, scan, reach + trace.spacing)) is None:
        return False
    low, high = max(excluded[0], at - reach), min(excluded[1], at + reach)
    narrow = [t for t in traces if t.rbw <= trace.rbw / em.NARROW and t.x[0] <= low and high <= t.x[-1]]
    narrow = [t for t in narrow if t.detector == "peak" and t.stage != "background"]
    if not narrow or trace.spacing > trace.rbw / 4:
        return True
    leak = max(float(em.leak(t, scan, trace.rbw, np.array([at]))[0]) for t in narrow) - (scan.reference or 0.0)
    return em.less(emission.level, leak, 20) <= emission.limit


def _not_the_equipment(emission: em.Emission, traces: Sequence[Trace], scan: Scan) -> Text:
    """Hold an excess against a trace with the equipment off, or else against the prescan's own floor."""
    own, band, frequency = emission.trace, emission.piece.band, emission.frequency
    here = [t for t in traces if t.x[0] - t.rbw / 2 <= frequency <= t.x[-1] + t.rbw / 2]
    quiet = [t for t in here if t.stage == "background" and t.rbw >= own.rbw * 0.99]
    offset, judged = scan.reference or 0.0, emission.level
    if quiet:
        trace = min(quiet, key=lambda t: (t.settings != own.settings, t.detector != own.detector, t.rbw))
        levels = trace.y
        if em.is_narrow(own, band) and _law(own) == 20:  # only its highest line can fail
            judged = emission.line
        elif em.is_narrow(trace, band):
            levels = em.integrate(trace.x, levels, trace.rbw, band.rbw, peak=trace.detector == "peak")
        level = float(levels[np.abs(trace.x - frequency) <= trace.rbw / 2 + trace.spacing].max()) - offset
        why = say(
            "with the equipment off the bench reads {level}, an ambient signal or its own noise",
            "khi tắt thiết bị, hệ đo vẫn đọc {level} do tín hiệu môi trường hoặc tạp âm của chính nó",
            remedy=(
                "lower the noise floor, shield the site, measure nearer, or list a known signal under `ambients`",
                "hãy giảm nền tạp âm, che chắn vị trí đo, đo gần hơn, hoặc ghi tín hiệu đã biết vào mục `ambients`",
            ),
            level=Quantity(level, scan.limit.unit),
        )
        explains = judged > emission.limit >= em.less(judged, level, _law(own))
    else:
        wide = [t for t in here if t.stage == "prescan" and len(t.x) >= 50]
        if not wide:
            return NOTHING
        trace = own if own in wide else wide[0]
        index = int(np.searchsorted(trace.x, frequency))
        level = em.noise_floor(trace, index)
        if trace.spacing > trace.rbw:  # over so wide a range, an antenna's factor tilts the floor
            level = max(level, em.noise_floor(trace, index, max(len(trace.x) // 20, 10)))
        level -= offset
        level += 10 * np.log10(max(own.rbw, band.rbw) / trace.rbw)
        why = say(
            "it is within 6 dB of the trace's noise floor, {level}",
            "mức này cách nền tạp âm {level} chưa tới 6 dB",
            remedy=(
                "lower the floor, or add a trace with the equipment off, with `stage: background`",
                "hãy giảm nền tạp âm, hoặc thêm vết phổ khi tắt thiết bị, với `stage: background`",
            ),
            level=Quantity(float(level), scan.limit.unit),
        )
        explains = False
    if judged - level >= CLEAR_OF_NOISE and not explains:
        return NOTHING
    return why


def _scatter(trace: Trace, summed_over: float) -> float:
    """The dB by which the highest of many r.m.s. bins of noise may lie over its mean."""
    if trace.detector != "rms" or trace.acquisition.sweep_time is None:
        return 0.0
    seconds = trace.acquisition.sweep_time / len(trace.x)
    in_each_bin = trace.acquisition.samples or max(seconds * trace.rbw, 1.0)
    samples = in_each_bin * max(summed_over / (trace.spacing or math.inf), 1.0)
    return 10 * math.log10(1 + 4.5 / math.sqrt(samples) + 6 / samples)


def _only_scatter(emission: em.Emission, scan: Scan) -> Text:
    """A noise-like emission, averaged too briefly for so small an excess. A line does not scatter."""
    trace, band = emission.trace, emission.piece.band
    away = np.abs(trace.x - trace.x[emission.index])
    beside = trace.y[(away >= 2 * trace.rbw) & (away <= 10 * trace.rbw)]
    if len(beside) < 4 or np.median(beside) < trace.y[emission.index] - _NEGLIGIBLE:
        return NOTHING
    if (scatter := _scatter(trace, band.rbw if em.is_narrow(trace, band) else 0.0)) <= -emission.margin:
        return NOTHING
    return say(
        "in so short an average, noise scatters by {s}: {a}",
        "với thời gian lấy trung bình ngắn như vậy, tạp âm thăng giáng tới {s}: {a}",
        s=db(scatter),
        a=measure_again(emission, scan),
    )


def phase_noise_explains(emission: em.Emission, spectrum: Spectrum, scan: Scan) -> Text:
    trace, band = emission.trace, emission.piece.band
    if not spectrum.phase_noise:
        return NOTHING
    frequencies, densities = np.array(spectrum.phase_noise).T
    summed = _law(trace) == 10 and em.is_narrow(trace, band)
    half = (band.rbw if summed else trace.rbw) / 2
    window = np.clip(emission.frequency + np.linspace(-half, half, 9), emission.piece.start, emission.piece.stop)
    density = np.interp(window, frequencies, densities, left=-300, right=-300)
    level = 10 * math.log10(2 * half * em.NOISE_BANDWIDTH * float(np.mean(10 ** (density / 10))))
    level += _UNITS_DIFFER + _NOISE_OVER_MEAN.get(trace.detector, 0.0) - (scan.reference or 0.0)
    reading = emission.level if summed else emission.line
    if level > emission.limit - _NEGLIGIBLE:
        reading -= _scatter(trace, band.rbw if summed else 0.0)
    if em.less(reading, level, _law(trace)) > emission.limit:
        return NOTHING
    return say(
        "the analyser's own phase noise may read {level} here",
        "tạp âm pha của chính máy phân tích phổ có thể cho số đo {level} tại đây",
        remedy=(
            "use one whose phase noise is {by} lower at this distance from the carrier, or a notch filter, or "
            "state its `phase_noise` if it is better than that",
            "hãy dùng máy có tạp âm pha thấp hơn {by} ở độ lệch này so với sóng mang, hoặc bộ lọc chắn sóng "
            "mang, hoặc ghi `phase_noise` của máy nếu nó tốt hơn mức này",
        ),
        level=Quantity(level, scan.limit.unit),
        by=db(max(math.ceil(level - emission.limit + _law(trace)), 3)),
    )
