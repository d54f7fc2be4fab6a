"""The corrected level at one frequency, for a team's own tests."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.radiated.h_field import LoopScan
from pytest_qcvn.methods.scans import ConductedScan, RadiatedScan
from pytest_qcvn.rf.arguments import HERTZ
from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.errors import BadValue, Inconclusive
from pytest_qcvn.rf.limits import Basis, LimitLine, Segment
from pytest_qcvn.rf.observation import NEAR_THE_NOISE, Detector, Reading
from pytest_qcvn.rf.own_limits import check_detector
from pytest_qcvn.rf.scan import Band, Scan
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.tolerances import OFF_FREQUENCY, REPEATABILITY
from pytest_qcvn.rf.units import frequency_id, hz, read_as

_BY_PATH = {"radiated": (RadiatedScan, "dBuV/m"), "loop": (LoopScan, "dBuA/m")}  # any other is a cable
_USUAL_BANDWIDTHS = ((150e3, 1e3), (30e6, 10e3), (1e9, 100e3), (math.inf, 1e6))  # up to each frequency
_OUT_OF_REACH = 250.0  # in any unit: no level is as high as this, or as low as its negative
_LEVEL = Text("level", "mức")


@dataclass(frozen=True)
class LevelAt(Method[Reading]):
    """The highest level within two bandwidths or 100 ppm of `frequency`, with the path's corrections.

    It is in dBm by cable, in dBµV/m on the path `radiated` and in dBµA/m on `loop`. The usual bandwidth is 1 kHz up to
    150 kHz, 10 kHz to 30 MHz, 100 kHz to 1 GHz and 1 MHz above. A level near the bench's own is only an upper bound.
    """

    state: State
    frequency: float | str = field(metadata=HERTZ)
    path: str = "conducted"
    bandwidth: float | str | None = field(default=None, metadata=HERTZ)
    detector: Detector = "rms"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_detector(self.detector)
        if not 0 < self._rbw <= self._at / 4:
            raise BadValue(
                say(
                    "a bandwidth of {rbw} does not fit {at}",
                    "băng thông {rbw} không phù hợp với {at}",
                    remedy=("check both, and their units", "hãy kiểm tra cả hai giá trị và đơn vị"),
                    rbw=hz(self._rbw),
                    at=hz(self._at),
                )
            )

    @property
    def _at(self) -> float:
        return read_as(self.frequency, "Hz")

    @property
    def _rbw(self) -> float:
        usual = next(rbw for top, rbw in _USUAL_BANDWIDTHS if self._at <= top)
        return usual if self.bandwidth is None else read_as(self.bandwidth, "Hz")

    def _scanning(self, limit: float = -_OUT_OF_REACH) -> ConductedScan:
        """A short scan. Everything exceeds the default limit, so the level gets all the care that an excess gets."""
        kind, unit = _BY_PATH.get(self.path, (ConductedScan, "dBm"))
        half = max(2 * self._rbw, OFF_FREQUENCY * self._at)
        if self.state.mode == "operating" and (away := abs(self._at - self.state.frequency)) > self._rbw:
            half = min(half, away / 2)  # clear of the carrier
        low, high = self._at - half, self._at + half
        line = LimitLine(_LEVEL, unit, (Segment(low, high, limit, Basis(NOTHING)),))
        return kind(self.state, Scan("level", (Band(low, high, self._rbw),), line, self.detector), self.path)

    def need(self) -> Need:
        of_scan = self._scanning().need()
        parts = ["level-at", frequency_id(self._at)]
        if self.path != "conducted":
            parts.append(self.path)
        if self.bandwidth is not None:
            parts.append(frequency_id(self._rbw))
        if self.detector != "rms":
            parts.append(self.detector)
        what = say("level at {f}, in {b}", "mức tại {f}, trong băng thông {b}", f=hz(self._at), b=hz(self._rbw))
        name = named("-".join(parts), self.state.id)
        return Need(
            name,
            Reading,
            what,
            of_scan.unit,
            of_scan.measurand,
            self.path,
            self._at,
            medium=of_scan.medium,
            wave_impedance=of_scan.wave_impedance,
        )

    def run(self, bench: Bench) -> Reading:
        spectrum = replace(self._scanning().run(bench), cover=None)  # with no limit, there is no excess to listen for
        assessment = assess(spectrum, self._scanning(_OUT_OF_REACH).scan)
        found = assessment.worst  # under so high a limit, the highest level that stands
        if spectrum.gap_reasons or not found:
            unswept = say("{f} could not be swept", "không quét được {f}", f=hz(self._at))
            raise Inconclusive(join([unswept, *spectrum.gap_reasons], ": "))
        top = found.seen
        as_asked = top.trace.detector == self.detector and not found.down("bandwidth")
        of_the_bench = top.level - found.low
        is_clear = of_the_bench < REPEATABILITY
        may_be_higher = [cause.problem(top, assessment.case) for cause, up in found.ups.items() if up]
        return Reading(
            value=top.level,
            unit=spectrum.unit,
            frequency=top.frequency,
            steps=top.steps,
            accuracy="exact" if as_asked and is_clear else "at-most",
            noise_share=of_the_bench if as_asked and is_clear else 0.0,
            settings=top.trace.settings,
            remarks=spectrum.remarks if is_clear else (*spectrum.remarks, NEAR_THE_NOISE),
            reservations=(*spectrum.reservations, *assessment.gap_reasons, *may_be_higher),
            deviations=spectrum.deviations,
            interpretations=spectrum.interpretations,
        )
