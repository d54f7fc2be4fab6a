"""The storage oscilloscope: its role, and its driver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import TIMEOUT, InstrumentError
from pytest_qcvn.instruments.roles import Role
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Array

_POLL, _MOST_POLLS = 0.1, 50
_RUNNING = 8  # in the operation register
_LOWEST_CODE, _HIGHEST_CODE = 0x0100, 0xFF00  # of a word: the top and bottom of the screen


@dataclass(frozen=True)
class Input:
    """A channel, and the voltages at the bottom and the top of its screen."""

    channel: int
    low: float
    high: float


@dataclass(frozen=True)
class Edge:
    channel: int
    level: float
    rising: bool


@dataclass(frozen=True)
class Acquisition:
    inputs: tuple[Input, ...]
    start: float  # seconds from the trigger
    stop: float
    points: int


@dataclass(frozen=True)
class Captured:
    x: Array  # seconds from the trigger
    volts: dict[int, Array]  # by channel
    clipped: frozenset[int]  # the channels that left the screen


class Oscilloscope(Protocol):
    def capture(self, acquisition: Acquisition) -> Captured:
        """Now, with no trigger."""

    def arm(self, acquisition: Acquisition, edge: Edge) -> None:
        """Return once it is waiting for the edge."""

    def fetch(self) -> Captured | None:
        """What the edge triggered; None if it does not come within a few seconds."""


OSCILLOSCOPE: Role[Oscilloscope] = Role("oscilloscope", "oscilloscope")


class ScpiOscilloscope(Driver):
    _held: Acquisition | None = None

    @retried
    def capture(self, acquisition: Acquisition) -> Captured:
        self._configure(acquisition)
        self.choose("sweep", "AUTO")
        self.link.query(self.commands["digitize"], timeout=TIMEOUT + 2 * (acquisition.stop - acquisition.start))
        return self._download()

    @retried
    def arm(self, acquisition: Acquisition, edge: Edge) -> None:
        self._configure(acquisition)
        self.choose("sweep", "NORM")
        self.choose("trigger_source", f"CHAN{edge.channel}")
        self.choose("trigger_slope", "POS" if edge.rising else "NEG")
        screen = next(i.high - i.low for i in acquisition.inputs if i.channel == edge.channel)
        self.set("trigger_level", edge.level, tolerance=screen / 100)
        self.drain()
        self.link.query(self.commands["armed"])  # reading it clears an earlier arming
        self.do("single")
        if not self._comes("armed", 1, 1):
            raise InstrumentError(
                self.link.name,
                say("did not arm", "không vào trạng thái chờ kích hoạt", remedy=("reset it", "hãy đặt lại máy")),
            )

    @retried
    def fetch(self) -> Captured | None:
        if self._comes("operation", _RUNNING, 0):
            return self._download()
        self.do("stop")
        return None

    def _comes(self, register: str, mask: int, wanted: int) -> bool:
        for _ in range(_MOST_POLLS):
            if int(self.link.number(self.commands[register])) & mask == wanted:
                return True
            self.clock.wait(_POLL, "dwells")
        return False

    def _configure(self, acquisition: Acquisition) -> None:
        held, self._held = self._held, None
        if held is None:
            self.link.known.pop("preset", None)
        if self.take_over() or held != acquisition:
            for screen in acquisition.inputs:  # the preamble gives back the scales that were taken
                for name, value in (("range", screen.high - screen.low), ("offset", (screen.high + screen.low) / 2)):
                    self.link.write(f"{self.commands[name].format(screen.channel)} {value:.6g}")
                self.link.write(self.commands["show"].format(screen.channel))
            self.do("time_range", acquisition.stop - acquisition.start)
            self.do("time_position", (acquisition.start + acquisition.stop) / 2)
            self.do("points", acquisition.points)
            self.drain()
        self._held = acquisition

    def _download(self) -> Captured:
        assert self._held is not None
        channels = [screen.channel for screen in self._held.inputs]
        volts, clipped = {}, set()
        for channel in channels:
            self.choose("source", f"CHAN{channel}")
            preamble, data = self.link.query(self.commands["preamble"]), self.link.block(self.commands["data"])
            codes = np.frombuffer(data[: len(data) // 2 * 2], "<u2").astype(float)
            try:
                _, _, points, _, dx, x0, x_code, dy, y0, y_code = map(float, preamble.split(","))
            except ValueError:
                raise self._damaged() from None
            if len(codes) != points or points < 2 or not codes.all() or not dx > 0:  # code 0 is a hole
                raise self._damaged()
            volts[channel] = (codes - y_code) * dy + y0
            if codes.min() <= _LOWEST_CODE or codes.max() >= _HIGHEST_CODE:
                clipped.add(channel)
        self.drain()
        return Captured((np.arange(len(codes)) - x_code) * dx + x0, volts, frozenset(clipped))

    def _damaged(self) -> InstrumentError:
        self._held = None
        problem = say(
            "sent a damaged waveform", "gửi dạng sóng bị hỏng", remedy=("check its link", "hãy kiểm tra kết nối")
        )
        return InstrumentError(self.link.name, problem)
