"""The carrier in every trace that spans it, against the level read apart, or else the declared one."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.assessor.case import title
from pytest_qcvn.rf.corrections import PART_KINDS, Correction
from pytest_qcvn.rf.observation import Reading, Spectrum, Trace
from pytest_qcvn.rf.state import ColouredNoise, State
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.tolerances import (
    ANY_POSITION,
    CARRIER_DRIFT,
    CREST,
    NOTCH_DEPTH,
    OTHER_MODULATION,
    STILL_KEYED,
    STOP_BAND,
)
from pytest_qcvn.rf.units import Quantity, db
from pytest_qcvn.verdict.consistency.declared_level import bounds_of, declared_for, outside
from pytest_qcvn.verdict.consistency.evidence import (
    Discrepancy,
    Evidence,
    combined_uncertainty,
)
from pytest_qcvn.verdict.consistency.likely_slip import likely_slip, side
from pytest_qcvn.verdict.consistency.sighting import Sighting, sightings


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
    seen = sightings(spectrum.traces, state)
    if state.mode != "operating":
        yield from _keyed(new, spectrum, state, seen)
        return
    expected = _read_apart(new, spectrum, state, earlier) or _declared(new, spectrum, earlier)
    expected = expected or _from_other_traces(spectrum, seen)
    if expected is None:
        return
    is_mask = new.scan is not None and new.scan.centre is not None
    errors = {found: _error(found, expected, *_filter_allowance(found, spectrum, is_mask)) for found in seen}
    if new.over_the_air:
        errors = _without_other_positions(errors)
    wrong = [found for found, error in errors.items() if error]
    if wrong:
        yield Discrepancy(_explain(wrong, expected, spectrum.unit, new.path))
    elif notched := next((f for f in errors if f.is_clear and _error(f, expected, NOTCH_DEPTH, math.inf)), None):
        text = say(
            "the carrier in {t} is {gap} below {source}. That is put down to the filter in the path `{p}`, "
            "so nothing bears out that path's loss",
            "sóng mang trong {t} thấp hơn {source} một khoảng {gap}. Điều này được coi là do bộ lọc trong đường `{p}`, "
            "nên suy hao của đường này không được kiểm chứng",
            t=title(notched.trace),
            gap=db(expected.level.value - notched.shown),
            source=expected.source,
            p=new.path,
        )
        yield Discrepancy(text, "remark")


def _without_other_positions(errors: dict[Sighting, float]) -> dict[Sighting, float]:
    """One position or polarisation may rightly show much less than another.

    So a low carrier counts only if no like sweep shows enough, and never in a final that was aimed elsewhere.
    """
    kinds = {found: (found.trace.stage, _is_zoom(found, list(errors))) for found in errors}
    sound = {kinds[found] for found, error in errors.items() if error >= 0 and found.whole}
    excused = {found for found in errors if kinds[found] in sound or _is_aimed(found.trace)}
    return {found: error for found, error in errors.items() if error > 0 or found not in excused}


def _is_zoom(found: Sighting, seen: Sequence[Sighting]) -> bool:
    """A sweep of under half the widest one's span. Its carrier does not show that the wide sweep is the right file."""
    widest = max(np.ptp(other.trace.swept) for other in seen)
    return found.trace.stage == "prescan" and bool(2 * np.ptp(found.trace.swept) < widest)


def _is_aimed(trace: Trace) -> bool:
    """A final in one position, which is that of an emission beside the carrier."""
    return trace.stage == "final" and trace.acquisition.is_aimed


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
    tolerance = combined_uncertainty(spectrum, reading) + CARRIER_DRIFT
    if its_state.modulation != state.modulation and not isinstance(state.modulation, ColouredNoise):  # which is FM
        tolerance += OTHER_MODULATION
    below = (CREST if other.role == "carrier-peak" else 0.0) + (ANY_POSITION if new.over_the_air else 0.0)
    low, high = bounds_of(reading)
    level = Quantity(reading.value, reading.unit)
    source = say("the {v} of {name}", "mức {v} của {name}", v=level, name=glossary.observation(reading.name))
    return _Expected(low - tolerance - below, high + tolerance, level, source)


