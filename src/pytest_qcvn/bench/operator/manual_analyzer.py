"""An analyser with no remote control: the operator sets it, then types a level or names the exported trace."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.bench.operator.names import named
from pytest_qcvn.bench.operator.person import Person, exact_hz
from pytest_qcvn.bench.operator.saved_files import FILE, Exports, refuse
from pytest_qcvn.instruments.roles import Capabilities, Sweep, Swept
from pytest_qcvn.rf.glossary import DETECTORS
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import Array, convert, show


class ManualAnalyzer(Exports):
    capabilities = Capabilities(
        lowest=10.0,
        highest=110e9,
        bandwidths=(*(step * 10.0**power for power in range(1, 6) for step in (1, 3)), 1e6),
        points=(101, 40_001),
        detectors=("peak", "quasi-peak", "rms", "average", "sample"),
        max_attenuation=50.0,
        damage_level=20.0,
    )

    def __init__(self, person: Person, role: str) -> None:
        super().__init__(person)
        self.role = named(role)

    def sweep(self, sweep: Sweep) -> Swept:
        for_its_shape = sweep.detector == "sample" or sweep.points > self.capabilities.points[0]
        if sweep.start == sweep.stop and not for_its_shape:
            level = self.person.reading(self._task(sweep, Text("the level shown", "mức hiển thị")), "dBm", -180, 40)
            x, levels = np.zeros(1), np.array([level])
        else:
            what = say("the exported trace, of {n} points or more", "tệp vết phổ, từ {n} điểm", n=str(sweep.points))
            x, levels = self.person.typed(self._task(sweep, what), FILE, lambda typed: self._export(typed, sweep))
        settings = {
            "rbw": show(sweep.rbw, "Hz") + _filter_shape(sweep),
            "detector": sweep.detector,
            "attenuation": show(sweep.attenuation, "dB"),
            "sweep time": show(_time(sweep), "s"),
            "set by": self.person.name,
        }
        return Swept(x, levels, sweep.rbw, None, settings, time=_time(sweep))

    def count(self, sweep: Sweep) -> float:
        what = Text("the marker counter's frequency on the peak", "tần số của bộ đếm marker tại đỉnh")
        return self.person.reading(self._task(sweep, what), "Hz", sweep.start - sweep.rbw, sweep.stop + sweep.rbw)

    def _task(self, sweep: Sweep, what: Text) -> Text:
        span = say("{a} to {b}", "{a} đến {b}", a=exact_hz(sweep.start), b=exact_hz(sweep.stop))
        zero = say("zero span at {f}", "zero span tại {f}", f=exact_hz(sweep.start))
        settings = [
            zero if sweep.start == sweep.stop else span,
            say("RBW {b}{six}", "RBW {b}{six}", b=exact_hz(sweep.rbw), six=_filter_shape(sweep)),
            say("{d} detector", "tách sóng {d}", d=DETECTORS[sweep.detector]),
            say("attenuation {a} dB", "suy hao {a} dB", a=sweep.attenuation),
            say("sweep time {t} s", "thời gian quét {t} s", t=_time(sweep)),
            say("max hold of {n} sweeps", "giữ đỉnh {n} lần quét", n=sweep.count) if sweep.count > 1 else NOTHING,
        ]
        return say("{r} ({s}): {w}", "{r} ({s}): {w}", r=self.role, s=join(settings), w=what)

    def _export(self, typed: str, sweep: Sweep) -> tuple[Array, Array]:
        trace = self.read(typed)[0]
        zero, step = sweep.start == sweep.stop, float(np.ptp(trace.x)) / max(len(trace.x) - 1, 1)
        ends_differ = max(abs(trace.x[0] - sweep.start), abs(trace.x[-1] - sweep.stop)) > step
        refuse(
            {
                Text("span", "dải quét"): trace.x_unit != ("s" if zero else "Hz") or (not zero and ends_differ),
                Text("unit (dBm or dBµV)", "đơn vị (dBm hoặc dBµV)"): trace.unit not in ("dBm", "dBuV"),
                Text("RBW", "RBW"): trace.rbw is not None and abs(trace.rbw / sweep.rbw - 1) > 0.05,
                Text("detector", "bộ tách sóng"): trace.known_detector not in (None, sweep.detector),
                Text("points", "số điểm"): len(trace.x) < sweep.points or trace.breaks,
                Text("offset or transducer", "hệ số bù"): trace.included,
                Text("UNCAL", "UNCAL"): trace.uncalibrated,
            }
        )
        self.accept(trace)
        return trace.x, trace.y + convert(0.0, trace.unit, "dBm")


def _filter_shape(sweep: Sweep) -> str:
    return " (6 dB)" if sweep.cispr else ""


def _time(sweep: Sweep) -> float:
    """The sweep time. Where the method leaves it open, it is long enough for a swept filter to settle."""
    return sweep.time or float(f"{max(2.5 * (sweep.stop - sweep.start) / sweep.rbw**2, 0.1):.2g}")
