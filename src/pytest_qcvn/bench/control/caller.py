"""Calling a user's code with a time-out: on a thread of its own, and awaiting what is asynchronous."""

from __future__ import annotations

import asyncio
import inspect
import queue
import threading
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any

from pytest_qcvn.bench.safety.interrupts import wait_for

_THREAD_NAME = "qcvn-control"


class Overdue(Exception):
    """The call has not returned. A thread cannot be stopped, so it may still do so."""


@dataclass(eq=False)
class Call:
    what: str
    function: Callable[[], Any]
    timeout: float
    if_late: Callable[[], Any] | None  # undoes it, should it return once nobody waits for it
    done: threading.Event = field(default_factory=threading.Event)
    given_up: bool = False
    result: Any = None
    error: BaseException | None = None


class Caller:
    """All calls share one thread, and all coroutines one event loop, until a call is overdue."""

    def __init__(self) -> None:
        self._calls: queue.SimpleQueue[Call | None] | None = None
        self._loop: asyncio.AbstractEventLoop | None = None
        self._given_up: list[Call] = []
        self._interrupted: Call | None = None
        self._lock = threading.Lock()

    @property
    def pending(self) -> list[Call]:
        """The calls that were given up, and are still running."""
        return [call for call in self._given_up if not call.done.is_set()]

    def call(self, call: Call) -> Any:
        if earlier := self._interrupted:  # by Ctrl-C: it may be talking on the port that this one needs
            self._interrupted = None
            wait_for(earlier.done.wait, earlier.timeout)
            self._give_up(earlier)
        with self._lock:
            if self._calls is None:
                self._calls = queue.SimpleQueue()
                threading.Thread(target=self._work, args=(self._calls,), daemon=True, name=_THREAD_NAME).start()
            self._calls.put(call)
        self._interrupted = call
        wait_for(call.done.wait, call.timeout)
        self._interrupted = None
        if self._give_up(call):
            raise Overdue
        if call.error:
            raise call.error
        return call.result

    def _give_up(self, call: Call) -> bool:
        """Give a call up unless it is done, and say whether it was. The next call then gets a new thread."""
        with self._lock:
            if not call.done.is_set():
                call.given_up = True
                self._given_up.append(call)
                self._retire()
            return call.given_up

    def _retire(self) -> None:
        if self._calls:
            self._calls.put(None)
        self._calls = None

    def _work(self, calls: queue.SimpleQueue[Call | None]) -> None:
        while call := calls.get():
            self._attempt(call, call.function)
            with self._lock:
                if not (call.given_up and call.if_late):
                    call.done.set()
                    continue
            self._attempt(call, call.if_late)
            if call.error is None:  # otherwise it stays pending, and the run says so
                call.done.set()

    def _attempt(self, call: Call, function: Callable[[], Any]) -> None:
        try:
            call.error, call.result = None, function()
            if inspect.isawaitable(call.result):
                bounded = _within(call.result, call.timeout)
                call.result = asyncio.run_coroutine_threadsafe(bounded, self._running_loop()).result()
        except BaseException as error:
            call.error = error

    def _running_loop(self) -> asyncio.AbstractEventLoop:
        """The event loop, which also runs between calls, for the tasks that the user's code starts."""

        def run(loop: asyncio.AbstractEventLoop) -> None:
            loop.run_forever()
            loop.close()

        if self._loop is None:
            self._loop = asyncio.new_event_loop()
            threading.Thread(target=run, args=(self._loop,), daemon=True, name=_THREAD_NAME).start()
        return self._loop

    def close(self) -> None:
        with self._lock:
            self._retire()
        if (loop := self._loop) and not self.pending:
            self._loop = None
            loop.call_soon_threadsafe(loop.stop)


async def _within(awaitable: Awaitable[Any], seconds: float) -> Any:
    try:
        async with asyncio.timeout(seconds) as limit:
            return await awaitable
    except TimeoutError:
        if limit.expired():
            raise Overdue from None
        raise
