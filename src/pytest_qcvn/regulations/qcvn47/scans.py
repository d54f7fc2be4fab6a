"""The scans of 2.1.5 and 2.1.6, and what is said beside their verdicts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from pytest_qcvn.api import (
    NOTHING,
    Band,
    Basis,
    Inconclusive,
    Limit,
    LimitLine,
    Quantity,
    Reading,
    Scan,
    Segment,
    Span,
    Spectrum,
    Text,
    clause,
    hz,
    join,
    say,
    subtract,
    words,
    worst_emission,
)
from pytest_qcvn.regulations.qcvn47 import domains, eirp, spurious
from pytest_qcvn.regulations.qcvn47.declaration import Transmitter
from pytest_qcvn.regulations.qcvn47.station import MissingFact

CABINET_START = 30e6
CABINET = Basis(Text("Table 2-2, B.3", "Bảng 2-2, B.3"), ("47-cabinet",))
CABINET_DECLARED = Text(
    "Does the manufacturer's evidence show that no part but the antenna and its feeder radiates more than the "
    "antenna would with the most spurious power allowed?",
    "Tài liệu của nhà sản xuất có chứng minh rằng ngoài anten và phi đơ, không bộ phận nào bức xạ mạnh hơn anten "
    "khi được cấp công suất phát xạ giả tối đa cho phép không?",
)
IN_MAIN_BEAM = Text(
    "Is the radar's antenna stopped, with the measuring antenna in its main beam and in its far field?",
    "Anten radar đã dừng quay, và anten đo nằm trong búp sóng chính, ở trường xa của nó chưa?",
)
DIPOLE_GAIN = 2.15  # dBi
_RADIATED_SPURIOUS = Text("spurious emission (e.r.p.)", "phát xạ giả (e.r.p.)")
_AS_ERP = Text("B.8: as e.i.r.p., which is 2.15 dB above the e.r.p.", "B.8: tính theo e.i.r.p., cao hơn e.r.p. 2,15 dB")
OUT_OF_BAND_POWER = Text("power in the out-of-band domain", "công suất trong miền ngoài băng")
NO_MASK = Text(
    "the text gives no out-of-band figures, and no mask was declared",
    "quy chuẩn không nêu mức phát xạ ngoài băng, và chưa khai báo mặt nạ phổ",
)


def own_band(eut: Transmitter, frequency: float) -> Span:
    """The span about the carrier that ends where the spurious domain begins."""
    offset = domains.boundary(frequency, eut.bandwidth)
    return frequency - offset, frequency + offset


def counts_from_carrier(eut: Transmitter, frequency: float) -> bool:
    """Whether the limit needs the unmodulated carrier's power too."""
    return spurious.uses_carrier(eut.at(frequency)) and eut.has_test_carrier


def spurious_limit(eut: Transmitter, frequency: float, power: Reading, carrier: Reading | None = None) -> Limit:
    if doubt := power_doubt(eut, frequency, power):
        raise Inconclusive(doubt)
    watts, unmodulated = (eirp.transmitter_power(eut, level).to("W") for level in (power, carrier or power))
    try:
        limit = spurious.level(eut.at(frequency), watts, unmodulated)
    except MissingFact as error:
        raise error.at_measured(watts) from None
    source = say(
        "{s}, for the measured {p}", "{s}, theo công suất đo được {p}", s=limit.basis.source, p=Quantity(watts, "W")
    )
    return replace(limit, basis=replace(limit.basis, source=source))


def _flat(name: str, eut: Transmitter, frequency: float, span: Span, limit: Limit, *readings: str) -> Scan:
    chirp = ("47-chirp",) if eut.radar and eut.radar.chirp else ()
    if len(eut.pulses) > 1:
        readings += ("47-pulses",)
    return Scan(
        name,
        domains.bands(eut, frequency, *span),
        LimitLine(limit.quantity, limit.unit, (Segment(*span, limit.value, limit.basis),)),
        "rms",
        excluded=(own_band(eut, frequency),),
        interpretations=("47-domain", "47-range", "47-test-signal", *chirp, *readings),
    )


def spurious_scan(eut: Transmitter, frequency: float, limit: Limit) -> Scan:
    """At the antenna port; or, by B.8, as the e.r.p. that goes with this e.i.r.p."""
    start, stop = domains.spurious_range(frequency, eut.bandwidth)
    if not eut.has_integral_antenna:
        return _flat("spurious", eut, frequency, (start, stop), limit)
    basis = replace(limit.basis, source=join([limit.basis.source, _AS_ERP]), name=limit.basis.name or "47-eirp")
    erp = replace(limit, quantity=_RADIATED_SPURIOUS, value=limit.value - DIPOLE_GAIN, basis=basis)
    lowest = max(start, min(CABINET_START, frequency / 2))
    return _flat("radiated-spurious", eut, frequency, (lowest, stop), erp, "47-eirp")


