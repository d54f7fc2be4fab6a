"""One value against one limit."""

from __future__ import annotations

import math
from dataclasses import replace

from pytest_qcvn.record.results import Check
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import NEAR_THE_NOISE, Reading, Step, Uncertainty
from pytest_qcvn.rf.text import Text, as_text, join, say
from pytest_qcvn.rf.tolerances import ROUNDING
from pytest_qcvn.rf.units import Quantity, UnitError, convert, db, hz, is_level, symbol
from pytest_qcvn.verdict.rules import Rules


def compare(value: Quantity, limit: Limit) -> Check:
    """The bare comparison. Watts are compared in dBm, so that the margin is in dB."""
    unit = "dBm" if limit.unit == "W" else limit.unit
    try:
        measured, bound = value.to(unit), convert(limit.value, limit.unit, unit)
    except UnitError:
        raise Inconclusive(
            say(
                "{quantity} is in {found}, but its limit is in {unit}",
                "{quantity} có đơn vị {found}, nhưng giới hạn có đơn vị {unit}",
                remedy=("give it in that unit", "hãy dùng đơn vị đó"),
                quantity=limit.quantity,
                found=symbol(value.unit) or "?",
                unit=symbol(unit),
            )
        ) from None
    if not math.isfinite(measured):
        raise Inconclusive(say("{q} is not a number", "{q} không phải là một số", q=limit.quantity))
    margin = {"max": bound - measured, "min": measured - bound, "magnitude": bound - abs(measured)}[limit.bound]
    margin = 0.0 if abs(margin) < ROUNDING else margin
    return Check(
        quantity=limit.quantity,
        verdict="pass" if margin > 0 or (margin == 0 and not limit.exclusive) else "fail",
        measured=measured,
        limit=float(bound),
        unit=unit,
        margin=margin,
        margin_unit="dB" if is_level(unit) else unit,
        bound=limit.bound,
        source=limit.basis.source,
        limit_name=limit.basis.name,
        limit_replaced=limit.basis.replaced,
    )


def at_its_worst(reading: Reading, limit: Limit) -> Reading:
    """A carrier that moved as it warmed, at the moment when it had the least margin."""
    if reading.drift is None or not (offset := _worse(reading, reading.drift.seen, limit)):
        return reading
    steps = reading.steps or (Step("reading", reading.value, reading.unit, "reading"),)
    step = Step("drift while warming", offset, reading.drift.unit)
    return replace(reading, value=reading.value + offset, steps=(*steps, step), drift=None)


def _worse(reading: Reading, offsets: tuple[float, float], limit: Limit) -> float:
    return min(offsets, key=lambda offset: compare(Quantity(reading.value + offset, reading.unit), limit).margin or 0.0)


def while_warming(check: Check, reading: Reading, limit: Limit) -> Check:
    """Say how far the carrier moved. One that may yet cross the limit does not pass."""
    if (drift := reading.drift) is None:
        return check
    if moved := round(drift.seen[1] - drift.seen[0], 2):
        note = say(
            "its worst while it warmed, and moved by {by}",
            "giá trị xấu nhất trong khi nóng máy và trôi {by}",
            by=Quantity(moved, drift.unit),
        )
        check = replace(check, note=join([check.note, note]))
    furthest = Quantity(reading.value + _worse(reading, drift.possible, limit), reading.unit)
    if check.verdict != "pass" or compare(furthest, limit).verdict == "pass":
        return check
    why = say(
        "after {t} it cannot be told from a carrier that goes on to {value}",
        "sau {t} vẫn chưa loại trừ được khả năng sóng mang trôi tiếp tới {value}",
        remedy=(
            "watch it for longer, and give its worst value in a data sheet",
            "hãy theo dõi lâu hơn và ghi giá trị xấu nhất vào bảng số liệu",
        ),
        t=Quantity(drift.watched or 0.0, "s"),
        value=furthest,
    )
    return doubt(check, why)


def compare_reading(reading: Reading, limit: Limit) -> Check:
    """A bound proves only the verdict that every value further the same way would also get."""
    check = compare(Quantity(reading.value, reading.unit), limit)
    if reading.accuracy == "exact":
        if limit.bound == "max" and check.margin is not None and -reading.noise_share <= check.margin < 0:
            why = say(
                "the bench's own noise may have raised it by {d}",
                "tạp âm của chính hệ đo có thể làm mức này tăng thêm {d}",
                remedy=("measure nearer, or lower the noise floor", "hãy đo gần hơn, hoặc giảm nền tạp âm"),
                d=db(reading.noise_share),
            )
            return doubt(check, why)
        return check
    at_most = reading.accuracy == "at-most"
    if limit.bound == "magnitude":
        proved = check.verdict == "fail" and at_most == (reading.value < 0)
    else:
        proved = (check.verdict == "pass") == (at_most == (limit.bound == "max"))
    bound = Text("at most this", "không lớn hơn") if at_most else Text("at least this", "không nhỏ hơn")
    check = replace(check, note=say("the true value is {b}", "giá trị thực {b} mức này", b=bound))
    if proved:
        return check
    nothing = Text("that proves nothing against this limit", "chưa đủ để so với giới hạn")
    return doubt(check, join([nothing, *(remark for remark in reading.remarks if remark == NEAR_THE_NOISE)], ": "))


