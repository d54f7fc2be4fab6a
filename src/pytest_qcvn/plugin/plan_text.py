"""A plan as the terminal shows it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from pytest_qcvn.bench.clock import duration
from pytest_qcvn.rf.text import NOTHING, Text, as_text, join, say
from pytest_qcvn.rf.units import Quantity
from pytest_qcvn.runner.assessment import Assessment
from pytest_qcvn.sources.plan import Needed, Plan, PlannedTest
from pytest_qcvn.sources.readiness import lacks

Line = tuple[Text, bool]  # and whether it tells of something missing
_WORKING_DAY = 8 * 3600.0
_NONE = Text("none", "không có")
_KINDS_OF_TIME = {
    "sweeps": "quét",
    "dwells": "đo tại từng tần số",
    "soaks": "ổn nhiệt",
    "rests": "cho máy phát nghỉ",
    "operator": "thao tác của người đo",
    "positioners": "bàn xoay và cột ăng ten",
    "other": "việc khác",
}
_ESTIMATED = Text(
    "Estimated on a SIMULATED bench with healthy equipment. No instrument was touched.",
    "Ước tính trên hệ đo MÔ PHỎNG với thiết bị tốt. Không có máy đo nào bị điều khiển.",
)


def title(assessment: Assessment) -> Text:
    equipment, edition = f"{assessment.eut.manufacturer} {assessment.eut.model}", assessment.regulation.edition
    return say("plan for {edition}: {eut}", "kế hoạch đo theo {edition}: {eut}", edition=edition, eut=equipment)


def lines(plan: Plan, assessment: Assessment) -> Iterator[Line]:
    yield from ((line, False) for line in _points(plan))
    wanted = [needed for needed in plan.needs if not needed.supplied]
    totals = say(
        "Points: {points}. Observations: {wanted} to take, {supplied} already at hand.",
        "Số điểm đo: {points}. Kết quả quan sát: cần đo {wanted}, đã có {supplied}.",
        points=len(plan.tests),
        wanted=len(wanted),
        supplied=len(plan.needs) - len(wanted),
    )
    yield NOTHING, False
    yield totals, False
    if assessment.bench_file is None:
        yield from ((_not_in_sheet(needed), True) for needed in wanted)
        return
    yield from ((line, False) for line in _equipment(plan))
    missing = list(lacks(assessment.bench_file, plan, own_simulator=assessment.simulator is not None))
    yield from ((line, True) for line in missing)
    if not missing:
        yield Text("Nothing is missing from the bench.", "Hệ đo không thiếu gì."), False
    yield _bench_time(plan), False
    yield from ((line, True) for line in _lengthy(wanted))
    yield _ESTIMATED, False


def _not_in_sheet(needed: Needed) -> Text:
    return say(
        "Missing from the data sheet: {name} ({what})",
        "Còn thiếu trong bảng số liệu: {name} ({what})",
        name=needed.name,
        what=needed.need.what,
    )


def _equipment(plan: Plan) -> Iterator[Text]:
    """Set-ups, roles and controls are named by their keys in the bench file."""
    yield say("Set-ups: {names}", "Cấu hình đo: {names}", names=", ".join(plan.setups) or _NONE)
    yield say("Instruments: {names}", "Máy đo: {names}", names=", ".join(plan.roles) or _NONE)
    if controls := "; ".join(f"{name} ({', '.join(values)})" for name, values in plan.controls.items()):
        yield say("The equipment's controls: {names}", "Các điều khiển của thiết bị: {names}", names=controls)


def _bench_time(plan: Plan) -> Text:
    spent = plan.bench_time
    total = say("Bench time: about {time}", "Thời gian đo: khoảng {time}", time=duration(sum(spent.values())))
    if not spent:
        return total
    parts = [
        say(
            "{kind} {time}",
            "{kind} {time}",
            kind=Text(kind, _KINDS_OF_TIME.get(kind, kind)),
            time=duration(spent[kind]),
        )
        for kind in sorted(spent, key=lambda kind: -spent[kind])
    ]
    return say("{total} ({parts})", "{total} ({parts})", total=total, parts=join(parts, ", "))


def _lengthy(wanted: list[Needed]) -> Iterator[Text]:
    long = [needed for needed in wanted if needed.seconds > _WORKING_DAY]
    for quicker_way, same in groupby(long, lambda needed: needed.quicker_way):
        times = [needed.seconds for needed in same]
        told = say(
            "Observations that take more than a working day: {count}, of up to {time} each",
            "Số phép đo kéo dài hơn một ngày làm việc: {count}, mỗi phép tới {time}",
            count=len(times),
            time=duration(max(times)),
        )
        yield say("{told}.", "{told}.", told=join([told, quicker_way]))


def _points(plan: Plan) -> Iterator[Text]:
    width, seconds = max((len(_name(test)) for test in plan.tests), default=0), plan.seconds_by_test
    for heading, tests in groupby(plan.tests, _stage):
        yield heading
        for test in tests:
            line = f"  {test.clause:<9} {_name(test):<{width}}"
            note = _note(test, seconds[test.id])
            yield join([as_text(line), note], "  ") if note else as_text(line.rstrip())


def _note(test: PlannedTest, seconds: float) -> Text:
    if test.settled:
        return Text("done", "đã xong")
    if test.exempt:
        return say("not applicable: {why}", "không áp dụng: {why}", why=test.exempt)
    time = as_text(duration(seconds)) if seconds else NOTHING
    if test.unplanned:
        return join([time, say("({why})", "({why})", why=test.unplanned)], " ")
    return time


def _name(test: PlannedTest) -> str:
    return test.id.partition("::")[2]


def _stage(test: PlannedTest) -> Text:
    if test.settled:
        return Text("Judged before", "Đã đánh giá trước đó")
    temperature, setup = Text("Room temperature", "Nhiệt độ phòng"), Text("no set-up", "không cần cấu hình đo")
    if not test.exempt and test.environment.temperature is not None:
        temperature = as_text(Quantity(test.environment.temperature, "degC"))
    if not test.exempt and test.setup:
        setup = say("set-up {name}", "cấu hình đo {name}", name=test.setup)
    return join([temperature, setup], ", ")
