"""Whether an observation may be judged at all."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_qcvn.record.results import Check
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Observation, Reading
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, is_level
from pytest_qcvn.verdict.margin import compare, describe, in_unit
from pytest_qcvn.verdict.rules import Rules


def problems(observation: Observation, rules: Rules, environment: Environment) -> list[Text]:
    """Why it is invalid; empty if it is valid."""
    found = [*observation.problems, *_conditions(observation, rules, environment)]
    return found if observation.origin.pre_compliance else [*found, *traceability(observation, rules)]


def remarks(observation: Observation, rules: Rules) -> list[Text]:
    waived = traceability(observation, rules) if observation.origin.pre_compliance else ()
    return [*observation.remarks, *waived]


def traceability(observation: Observation, rules: Rules) -> Iterator[Text]:
    """What calibration and uncertainty lack."""
    if not observation.measurand:
        return
    origin = observation.origin
    for part in origin.instruments:
        if not part.needs_calibration:
            continue
        if part.calibration_due is None:
            yield say(
                "the {role} has no calibration date",
                "{role} không có hạn hiệu chuẩn",
                remedy=("give its calibration_due", "hãy khai báo calibration_due"),
                role=glossary.role_name(part.role),
            )
        elif part.calibration_due < origin.time[:10]:
            yield say(
                "the calibration of the {role} ran out on {due}",
                "{role} đã hết hạn hiệu chuẩn ngày {due}",
                remedy=("have it calibrated", "hãy hiệu chuẩn lại"),
                role=glossary.role_name(part.role),
                due=part.calibration_due,
            )
    yield from uncertainty_problems(observation.measurand, observation, rules)


def uncertainty_problems(measurand: str, observation: Observation, rules: Rules) -> Iterator[Text]:
    stated, cap = observation.uncertainty, rules.uncertainty_caps.get(measurand)
    fitting = _fitting(getattr(observation, "unit", ""))
    if stated is None:
        yield say(
            "no uncertainty is stated for {what}",
            "chưa khai báo độ không đảm bảo đo cho {what}",
            remedy=("add `{key}` under `uncertainty`", "hãy thêm `{key}` vào mục `uncertainty`"),
            what=glossary.term(measurand),
            key=measurand,
        )
    elif fitting and stated.unit not in fitting:
        yield say(
            "the uncertainty of {key}, {stated}, is in the wrong kind of unit",
            "độ không đảm bảo đo của {key}, {stated}, sai loại đơn vị",
            remedy=("give it in {unit}", "hãy dùng {unit}"),
            key=glossary.term(measurand),
            stated=Quantity(stated.value, stated.unit),
            unit=fitting[0],
        )
    elif cap is not None:
        value = in_unit(stated, cap.unit, getattr(observation, "frequency", None))
        values: dict[str, Text | Quantity | str] = {
            "key": glossary.term(measurand),
            "stated": Quantity(stated.value, stated.unit),
            "cap": Quantity(cap.value, cap.unit),
            "source": cap.basis.source,
        }
        if value is None:
            yield say(
                "the uncertainty of {key}, {stated}, cannot be held against {cap} ({source})",
                "không so được độ không đảm bảo đo của {key}, {stated}, với {cap} ({source})",
                remedy=("use that unit", "hãy dùng đơn vị đó"),
                **values,
            )
        elif compare(Quantity(value, cap.unit), cap).verdict != "pass":
            yield say(
                "the uncertainty of {key}, {stated}, is above the {cap} that {source} allows",
                "độ không đảm bảo đo của {key}, {stated}, lớn hơn mức {cap} mà {source} cho phép",
                **values,
            )


def _fitting(unit: str) -> tuple[str, ...]:
    """The units of an uncertainty of a level or a frequency."""
    return ("dB", "%") if is_level(unit) else ("Hz", "ppm", "%") if unit == "Hz" else ()


def _conditions(observation: Observation, rules: Rules, environment: Environment) -> Iterator[Text]:
    if not observation.measurand:
        return
    for key, limits in rules.conditions(environment).items():
        value = observation.origin.conditions.get(key)
        if value is None:
            yield _not_recorded(key)
            continue
        for limit in limits:
            check = compare(value, limit)
            if check.verdict != "pass" and not limit.basis.advisory:
                yield unmet(check)


def departures(observation: Observation, rules: Rules, environment: Environment) -> Iterator[tuple[Text, Limit]]:
    """The advisory conditions that it was taken outside: the text allows that if the report says so."""
    if not observation.measurand:
        return
    for key, limits in rules.conditions(environment).items():
        value = observation.origin.conditions.get(key)
        for limit in limits:
            if value and limit.basis.advisory and (check := compare(value, limit)).verdict != "pass":
                yield outside_conditions(check), limit


def unmet(check: Check) -> Text:
    return say("a test condition was not met: {c}", "điều kiện đo không thỏa mãn: {c}", c=describe(check))


def outside_conditions(check: Check) -> Text:
    return say("outside the normal test conditions: {c}", "ngoài điều kiện đo bình thường: {c}", c=describe(check))


def only_a_bound(reading: Reading) -> Text:
    return say(
        "the result rests on {name}, which is only a bound",
        "kết quả phụ thuộc vào {name}, mới chỉ là giá trị chặn",
        remedy=("measure its value as the clause says", "hãy đo giá trị thực theo đúng quy định"),
        name=glossary.observation(reading.name),
    )


def _not_recorded(key: str) -> Text:
    return say(
        "{what} was not recorded",
        "chưa ghi nhận {what}",
        remedy=("add `{key}` under `conditions`", "hãy thêm `{key}` vào mục `conditions`"),
        what=glossary.term(key),
        key=key,
    )
