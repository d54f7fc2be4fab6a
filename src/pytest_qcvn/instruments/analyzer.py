"""The spectrum analyser's driver. What differs between models is in their dialects."""

from __future__ import annotations

import math
import re
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments import analyzer_replies as replies_of
from pytest_qcvn.instruments import stored
from pytest_qcvn.instruments.analyzer_trials import TriedAnalyzer
from pytest_qcvn.instruments.dialect import joined, retried
from pytest_qcvn.instruments.link import ATTEMPTS, TIMEOUT, InstrumentError
from pytest_qcvn.instruments.roles import Sweep, Swept
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import Array, show

AC_COUPLED_FROM = 10e6  # below it, the input's blocking capacitor would make every level read low
_SWEEPING = 8  # in the operation status register
_POLL = 0.05
_HERTZ = 1.0  # the coarsest resolution of a frequency setting
_NEARLY = 0.9  # of a wanted sweep time, which will do
_PROCESSING = 1e-3  # seconds allowed for each RBW in the span: FFTs take longer than the sweep time says
_MOST_PROCESSING = 600.0
_SHORTEST_ZERO_SPAN, _SETTLING = 1e-3, 10.0  # seconds, and time constants of the filter


class ScpiAnalyzer(TriedAnalyzer):
    _reference: float | None = None
    _last_levels: Array = np.zeros(0)
    _ffts = 0  # that stand for one sweep; none while the filter is swept
    _pause = 0.0  # seconds after them, which make up the sweep time that was asked for

    @retried
    def sweep(self, sweep: Sweep) -> Swept:
        return self._sweep(self._settable(sweep))

    def protect(self, attenuation: float) -> None:
        """Set at least this attenuation and switch the preamplifier off, and read both back."""
        self.examine()  # it tries the lowest attenuation, so it must not wait until a signal is there
        self._protect(self._settable_attenuation(attenuation))

    @retried
    def _protect(self, attenuation: float) -> None:
        self._preset()
        if self._held is None or self._held.attenuation != attenuation:
            self._held = None
        self._protect_input(attenuation)

    def _protect_input(self, attenuation: float) -> None:
        self._attenuation = attenuation
        self.apply_all({"attenuation": (attenuation, 0.0)})
        for setting in self.dialect.facts.get("stored", ()):
            if setting.name is stored.PREAMPLIFIER:
                self.neutralise(setting)

    def _settable_attenuation(self, wanted: float) -> float:
        can = self._examined or self.capabilities
        return math.ceil(max(wanted, can.min_attenuation) / self._attenuator) * self._attenuator

    def _settable(self, sweep: Sweep) -> Sweep:
        """With the attenuation and the number of points raised to ones that this unit has."""
        can = self._examined or self.capabilities
        attenuation = self._settable_attenuation(sweep.attenuation)
        points = can.points_at_least(sweep.points)
        if (attenuation, points) == (sweep.attenuation, sweep.points):
            return sweep
        return replace(sweep, attenuation=attenuation, points=points)

    def _sweep(self, sweep: Sweep) -> Swept:
        try:
            self._configure(sweep)
            levels, cause = self._acquire_for_its_time(sweep)
            further = 0 if "count" in self.commands else sweep.count - 1  # with no max hold of its own, it is held here
            for _ in range(further):
                more, also = self._acquire_for_its_time(sweep)
                levels, cause = np.maximum(levels, more), cause or also
        except BaseException:
            self._held = None
            raise
        ends = (0.0, self._time) if sweep.start == sweep.stop else (sweep.start, sweep.stop)
        overloaded = bool(cause) if cause or "overload" in self.commands else None
        return Swept(
            np.linspace(*ends, sweep.points),
            levels,
            sweep.rbw,
            overloaded,
            self._settings,
            cause,
            self._time,
            self._vbw,
            self._ffts if self._ffts > 1 and sweep.detector == "rms" else None,
        )

    def _acquire_for_its_time(self, sweep: Sweep) -> tuple[Array, Text]:
        """One sweep, or the FFTs that fill its time: their highest levels, or their mean power."""
        levels, cause = self._acquire(sweep)
        for taken in range(1, self._ffts):
            more, also = self._acquire(sweep)
            cause = cause or also
            if sweep.detector == "rms":
                levels = 10 * np.log10((taken * 10 ** (levels / 10) + 10 ** (more / 10)) / (taken + 1))
            else:
                levels = np.maximum(levels, more)
        if self._pause:
            self.clock.wait(self._pause * (sweep.count if "count" in self.commands else 1), "sweeps")
        return levels, cause

    @retried
    def count(self, sweep: Sweep) -> float:
        self._sweep(self._settable(sweep))
        self.write_all([*self.dialect.facts["count"], self.command("counter", "ON")])
        try:
            if "counter_resolution" in self.commands:  # a reset may leave it at 1 kHz
                self.apply_all({"counter_resolution": (self.dialect.facts["counter_resolution"], 0.0)})
            self._run()
            (reply,) = self.read_all([self.commands["counted"]])
        finally:
            if self.link.known:  # a new connection begins with a preset
                self.do("counter", "OFF")
        return self.link.as_number(reply, self.commands["counted"])

    def _run(self) -> None:
        allowed = self._allowed
        if "count" in self.commands and self._held and self._held.count > 1:  # a new sweep need not empty the hold
            self.write_all([self.command("trace_mode", "WRIT"), self.command("trace_mode", "MAXH")])
        self.do("sweep")
        if "busy" not in self.commands and not self._has_finished_query:
            self.link.query("*OPC?", allowed)
            return
        pause = max(_POLL, self._duration / 10)
        for _ in range(math.ceil(allowed / pause)):
            if self._has_finished():
                return
            self.clock.wait(pause, "sweeps")
        raise self.link.broken(
            say("did not finish its sweep", "không quét xong", remedy=("restart it", "hãy khởi động lại máy"))
        )

    @property
    def _has_finished_query(self) -> bool:
        models = self.dialect.facts.get("has_finished_query")
        return bool(models and re.search(models, self.identity))

    def _has_finished(self) -> bool:
        if self._has_finished_query:
            return self.link.number(self.commands["finished"]) == 1
        return not int(self.link.number(self.commands["busy"])) & _SWEEPING

    def _acquire(self, sweep: Sweep) -> tuple[Array, Text]:
        """One new trace. Noise never repeats, so a noisy trace that equals the last one is the last one."""
        for _ in range(ATTEMPTS):
            levels, cause = self._read_trace(sweep)
            repeated = self.dialect.facts.get("may_repeat_trace") and np.array_equal(levels, self._last_levels)
            if not (repeated and replies_of.is_noisy(levels)):
                self._last_levels = levels
                return levels, cause
            self.clock.wait(self._duration, "sweeps")
        problem = say(
            "gives the same trace again, so it does not sweep",
            "trả về đúng vết phổ cũ, tức là máy không quét",
            remedy=("restart it", "hãy khởi động lại máy"),
        )
        raise InstrumentError(self.link.name, problem)

    def _read_trace(self, sweep: Sweep) -> tuple[Array, Text]:
        """One trace, and the cause of any overload. After it, the bandwidth once more, the status and the errors."""
        commands, binary = self.commands, self.dialect.facts["binary"]
        after = [commands["rbw"] + "?", *self._status_queries(), *([commands["error"]] if "error" in commands else [])]
        if self.dialect.compound and binary:
            line = joined([commands["sweep"], "*WAI", commands["trace"], *after])
            data, rest = self.link.block_and_rest(line, self._allowed)
            levels, replies = replies_of.from_block(data), self.split(rest, len(after))
        else:
            self._run()
            if binary:
                levels = replies_of.from_block(self.link.block(commands["trace"]))
            else:
                levels = replies_of.from_text(self.link.query(commands["trace"]))
            replies = self.query_all(after)
        if "error" in commands:
            self.check(replies[-1])
        levels, over_range = replies_of.without_infinity(levels, self.capabilities.damage_level)
        if len(levels) != sweep.points or not (levels.min() > -1000 and levels.max() < 1000):
            raise self.link.damaged()
        self.confirm("rbw", sweep.rbw, replies[0])
        return levels, self._overload(replies[1:]) or (replies_of.OVER_RANGE if over_range else NOTHING)

    def _status_queries(self) -> list[str]:
        return [self.commands[name] for name in ("overload", "status") if name in self.commands]

    def _overload(self, replies: list[str]) -> Text:
        """The cause of any overload, from the status. Raises for a fault that attenuation would not cure."""
        facts, causes = self.dialect.facts, []
        names = [name for name in ("overload", "status") if name in self.commands]
        for name, reply in zip(names, replies, strict=False):
            bits = int(self.link.as_number(reply, self.commands[name]))
            if fault := join(text for bit, text in facts.get("faults", {}).get(name, {}).items() if bits & bit):
                raise InstrumentError(self.link.name, fault)
            if name == "overload" and (bits := bits & facts["overload_bits"]):
                causes = [text for bit, text in facts.get("overloads", {}).items() if bits & bit]
                causes = causes or [replies_of.INPUT_OVERLOAD]
        return join(causes)

    def _configure(self, sweep: Sweep) -> None:
        """Send only what differs from the last sweep, and read it back."""
        self._preset()
        held, self._held = self._held, None
        if held != sweep:
            self._change(held, sweep)
            self._settings = {
                "rbw": show(sweep.rbw, "Hz") + (" (6 dB)" if sweep.cispr else ""),
                "vbw": show(self._vbw, "Hz"),
                "detector": sweep.detector,
                "attenuation": show(sweep.attenuation, "dB"),
                "points": str(sweep.points),
                "sweep time": show(self._time, "s"),
            }
            if self._ffts > 1:
                self._settings["scans"] = str(self._ffts)
            if self._reference is not None:
                self._settings["reference level"] = show(self._reference, "dBm")
        self._held = sweep

    def _change(self, held: Sweep | None, sweep: Sweep) -> None:
        def changed(*names: str) -> bool:
            return held is None or any(getattr(held, name) != getattr(sweep, name) for name in names)

        commands, facts, can = self.commands, self.dialect.facts, self._examined or self.capabilities
        if "sweep_type" in commands and (held is None or self._ffts):  # first, since an FFT forbids some settings
            self.do("sweep_type", "SWE")
        words: dict[str, str] = {}
        if changed("cispr", "detector"):
            filter_ = {"filter": facts["filters"][sweep.cispr]} if can.cispr else {}
            # Quasi-peak exists only with the 6 dB filter, so it comes after it and goes before it.
            words = (
                filter_ | self._detector(sweep.detector) if sweep.cispr else self._detector(sweep.detector) | filter_
            )
        if self._switches_coupling and (held is None or _coupling(held) != _coupling(sweep)):
            words["coupling"] = _coupling(sweep)
        for name, word in words.items():  # each alone and first, because they may move the bandwidth
            self.do(name, word)

        lines: list[str] = []
        numbers: dict[str, float] = {}
        if changed("start", "stop"):
            if sweep.start == sweep.stop:
                numbers = {"span": 0.0, "centre": sweep.start}
                lines = [commands.get("zero_span") or self.command("span", 0), self.command("centre", sweep.start)]
            else:  # the start twice, since the old stop may have pushed it
                numbers = {"start": sweep.start, "stop": sweep.stop}
                lines = [self.command(name, numbers[name]) for name in ("start", "stop", "start")]
        if changed("cispr", "rbw"):
            numbers["rbw"] = sweep.rbw
            lines += [self.command("rbw", sweep.rbw), self.command("vbw", min(3 * sweep.rbw, facts["widest_vbw"]))]
        if changed("points") and self._sets_points and "points" in commands:
            numbers["points"] = sweep.points
            lines.append(self.command("points", sweep.points))
        if changed("attenuation"):
            numbers["attenuation"] = self._attenuation = sweep.attenuation
            # The attenuation first, since the one in force caps the reference level.
            reference = min(sweep.attenuation + can.mixer_level, facts.get("highest_reference", can.damage_level))
            lines += [self.command("attenuation", sweep.attenuation), self.command("reference_level", reference)]
        if changed("count") and "count" in commands:
            numbers["count"] = sweep.count
            mode = "MAXH" if sweep.count > 1 else "WRIT"
            lines += [self.command("trace_mode", mode), self.command("count", sweep.count)]
        if sweep.detector == "quasi-peak" and sweep.time and "dwell" in commands:
            numbers["dwell"] = sweep.time
            lines.append(self.command("dwell", sweep.time))
        self.write_all([*lines, self._timing_command(sweep)])

        timing = ["time", *(["duration"] if "duration" in commands else [])]
        coupled = [name for name, by in (("vbw", "rbw"), ("reference_level", "attenuation")) if by in numbers]
        replies = self._read_back([*words, *numbers, *coupled, *timing])
        for name, word in words.items():
            self.confirm_word(name, word, replies[name])
        for name, value in numbers.items():
            self.confirm(name, value, replies[name], _HERTZ if name in ("start", "stop", "centre") else 0.0)
        if "vbw" in replies:
            self._vbw = self.link.as_number(replies["vbw"], commands["vbw"])
        if "reference_level" in replies:
            self._reference = self.link.as_number(replies["reference_level"], commands["reference_level"])
        self._set_time(sweep, {name: replies[name] for name in timing})

    def _timing_command(self, sweep: Sweep) -> str:
        """A given time in zero span. Otherwise the analyser chooses the time."""
        if sweep.start == sweep.stop and (sweep.time or self.dialect.facts.get("auto_time_only_swept")):
            return self.command("time", sweep.time or max(_SHORTEST_ZERO_SPAN, _SETTLING / sweep.rbw))
        return self.command("auto_time", "ON")

    def _may_use_fft(self, sweep: Sweep) -> bool:
        if sweep.start == sweep.stop or sweep.detector not in ("peak", "rms"):
            return False
        return sweep.cispr in self._fft_filters and sweep.rbw <= self.dialect.facts.get("widest_fft", 0.0)

    def _set_time(self, sweep: Sweep, timing: dict[str, str]) -> None:
        """Across a span, only ever slower than the analyser's own choice: a filter swept too fast reads low.

        Where the filter cannot be swept in the time wanted, FFTs fill it. A sweep so quick would leave each frequency
        before the filter has settled, so one FFT already listens to it for longer.
        """

        def seconds(name: str) -> float:
            return self.link.as_number(timing[name], self.commands[name])

        wanted = sweep.time if sweep.time and sweep.start != sweep.stop else 0.0
        self._ffts, self._pause, swept = 0, 0.0, seconds("time")
        if wanted < swept and self._may_use_fft(sweep):
            self.do("sweep_type", "FFT")
            timing = self._read_back(list(timing))
            if 0 < (each := seconds("time")) < swept:
                self._ffts = max(math.floor(wanted / each), 1)
                self._pause = max(wanted - self._ffts * each, 0.0)
            else:
                self.write_all([self.command("sweep_type", "SWE"), self._timing_command(sweep)])
                timing = self._read_back(list(timing))
        elif _NEARLY * wanted > swept:
            self.do("time", wanted)
            timing = self._read_back(list(timing))
        self._time = max(self._ffts, 1) * seconds("time") + self._pause
        if sweep.time and self._time < _NEARLY * sweep.time:
            raise self.refused("time", f"{sweep.time:g}", f"{self._time:g}")
        sweeps = sweep.count if "count" in self.commands else 1
        self._duration = sweeps * seconds(list(timing)[-1])
        processing = 0.0 if "duration" in timing else (sweep.stop - sweep.start) / sweep.rbw * _PROCESSING
        self._allowed = 2 * self._duration + min(sweeps * processing, _MOST_PROCESSING) + TIMEOUT

    def _read_back(self, names: list[str]) -> dict[str, str]:
        return dict(zip(names, self.read_all([self.commands[name] + "?" for name in names]), strict=True))


def _coupling(sweep: Sweep) -> str:
    return "DC" if sweep.start < AC_COUPLED_FROM else "AC"
