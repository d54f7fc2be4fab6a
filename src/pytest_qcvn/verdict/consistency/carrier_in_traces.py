"""The carrier in every trace that spans it, against the level read apart, or else the declared one."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.observation import Reading, Spectrum, Trace
from pytest_qcvn.rf.state import ColouredNoise, State
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import Quantity, db
from pytest_qcvn.verdict.consistency.declared_level import bounds_of, declared_for
from pytest_qcvn.verdict.consistency.evidence import ENVELOPE_PEAKS, Discrepancy, Evidence, combined_uncertainty
from pytest_qcvn.verdict.consistency.likely_slip import likely_slip, side
from pytest_qcvn.verdict.consistency.sighting import CREST, Sighting, sight, title

# Allowances in dB, which are added to the combined uncertainty of the two measurements.
DRIFT = 1.0  # of the transmitter between them
OTHER_MODULATION = 3.0  # full AM adds 1.8 dB
POSITION = 20.0  # a scan on a site need not have been taken where the carrier is highest
NOTCH = 15.0  # a filter's depth at the carrier is poorly known
_NOTCHES_FROM = 6.0  # dB over a filter's usual loss
_STILL_KEYED = 10.0  # dB under the declared power: no leakage in standby is so strong


@dataclass(frozen=True)
class _Expected:
    """The range in which a trace may show the carrier, and where that comes from."""

    low: float
    high: float
    level: Quantity
    source: Text


def discrepancies(new: Evidence, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    spectrum, state = new.observation, new.state
    if not isinstance(spectrum, Spectrum) or state is None:
        return
    sightings = [found for trace in spectrum.traces if (found := sight(trace, state))]
    if state.mode != "operating":
        yield from _keyed(new, spectrum, state, sightings)
        return
    expected = _read_apart(new, spectrum, state, earlier) or _declared(new, spectrum, earlier)
    expected = expected or _from_prescans(spectrum, sightings)
    if expected is None:
        return
    errors = {found: _error(found, spectrum, expected) for found in sightings}
    if new.over_the_air:  # one polarisation may rightly show much less than the other
        sound = {found.trace.stage for found, error in errors.items() if error >= 0 and found.whole}
        errors = {found: error for found, error in errors.items() if error > 0 or found.trace.stage not in sound}
        errors = {found: error for found, error in errors.items() if error > 0 or not _is_aimed(found.trace)}
    wrong = [found for found, error in errors.items() if error]
    if wrong:
        yield Discrepancy(_explain(wrong, expected, spectrum.unit, new.path))


def _is_aimed(trace: Trace) -> bool:
    """A final in one position, which is that of an emission beside the carrier."""
    return trace.stage == "final" and bool(trace.settings.keys() & {"azimuth", "height", "polarisation"})


def _read_apart(new: Evidence, spectrum: Spectrum, state: State, earlier: Sequence[Evidence]) -> _Expected | None:
    candidates = [
        (other, other.observation, other.state)
        for other in earlier
        if other.is_carrier_level and isinstance(other.observation, Reading) and other.state
        if (other.observation.unit, other.over_the_air) == (spectrum.unit, new.over_the_air)
        if (other.state.frequency, other.environment) == (state.frequency, new.environment)
    ]
    if new.on_load or not candidates:
        return None
    other, reading, its_state = min(candidates, key=lambda found: found[2].modulation != state.modulation)
    tolerance = combined_uncertainty(spectrum, reading) + DRIFT
    if its_state.modulation != state.modulation and not isinstance(state.modulation, ColouredNoise):  # which is FM
        tolerance += OTHER_MODULATION
    below = (CREST if other.kind in ENVELOPE_PEAKS else 0.0) + (POSITION if new.over_the_air else 0.0)
    low, high = bounds_of(reading)
    level = Quantity(reading.value, reading.unit)
    source = say("the {v} of {name}", "mức {v} của {name}", v=level, name=reading.name)
    return _Expected(low - tolerance - below, high + tolerance, level, source)


def _declared(new: Evidence, spectrum: Spectrum, earlier: Sequence[Evidence]) -> _Expected | None:
    declared = declared_for(new, spectrum.unit, earlier)
    if declared is None:
        return None
    tolerance, level = declared.far + combined_uncertainty(spectrum), declared.level
    source = say("the declared {v}", "mức công bố {v}", v=level)
    return _Expected(level.value + declared.least - tolerance, level.value + declared.most + tolerance, level, source)


def _from_prescans(spectrum: Spectrum, sightings: Sequence[Sighting]) -> _Expected | None:
    """Where nothing else gives the carrier's level, a zoom must still show what the wide sweep does."""
    wide = [found for found in sightings if found.trace.stage == "prescan" and found.is_clear]
    if not wide:
        return None
    best = max(wide, key=lambda found: found.at_least)
    level = Quantity(best.level, spectrum.unit)
    source = say("the {v} in {t}", "mức {v} trong {t}", v=level, t=title(best.trace))
    return _Expected(best.at_least - combined_uncertainty(spectrum, spectrum) - POSITION, math.inf, level, source)