def _of_pulses(scan: Scan) -> Scan:
    """A radar's own band is several reference bandwidths wide, so that the filter never sees into it."""
    outside = [
        replace(band, start=start, stop=stop)
        for band in scan.bands
        for start, stop in subtract((band.start, band.stop), scan.excluded)
    ]
    readings = (*scan.interpretations, "47-radar")
    return replace(scan, bands=tuple(outside), excluded=(), detector="peak", impulsive=True, interpretations=readings)


def radar_scan(eut: Transmitter, frequency: float, limit: Limit, power: Reading, radiated: Reading) -> Scan:
    """Note 14: the attenuation that the pulse power calls for, below the carrier as it is radiated."""
    relative = replace(limit, value=limit.value - eirp.transmitter_power(eut, power).to("dBm"), unit="dBc")
    span = domains.spurious_range(frequency, eut.bandwidth)
    readings = ["47-radar-eirp"] if eut.has_integral_antenna else []
    scan = _flat("spurious", eut, frequency, span, relative, *readings)
    return replace(_of_pulses(scan), reference=radiated.to("dBuV/m"), reference_unit="dBuV/m")


def cabinet_scan(eut: Transmitter, frequency: float, limit: Limit) -> Scan:
    """The scan of the cabinet's radiation, as e.r.p."""
    _, stop = domains.spurious_range(frequency, eut.bandwidth)
    basis = replace(
        limit.basis, source=join([CABINET.source, limit.basis.source]), name=limit.basis.name or "47-cabinet"
    )
    same = replace(limit, quantity=words.CABINET_RADIATION, basis=basis)
    scan = replace(
        _flat("cabinet", eut, frequency, (CABINET_START, stop), same, *CABINET.interpretations), of_cabinet=True
    )
    return _of_pulses(scan) if eut.radar else replace(scan, detector="peak") if eut.burst else scan


def remarks(eut: Transmitter, scan: Scan, spectrum: Spectrum) -> Iterator[Text]:
    yield say(
        "scanned from {a} to {b}, the practical range of ITU-R SM.329, and not from 9 kHz to 110 GHz as B.7 prints",
        "quét từ {a} đến {b}, là dải thực tế theo ITU-R SM.329, không phải từ 9 kHz đến 110 GHz như B.7",
        a=hz(scan.bands[0].start),
        b=hz(scan.bands[-1].stop),
    )
    if "47-fm-cap" in scan.limit.segments[0].basis.interpretations:
        worst = worst_emission(spectrum, scan)
        if worst and worst.level > spurious.FM_ADVICE:
            yield say(
                "{level} at {f} is above the 1 mW that FM broadcasting should not exceed (Table 2-2b)",
                "{level} tại {f} cao hơn mức 1 mW mà phát thanh FM không nên vượt (Bảng 2-2b)",
                level=Quantity(worst.level, "dBm"),
                f=hz(worst.frequency),
            )


def power_doubt(eut: Transmitter, frequency: float, power: Reading) -> Text:
    """Why a reading that is only a lower bound cannot set the limit; it can where no higher power would move it."""
    if power.accuracy != "at-least":
        return NOTHING
    # A narrow filter sees little more than the mean, and an envelope seldom peaks 10 dB above that.
    station, watts = eut.at(frequency), eirp.transmitter_power(eut, power).to("W")
    if spurious.level(station, 10 * watts).value <= spurious.level(station, watts).value:
        return NOTHING
    return say(
        "the analyser's widest filter is too narrow for this envelope's peak, which sets the limit",
        "bộ lọc rộng nhất của máy phân tích phổ vẫn quá hẹp để đo đỉnh đường bao, là giá trị quyết định giới hạn",
        remedy=(
            "read it with a peak power meter, and give it in a data sheet",
            "hãy đo bằng máy đo công suất đỉnh và ghi vào bảng số liệu",
        ),
    )


def mask_scan(eut: Transmitter, frequency: float, power: Reading) -> Scan:
    """The laboratory's mask, outside the necessary bandwidth."""
    mask, (low, high) = eut.out_of_band_mask, eut.mask_ends
    assert mask is not None
    basis = Basis(say("{c}; mask: {s}", "{c}; mặt nạ phổ: {s}", c=clause("2.1.6"), s=mask.source))
    segments = [Segment(a, b, y, basis, to) for side in mask.sides for (a, y), (b, to) in pairwise(side) if a < b]
    inner = max(eut.bandwidth / 2, mask.sides[-1][0][0])
    return Scan(
        "mask",
        (Band(frequency + low, frequency + high, mask.bandwidth),),
        LimitLine(words.OUT_OF_BAND_EMISSION, "dBc", tuple(segments)).shifted(x=frequency),
        "peak" if eut.radar else "rms",
        excluded=((frequency - inner, frequency + inner),),
        reference=power.to("dBm"),
        centre=frequency,
        interpretations=("47-test-signal",),
    )