def _declared(new: Evidence, spectrum: Spectrum, earlier: Sequence[Evidence]) -> _Expected | None:
    declared = declared_for(new, spectrum.unit, earlier)
    if declared is None:
        return None
    tolerance, level = declared.far + combined_uncertainty(spectrum), declared.level
    source = say("the declared {v}", "mức công bố {v}", v=level)
    return _Expected(level.value + declared.least - tolerance, level.value + declared.most + tolerance, level, source)


def _from_other_traces(spectrum: Spectrum, seen: Sequence[Sighting]) -> _Expected | None:
    """Where nothing else gives the carrier's level, a zoom and the wide sweep must still show the same."""
    clear = [found for found in seen if found.is_clear and found.is_on_frequency]
    if not clear:
        return None
    best = max(clear, key=lambda found: found.at_least)
    level = Quantity(best.level, spectrum.unit)
    source = say("the {v} in {t}", "mức {v} trong {t}", v=level, t=title(best.trace))
    return _Expected(best.at_least - combined_uncertainty(spectrum, spectrum) - ANY_POSITION, math.inf, level, source)


def _error(found: Sighting, expected: _Expected, below: float, above: float) -> float:
    """Decibels by which the trace is certainly outside what was expected; 0 if it may be inside."""
    return outside((found.at_least - above, found.at_most + below), (expected.low, expected.high))


def _shows_a_notch(filters: Sequence[Correction], carrier: float) -> bool:
    return sum(float(c.nearest(np.array([carrier]))[0]) - min(c.values) for c in filters) > STOP_BAND


def _filter_allowance(found: Sighting, spectrum: Spectrum, is_mask: bool) -> tuple[float, float]:
    """A filter may take the carrier out of a trace, and its table puts it back only roughly, if at all.

    A mask lies so near its carrier that only a table can say what a notch does to it.
    """
    trace = found.trace
    filters = [c for c in trace.parts if c.kind == "filter"]
    if _shows_a_notch(filters, found.state.frequency):
        return (NOTCH_DEPTH if found.is_clear else math.inf), NOTCH_DEPTH
    # Levels that came corrected through no listed path do not say what they went through.
    unlisted = trace.included is None and not any(c.kind in PART_KINDS for c in trace.corrections)
    filtered = bool(filters) or (unlisted and any(part.role == "filter" for part in spectrum.origin.instruments))
    return math.inf if filtered and not is_mask else 0.0, 0.0


def _explain(wrong: Sequence[Sighting], expected: _Expected, unit: str, path: str) -> Text:
    first = wrong[0]
    files = join((title(found.trace) for found in wrong[:3]), ", ")
    error = first.shown - expected.level.value
    if not first.is_clear and error < 0:
        return say(
            "no carrier shows in {files}, against {source}",
            "không thấy sóng mang trong {files}, trái với {source}",
            remedy=(
                "check the cable and that it is the right file, and list any notch in the path `{p}` as a `filter`",
                "hãy kiểm tra cáp, xem có đúng tệp không, và nếu có bộ lọc chặn sóng mang thì khai báo trong "
                "đường `{p}` với loại `filter`",
            ),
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
    return join([found, likely_slip(Quantity(first.shown, unit), error, first.trace.steps_at(first.top), path)], ": ")


def _keyed(new: Evidence, spectrum: Spectrum, state: State, seen: Sequence[Sighting]) -> Iterator[Discrepancy]:
    if new.over_the_air or spectrum.unit != "dBm" or state.power is None:
        return
    for found in seen:
        if found.is_clear and found.level > state.power - STILL_KEYED:
            yield Discrepancy(
                say(
                    "{t} shows the carrier at {level}, but the equipment should not be transmitting",
                    "{t} có sóng mang ở mức {level}, trong khi thiết bị lẽ ra không phát",
                    remedy=(
                        "check its state, and that it is the right file",
                        "hãy kiểm tra trạng thái thiết bị và xem có đúng tệp không",
                    ),
                    t=title(found.trace),
                    level=Quantity(found.level, "dBm"),
                )
            )