def _error(found: Sighting, spectrum: Spectrum, expected: _Expected) -> float:
    """Decibels by which the trace is certainly outside what was expected; 0 if it may be inside."""
    below, above = _filter_allowance(found, spectrum)
    return min(found.at_most + below - expected.low, 0) + max(found.at_least - above - expected.high, 0)


def _filter_allowance(found: Sighting, spectrum: Spectrum) -> tuple[float, float]:
    """A filter may take the carrier out of a trace, and its table puts it back only roughly, if at all."""
    parts = {part.identity: part.role for part in spectrum.origin.instruments}
    applied = [c for c in found.trace.corrections if c.name in parts]
    filters = [c for c in applied if parts[c.name] == "filter"]
    if not filters:  # levels that came corrected do not say what they went through
        return math.inf if not applied and "filter" in parts.values() else 0.0, 0.0
    at = np.array([found.state.frequency])
    depth = sum(float(c.nearest(at)[0]) - min(c.values) for c in filters)
    return (NOTCH if found.is_clear and depth > _NOTCHES_FROM else math.inf), NOTCH


def _explain(wrong: Sequence[Sighting], expected: _Expected, unit: str, path: str) -> Text:
    first = wrong[0]
    files = join((title(found.trace) for found in wrong[:3]), ", ")
    error = first.shown - expected.level.value
    if not first.is_clear and error < 0:
        return say(
            "no carrier shows in {files}, against {source}: check the cable and that it is the right file, "
            "and list any notch in the path `{p}` as a `filter`",
            "không thấy sóng mang trong {files}, trái với {source}: hãy kiểm tra cáp, xem có đúng tệp không, "
            "và nếu có bộ lọc chặn sóng mang thì khai báo trong đường `{p}` với loại `filter`",
            files=files,
            source=expected.source,
            p=path,
        )
    found = say(
        "the carrier in {files} is {level}, {gap} {side} {source}",
        "sóng mang trong {files} là {level}, {side} {source} một khoảng {gap}",
        files=files,
        level=Quantity(first.shown, unit),
        gap=db(abs(error)),
        side=side(error),
        source=expected.source,
    )
    return join([found, likely_slip(error, first.trace.steps_at(first.top), path)], ": ")


def _keyed(new: Evidence, spectrum: Spectrum, state: State, sightings: Sequence[Sighting]) -> Iterator[Discrepancy]:
    if new.over_the_air or spectrum.unit != "dBm" or state.power is None:
        return
    for found in sightings:
        if found.is_clear and found.level > state.power - _STILL_KEYED:
            yield Discrepancy(
                say(
                    "{t} shows the carrier at {level}, but the equipment should not be transmitting: "
                    "check its state, and that it is the right file",
                    "{t} có sóng mang ở mức {level}, trong khi thiết bị lẽ ra không phát: "
                    "hãy kiểm tra trạng thái thiết bị và xem có đúng tệp không",
                    t=title(found.trace),
                    level=Quantity(found.level, "dBm"),
                )
            )
