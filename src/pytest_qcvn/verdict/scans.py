"""A spectrum against a scan: what it covers, and what each of its highest emissions proves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pytest_qcvn.record.results import Check
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Detector, Spectrum, Step, Trace
from pytest_qcvn.rf.scan import Band, Scan, Span, subtract
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import Quantity, hz, symbol
from pytest_qcvn.verdict.margin import compare, doubt

REPORTED = 6
CLEAR_OF_NOISE = 6.0  # dB
_EXAMINED = 8  # emissions of each stretch, and more only while they exceed the limit

# No detector reads more than one before it. A sample lies about the mean.
_RANK: dict[Detector, int] = {"peak": 4, "quasi-peak": 3, "sample": 2, "rms": 1, "average": 0}
DETECTORS = {
    "peak": Text("peak", "đỉnh"),
    "quasi-peak": Text("quasi-peak", "tựa đỉnh"),
    "rms": Text("r.m.s.", "hiệu dụng"),
    "average": Text("average", "trung bình"),
    "sample": Text("sample", "lấy mẫu"),
}


def checks(spectrum: Spectrum, scan: Scan) -> list[tuple[Check, Limit]]:
    """The highest emissions, worst first."""
    if spectrum.unit != scan.unit:
        raise Inconclusive(
            say(
                "the trace is in {found}, but the limit needs {unit}: check its unit and its signal path",
                "vết phổ có đơn vị {found}, nhưng giới hạn cần {unit}: hãy kiểm tra đơn vị và đường tín hiệu",
                found=symbol(spectrum.unit) or "?",
                unit=symbol(scan.unit),
            )
        )
    found = em.emissions(spectrum.traces, scan, _EXAMINED)
    if sum(emission.margin < 0 for emission in found) >= _EXAMINED:  # a valid fail may lie behind ambients
        found = em.emissions(spectrum.traces, scan, 25 * _EXAMINED)
    kept: list[tuple[Check, Limit]] = []
    counts = {"pass": 0, "fail": 0, "inconclusive": 0, "remark": 0}
    for emission in found:
        if emission.margin >= 0 and len(kept) >= REPORTED:
            break
        check, limit = _check(emission, spectrum, scan)
        twin = any(
            other.verdict == check.verdict
            and abs((other.frequency_hz or 0) - emission.frequency) < emission.piece.band.rbw
            for other, _ in kept
        )
        if not twin and counts[check.verdict] < 4 * REPORTED:
            counts[check.verdict] += 1
            kept.append((check, limit))
    return kept


def _check(emission: em.Emission, spectrum: Spectrum, scan: Scan) -> tuple[Check, Limit]:
    trace, band = emission.trace, emission.piece.band
    limit = scan.limit.at(emission.frequency) or scan.limit.at((emission.piece.start + emission.piece.stop) / 2)
    assert limit is not None
    steps = list(trace.steps_at(emission.index))
    if scan.reference is not None:
        steps.append(Step("reference level", -scan.reference, scan.reference_unit))
    if em.is_narrow(trace, band):
        steps.append(Step(f"integration over {hz(band.rbw)}", emission.level - emission.line, "dB"))
    check = replace(
        compare(Quantity(emission.level, limit.unit), limit),
        frequency_hz=emission.frequency,
        detector=trace.detector,
        rbw_hz=trace.rbw,
        steps=tuple(steps),
        settings=trace.settings,
    )
    if check.verdict == "pass" and scan.centre is None and em.is_skirt(emission, scan):
        check = replace(check, note=Text("at the edge of the exclusion band", "tại biên của băng tần loại trừ"))
    why = join(trace.problems)
    if check.verdict == "fail" and not why:
        why = _not_the_equipment(emission, spectrum.traces, scan) or _may_be_too_high(emission, scan)
    return doubt(check, why) if why else check, limit


def _may_be_too_high(emission: em.Emission, scan: Scan) -> Text:
    trace, band = emission.trace, emission.piece.band
    again = say(
        "measure it again with the {detector} detector in {rbw}",
        "hãy đo lại bằng bộ tách sóng {detector} với băng thông {rbw}",
        detector=DETECTORS[scan.detector],
        rbw=hz(band.rbw),
    )
    if _RANK[trace.detector] > _RANK[scan.detector] or em.is_wide(trace, band):
        return say("this reading can only be too high: {a}", "số đo này chỉ có thể cao hơn thực tế: {a}", a=again)
    if em.is_narrow(trace, band) and trace.detector in ("peak", "quasi-peak") and emission.line <= emission.limit:
        return say(
            "a sum of peaks can only be too high: {a}",
            "tổng các đỉnh chỉ có thể cao hơn thực tế: {a}",
            a=again,
        )
    narrower = say(
        "measure it again in {rbw} or less",
        "hãy đo lại với băng thông {rbw} trở xuống",
        rbw=hz(band.rbw / 10),
    )
    if trace.rbw > band.rbw / 10 and len(trace.x) > 1:
        step = em.step_beside(emission, scan, trace.rbw / 2 + trace.spacing)
        if step is not None and emission.level <= max(scan.limit.beside(step)):
            return say(
                "the reading straddles the limit's step at {f}: {n}",
                "số đo nằm vắt qua bậc của giới hạn tại {f}: {n}",
                f=hz(step),
                n=narrower,
            )
    if trace.rbw > band.rbw / 10 and scan.centre is None and _on_carrier_skirt(emission, scan):
        return say("the filter may see the carrier here: {n}", "bộ lọc có thể thu cả sóng mang: {n}", n=narrower)
    return NOTHING


def _on_carrier_skirt(emission: em.Emission, scan: Scan) -> bool:
    return em.beside_exclusion(emission, scan, em.CARRIER_SKIRT * emission.trace.rbw + emission.trace.spacing)


def _not_the_equipment(emission: em.Emission, traces: Sequence[Trace], scan: Scan) -> Text:
    """Hold an excess against a trace with the equipment off, or else against the prescan's own floor."""
    own, band, frequency = emission.trace, emission.piece.band, emission.frequency
    here = [t for t in traces if t.x[0] - t.rbw / 2 <= frequency <= t.x[-1] + t.rbw / 2]
    quiet = [t for t in here if t.stage == "background" and t.rbw >= own.rbw * 0.99]
    offset = scan.reference or 0.0
    if quiet:
        trace = min(quiet, key=lambda t: (t.settings != own.settings, t.detector != own.detector, t.rbw))
        levels = trace.y
        if em.is_narrow(trace, band):
            levels = em.integrate(trace.x, levels, trace.rbw, band.rbw, peak=trace.detector == "peak")
        level = float(levels[np.abs(trace.x - frequency) <= trace.rbw / 2 + trace.spacing].max()) - offset
        why = Text(
            "with the equipment off the bench reads {level}, an ambient signal or its own noise: "
            "shield the site or lower the noise floor",
            "khi tắt thiết bị, hệ đo vẫn đọc {level} do tín hiệu môi trường hoặc tạp âm của chính nó: "
            "hãy che chắn vị trí đo hoặc giảm nền tạp âm",
        )
    else:
        wide = [t for t in here if t.stage == "prescan" and len(t.x) >= 50]
        if not wide:
            return NOTHING
        trace = own if own in wide else wide[0]
        level = em.noise_floor(trace, int(np.searchsorted(trace.x, frequency))) - offset
        level += 10 * np.log10(max(own.rbw, band.rbw) / trace.rbw)
        why = Text(
            "it is within 6 dB of the trace's noise floor, {level}: lower the floor, "
            "or add a trace with the equipment off",
            "mức này cách nền tạp âm {level} chưa tới 6 dB: hãy giảm nền tạp âm, hoặc thêm vết phổ khi tắt thiết bị",
        )
    if emission.level - level >= CLEAR_OF_NOISE:
        return NOTHING
    return say(why.en, why.vi, level=Quantity(float(level), scan.limit.unit))


