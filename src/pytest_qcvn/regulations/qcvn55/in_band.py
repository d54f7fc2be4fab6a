"""What the spurious scans leave out, and the carrier's limit that every line there has instead."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from pytest_qcvn.api import (
    Band,
    Basis,
    Criterion,
    Judging,
    LimitLine,
    NotApplicable,
    Scan,
    Segment,
    Span,
    Text,
    clause,
    hz,
    say,
    subtract,
    without,
)
from pytest_qcvn.regulations.qcvn55 import bands, carrier, masks, quantities
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.distance import line_at
from pytest_qcvn.regulations.qcvn55.parts import OperatingRange, Variant

RBW, WIDEST_RBW = 200.0, 300.0  # Table 3's narrowest, in which the carrier does not reach into the next row
_ALL_FREQUENCIES = Basis(clause("2.1.2"), ("55-rows",))
_MASKED = Text(
    "the mask of Annex G judges all that 2.4.9.2 leaves out",
    "mặt nạ phổ của Phụ lục G đã đánh giá toàn bộ dải tần mà mục 2.4.9.2 loại trừ",
)
_ONE_LIMIT = Text(
    "the rows of Table 5 do not limit this carrier (2.4.2, H.2.2)",
    "các dòng của Bảng 5 không áp dụng cho sóng mang này (mục 2.4.2, H.2.2)",
)


def _in_band(eut: Device, frequency: float, span: Span) -> list[Span]:
    band = bands.permitted_band(eut.application_of(frequency), frequency)
    return [(max(span[0], band[0]), min(span[1], band[1]))] if band else []


def _about(eut: Device, frequency: float) -> list[Span]:
    half = eut.width_of(frequency) / 2
    return _in_band(eut, frequency, (frequency - half, frequency + half))


def other_carriers(eut: Device, frequency: float) -> tuple[Span, ...]:
    """Where the carriers that run beside this one lie: they are no part of its bandwidth."""
    return tuple(span for other in eut.running_beside(frequency) for span in _about(eut, other))


def _wanted(eut: Device, frequency: float) -> Iterator[tuple[Span, float]]:
    """Each span in which an emission is wanted, with the carrier whose limits hold there. The first has priority."""
    own, beside = eut.range_of(frequency), eut.running_beside(frequency)
    yield from ((span, other) for other in beside for span in _about(eut, other))
    yield masks.wanted_span(eut, frequency), frequency
    yield from ((span, frequency) for span in _in_band(eut, frequency, own.edges))
    others = [] if eut.simultaneous is False else [each for each in eut.assessed_ranges if each is not own]
    for declared, other in ((each, f) for each in others for f in each.carriers):
        yield from ((span, other) for span in (*_about(eut, other), *_in_band(eut, other, declared.edges)))
        if other in beside and _about(eut, other):
            yield masks.wanted_span(eut, other), other


def _merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    found: list[Span] = []
    for low, high in sorted(spans):
        if found and low <= found[-1][1]:
            low, high = found[-1][0], max(found.pop()[1], high)
        found.append((low, high))
    return tuple(found)


def excluded(eut: Device, frequency: float) -> tuple[Span, ...]:
    """What 2.4.9.2 leaves out while the equipment transmits on this carrier."""
    return _merged(span for span, _ in _wanted(eut, frequency))


def _carrier_line(eut: Device, frequency: float, variant: Variant | None) -> LimitLine:
    if eut.product_class == 3:
        return carrier.current_line()
    line = carrier.table_5_line(eut, frequency, variant)
    if eut.low_level and (density := carrier.density_limit(eut, frequency, variant)):
        flat = (Segment(s.start, s.stop, density.value, density.basis) for s in line.segments)
        return replace(line, segments=tuple(flat))
    if eut.product_class != 4:
        return line

    def corrected(segment: Segment) -> Segment:
        low, high = (carrier.for_e_field(carrier.DENSITY, end) for end in (segment.start, segment.stop))
        level = segment.level_at(segment.start) + low.value - carrier.DENSITY.value
        stop_level = segment.level_at(segment.stop) + high.value - carrier.DENSITY.value
        name = low.basis.name if segment.start < carrier.NEAR_FIELD_ENDS else segment.basis.name
        basis = replace(segment.basis, source=low.basis.source, name=name)
        return replace(segment, level=level, stop_level=stop_level, log=True, basis=basis)

    halves = ((0.0, carrier.NEAR_FIELD_ENDS), (carrier.NEAR_FIELD_ENDS, math.inf))
    parts = (part for segment in line.segments for half in halves for part in without(segment, half))
    return replace(line, segments=tuple(map(corrected, parts)))


def _masked(eut: Device, frequency: float) -> list[Span]:
    """What Annex G judges as strictly. Figure G.1 lacks the correction for a small inductive loop."""
    span = masks.mask_span(eut, frequency)
    lenient = masks.figure_of(eut, frequency) == "G.1" and eut.application_of(frequency) != "rfid"
    return [span] if span and not (lenient or eut.low_level) else []


def _segments(eut: Device, frequency: float, variant: Variant | None) -> list[Segment]:
    done = [span for f in (frequency, *eut.running_beside(frequency)) for span in _masked(eut, f)]
    found: list[Segment] = []
    for span, owner in _wanted(eut, frequency):
        if not (left := subtract(span, done)):
            continue
        # Another range has its own antennas, of which the largest has the highest limit.
        largest = Variant(max(eut.antennas_of(owner), key=lambda antenna: antenna.area or 0))
        line = _carrier_line(eut, owner, variant if owner == frequency else largest)
        for low, high in left:
            found += [part for s in line.segments for part in without(s, (0, low), (high, math.inf))]
        done.append(span)
    return found


def scan(eut: Device, frequency: float, variant: Variant | None, distance: float | None = None) -> Scan:
    """Of the field at a distance; for class 3, of the current. Raises NotApplicable if nothing is left to scan."""
    if not (segments := tuple(_segments(eut, frequency, variant))):
        raise NotApplicable(_MASKED)
    spans = tuple(Band(*span, RBW, WIDEST_RBW) for span in _merged((s.start, s.stop) for s in segments))
    notes = ("55-in-band",)
    if distance is not None:
        line = line_at(LimitLine(quantities.IN_BAND, "dBuA/m", segments), distance)
        return Scan("in-band", spans, line, "quasi-peak", interpretations=notes)
    return Scan(
        "in-band-current",
        spans,
        LimitLine(quantities.IN_BAND, "dBAm2", segments),
        "quasi-peak",
        reference=120 - 20 * math.log10(eut.antenna_of(variant).area or 1.0),  # the dBµA that make 1 A·m²
        reference_unit="dBuA",
        interpretations=notes,
    )


@dataclass(frozen=True)
class EveryRowTested(Criterion[float]):
    """2.1.2: a range has a carrier to test in each row of Table 5 that it crosses, and at each spot frequency."""

    eut: Device

    def apply(self, subject: float, judge: Judging) -> None:
        eut, declared = self.eut, self.eut.range_of(subject)
        low, high = declared.edges
        rows = [row for row in bands.rows(eut.application_of(subject)) if row.start < high and low < row.stop]
        spots = [spot for spot in _spots(eut, subject) if spot[0] - spot[1] < high and low < spot[0] + spot[1]]
        rows = [] if eut.product_class == 3 else rows
        if not eut.transmitter or eut.low_level or not (rows or spots):
            raise NotApplicable(_ONE_LIMIT)
        always_swept = declared.sweep is not None and not declared.sweep.can_stop  # and so seen in every row
        for centre, half in spots:
            _spot_is_tested(declared, centre, half, judge, always_swept=always_swept)
        for row in rows:
            ends = {"a": hz(row.start), "b": hz(row.stop)}
            if always_swept or any(row.start <= f <= row.stop for f in declared.carriers):
                claim = say("the row {a} to {b} of Table 5 is tested", "dòng {a} đến {b} của Bảng 5 được đo", **ends)
                judge.holds(True, claim, _ALL_FREQUENCIES)
                continue
            judge.relies_on("55-rows")
            judge.missing(
                say(
                    "the declared range crosses the row {a} to {b} of Table 5, where no carrier is tested",
                    "dải tần khai báo đi qua dòng {a} đến {b} của Bảng 5, nơi chưa có sóng mang nào được đo",
                    remedy=(
                        "add one such as {f} to `carriers`, or narrow `edges`",
                        "hãy thêm một tần số như {f} vào `carriers`, hoặc thu hẹp `edges`",
                    ),
                    f=hz(round((max(low, row.start) + min(high, row.stop)) / 2)),
                    **ends,
                )
            )


def _spots(eut: Device, frequency: float) -> tuple[tuple[float, float], ...]:
    """The spot frequencies whose limit is below that of the row around them: centre and half-width."""
    if eut.product_class == 3:
        return carrier.TABLE_6_SPOTS
    return (bands.SPOT,) if eut.application_of(frequency) in ("inductive", "rfid") else ()


def _spot_is_tested(
    declared: OperatingRange, centre: float, half: float, judge: Judging, *, always_swept: bool
) -> None:
    spot = say("{f} ± {d}", "{f} ± {d}", f=hz(centre), d=hz(half))
    if always_swept or any(abs(f - centre) <= half for f in declared.carriers):
        judge.holds(True, say("the spot frequency {s} is tested", "tần số điểm {s} được đo", s=spot), _ALL_FREQUENCIES)
        return
    judge.relies_on("55-rows")
    judge.missing(
        say(
            "the declared range reaches the spot frequency {s}, which has a lower limit and no carrier to test",
            "dải tần khai báo chạm tới tần số điểm {s}, nơi có giới hạn thấp hơn và chưa có sóng mang được đo",
            remedy=(
                "add {f} to `carriers`; or, if the equipment never works there, narrow `edges` or split the range",
                "hãy thêm {f} vào `carriers`; nếu thiết bị không làm việc ở đó thì thu hẹp `edges` hoặc tách dải tần",
            ),
            s=spot,
            f=hz(min(max(centre, declared.edges[0]), declared.edges[1])),
        )
    )
