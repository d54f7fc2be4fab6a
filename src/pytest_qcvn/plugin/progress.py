"""Time left, while a real bench soaks, rests or scans."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from pytest_qcvn.bench.clock import duration
from pytest_qcvn.bench.instrument_calls import Step
from pytest_qcvn.instruments.roles import CHAMBER
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity
from pytest_qcvn.sources.plan import Plan

_WAITS = {
    "soaks": Text("soaking", "đang ổn định nhiệt"),
    "rests": Text("resting the transmitter", "đang cho máy phát nghỉ"),
}
_POLL = 30.0  # seconds: a wait no longer than this is one of many, so its end tells nothing
_WORTH_SHOWING = 3.0  # seconds into a scan
_OVERHEAD = 0.1  # seconds of settings and transfer to each sweep, which the simulator does not count


class Progress:
    def __init__(
        self, show: Callable[[Text], None], every: float, plan: Plan | None, now: Callable[[], float] = time.monotonic
    ) -> None:
        self._show, self._every, self._now = show, every, now
        self._planned = {needed.name: needed.sweeps for needed in plan.needs} if plan else {}
        self._shown = -math.inf
        self._name, self._began, self._done = "", 0.0, 0
        self._goal: float | None = None
        self._first_reading: tuple[float, float] | None = None

    def _say(self, text: Text) -> None:
        if self._now() - self._shown >= self._every:
            self._shown = self._now()
            self._show(text)

    def waiting(self, kind: str, left: float, whole: float) -> None:
        if whole > _POLL or kind == "rests":
            doing = _WAITS.get(kind, Text("waiting", "đang chờ"))
            self._say(say("{doing}: {t} left", "{doing}: còn {t}", doing=doing, t=duration(left)))

    def begin(self, name: str) -> None:
        self._name, self._began, self._done = name, self._now(), 0

    def step(self, step: Step) -> None:
        if step.is_acquisition:
            self._swept()
        elif step.role == CHAMBER.key and step.action == "aim":
            self._goal, self._first_reading = step.arguments[0], None
        elif step.role == CHAMBER.key and step.action == "temperature" and self._goal is not None:
            self._ramping(step.result, self._goal)

    def _swept(self) -> None:
        """The dry run's sweeps say how far along it is, and this bench's pace so far says how long the rest takes."""
        self._done += 1
        if (elapsed := self._now() - self._began) < _WORTH_SHOWING:
            return
        weights = [seconds + _OVERHEAD for seconds in self._planned.get(self._name, ())]
        doing = say("{name}: sweep {n}", "{name}: lần quét {n}", name=self._name, n=str(self._done))
        if self._done < len(weights):
            left = duration(elapsed * sum(weights[self._done :]) / sum(weights[: self._done]))
            doing = say("{d} of about {m}, {t} left", "{d}/khoảng {m}, còn {t}", d=doing, m=str(len(weights)), t=left)
        self._say(doing)

    def _ramping(self, celsius: float, goal: float) -> None:
        if abs(celsius - goal) <= 1:
            self._goal = None
            return
        began, start = self._first_reading = self._first_reading or (self._now(), celsius)
        temperatures = {"now": Quantity(celsius, "degC"), "goal": Quantity(goal, "degC")}
        doing = say("chamber at {now}, going to {goal}", "tủ nhiệt {now}, đang tới {goal}", **temperatures)
        if (gained := abs(start - goal) - abs(celsius - goal)) > 0.5:
            left = duration((self._now() - began) * abs(celsius - goal) / gained)
            doing = say("{d}: about {t} left", "{d}: còn khoảng {t}", d=doing, t=left)
        self._say(doing)
