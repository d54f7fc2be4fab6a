"""The tinySA's driver. It has a text shell in place of SCPI, no detectors to choose from and no status."""

from __future__ import annotations

import math
import re
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments import stored
from pytest_qcvn.instruments.analyzer_tables import SweepLimits, phase_noise
from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import TIMEOUT, InstrumentError, Link
from pytest_qcvn.instruments.roles import Sweep, Swept
from pytest_qcvn.rf.glossary import setting_name
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import Array, show

PROMPT = "ch>"
_ULTRA = SweepLimits(
    lowest=100e3,
    highest=5.3e9,
    bandwidths=(200.0, 1e3, 3e3, 10e3, 30e3, 100e3, 300e3, 600e3),
    points=(101, 450),
    detectors=("peak", "rms", "sample"),
    max_attenuation=30.0,
    damage_level=6.0,
    rated_from=0.0,
    cispr=False,
    mixer_level=-25.0,
    phase_noise=phase_noise(-75, -85, -95, -110),
    longest_sweep=60.0,
)
# With spur removal on, the basic model has no filter above 300 kHz.
_BASIC = replace(_ULTRA, highest=350e6, bandwidths=(3e3, 10e3, 30e3, 100e3, 300e3), points=(101, 290))
_AVERAGED = 4  # scans whose mean power stands for the r.m.s. detector
_ZOOMS, _STANDS_OUT = 3, 20.0  # dB
_RBW_TOLERANCE = 0.15  # its filters are only near their nominal widths
_STEP_TIME = 0.05  # seconds allowed for each RBW in the span
_UNREAD = [stored.EXTERNAL_GAIN, stored.PREAMPLIFIER, stored.TRIGGER]
_FLOOR_SCAN = Sweep(10e6, 300e6, 300e3, "peak", 101, 30.0)
_HIGHEST_FLOOR = -35.0  # dBm in that scan. A trace less a stored one lies about 0
_SUBTRACTION = Text("trace subtraction", "phép trừ vết phổ")


def _shell(link: Link, command: str, timeout: float = TIMEOUT) -> list[str]:
    """The lines between the echo of a command and the next prompt."""
    echo, *lines = link.query(command, timeout).removesuffix(PROMPT[:-1]).splitlines() or [""]
    if echo.strip() != command:
        raise link.damaged()
    return [line.strip() for line in lines if line.strip()]


def identify(link: Link) -> str:
    identity = ", ".join(_shell(link, "version"))
    if not identity.startswith("tinySA"):
        problem = say(
            "is {i}, and no tinySA",
            "là {i}, không phải tinySA",
            remedy=("check `dialect`", "hãy xem `dialect`"),
            i=identity,
        )
        raise InstrumentError(link.name, problem)
    return identity


