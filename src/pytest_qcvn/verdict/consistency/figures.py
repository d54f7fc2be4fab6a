"""Figures against sense: frequencies, edges, distances, antenna factors and dates."""

from __future__ import annotations

import datetime
import math
import statistics
from collections.abc import Iterator, Sequence

import numpy as np

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.assessor.case import title
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import NOTHING, Text, advised, say
from pytest_qcvn.rf.units import Quantity, hz
from pytest_qcvn.verdict.consistency.evidence import Discrepancy, Evidence, search_width

SITE_DISTANCES = (1.0, 100.0)  # m: sites measure at 1 m to 30 m, so one beyond these has the wrong unit
OLDEST = 10  # years: an older date is more likely a mistyped year than a measurement
# What a transducer may add to a reading, in dB. A dipole at 30 MHz has -2.4 dB/m, and an active loop about -32 dBS/m.
FACTORS = {"antenna": (-6.0, 90.0, "dB/m"), "loop": (-62.0, 60.0, "dBS/m")}
# By unit: under thermal noise in 1 Hz, or in a receiver's narrowest channel; beyond any generator's range.
POSSIBLE = {"dBm": (-174.0, 110.0), "dBuVemf": (-35.0, 160.0), "dB": (-180.0, 180.0), "dBc": (-200.0, 60.0)}
MOST_GAIN = 22.0  # dBi, of a measuring antenna up to 1 GHz
_GAIN_TO_FACTOR = 29.77  # in 50 Ω, with the frequency in MHz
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
    if SITE_DISTANCES[0] <= metres <= SITE_DISTANCES[1]:
        return NOTHING
    return say(
        "the measuring distance of the path `{p}` is {d}, and a test site's is {a} to {b}",
        "khoảng cách đo của đường `{p}` là {d}, trong khi vị trí đo thực tế từ {a} đến {b}",
        remedy=("check its digits and unit", "hãy kiểm tra số và đơn vị"),
        p=path,
        d=Quantity(metres, "m"),
        a=Quantity(SITE_DISTANCES[0], "m"),
        b=Quantity(SITE_DISTANCES[1], "m"),
    )


def date_problem(day: datetime.date, today: datetime.date) -> Text:
    """For a source to record with the observation: judged again later, the result must stay the same."""
    if day > today + datetime.timedelta(days=1):  # the lab may be in another time zone
        wrong = Text("has not come", "chưa đến")
    elif day.year <= today.year - OLDEST:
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
    low, high = POSSIBLE.get(reading.unit, (-math.inf, math.inf))
    if low <= reading.value <= high or not math.isfinite(reading.value):
        return NOTHING
    return say(
        "{name} is {value}, which no bench can measure",
        "{name} là {value}, không hệ đo nào đo được mức này",
        remedy=("check its sign, its decimal mark and its unit", "hãy kiểm tra dấu, dấu thập phân và đơn vị"),
        name=glossary.observation(reading.name),
        value=Quantity(reading.value, reading.unit),
    )


def _frequency(new: Evidence, reading: Reading, state: State) -> Text:
    nominal, width = state.frequency, search_width(state)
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
        applied = dict.fromkeys(c for trace in observation.traces for c in trace.corrections if c.kind in FACTORS)
        added = [(c.kind, c.name, statistics.median(c.values)) for c in applied]
    for kind, name, factor in added:
        if kind in FACTORS:
            low, high, unit = FACTORS[kind]
            if not low <= factor <= high:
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
                    value=Quantity(factor, unit),
                )


def _antennas(observation: Observation) -> Iterator[Text]:
    """One to a path, with a factor that rises with frequency as any antenna's must."""
    for trace in observation.traces if isinstance(observation, Spectrum) else ():
        own = [correction for correction in trace.corrections if correction.kind in FACTORS]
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
            gain = 20 * math.log10(at / 1e6) - _GAIN_TO_FACTOR - factor
            if gain > MOST_GAIN and factor >= FACTORS["antenna"][0]:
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
