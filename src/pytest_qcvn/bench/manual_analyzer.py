"""An analyser with no remote control: the operator sets it, then types a level or names the exported trace."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from pytest_qcvn.bench.person import Person, Retype, exact_hz
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.instruments.roles import Capabilities, Sweep, Swept
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import Array, UnitError, convert, show

_DETECTORS = {
    "peak": "đỉnh",
    "quasi-peak": "tựa đỉnh",
    "rms": "hiệu dụng",
    "average": "trung bình",
    "sample": "lấy mẫu",
}
_FILE = Text("the file's path; or skip", "đường dẫn tới tệp; hoặc bỏ qua")
_TIMED = 0.5  # seconds: a zero-span sweep longer than this, or in the sample detector, is wanted for its shape


class ManualAnalyzer:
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
        self.person, self.role = person, role
        self.simulated = False  # it was given a simulator's export
        self._seen: set[int] = set()

    def sweep(self, sweep: Sweep) -> Swept:
        if sweep.start == sweep.stop and sweep.detector != "sample" and not _is_timed(sweep):
            level = self.person.reading(self._task(sweep, Text("the level shown", "mức hiển thị")), "dBm", -180, 40)
            x, levels = np.zeros(1), np.array([level])
        else:
            what = say("the exported trace, of {n} points or more", "tệp vết phổ, từ {n} điểm", n=str(sweep.points))
            x, levels = self.person.typed(self._task(sweep, what), _FILE, lambda typed: self._export(typed, sweep))
        settings = {
            "rbw": show(sweep.rbw, "Hz") + " (6 dB)" * sweep.cispr,
            "detector": sweep.detector,
            "attenuation": show(sweep.attenuation, "dB"),
            "set by": self.person.name,
        }
        return Swept(x, levels, sweep.rbw, None, settings)

    def count(self, sweep: Sweep) -> float:
        what = Text("the marker counter's frequency on the peak", "tần số của bộ đếm marker tại đỉnh")
        return self.person.reading(self._task(sweep, what), "Hz", sweep.start - sweep.rbw, sweep.stop + sweep.rbw)

    def _task(self, sweep: Sweep, what: Text) -> Text:
        span = say("{a} to {b}", "{a} đến {b}", a=exact_hz(sweep.start), b=exact_hz(sweep.stop))
        zero = say("zero span at {f}", "zero span tại {f}", f=exact_hz(sweep.start))
        settings = [
            zero if sweep.start == sweep.stop else span,
            say("RBW {b}{six}", "RBW {b}{six}", b=exact_hz(sweep.rbw), six=" (6 dB)" * sweep.cispr),
            Text(f"{sweep.detector} detector", f"tách sóng {_DETECTORS[sweep.detector]}"),
            say("attenuation {a} dB", "suy hao {a} dB", a=sweep.attenuation),
            say("sweep time {t} s", "thời gian quét {t} s", t=sweep.time) if sweep.time else NOTHING,
            say("max hold of {n} sweeps", "giữ đỉnh {n} lần quét", n=sweep.count) if sweep.count > 1 else NOTHING,
        ]
        return say("{r} ({s}): {w}", "{r} ({s}): {w}", r=self.role, s=join(settings), w=what)

    def _export(self, typed: str, sweep: Sweep) -> tuple[Array, Array]:
        from pytest_qcvn.files.traces import read_traces

        try:
            trace = read_traces(Path(typed.strip("\"'")).expanduser())[0]
            levels = trace.y + convert(0.0, trace.unit or "no unit", "dBm")
        except (InputError, UnitError, RuntimeError, ValueError) as error:
            raise Retype(say("{e}", "không đọc được tệp: {e}", e=str(error))) from None
        zero, step = sweep.start == sweep.stop, float(np.ptp(trace.x)) / max(len(trace.x) - 1, 1)
        ends_differ = max(abs(trace.x[0] - sweep.start), abs(trace.x[-1] - sweep.stop)) > step
        faults = {
            Text("span", "dải quét"): trace.x_unit != ("s" if zero else "Hz") or (not zero and ends_differ),
            Text("RBW", "RBW"): trace.rbw is not None and abs(trace.rbw / sweep.rbw - 1) > 0.05,
            Text("detector", "bộ tách sóng"): trace.known_detector not in (None, sweep.detector),
            Text("points", "số điểm"): len(trace.x) < sweep.points or bool(trace.breaks),
            Text("offset or transducer", "hệ số bù"): bool(trace.included),
            Text("UNCAL", "UNCAL"): trace.uncalibrated,
            Text("an earlier sweep's data", "số liệu của lần quét trước"): hash(levels.tobytes()) in self._seen,
        }
        if wrong := join((name for name, found in faults.items() if found), ", "):
            raise Retype(say("this is not the sweep asked for: {w}", "tệp không đúng phép quét yêu cầu: {w}", w=wrong))
        self._seen.add(hash(levels.tobytes()))
        self.simulated |= trace.simulated
        return trace.x, levels


def _is_timed(sweep: Sweep) -> bool:
    return sweep.detector == "peak" and (sweep.time or 0.0) > _TIMED and sweep.points > 101
