"""Effective radiated power: found as a field, then matched by a generator on a known antenna in the same place."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import GENERATOR, Generator, TestSignal
from pytest_qcvn.methods.carrier import mean_level
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.positions import OPEN_SITE, Position, Positioners, Site, in_any_position
from pytest_qcvn.methods.probe import Probe
from pytest_qcvn.methods.scanner import Scanner
from pytest_qcvn.methods.site_scan import SiteScan
from pytest_qcvn.methods.stand_in import followed, heard, standing_in
from pytest_qcvn.methods.survey import survey
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.corrections import Correction, constant
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading, Step, Trace
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import DBM_TO_DBUV, db, hz

PATH = "substitution"  # its antenna, and what lies between that and the generator
DIPOLE = 2.15  # dBi
_ABOVE = 20.0  # dB by which the generator outdoes the emission, to stand clear of noise and ambient signals
_POLARISED = {"horizontal": Text("horizontal", "ngang"), "vertical": Text("vertical", "đứng")}
_PLAUSIBLE = (-10.0, 15.0)  # dB: a ground plane adds 6 at most, and cancels more than that at low frequencies


def as_erp(probe: Probe) -> Probe:
    """The same probe, reading the e.r.p. that would give its field in free space: an estimate until substituted."""
    if probe.unit != "dBuV/m" or probe.path.distance is None:
        raise Inconclusive(
            Text(
                "e.r.p. is measured on a path with an `antenna` and a `distance`: describe them under `paths`",
                "e.r.p. được đo trên đường tín hiệu có `antenna` và `distance`: hãy mô tả trong mục `paths`",
            )
        )
    free_space = 20 * math.log10(probe.path.distance) - 10 * math.log10(30) - 90 - DIPOLE
    erp = copy.copy(probe)
    erp.corrections, erp.unit = (*probe.corrections, constant("field to e.r.p. in free space", free_space)), "dBm"
    return erp


@dataclass(frozen=True)
class Found:
    """An emission at its maximum."""

    frequency: float
    level: float  # as `as_erp` reads it
    polarisation: str


def substitute(erp: Probe, site: Site, emissions: Sequence[Found]) -> list[Correction]:
    """For each emission, what to add to its estimate. The antenna is put up once for each polarisation."""
    bench = erp.bench
    feed = bench.path(PATH)
    if feed.unit != "dBuV/m":
        raise Inconclusive(
            Text(
                "the path substitution needs an `antenna` among its elements",
                "đường tín hiệu substitution phải có một phần tử `antenna`",
            )
        )
    bench.use(GENERATOR)

    def gain(frequency: float) -> float:
        """From the generator to e.r.p.; an antenna's gain in dBi is 20 log(MHz) - 29.78 - its factor."""
        losses = sum(correction.at(frequency) for correction in feed.corrections()) - DBM_TO_DBUV
        return 20 * math.log10(frequency / 1e6) - 29.78 - DIPOLE - losses

    gains, found = {emission: gain(emission.frequency) for emission in emissions}, {}
    for polarisation in dict.fromkeys(emission.polarisation for emission in emissions):
        instruction = say(
            "put the substitution antenna, {p} and fed by the generator, in place of the equipment",
            "hãy đặt ăng ten thay thế, phân cực {p} và nối với máy tạo tín hiệu, vào chỗ của thiết bị",
            p=_POLARISED[polarisation],
        )
        with standing_in(bench, PATH, instruction) as generator:
            for emission in gains:
                if emission.polarisation == polarisation:
                    found[emission] = _match(erp, site, generator, emission, gains[emission])
    return [found[emission] for emission in emissions]


def _match(erp: Probe, site: Site, generator: Generator, emission: Found, gain: float) -> Correction:
    low, high = generator.level_range
    generator.off()
    clear_of = max(emission.level, float(heard(erp, emission.frequency).y.max()))  # the emission, or the noise there
    level = round(min(max(clear_of + _ABOVE - gain, low + _ABOVE), high, 0.0), 1)
    signal = TestSignal(float(round(emission.frequency)), level)
    generator.send(signal)
    start = Position(polarisation="vertical" if emission.polarisation == "vertical" else "horizontal")
    if site.heights or site.polarisations:
        mast = Positioners(erp.bench, replace(site, azimuth_step=None))
        mast.move(start)
        if site.heights:
            mast.maximise(lambda: float(heard(erp, signal.frequency).y.max()), [start])
    difference = level + gain - followed(erp, generator, signal)
    if not _PLAUSIBLE[0] <= difference <= _PLAUSIBLE[1]:
        raise Inconclusive(
            say(
                "at {f}, substitution differs from free space by {d}, which no site explains: "
                "check both antennas, their cables and the distance",
                "tại {f}, phép đo thay thế lệch {d} so với không gian tự do, quá mức mà vị trí đo có thể gây ra: "
                "hãy kiểm tra hai ăng ten, cáp và khoảng cách",
                f=hz(signal.frequency),
                d=db(difference),
            )
        )
    return constant(f"substitution with {level:g} dBm from the generator", difference)


