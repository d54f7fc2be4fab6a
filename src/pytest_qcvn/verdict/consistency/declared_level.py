"""A reading of the carrier against the declared level, and against the same reading at the normal condition."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.text import Text, advised, join, say
from pytest_qcvn.rf.tolerances import FAR_BY_CABLE, FAR_BY_FIELD, FAR_FROM_NORMAL, LOW_BY_CABLE, SMALLEST_ATTENUATOR
from pytest_qcvn.rf.units import Quantity, db, is_level
from pytest_qcvn.verdict.consistency.evidence import Discrepancy, Evidence, combined_uncertainty
from pytest_qcvn.verdict.consistency.likely_slip import likely_slip, side

OR_THE_DECLARATION = Text("If not, correct the declaration", "Nếu không, hãy sửa bản công bố")


@dataclass(frozen=True)
class Declared:
    level: Quantity
    by_cable: bool  # it is a power at the antenna port
    # What the measuring distance may add to it, in dB: a field falls between 20 and 60 dB a decade.
    least: float = 0.0
    most: float = 0.0

    @property
    def far(self) -> float:
        """The dB beyond which a level cannot be that of this carrier."""
        return FAR_BY_CABLE if self.by_cable else FAR_BY_FIELD

    def error(self, at_least: float, at_most: float) -> float:
        """How far a level in this range is outside what was declared; 0 if it may be just that."""
        return outside((at_least, at_most), (self.level.value + self.least, self.level.value + self.most))


def declared_for(evidence: Evidence, unit: str, earlier: Sequence[Evidence]) -> Declared | None:
    """The carrier's declared level, where it can be had in this unit and on this path."""
    state = evidence.state
    if state is None or evidence.on_load:
        return None
    if unit == "dBm" and state.power is not None:
        if evidence.over_the_air and evidence.role != "carrier-level":
            return None
        return Declared(Quantity(state.power, unit), by_cable=not evidence.over_the_air)
    if state.rated is None or state.rated.unit != unit:
        return None
    if not evidence.over_the_air:
        return Declared(state.rated, by_cable=False)
    if state.rated_at is None:
        return None
    for other in (each.observation for each in earlier):
        if (other.role, other.subject) == ("distance", evidence.path) and isinstance(other, Reading):
            decades = math.log10(state.rated_at / other.value)
            least, most = sorted((20 * decades, 60 * decades))
            return Declared(state.rated, by_cable=False, least=least, most=most)
    return None


def outside(found: tuple[float, float], expected: tuple[float, float]) -> float:
    """The dB by which one range of levels lies wholly above another, or negative below it; 0 if they meet."""
    return min(found[1] - expected[0], 0) + max(found[0] - expected[1], 0)


def bounds_of(reading: Reading) -> tuple[float, float]:
    low = -math.inf if reading.accuracy == "at-most" else reading.value
    return low, math.inf if reading.accuracy == "at-least" else reading.value


