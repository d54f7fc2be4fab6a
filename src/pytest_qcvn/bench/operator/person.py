"""The operator at the terminal: instructions, questions and typed readings."""

from __future__ import annotations

import threading
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from pytest_qcvn.bench.clock import BenchClock
from pytest_qcvn.bench.operator.console import Console, Request
from pytest_qcvn.files.fields import read_flag
from pytest_qcvn.instruments.transcript import LOG
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Answer
from pytest_qcvn.rf.text import Text, advised, as_text, join, say
from pytest_qcvn.rf.units import Quantity, UnitError, read_quantity, scale, symbol

T = TypeVar("T")
_SKIP = ("skip", "bỏ qua", "bo qua")
_SHORT = {"y": "yes", "ok": "yes", "c": "yes", "co": "yes", "n": "no", "k": "no", "khong": "no"}
# A word, not a bare Enter: one pressed during a soak would still be waiting to confirm the next re-cabling.
_WHEN_DONE = Text("y when done, or skip", "c khi xong, hoặc bỏ qua")
_YES_OR_NO = Text("y or n, then any comment; or skip", "c hoặc k, kèm ghi chú nếu có; hoặc bỏ qua")
_DESCRIBE = say(
    "the report must give this description",
    "báo cáo phải có phần mô tả này",
    remedy=("answer again, with it as the comment", "hãy trả lời lại, kèm mô tả trong ghi chú"),
)


