"""An oscilloscope with no remote control: the operator sets it, and names the file that it saved."""

from __future__ import annotations

import re

import numpy as np

from pytest_qcvn.bench.operator.names import named
from pytest_qcvn.bench.operator.person import Person
from pytest_qcvn.bench.operator.saved_files import FILE, Exports, refuse
from pytest_qcvn.instruments.oscilloscope import Acquisition, Captured, Edge
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import Quantity


class ManualOscilloscope(Exports):
    def __init__(self, person: Person, role: str) -> None:
        super().__init__(person)
        self.role = named(role)
        self._armed: Acquisition | None = None

    def capture(self, acquisition: Acquisition) -> Captured:
        return self._saved(acquisition, triggered=False)

    def arm(self, acquisition: Acquisition, edge: Edge) -> None:
        task = say(
            "arm a single sweep on the {slope} edge of CH{n} at {level}",
            "hãy chờ quét một lần theo sườn {slope} của CH{n} tại {level}",
            slope=Text("rising", "lên") if edge.rising else Text("falling", "xuống"),
            n=edge.channel,
            level=Quantity(edge.level, "V"),
        )
        self.person.instruct(self._task(acquisition, task))
        self._armed = acquisition

    def fetch(self) -> Captured | None:
        armed, self._armed = self._armed, None
        return self._saved(armed, triggered=True) if armed else None

    def _task(self, acquisition: Acquisition, what: Text) -> Text:
        screens = [
            say("CH{n} {a} to {b}", "CH{n} {a} đến {b}", n=i.channel, a=Quantity(i.low, "V"), b=Quantity(i.high, "V"))
            for i in acquisition.inputs
        ]
        ends = {"a": Quantity(acquisition.start, "s"), "b": Quantity(acquisition.stop, "s")}
        time = say("{a} to {b}, {n} points", "{a} đến {b}, {n} điểm", n=str(acquisition.points), **ends)
        return say("{r} ({s}): {w}", "{r} ({s}): {w}", r=self.role, s=join([*screens, time]), w=what)

    def _saved(self, acquisition: Acquisition, *, triggered: bool) -> Captured:
        task = self._task(acquisition, Text("the saved waveforms, in one file", "tệp lưu các dạng sóng"))
        return self.person.typed(task, FILE, lambda typed: self._captured(typed, acquisition, triggered))

    def _captured(self, typed: str, wanted: Acquisition, triggered: bool) -> Captured:
        traces = [trace for trace in self.read(typed) if trace.x_unit == "s" and trace.unit == "V"]
        by_channel = {int(found[0]): trace for trace in traces if (found := re.search(r"\d+", trace.name))}
        if len(traces) == len(wanted.inputs) == 1 and not by_channel:
            by_channel = {wanted.inputs[0].channel: traces[0]}
        refuse(
            {Text(f"CH{i.channel} (s, V)", f"CH{i.channel} (s, V)"): i.channel not in by_channel for i in wanted.inputs}
        )
        chosen = [by_channel[each.channel] for each in wanted.inputs]
        x = chosen[0].x if triggered else chosen[0].x - chosen[0].x[0] + wanted.start
        length = wanted.stop - wanted.start
        within = (x >= wanted.start) & (x <= wanted.stop)
        refuse(
            {
                Text("time span", "khoảng thời gian"): max(x[0] - wanted.start, wanted.stop - x[-1]) > length / 100,
                Text("points", "số điểm"): within.sum() < wanted.points / 2 or any(len(t.x) != len(x) for t in chosen),
            }
        )
        self.accept(chosen[0])
        volts = {each.channel: trace.y[within] for each, trace in zip(wanted.inputs, chosen, strict=True)}
        clipped = (
            i.channel for i in wanted.inputs if np.any((volts[i.channel] <= i.low) | (volts[i.channel] >= i.high))
        )
        return Captured(x[within], volts, frozenset(clipped))