class TinySa(Driver):
    pre_compliance = True

    @property
    def capabilities(self) -> SweepLimits:
        return _ULTRA if self.identity.startswith("tinySA4") else _BASIC

    def take_over(self) -> bool:
        if "preset" in self.link.known:
            return False
        facts = self.dialect.facts
        for command in (*facts["preset"], *(facts["ultra_preset"] if self.capabilities is _ULTRA else ())):
            self._order(command)
        self._confirm_unit()
        self._clear_subtraction()
        unread = say("set, but not readable: {x}", "đã đặt nhưng không đọc lại được: {x}", x=join(_UNREAD, ", "))
        unit = say("{name} dBm", "{name} dBm", name=stored.UNIT)
        self.notes = (*stored.notes([unit], list(self._cleared), []), unread)
        self.link.known["preset"] = "done"
        return True

    def _confirm_unit(self) -> None:
        """A scan is in the display's unit, which `trace` prints after each shown trace's number."""
        self._order("trace 1 view on")
        lines = _shell(self.link, self.commands["unit"])
        found = re.match(r"\d:? (\w+)", lines[0] if lines else "")
        if not found or found[1] != "dBm":
            raise self.refused("unit", "dBm", found[1] if found else "?")

    def _clear_subtraction(self) -> None:
        """No command reads it, and the one that sets it toggles it. The noise floor tells whether it is on."""
        self._order(self.command("rbw", _FLOOR_SCAN.rbw / 1e3))
        self._order(self.command("attenuation", round(_FLOOR_SCAN.attenuation)))
        self._order(self.command("time", 0))
        if self._shows_a_noise_floor():
            return
        self._order(self.commands["subtract"])
        if self._shows_a_noise_floor():
            self._cleared += (_SUBTRACTION,)
            return
        self._order(self.commands["subtract"])
        problem = say(
            "shows no noise floor, as when its trace is normalised",
            "không hiện nền tạp âm, như khi vết phổ đang được chuẩn hóa",
            remedy=("load its default preset on its screen", "hãy nạp cấu hình mặc định trên màn hình máy"),
        )
        raise InstrumentError(self.link.name, problem)

    def _shows_a_noise_floor(self) -> bool:
        return bool(np.quantile(self._scan(_FLOOR_SCAN, 0.0), 0.25) < _HIGHEST_FLOOR)

    def _order(self, command: str) -> None:
        """It answers a setting only to refuse it."""
        if reply := _shell(self.link, command):
            raise InstrumentError(self.link.name, say("reported {e}", "báo lỗi {e}", e=f"{reply[0][:60]} ({command})"))

    def _value(self, name: str) -> float:
        """A command without its argument prints its usage, and then its value, such as `10.0kHz`."""
        lines = _shell(self.link, self.commands[name])
        if not (found := re.fullmatch(r"([\d.]+) ?([kmM]?)(?:Hz|s)?", lines[-1] if lines else "")):
            problem = say(
                "does not tell its {name}",
                "không báo được {name}",
                remedy=("update its firmware", "hãy cập nhật phần mềm của máy"),
                name=setting_name(name),
            )
            raise InstrumentError(self.link.name, problem)
        return float(found[1]) * {"": 1.0, "k": 1e3, "M": 1e6, "m": 1e-3}[found[2]]

    @retried
    def protect(self, attenuation: float) -> None:
        """Set and read back this attenuation. The preamplifier is switched off, and cannot be read."""
        self.take_over()
        self._order(self.command("attenuation", math.ceil(attenuation)))
        if self.capabilities is _ULTRA:
            self._order("lna off")
        self._confirm_attenuation(math.ceil(attenuation))

    def _confirm_attenuation(self, wanted: int) -> None:
        if (taken := self._value("attenuation")) != wanted:
            raise self.refused("attenuation", str(wanted), f"{taken:g}")

    @retried
    def sweep(self, sweep: Sweep) -> Swept:
        self.take_over()
        zero_span, longest = sweep.start == sweep.stop, self.capabilities.longest_sweep
        scans = 1
        if sweep.detector == "rms" and not zero_span:
            scans = max(_AVERAGED, math.ceil((sweep.time or 0.0) / longest))
        time = (sweep.time or 0.0) / scans
        if time > longest:
            raise self.refused("time", f"{time:g}", f"{longest:g}")
        attenuation = math.ceil(sweep.attenuation)
        for name, value in (("rbw", sweep.rbw / 1e3), ("attenuation", attenuation), ("time", round(time, 3))):
            self._order(self.command(name, value))
        traces = np.array([[self._scan(sweep, time) for _ in range(scans)] for _ in range(sweep.count)])
        levels = 10 * np.log10(np.mean(10 ** (traces / 10), axis=1)) if sweep.detector == "rms" else traces.max(axis=1)
        rbw, time = self._value("rbw"), self._value("time")  # it works both out as it scans
        if abs(rbw / sweep.rbw - 1) > _RBW_TOLERANCE:
            raise self.refused("rbw", f"{sweep.rbw:g}", f"{rbw:g}")
        self._confirm_attenuation(attenuation)
        settings = {
            "rbw": show(rbw, "Hz"),
            "detector": sweep.detector,
            "attenuation": show(attenuation, "dB"),
            "points": str(sweep.points),
            "sweep time": show(time * scans, "s"),
            **({"scans": str(scans)} if scans > 1 else {}),
        }
        x = np.linspace(*((0.0, time) if zero_span else (sweep.start, sweep.stop)), sweep.points)
        return Swept(
            x, levels.max(axis=0), rbw, None, settings, time=time * scans, samples=None if zero_span else scans
        )

    def _scan(self, sweep: Sweep, time: float) -> Array:
        allowed = 2 * time + ((sweep.stop - sweep.start) / sweep.rbw + sweep.points) * _STEP_TIME + TIMEOUT
        lines = _shell(self.link, self.commands["scan"].format(sweep.start, sweep.stop, sweep.points), allowed)
        try:  # the firmware prints −100 as -:.000000e+01
            rows = np.array([line.replace(":.", "10.").split()[:2] for line in lines], dtype=float)
        except ValueError:
            raise self.link.damaged() from None
        if rows.shape != (sweep.points, 2) or not np.all(np.abs(rows[:, 1]) < 1000):
            raise self.link.damaged()
        if abs(rows[0, 0] - sweep.start) > 1 or abs(rows[-1, 0] - sweep.stop) > sweep.points:
            raise self.refused("span", f"{sweep.start:.0f}-{sweep.stop:.0f}", f"{rows[0, 0]:.0f}-{rows[-1, 0]:.0f}")
        return rows[:, 1]

    def count(self, sweep: Sweep) -> float:
        """It has no counter. The centre of the signal's power stands in, found with ever narrower filters."""
        can = self.capabilities
        for _ in range(_ZOOMS):
            swept = self.sweep(replace(sweep, detector="sample", points=can.points[1], time=None, count=1))
            if swept.levels.max() - np.quantile(swept.levels, 0.25) < _STANDS_OUT:
                problem = say(
                    "sees no signal to count", "không thấy tín hiệu", remedy=("check the cables", "hãy kiểm tra cáp")
                )
                raise InstrumentError(self.link.name, problem)
            signal = swept.levels > swept.levels.max() - _STANDS_OUT
            centre = float(np.average(swept.x[signal], weights=10 ** (swept.levels[signal] / 10)))
            width = max(float(np.ptp(swept.x[signal])), sweep.rbw)
            sweep = replace(sweep, start=centre - width, stop=centre + width, rbw=can.bandwidth_at_most(width / 10))
        return centre