def doubt(check: Check, why: Text) -> Check:
    """The same values, with no verdict."""
    return check if check.verdict == "remark" else replace(check, verdict="inconclusive", note=join([check.note, why]))


def decide(check: Check, limit: Limit, uncertainty: Uncertainty | None, rules: Rules) -> Check:
    """Apply the decision rule, and what is known of the limit itself."""
    if uncertainty:
        check = replace(check, uncertainty=uncertainty.value, uncertainty_unit=uncertainty.unit)
    if check.verdict == "fail" and limit.basis.advisory:
        note = Text("the text advises against this and does not forbid it", "quy chuẩn chỉ khuyến nghị, không cấm")
        return replace(check, verdict="remark", note=note)
    if check.verdict == "fail" and limit.basis.recalled and not limit.basis.replaced:
        why = say(
            "no source at hand confirms this limit",
            "chưa có nguồn nào xác nhận giới hạn này",
            remedy=("supply {name} with --qcvn-limits", "hãy cung cấp {name} bằng --qcvn-limits"),
            name=limit.basis.name,
        )
        return doubt(check, why)
    if check.verdict == "pass" and check.margin is not None:
        guard = _guard(check, uncertainty, rules)
        if guard is None:
            why = say(
                "the guard band needs the uncertainty in {u}",
                "khoảng bảo vệ cần độ không đảm bảo đo theo {u}",
                remedy=("state it so", "hãy khai báo theo đơn vị đó"),
                u=symbol(check.margin_unit),
            )
            return doubt(check, why)
        if check.margin < guard.value:
            return doubt(check, say("inside the guard band of {g}", "nằm trong khoảng bảo vệ {g}", g=guard))
    return check


def _guard(check: Check, uncertainty: Uncertainty | None, rules: Rules) -> Quantity | None:
    if rules.guard != "U":
        return db(rules.guard if check.margin_unit == "dB" else 0.0)
    own = in_unit(uncertainty, check.margin_unit, check.frequency_hz, check.measured) if uncertainty else 0.0
    return None if own is None else Quantity(own, check.margin_unit)


def in_unit(uncertainty: Uncertainty, unit: str, frequency: float | None, value: float | None = None) -> float | None:
    """An uncertainty in another unit, where that follows from the frequency or the value."""
    if uncertainty.unit == unit:
        return uncertainty.value
    if frequency and {uncertainty.unit, unit} == {"ppm", "Hz"}:
        return uncertainty.value * (frequency / 1e6 if unit == "Hz" else 1e6 / frequency)
    if uncertainty.unit == "%" and unit == "dB":
        return 10 * math.log10(1 + uncertainty.value / 100)
    if uncertainty.unit == "%" and value is not None:
        return abs(value) * uncertainty.value / 100
    return None


def describe(check: Check) -> Text:
    """A check as a line of the report."""
    subject = check.quantity
    if check.frequency_hz is not None:
        subject = say("{q} at {f}", "{q} tại {f}", q=subject, f=hz(check.frequency_hz))
    if check.measured is None:
        return join([subject, check.note], ": ")
    measured = Quantity(check.measured, check.unit)
    if check.limit is None or check.margin is None:
        return join([join([subject, as_text(measured)], ": "), check.note])
    above = (check.margin < 0) != (check.bound == "min")
    side = Text("above", "cao hơn") if above else Text("below", "thấp hơn")
    if check.bound == "magnitude":
        side = Text("outside", "ngoài") if above else Text("inside", "trong")
    by: Text | Quantity = Quantity(abs(check.margin), check.margin_unit)
    if check.margin_unit == "dB" and 0 < abs(check.margin) < 0.05:  # which would be shown as nothing
        by = say("less than {d}", "dưới {d}", d=db(0.1))
    line = say(
        "{subject}: {measured} is {by} {side} the limit of {sign}{limit} ({source})",
        "{subject}: {measured}, {side} giới hạn {sign}{limit} ({source}) một khoảng {by}",
        subject=subject,
        measured=measured,
        by=by,
        side=side,
        sign="±" if check.bound == "magnitude" else "",
        limit=Quantity(check.limit, check.unit),
        source=check.source,
    )
    return join([line, check.note])
