"""A spectrum against a scan: what it covers, and what each of its highest emissions proves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from pytest_qcvn.record.results import Check
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Spectrum, Step, Trace
from pytest_qcvn.rf.scan import Band, Scan, Span, subtract
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import Quantity, hz, symbol
from pytest_qcvn.verdict.excesses import DETECTORS, RANK, why_no_fail
from pytest_qcvn.verdict.margin import compare, doubt
from pytest_qcvn.verdict.withdrawals import unexplained

REPORTED = 6
_EXAMINED = 8  # emissions of each stretch, and more only while they exceed the limit
_FOOT = 4  # bandwidths about an emission, within which a level is not taken for the noise


def checks(spectrum: Spectrum, scan: Scan) -> list[tuple[Check, Limit]]:
    """What is over the limit, the highest emissions under it, and one row for the noise; worst first."""
    if spectrum.unit != scan.unit:
        raise Inconclusive(
            say(
                "the trace is in {found}, but the limit needs {unit}",
                "vết phổ có đơn vị {found}, nhưng giới hạn cần {unit}",
                remedy=("check its unit and its signal path", "hãy kiểm tra đơn vị và đường tín hiệu"),
                found=symbol(spectrum.unit) or "?",
                unit=symbol(scan.unit),
            )
        )
    scan = scan.without(spectrum.known_ambients)
    found = em.emissions(spectrum.traces, scan, _EXAMINED)
    if sum(emission.margin < 0 for emission in found) >= _EXAMINED:  # a valid fail may lie behind ambients
        found = em.emissions(spectrum.traces, scan, 25 * _EXAMINED)
    is_mask = scan.centre is not None  # which the signal fills
    rows = _Rows(is_mask)
    for emission in found:
        if emission.margin < 0:
            rows.add(emission, *_check(emission, spectrum, scan))
    for emission, why in unexplained(spectrum.traces, scan):
        check, limit = _compared(emission, scan)
        rows.add(emission, doubt(check, why), limit)
    for emission in found if is_mask else em.emissions(spectrum.traces, scan, _EXAMINED, standing_out=True):
        if (
            emission.margin >= 0
            and len(rows.kept) < REPORTED
            and (is_mask or not em.is_noise(emission, spectrum.traces))
        ):
            rows.add(emission, *_check(emission, spectrum, scan))
    noise = (e for e in found if e.margin >= 0 and not is_mask and em.is_noise(e, spectrum.traces))
    for emission in islice((e for e in noise if not rows.is_beside_worse(e)), 1):
        check, limit = _check(emission, spectrum, scan)
        rows.add(emission, replace(check, noise=True), limit)
    return sorted(rows.kept, key=lambda row: row[0].margin or 0.0)


@dataclass
class _Rows:
    """One for each emission, and not too many of each verdict."""

    is_mask: bool
    kept: list[tuple[Check, Limit]] = field(default_factory=list)

    def _worse(self, emission: em.Emission, verdict: str) -> list[float]:
        """The frequencies of the rows that may stand for it. The worst row of each verdict has none."""
        alike = (check for check, _ in self.kept if verdict in ("pass", check.verdict))
        return [check.frequency_hz or 0 for check in alike if (check.margin or 0) <= emission.margin]

    def is_beside_worse(self, emission: em.Emission) -> bool:
        return any(abs(at - emission.frequency) < _FOOT * emission.trace.rbw for at in self._worse(emission, "pass"))

    def add(self, emission: em.Emission, check: Check, limit: Limit) -> None:
        tops = [] if self.is_mask or check.noise else self._worse(emission, check.verdict)
        if any(em.is_flank(emission, top) for top in tops):
            return
        alike = [other for other, _ in self.kept if other.verdict == check.verdict]
        twins = (
            other for other in alike if abs((other.frequency_hz or 0) - emission.frequency) < emission.piece.band.rbw
        )
        if len(alike) < 4 * REPORTED and all((other.margin or 0) > emission.margin for other in twins):
            self.kept.append((check, limit))


def _compared(emission: em.Emission, scan: Scan) -> tuple[Check, Limit]:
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
    return check, limit


def _check(emission: em.Emission, spectrum: Spectrum, scan: Scan) -> tuple[Check, Limit]:
    check, limit = _compared(emission, scan)
    if check.verdict == "pass" and scan.centre is None and em.is_skirt(emission, scan):
        check = replace(check, note=Text("at the edge of the exclusion band", "tại biên của băng tần loại trừ"))
    why = join(emission.trace.problems)
    if check.verdict == "fail" and not why:
        why = why_no_fail(emission, spectrum, scan)
    return doubt(check, why) if why else check, limit


def _cannot_pass(trace: Trace, band: Band, scan: Scan) -> Text:
    """Why a trace may read too low."""
    if trace.problems:
        return join(trace.problems)
    if RANK[trace.detector] < RANK[scan.detector]:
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
    if scan.impulsive and em.is_narrow(trace, band) and trace.detector != "peak":
        return Text(
            "a bandwidth narrower than the reference reads pulses too low",
            "băng thông hẹp hơn băng thông đo sẽ đọc xung thấp hơn thực tế",
        )
    return NOTHING


def gaps(spectrum: Spectrum, scan: Scan) -> Iterator[Text]:
    """Each part of the range for which no trace could show a pass."""
    traces = [trace for trace in spectrum.traces if trace.stage != "background"]
    for piece in scan.without(spectrum.known_ambients).pieces:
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