def _cannot_pass(trace: Trace, band: Band, scan: Scan) -> Text:
    """Why a trace may read too low."""
    if trace.problems:
        return join(trace.problems)
    if _RANK[trace.detector] < _RANK[scan.detector]:
        return say(
            "the {found} detector may read too low",
            "bộ tách sóng {found} có thể đọc thấp",
            found=DETECTORS[trace.detector],
        )
    if trace.stepped and trace.spacing > trace.rbw / 2 * 1.01:
        return Text(
            "a receiver's steps must be at most half a bandwidth apart",
            "bước quét của máy thu đo không được lớn hơn nửa băng thông",
        )
    if trace.detector != "peak" and trace.spacing > trace.rbw / 2 * 1.01:
        return Text(
            "bins more than half a bandwidth apart need the peak detector",
            "các điểm cách nhau quá nửa băng thông thì phải dùng bộ tách sóng đỉnh",
        )
    if scan.impulsive and em.is_narrow(trace, band):
        return Text(
            "a bandwidth narrower than the reference reads pulses too low",
            "băng thông hẹp hơn băng thông đo sẽ đọc xung thấp hơn thực tế",
        )
    return NOTHING


def gaps(spectrum: Spectrum, scan: Scan) -> Iterator[Text]:
    """Each part of the range for which no trace could show a pass."""
    traces = [trace for trace in spectrum.traces if trace.stage != "background"]
    for piece in scan.pieces:
        left: list[Span] = [(piece.start, piece.stop)]
        excuses = list(spectrum.gap_reasons)
        for trace in traces:
            start, stop = max(trace.span[0], piece.start), min(trace.span[1], piece.stop)
            if start >= stop:
                continue
            if excuse := _cannot_pass(trace, piece.band, scan):
                excuses.append(excuse)
                if trace.stage == "final":  # it replaced what came before
                    left.append((start, stop))
            else:
                slack = min(trace.spacing, trace.rbw) + 1e-9 * stop  # two files may end and begin a bin apart
                parts = (part for span in left for part in subtract(span, [(start, stop)]))
                left = [(a, b) for a, b in parts if b - a > slack or not (a == stop or b == start)]
        for start, stop in sorted(left):
            gap = say(
                "{start} to {stop} was not validly scanned in {rbw}",
                "dải từ {start} đến {stop} chưa được quét hợp lệ với băng thông {rbw}",
                start=hz(start),
                stop=hz(stop),
                rbw=hz(piece.band.rbw),
            )
            yield join([gap, join(excuses)], ": ")