class Retype(ValueError):
    """What was typed will not do."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason.en)
        self.reason = reason


class Person:
    def __init__(self, clock: BenchClock, name: str) -> None:
        self.clock, self.name = clock, name
        self.console: Console | None = None  # with none, whatever needs a person is inconclusive at once
        self.leaving = False  # the run is ending: say what to do, and wait for nobody
        self.left_to_do: dict[Text, Callable[[], None]] = {}  # each task, and what to call once it is confirmed
        self.notes: list[Text] = []  # what was typed for the observation under way
        self.allowed: Callable[[Path], Path] = Path  # raises InputError for a file that an answer may not name
        self._thread = threading.current_thread()

    def require(self, task: Text) -> Console:
        if self.console is None:
            raise Inconclusive(
                say(
                    "a person is needed, and there is no terminal to ask at: {task}",
                    "cần có người đo, nhưng không có cửa sổ lệnh để hỏi: {task}",
                    task=task,
                )
            )
        return self.console

    def prompt(self, request: Request, understand: Callable[[str], T]) -> tuple[T, str]:
        """Ask until the answer makes sense; returns it with the words as typed."""
        task = request.task
        console = self.require(task)
        LOG.traffic(f"operator < {task}")
        with self.clock.timing("operator"):
            while True:
                try:
                    typed = unicodedata.normalize("NFC", console.ask(request)).strip()
                except EOFError:
                    self.console = None
                    self.require(task)
                LOG.traffic(f"operator > {typed}")
                if typed.lower() in _SKIP:
                    raise Inconclusive(say("the operator skipped: {t}", "người đo đã bỏ qua: {t}", t=task))
                try:
                    return understand(typed), typed
                except Retype as error:
                    request = replace(request, complaint=error.reason)

    def instruct(self, task: Text) -> None:
        def done(typed: str) -> None:
            if not _yes(typed):
                raise Retype(Text("if it cannot be done, type skip", "nếu không làm được, hãy gõ bỏ qua"))

        self.prompt(Request("instruction", task, _WHEN_DONE), done)

    def make_safe(self, task: Text, when_confirmed: Callable[[], None] = lambda: None) -> None:
        """An instruction that must not hold up the end of a run, nor the duty cycle's timer.

        At the end of a run it is only shown, and kept for `hand_over`. Otherwise it is confirmed, or this raises.
        """
        in_timer = threading.current_thread() is not self._thread
        if self.console and not (self.leaving or in_timer):
            self.instruct(task)
            when_confirmed()
            return
        if task not in self.left_to_do:
            LOG.traffic(f"operator < {task}")
            if self.console:
                self.console.show(task)
        if in_timer and not self.leaving:  # the test's own thread asks again, before its next step
            raise Inconclusive(say("nobody has confirmed: {t}", "chưa ai xác nhận: {t}", t=task))
        self.left_to_do[task] = when_confirmed
        if not self.leaving:
            self.require(task)  # nothing is measured as if it had been done

    def hand_over(self, *, wait: bool) -> None:
        """Have what is left to do confirmed. Raises Inconclusive, naming it, unless the operator does so."""
        left, self.left_to_do = self.left_to_do, {}
        if not (tasks := join(left)):
            return
        if not wait:
            raise Inconclusive(tasks)
        try:
            self.instruct(say("to end the run: {t}", "để kết thúc lần đo: {t}", t=tasks))
        except (Inconclusive, KeyboardInterrupt):
            raise Inconclusive(tasks) from None
        for when_confirmed in left.values():
            when_confirmed()

    def connect(self, setup: str, instruction: Text) -> None:
        self.instruct(instruction)

    def ask(self, key: str, question: Text, *, described: bool = False) -> Answer:
        def understand(typed: str) -> Answer:
            yes, comment = _yes(typed), typed.partition(" ")[2].strip()
            if described and yes and not comment:
                raise Retype(_DESCRIBE)
            return Answer(question=question, yes=yes, person=name, comment=comment)

        name = self.signature(question)
        return self.prompt(Request("question", question, _YES_OR_NO), understand)[0]

    def reading(self, what: Text, unit: str, low: float, high: float) -> float:
        """A number with its unit, which makes sense only from `low` to `high`."""

        def understand(typed: str) -> float:
            try:
                value = read_quantity(typed).to(unit)
            except UnitError as error:
                remedy = say(
                    "type a number with its unit, such as {u}", "hãy gõ một số kèm đơn vị, như {u}", u=symbol(unit)
                )
                raise Retype(advised(error.reason.problem, remedy)) from None
            if not low <= value <= high:
                ends = {"low": Quantity(low, unit), "high": Quantity(high, unit)}
                raise Retype(say("only {low} to {high} makes sense", "chỉ chấp nhận từ {low} đến {high}", **ends))
            return value

        hint = say("a number and its unit, such as {u}; or skip", "số kèm đơn vị, như {u}; hoặc bỏ qua", u=symbol(unit))
        return self.typed(what, hint, understand)

    def typed(self, what: Text, hint: Text, understand: Callable[[str], T]) -> T:
        """Something that goes into the record, in the operator's own words and name."""
        name = self.signature(what)
        value, typed = self.prompt(Request("typed", what, hint), understand)
        self.notes.append(say("{w}: “{t}”, typed by {n}", "{w}: “{t}”, do {n} nhập", w=what, t=as_text(typed), n=name))
        return value

    def signature(self, task: Text) -> str:
        def named(typed: str) -> str:
            if len(typed) < 2:
                raise Retype(Text("the record needs a name", "hồ sơ cần có họ tên"))
            return typed

        if not self.name:
            self.require(task)
            who = Text("who is operating the bench?", "ai đang vận hành hệ đo?")
            self.name, _ = self.prompt(Request("typed", who, Text("your name", "họ tên")), named)
        return self.name


def exact_hz(frequency: float) -> Text:
    """A frequency with all its digits, since the operator will set it."""
    factor, unit = scale(frequency, "Hz")
    shown = f"{frequency / factor:.10g} {unit}"
    return Text(shown, shown.replace(".", ","))


def _yes(typed: str) -> bool:
    word = typed.partition(" ")[0].lower().rstrip(",.:;")
    try:
        return read_flag(_SHORT.get(word, word))
    except ValueError:
        raise Retype(Text("type y or n", "hãy gõ c (có) hoặc k (không)")) from None
