"""Figures against sense: frequencies, edges, distances, antenna factors and dates."""

from __future__ import annotations

import datetime
import math
import statistics
from collections.abc import Iterator, Sequence

import numpy as np

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.antennas import gain_plus_factor
from pytest_qcvn.rf.assessor.case import title
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum
from pytest_qcvn.rf.plausible import RANGES
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import NOTHING, Text, advised, say
from pytest_qcvn.rf.tolerances import OLDEST_DATE
from pytest_qcvn.rf.units import Quantity, hz
from pytest_qcvn.verdict.consistency.evidence import Discrepancy, Evidence

_TRANSDUCERS = ("antenna", "loop")
_OPPOSITE = {"lower-edge": "upper-edge", "upper-edge": "lower-edge"}


def discrepancies(new: Evidence, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    found = [*_factors(new.observation), *_antennas(new.observation)]
    if isinstance(reading := new.observation, Reading):
        if new.role == "distance" and reading.subject != "loop":  # whose regulation states its own
            found.append(distance_problem(reading.subject, reading.value))
        if new.observation.measurand:
            found.append(_beyond_physics(reading))
        if new.state and new.state.frequency:
            found += [_frequency(new, reading, new.state), _edges(new, reading, earlier)]
    return (Discrepancy(text) for text in found if text)


def distance_problem(path: str, metres: float) -> Text:
    usual = RANGES["distance"]
    if metres in usual:
        return NOTHING
    return say(
        "the measuring distance of the path `{p}` is {d}, and a test site's is {a} to {b}",
        "khoảng cách đo của đường `{p}` là {d}, trong khi vị trí đo thực tế từ {a} đến {b}",
        remedy=("check its digits and unit", "hãy kiểm tra số và đơn vị"),
        p=path,
        d=Quantity(metres, "m"),
        a=Quantity(usual.low, "m"),
        b=Quantity(usual.high, "m"),
    )


def date_problem(day: datetime.date, today: datetime.date) -> Text:
    """For a source to record with the observation: judged again later, the result must stay the same."""
    if day > today + datetime.timedelta(days=1):  # the lab may be in another time zone
        wrong = Text("has not come", "chưa đến")
    elif day.year <= today.year - OLDEST_DATE:
        wrong = say("is {n} years ago", "đã cách đây {n} năm", n=today.year - day.year)
    else:
        return NOTHING
    return say(
        "the day of measurement, {day}, {wrong}",
        "ngày đo {day} {wrong}",
        remedy=("correct `date`, with the day before the month", "hãy sửa `date`, ghi ngày trước tháng"),
        day=day.isoformat(),
        wrong=wrong,
    )


def _beyond_physics(reading: Reading) -> Text:
    if reading.unit not in RANGES or reading.value in RANGES[reading.unit] or not math.isfinite(reading.value):
        return NOTHING
    return say(
        "{name} is {value}, which no bench can measure",
        "{name} là {value}, không hệ đo nào đo được mức này",
        remedy=("check its sign, its decimal mark and its unit", "hãy kiểm tra dấu, dấu thập phân và đơn vị"),
        name=glossary.observation(reading.name),
        value=Quantity(reading.value, reading.unit),
    )


def _frequency(new: Evidence, reading: Reading, state: State) -> Text:
    nominal, width = state.frequency, state.search_width
    low, high, found = nominal - width, nominal + width, reading.value if reading.unit == "Hz" else None
    if new.role == "lower-edge":
        low = nominal / 100
    elif new.role == "upper-edge":
        high = nominal * 10
    elif new.is_carrier_level:
        found = reading.frequency
    elif new.role != "carrier-frequency":
        return NOTHING
    if found is None or low <= found <= high:
        return NOTHING
    if any(low <= found * factor <= high for factor in (1e3, 1e6, 1e-3, 1e-6)):
        slip = Text(
            "is its unit wrong, or was a thousands mark read as a decimal one?",
            "có phải sai đơn vị, hoặc dấu phân cách hàng nghìn bị hiểu là dấu thập phân?",
        )
    elif abs(found) < width:
        slip = Text("give the frequency itself, not its error", "hãy ghi chính tần số đo được, không phải sai số")
    else:
        slip = Text("is it the reading of another test frequency?", "có phải đây là số đo của tần số đo khác?")
    far = say(
        "{name} gives {found}, too far from the {nominal} under test",
        "{name} cho {found}, quá xa tần số đang đo {nominal}",
        name=glossary.observation(reading.name),
        found=hz(found),
        nominal=hz(nominal),
    )
    return advised(far, slip)


def _edges(new: Evidence, reading: Reading, earlier: Sequence[Evidence]) -> Text:
    opposite = (reading.method, _OPPOSITE.get(new.role), new.state, new.environment)
    for other in earlier:
        paired = (other.observation.method, other.role, other.state, other.environment) == opposite
        if paired and isinstance(other.observation, Reading):
            lower, upper = (reading, other.observation) if new.role == "lower-edge" else (other.observation, reading)
            # Two sweeps of a drifting line may cross by their uncertainty.
            slack = sum(r.uncertainty.value for r in (lower, upper) if r.uncertainty and r.uncertainty.unit == "Hz")
            if lower.value == upper.value:
                return say(
                    "{x} and {y} are both {a}, but every emission has a width",
                    "{x} và {y} đều là {a}, nhưng phát xạ nào cũng có độ rộng",
                    remedy=("give each its own reading, in full", "hãy ghi đầy đủ số đo của từng biên"),
                    a=hz(lower.value),
                    x=glossary.observation(lower.name),
                    y=glossary.observation(upper.name),
                )
            if lower.value > upper.value + slack:
                return say(
                    "the lower edge, {a}, is above the upper edge, {b}: are {x} and {y} swapped?",
                    "biên dưới {a} lại cao hơn biên trên {b}: có phải {x} và {y} bị đổi chỗ?",
                    a=hz(lower.value),
                    b=hz(upper.value),
                    x=glossary.observation(lower.name),
                    y=glossary.observation(upper.name),
                )
    return NOTHING


def _factors(observation: Observation) -> Iterator[Text]:
    added = [(s.kind, s.name, s.value) for s in observation.steps] if isinstance(observation, Reading) else []
    if isinstance(observation, Spectrum):
        applied = dict.fromkeys(c for trace in observation.traces for c in trace.corrections if c.kind in _TRANSDUCERS)
        added = [(c.kind, c.name, statistics.median(c.values)) for c in applied]
    for kind, name, factor in added:
        if kind in _TRANSDUCERS and factor not in RANGES[kind]:
            yield say(
                "the factor of the {name} comes to {value}, which no such antenna has",
                "hệ số của {name} tính ra là {value}, không ăng ten nào như vậy",
                remedy=(
                    "check its sign, and head a loop's magnetic factor dBS/m, since one headed dB/m "
                    "is taken for an electric factor",
                    "hãy kiểm tra dấu, và ghi đơn vị dBS/m cho hệ số từ trường của ăng ten vòng, vì hệ số "
                    "ghi dB/m sẽ bị coi là hệ số điện trường",
                ),
                name=glossary.term(name),
                value=Quantity(factor, RANGES[kind].unit),
            )


def _antennas(observation: Observation) -> Iterator[Text]:
    """One to a path, with a factor that rises with frequency as any antenna's must."""
    if not isinstance(observation, Spectrum):
        return
    for trace in observation.traces:
        own = [correction for correction in trace.corrections if correction.kind in _TRANSDUCERS]
        if len(own) > 1:
            yield say(
                "{t} has the factors of {n} antennas added to it",
                "{t} bị cộng hệ số của {n} ăng ten",
                remedy=(
                    "give each antenna a path of its own, and name that path beside its files",
                    "hãy khai báo mỗi ăng ten trong một đường riêng, và ghi tên đường đó bên cạnh các tệp của nó",
                ),
                t=title(trace),
                n=len(own),
            )
            return
        at = min(float(trace.x[-1]), 1e9)
        if own and own[0].kind == "antenna" and at >= max(trace.x[0], 30e6):
            factor = float(own[0].nearest(np.array([at]))[0])
            gain = gain_plus_factor(at) - factor
            if gain not in RANGES["gain"] and factor >= RANGES["antenna"].low:  # a lower one is told already
                yield say(
                    "the factor of the {name} is {value} at {f}, which would take a gain of {g}",
                    "hệ số của {name} là {value} tại {f}, ứng với tăng ích {g}",
                    remedy=(
                        "check that its table is an antenna factor, and list any preamplifier as an element of its own",
                        "hãy kiểm tra bảng có đúng là hệ số ăng ten không, và khai báo bộ tiền khuếch đại (nếu "
                        "có) thành phần tử riêng",
                    ),
                    name=own[0].name,
                    value=Quantity(factor, "dB/m"),
                    f=hz(at),
                    g=Quantity(gain, "dBi"),
                )
                return