@dataclass(frozen=True)
class Erp(Method[Reading]):
    """Of the carrier, in the direction in which it is highest. A subclass may read something other than the mean."""

    state: State
    path: str = "radiated"
    site: Site = OPEN_SITE
    measurand: str = "radiated_power"

    def need(self) -> Need:
        what = Text("effective radiated power", "công suất bức xạ hiệu dụng")
        return Need(named("erp", self.state.id), Reading, what, "dBm", self.measurand, self.path, self.state.frequency)

    def read(self, probe: Probe, state: State) -> Reading:
        return mean_level(probe, state)

    def run(self, bench: Bench) -> Reading:
        probe, positioners = Probe(bench, self.path), Positioners(bench, self.site)
        drive, erp, state = key(probe, self.state), as_erp(probe), replace(self.state, power=None)
        in_any_position(positioners, lambda: erp.carrier(state))
        position = aim_at_carrier(erp, positioners, state)
        reading = self.read(erp, state)
        emission = Found(state.frequency, reading.value, position.polarisation or "vertical")
        (correction,) = substitute(erp, self.site, [emission])
        step = Step(correction.name, correction.values[0], "dB")
        settings = {**reading.settings, **position.settings()}
        return drive.noted_in(
            replace(reading, value=reading.value + step.value, steps=(*reading.steps, step), settings=settings)
        )


def aim_at_carrier(probe: Probe, positioners: Positioners, state: State) -> Position:
    """Leave the site in the position in which the carrier is highest, and the attenuation to suit it."""
    centre = probe.carrier(state)
    rbw = probe.can.bandwidth_at_least(max(state.bandwidth, state.frequency * 1e-3))
    sweep = probe.plan(probe.usable(centre - rbw, centre + rbw)[0], rbw, "peak")
    (found,) = survey(probe, positioners, [sweep])
    probe.suit(float(found.trace.raw.max()) + 3)
    sweep = replace(sweep, attenuation=probe.attenuation)
    starts = found.starts(int(np.argmax(found.trace.raw)))
    return positioners.maximise(lambda: float(probe.sweep(sweep).levels.max()), starts)


@dataclass(frozen=True)
class ErpScan(SiteScan):
    """A scan against a limit in dBm. Each emission that got a final reading is substituted."""

    def converted(self, probe: Probe) -> Probe:
        return as_erp(probe)

    def conclude(self, scanner: Scanner) -> list[Trace]:
        finals = {t: _highest(t) for t in scanner.traces if t.stage == "final" and _is_aimed(t)}
        # The quasi-peak reading of an emission shares the substitution of the sweep that located it.
        distinct: list[Found] = []
        for trace, found in finals.items():
            same = (f for f in distinct if f.polarisation == found.polarisation)
            finals[trace] = next((f for f in same if abs(f.frequency - found.frequency) <= trace.rbw), found)
            distinct += [found] * (finals[trace] is found)
        corrections = dict(zip(distinct, substitute(scanner.probe, self.site, distinct), strict=True)) if finals else {}
        scanner.positioners.at = Position()  # the mast has moved

        def corrected(trace: Trace, like: Trace) -> Trace:
            more = (corrections[finals[like]],) if like in finals else ()
            return replace(trace, corrections=(*trace.corrections, *more))

        originals = {corrected(trace, trace): trace for trace in scanner.traces}
        worst = em.emissions(list(originals), self.scan, 1)
        traces, low_by = list(originals), max((c.values[0] for c in corrections.values()), default=0.0)
        for doubtful in {e.trace for e in worst if 0 <= e.margin < low_by and originals[e.trace] not in finals}:
            traces[traces.index(doubtful)] = replace(doubtful, problems=(_reads_low(low_by),))
        if over := list(dict.fromkeys(originals[e.trace] for e in worst if e.margin < 0)):
            scanner.probe.bench.operate(OFF)
            scanner.backgrounds(over)
            traces += map(corrected, scanner.traces[-len(over) :], over)
        return traces


def _is_aimed(final: Trace) -> bool:
    """Taken in one position, unlike a closer look that is held over them all."""
    return not final.settings.keys().isdisjoint(("azimuth", "height", "polarisation"))


def _highest(final: Trace) -> Found:
    low, high = final.span
    top = int(np.argmax(np.where((final.x >= low) & (final.x <= high), final.y, -np.inf)))
    return Found(float(final.x[top]), float(final.y[top]), final.settings.get("polarisation", "vertical"))


def _reads_low(by: float) -> Text:
    return say(
        "the site reads {by} below free space, so the prescan may have missed an emission: "
        "check the antenna's factors and the distance",
        "vị trí đo đọc thấp hơn không gian tự do {by}, nên lần quét sơ bộ có thể bỏ sót phát xạ: "
        "hãy kiểm tra hệ số ăng ten và khoảng cách",
        by=db(by),
    )
