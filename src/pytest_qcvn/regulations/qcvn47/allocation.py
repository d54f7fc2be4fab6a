"""3.2 b): the assigned band, the operating range and the measured emission all lie in the allocation."""

from __future__ import annotations

from dataclasses import dataclass, replace

from pytest_qcvn.api import Criterion, Judging, Limit, Span, Text, as_text, hz, say
from pytest_qcvn.regulations.qcvn47 import domains
from pytest_qcvn.regulations.qcvn47.declaration import Transmitter
from pytest_qcvn.regulations.qcvn47.tolerance import tolerance

_CLAUSE = Text("clause 3.2 b", "mục 3.2 b")
OPERATING_RANGE = Text("operating range", "dải tần hoạt động")
_WIDTH = Text(
    "99 % occupied bandwidth, against the distance to the allocation's edge",
    "băng thông chiếm dụng 99 %, so với khoảng cách tới biên của băng được phân chia",
)


def shown(span: Span) -> Text:
    low, high = span
    return as_text(hz(low)) if low == high else say("{a} to {b}", "{a} đến {b}", a=hz(low), b=hz(high))


@dataclass(frozen=True)
class AsDeclared(Criterion[Transmitter]):
    """The assigned band of one frequency, and each range under `covers` to which that frequency is the nearest."""

    frequency: float

    def apply(self, subject: Transmitter, judge: Judging) -> None:
        eut, frequency = subject, self.frequency
        allowed = tolerance(eut.at(frequency)).limit
        band = domains.assigned_band(eut, frequency, allowed and judge.in_force(allowed))
        for edge, limit in zip(band, domains.allocated(eut, frequency, domains.ASSIGNED_BAND, _CLAUSE), strict=True):
            judge.declared(edge, limit)
        for span in eut.covered:
            if frequency == min(eut.frequencies_in_scope, key=lambda f: max(span[0] - f, f - span[1])):
                _judge_range(eut, span, judge)


def _judge_range(eut: Transmitter, span: Span, judge: Judging) -> None:
    judge.relies_on("47-operating-range")
    shared = [max(a.band[0], span[0]) for a in eut.allocation if a.band[0] <= span[1] and span[0] <= a.band[1]]
    if not shared:
        judge.missing(
            say(
                "`covers` has {s}, for which no `allocation` is quoted",
                "`covers` có {s}, nhưng `allocation` chưa nêu băng tần đó",
                remedy=("add that band from the national plan", "hãy bổ sung theo quy hoạch phổ tần quốc gia"),
                s=shown(span),
            )
        )
        return
    for edge, limit in zip(span, domains.allocated(eut, min(shared), OPERATING_RANGE, _CLAUSE), strict=True):
        judge.declared(edge, limit)


def occupied_edges(eut: Transmitter, frequency: float) -> tuple[Limit, Limit]:
    lower, upper = domains.allocated(eut, frequency, domains.OCCUPIED_BAND, _CLAUSE)
    basis = replace(lower.basis, interpretations=("47-occupied-band", "47-test-signal"))
    return replace(lower, basis=basis), replace(upper, basis=basis)


def clearance(eut: Transmitter, frequency: float) -> Limit:
    """An emission no wider than this cannot reach either edge, even if it lies wholly to one side of its carrier."""
    lower, upper = occupied_edges(eut, frequency)
    room = min(frequency - lower.value, upper.value - frequency) - (tolerance(eut.at(frequency)).hertz or 0.0)
    return Limit(_WIDTH, room, "Hz", lower.basis)
