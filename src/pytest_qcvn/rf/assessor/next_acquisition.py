"""The acquisition that would settle a doubt. A bench takes it, and a data sheet prints it as advice."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from pytest_qcvn.rf import filters
from pytest_qcvn.rf.acquisition import Polarisation
from pytest_qcvn.rf.emissions import Emission, is_top, is_wide
from pytest_qcvn.rf.glossary import DETECTORS, POLARISATIONS
from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.scan import Scan, Span
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import hz

Action = Literal[
    "sweep",
    "narrow",
    "read",
    "maximise",
    "hold",
    "attenuate",
    "check",
    "background",
    "look-past",
    "mean",
    "substitute",
    "phase-noise",
    "filter",
]
_WIDEST_SWEEP = 150  # reference bandwidths on each side, so that any analyser has points enough
_FINELY = Text(
    "in as many parts as keep its points half a bandwidth apart",
    "chia thành nhiều đoạn nếu cần để các điểm cách nhau không quá nửa băng thông",
)
_ADVICE: dict[Action, tuple[str, str]] = {
    "sweep": (
        "sweep {a} to {b} with the {d} detector in {rbw}",
        "hãy quét từ {a} đến {b} bằng bộ tách sóng {d} với băng thông {rbw}",
    ),
    "narrow": (
        "sweep {a} to {b} with the {d} detector in {rbw} or less",
        "hãy quét từ {a} đến {b} bằng bộ tách sóng {d} với băng thông {rbw} trở xuống",
    ),
    "read": (
        "measure it again on its top, with the {d} detector in {rbw}",
        "hãy đo lại đúng tại đỉnh của nó, bằng bộ tách sóng {d} với băng thông {rbw}",
    ),
    "maximise": (
        "find the azimuth and the height in which it is highest, and measure it there",
        "hãy tìm góc xoay và độ cao cho mức lớn nhất rồi đo tại đó",
    ),
    "hold": (
        "sweep {a} to {b} with the peak detector in {rbw} under max hold until it is there again, and read it then",
        "hãy quét từ {a} đến {b} bằng bộ tách sóng đỉnh với băng thông {rbw}, giữ cực đại cho đến khi nó xuất hiện lại "
        "rồi đo",
    ),
    "attenuate": (
        "sweep {a} to {b} as before, with 10 dB more input attenuation, and keep both traces",
        "hãy quét lại từ {a} đến {b} như trước với suy hao đầu vào tăng thêm 10 dB, và giữ cả hai vết phổ",
    ),
    "check": (
        "sweep {a} to {b} as before on the settled transmitter, with `stage: check`",
        "hãy quét lại từ {a} đến {b} như trước khi máy phát đã ổn định, với `stage: check`",
    ),
    "background": (
        "sweep {a} to {b} as before with the equipment off, with `stage: background`",
        "hãy quét lại từ {a} đến {b} như trước khi tắt thiết bị, với `stage: background`",
    ),
    "look-past": (
        "shield the site, measure nearer, or list a known signal under `ambients`",
        "hãy che chắn vị trí đo, đo gần hơn, hoặc ghi tín hiệu đã biết vào mục `ambients`",
    ),
    "mean": (
        "lower the noise floor, with less loss before the analyser or with a preamplifier",
        "hãy giảm nền tạp âm, bằng cách giảm suy hao trước máy phân tích phổ hoặc dùng bộ tiền khuếch đại",
    ),
    "substitute": (
        "substitute it, and add its value under `finals`",
        "hãy đo thay thế rồi thêm giá trị vào mục `finals`",
    ),
    "phase-noise": (
        "measure the analyser's phase noise with a generator, or state it as the analyser's `phase_noise`",
        "hãy đo tạp âm pha của máy phân tích phổ bằng máy tạo tín hiệu, hoặc ghi vào `phase_noise` của máy",
    ),
    "filter": (
        "measure {a} to {b} through a filter that rejects the carrier, in a path such as `conducted_filtered`",
        "hãy đo từ {a} đến {b} qua bộ lọc chặn sóng mang, trên một đường như `conducted_filtered`",
    ),
}


@dataclass(frozen=True)
class Next:
    """It is stored in run folders."""

    action: Action
    start: float
    stop: float
    rbw: float
    detector: Detector
    polarisation: Polarisation | None = None

    @property
    def span(self) -> Span:
        return self.start, self.stop

    @property
    def advice(self) -> Text:
        ends = {"a": hz(self.start), "b": hz(self.stop)}
        words = say(*_ADVICE[self.action], **ends, d=DETECTORS[self.detector], rbw=hz(self.rbw))
        if self.action == "narrow" or (self.action == "sweep" and self.detector != "peak"):
            words = join([words, _FINELY], ", ")
        if self.polarisation is None:
            return words
        return join([words, say("in {p} polarisation", "ở phân cực {p}", p=POLARISATIONS[self.polarisation])], ", ")


def again(action: Action, seen: Emission) -> Next:
    """About an emission, with the settings of the trace that saw it."""
    trace = seen.trace
    return Next(action, *seen.about(seen.reach), trace.rbw, trace.detector, trace.acquisition.polarisation)


def extent(seen: Emission, scan: Scan) -> Span:
    """As far to each side as its trace stays over the limit, and at least its own reach."""
    trace, at = seen.trace, seen.frequency
    under = trace.x[trace.y - (scan.reference or 0.0) + seen.high - seen.line <= seen.limit]
    low, high = under[under < at].max(initial=trace.x[0]), under[under > at].min(initial=trace.x[-1])
    least = seen.about(seen.reach + trace.spacing / 2)
    most = seen.about(max(seen.reach + trace.spacing / 2, _WIDEST_SWEEP * seen.piece.band.rbw))
    return float(max(min(low, least[0]), most[0])), float(min(max(high, least[1]), most[1]))


def as_the_clause_says(seen: Emission, scan: Scan) -> Next:
    """One reading will do for a line in a fine trace. A coarse bin, or a wide excess, needs a sweep."""
    trace, band = seen.trace, seen.piece.band
    start, stop = extent(seen, scan)
    resolved = trace.spacing <= trace.rbw and not is_wide(trace, band)
    is_line = stop - start <= 2 * (filters.CARRIER_SKIRT * band.rbw + trace.spacing) and is_top(seen)
    polarisation = trace.acquisition.polarisation
    if resolved and (is_line or len(trace.x) == 1 or scan.detector == "quasi-peak"):
        return Next("read", seen.frequency, seen.frequency, band.rbw, scan.detector, polarisation)
    # A peak sweep is quicker, but it cannot take the place of a trace that has the clause's own detector.
    detector = "peak" if scan.is_peak and trace.detector != scan.detector else scan.detector
    return Next("sweep", start, stop, band.rbw, detector, polarisation)