def discrepancies(new: Evidence, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    reading = new.observation
    if not isinstance(reading, Reading) or not is_level(reading.unit):
        return
    if new.is_carrier_level or new.role == "carrier-field":
        yield from _against_declared(new, reading, earlier)
    if not new.environment.is_normal and (new.is_carrier_level or new.role == "fixture-level"):
        yield from _against_normal(new, reading, earlier)


def _against_declared(new: Evidence, reading: Reading, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    declared = declared_for(new, reading.unit, earlier)
    if declared is None:
        return
    error = declared.error(*bounds_of(reading))
    if reading.origin.source == "data sheet":
        yield from _mistyped(reading, declared, error)
        yield from _carried_already(new, reading, declared, error)
    beyond = abs(error) - combined_uncertainty(reading)
    found = say(
        "{name} is {value}, {gap} {side} the declared {rated}",
        "{name} là {value}, {side} mức công bố {rated} một khoảng {gap}",
        name=glossary.observation(reading.name),
        value=Quantity(reading.value, reading.unit),
        gap=db(abs(error)),
        side=side(error),
        rated=declared.level,
    )
    question = likely_slip(Quantity(reading.value, reading.unit), error, reading.steps, new.path)
    reason = advised(join([found, question], ": "), OR_THE_DECLARATION)
    if beyond > declared.far:
        yield Discrepancy(reason)
    elif new.declared is not None and new.environment.is_normal and beyond > SMALLEST_ATTENUATOR:
        if error < 0 and beyond > LOW_BY_CABLE:
            yield Discrepancy(reason, "no-pass")
        yield Discrepancy(join([found, question], ": "), "remark")


def _mistyped(reading: Reading, declared: Declared, error: float) -> Iterator[Discrepancy]:
    """A typed level that is far from the declared one, and would not be but for its sign, decimal mark or unit."""
    mark = Text("is its decimal mark misplaced?", "có phải dấu thập phân bị đặt sai chỗ?")
    typed = reading.steps[0].value if reading.steps else reading.value
    added = reading.value - typed
    slips = {added + typed * 10: mark, added + typed / 10: mark}
    slips[added - typed] = Text("has it the wrong sign?", "có phải số này bị sai dấu?")
    if reading.unit == "dBm" and error > 0:
        slips[reading.value - 30] = Text("is it in dBm, and not dBW?", "có phải đơn vị là dBm, không phải dBW?")
    meant = min(slips, key=lambda level: abs(declared.error(level, level)))
    # A power by cable is known more closely than a field is.
    apart, fits = (LOW_BY_CABLE, SMALLEST_ATTENUATOR) if declared.by_cable else (FAR_BY_CABLE, FAR_BY_CABLE)
    is_far = apart < abs(error) <= declared.far + combined_uncertainty(reading)  # any further is told anyway
    if is_far and abs(declared.error(meant, meant)) <= min(fits, abs(error) / 2):
        found = say(
            "{name} is {gap} {side} the declared {rated}",
            "{name} {side} mức công bố {rated} một khoảng {gap}",
            name=glossary.observation(reading.name),
            gap=db(abs(error)),
            side=side(error),
            rated=declared.level,
        )
        yield Discrepancy(advised(join([found, slips[meant]], ": "), OR_THE_DECLARATION))


def _carried_already(new: Evidence, reading: Reading, declared: Declared, error: float) -> Iterator[Discrepancy]:
    """A typed field that is too low for a nearer path may be one that was carried to the limit's distance already."""
    unsure, state = combined_uncertainty(reading), new.state
    if state and state.rated_at and not reading.steps and declared.least > 0 and error < -unsure:
        text = say(
            "{name} is {value}, at least {gap} too low at the path's distance for the declared {rated}. Was it "
            "carried to the limit's distance already?",
            "{name} là {value}, ở khoảng cách của đường đo thì thấp hơn ít nhất {gap} so với mức công bố {rated}. Có "
            "phải giá trị này đã được quy đổi khoảng cách rồi?",
            remedy=(
                "Give the field at the path's own distance",
                "Hãy ghi cường độ trường tại đúng khoảng cách của đường đo",
            ),
            name=glossary.observation(reading.name),
            value=Quantity(reading.value, reading.unit),
            rated=declared.level,
            gap=db(-error),
        )
        yield Discrepancy(text, "no-pass", hides=declared.most)


def _against_normal(new: Evidence, reading: Reading, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    for other in earlier:
        normal = other.observation
        same = (other.role, other.path, other.state) == (new.role, new.path, new.state) and other.environment.is_normal
        if same and isinstance(normal, Reading) and normal.unit == reading.unit:
            error = outside(bounds_of(reading), (normal.value, normal.value))
            if abs(error) > FAR_FROM_NORMAL + combined_uncertainty(reading, normal):
                yield Discrepancy(
                    say(
                        "{name} is {gap} {side} the same reading at the normal condition",
                        "{name} {side} số đo tương ứng ở điều kiện bình thường {gap}",
                        remedy=(
                            "check its sign and unit, the cables, and that the equipment transmits",
                            "hãy kiểm tra dấu, đơn vị, cáp và xem thiết bị có phát không",
                        ),
                        name=glossary.observation(reading.name),
                        gap=db(abs(error)),
                        side=side(error),
                    )
                )
