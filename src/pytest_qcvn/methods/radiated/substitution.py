"""Effective radiated power: found as a field, then matched by a generator on a known antenna in the same place."""

from __future__ import annotations

import contextlib
import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import GENERATOR, Generator, TestSignal
from pytest_qcvn.methods.analyzer.carrier_search import search_sweep, strongest
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.generator_in_place import followed, heard, left_standing_in
from pytest_qcvn.methods.analyzer.path_check import reaches
from pytest_qcvn.methods.carrier import mean_level
from pytest_qcvn.methods.gauges import LevelGauge
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.radiated.site_scan import SiteScan
from pytest_qcvn.methods.scanning.position_sweep import survey
from pytest_qcvn.methods.scanning.positions import OPEN_SITE, Position, Positioners, Site, in_any_position
from pytest_qcvn.methods.scanning.scan_log import ScanLog, top_of
from pytest_qcvn.methods.scanning.scanner import HIGHEST_FEW, Scanner
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.assessor.causes.estimate import is_estimate
from pytest_qcvn.rf.corrections import Correction, constant
from pytest_qcvn.rf.emissions import is_top, least_margin
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading, Spectrum, Step, Trace
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text, as_text, join, say
from pytest_qcvn.rf.tolerances import ESTIMATE_HIGH, NEAR_LIMIT, NOISE_UNFELT
from pytest_qcvn.rf.units import DBM_TO_DBUV, Quantity, db, hz

PATH = "substitution"  # its antenna, and what lies between that and the generator
DIPOLE = 2.15  # dBi, a half-wave dipole's gain
_ABOVE = 30.0  # dB by which the generator stands clear of noise and ambient signals
_USUAL_ERP, _ATTENUATION = -25.0, 10.0  # dBm and dB: clear of the noise, and no overload
_IN_A_DECADE = 20  # frequencies, each within 6 % of what it stands for: half a dB, where a ground plane cancels
_POLARISED = {"horizontal": Text("horizontal", "ngang"), "vertical": Text("vertical", "đứng")}
_PLAUSIBLE = (-ESTIMATE_HIGH, 15.0)  # dB: a ground plane adds 6 at most, and cancels more than that at low frequencies


def field_over_eirp(distance: float) -> float:
    """dBµV/m less dBm, in free space: E = √(30 P) / d."""
    return 90 + 10 * math.log10(30) - 20 * math.log10(distance)


def field_to_erp(distance: float) -> Correction:
    return constant("field to e.r.p. in free space", -field_over_eirp(distance) - DIPOLE, "estimate")


def as_erp(chain: Chain) -> Chain:
    """The same chain, reading the e.r.p. that would give its field in free space: an estimate until substituted."""
    if chain.unit != "dBuV/m" or chain.path.distance is None:
        raise Inconclusive(
            say(
                "e.r.p. is measured on a path with an `antenna` and a `distance`",
                "e.r.p. được đo trên đường tín hiệu có `antenna` và `distance`",
                remedy=("describe them under `paths`", "hãy mô tả trong mục `paths`"),
            )
        )
    erp = copy.copy(chain)
    erp.corrections, erp.unit = (*chain.corrections, field_to_erp(chain.path.distance)), "dBm"
    return erp


class _Implausible(Inconclusive):
    """Substitution differs from free space by more than a site explains."""


@dataclass(frozen=True)
class Found:
    """An emission at its maximum."""

    frequency: float
    polarisation: str
    is_far_under: bool = False  # its limit, however much the site takes from it


def _calibrated_at(emission: Found) -> float:
    """Its frequency to three digits. Far under the limit, the nearest of a few that stand for all."""
    frequency = emission.frequency
    if emission.is_far_under:
        frequency = 10 ** (round(_IN_A_DECADE * math.log10(frequency)) / _IN_A_DECADE)
    return float(f"{frequency:.3g}")


def substitute(erp: Chain, site: Site, emissions: Sequence[Found]) -> list[Correction]:
    """For each emission, what to add to its estimate.

    That describes the site and not the equipment, so it is found once in a run for each polarisation and frequency.
    """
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

    def spot(emission: Found) -> tuple[str, Site, str, float]:
        rounded = _calibrated_at(emission)
        covered = reaches(erp, rounded) and all(c.covers(rounded, rounded) for c in feed.corrections())
        return path, site, emission.polarisation, rounded if covered else float(round(emission.frequency))

    path, known = bench.setup, bench.memo.setdefault(PATH, {})
    spots = [spot(emission) for emission in emissions]
    gains = {new: gain(new[3]) for new in spots if new not in known}
    earlier = [frequency for *where, _, frequency in known if where == [path, site]]
    erp = copy.copy(erp)
    for polarisation in dict.fromkeys(new[2] for new in gains):
        instruction = say(
            "put the substitution antenna, {p} and fed by the generator, in place of the equipment",
            "hãy đặt ăng ten thay thế, phân cực {p} và nối với máy tạo tín hiệu, vào chỗ của thiết bị",
            p=_POLARISED[polarisation],
        )
        with left_standing_in(bench, PATH, instruction) as generator:
            for new in gains:
                if new[2] == polarisation:
                    known[new] = _match(erp, site, generator, new[3], polarisation, gains[new])
            # What came in the other polarisation may come in this one on another channel: a swap costs far more.
            for frequency in earlier[:HIGHEST_FEW]:
                if (other := (path, site, polarisation, frequency)) not in known:
                    with contextlib.suppress(_Implausible):
                        known[other] = _match(erp, site, generator, frequency, polarisation, gain(frequency))
    return [known[each] for each in spots]


def _match(
    erp: Chain, site: Site, generator: Generator, frequency: float, polarisation: str, gain: float
) -> Correction:
    """At a level that depends on the site alone, so that the order of tests changes nothing."""
    start = Position(polarisation="vertical" if polarisation == "vertical" else "horizontal")
    mast = Positioners(erp.bench, replace(site, azimuth_step=None), erp.path.distance)
    if site.heights or site.polarisations:
        mast.move(replace(start, height=site.heights[0] if site.heights else None))
    generator.off()
    erp.attenuation = _ATTENUATION
    wanted = max(float(heard(erp, frequency).y.max()) + _ABOVE, _USUAL_ERP)
    signal = TestSignal(frequency, level := float(round(min(wanted - gain, generator.level_range[1], 0.0))))
    generator.send(signal)
    if site.heights:
        mast.maximise(lambda: float(heard(erp, frequency).y.max()), [start], frequency)
    difference = level + gain - followed(erp, generator, signal)
    if not _PLAUSIBLE[0] <= difference <= _PLAUSIBLE[1]:
        raise _Implausible(
            say(
                "at {f}, substitution differs from free space by {d}, which no site explains",
                "tại {f}, phép đo thay thế lệch {d} so với không gian tự do, quá mức mà vị trí đo có thể gây ra",
                remedy=(
                    "check both antennas, their cables and the distance",
                    "hãy kiểm tra hai ăng ten, cáp và khoảng cách",
                ),
                f=hz(signal.frequency),
                d=db(difference),
            )
        )
    return constant(f"substitution with {level:g} dBm from the generator", difference, "substitution")


@dataclass(frozen=True)
class Erp(Method[Reading]):
    """Of the carrier, in the direction in which it is highest. A subclass may read something other than the mean."""

    state: State
    path: str = "radiated"
    site: Site = OPEN_SITE
    measurand: str = "radiated_power"

    def need(self) -> Need:
        what = Text("effective radiated power", "công suất bức xạ hiệu dụng")
        return Need(
            named("erp", self.state.id),
            Reading,
            what,
            "dBm",
            self.measurand,
            self.path,
            self.state.frequency,
            method="erp",
            role="carrier-level",
            medium="air",
        )

    def read(self, chain: Chain, state: State) -> Reading:
        return mean_level(chain, state)

    def run(self, bench: Bench) -> Reading:
        chain, positioners = Chain(bench, self.path), Positioners(bench, self.site)
        drive, erp, state = key(chain, self.state), as_erp(chain), replace(self.state, power=None)
        in_any_position(positioners, lambda: erp.carrier(state))
        position = aim_at_carrier(erp, positioners, state)
        reading = once_settled(LevelGauge(erp, state), lambda: self.read(erp, state))
        problems = _ambient_at_carrier(erp, state)
        emission = Found(state.frequency, position.polarisation or "vertical")
        (correction,) = substitute(erp, self.site, [emission])
        step = Step(correction.name, correction.values[0], "dB", correction.kind)
        settings = {**reading.settings, **position.settings()}
        reading = replace(reading, value=reading.value + step.value, steps=(*reading.steps, step), settings=settings)
        return drive.noted_in(replace(reading, problems=(*reading.problems, *problems)))


def _ambient_at_carrier(chain: Chain, state: State) -> tuple[Text, ...]:
    """Switch the equipment off, and see that the carrier goes with it."""
    on = chain.look_for_carrier(state)
    top = strongest(chain, on, state)
    chain.bench.operate(OFF)
    off = chain.look_for_carrier(state)
    level = float(off.y[np.abs(off.x - on.x[top]) <= max(state.bandwidth, on.rbw)].max())
    if level <= on.y[top] - NOISE_UNFELT:
        return ()
    why = say(
        "with the equipment off the bench still reads {level} at the carrier",
        "khi tắt thiết bị, hệ đo vẫn đọc {level} tại sóng mang",
        remedy=("measure nearer, or when that is absent", "hãy đo gần hơn, hoặc đo khi không có tín hiệu đó"),
        level=Quantity(level, chain.unit),
    )
    return (why,)


def aim_at_carrier(chain: Chain, positioners: Positioners, state: State) -> Position:
    """Leave the site in the position in which the carrier is highest, and the attenuation to suit it.

    The carrier is the strongest line over all positions: in any one of them, a weaker line may be stronger.
    """
    chain.carrier(state)
    search = search_sweep(chain, state)
    rbw = chain.can.bandwidth_at_least(max(state.bandwidth, state.frequency * 1e-3))
    positioners.plan((state.frequency, state.frequency))
    (found,) = survey(chain, positioners, [chain.plan((search.start, search.stop), rbw, "peak", rbw / 8)])
    top = strongest(chain, found.trace, state)
    centre = float(found.trace.x[top])
    chain.seen.near = chain.usable(centre - rbw, centre + rbw)[0]
    chain.suit(float(found.trace.raw.max()) + 3)
    sweep = chain.plan(chain.seen.near, rbw, "peak")
    return positioners.maximise(lambda: float(chain.trace(sweep).raw.max()), found.starts(top), centre)


@dataclass(frozen=True)
class ErpScan(SiteScan):
    """A scan against a limit in dBm. Each emission that got a final reading is substituted."""

    def converted(self, chain: Chain) -> Chain:
        return as_erp(chain)

    def scanner(self, log: ScanLog) -> Scanner:
        start, stop = self.scan.bands[0].start, self.scan.bands[-1].stop
        frequencies = [float(f"{frequency:.3g}") for frequency in np.geomspace(start, stop, 24)]
        shortfall = tuple((at, round(log.positioners.below_free_space(at), 1)) for at in frequencies)
        log.facts = replace(log.facts, below_free_space=shortfall)
        return Scanner(log, self.state, lambda: self._substitute_finals(log))

    def _substitute_finals(self, log: ScanLog) -> bool:
        """False if none was left to substitute."""
        finals = [trace for trace in log.taken if trace.acquisition.is_aimed and is_estimate(trace)]
        if not finals:
            return False
        emissions = [_found_in(trace, log) for trace in finals]
        for trace, correction in zip(finals, substitute(log.chain, self.site, emissions), strict=True):
            log.taken[replace(trace, corrections=(*trace.corrections, correction))] = log.taken.pop(trace)
        log.positioners.at = Position()  # the mast has moved
        return True

    def conclude(self, scanner: Scanner) -> Spectrum:
        spectrum, log = super().conclude(scanner), scanner.log
        assessment = log.assess()
        low_by = max((_more_than_expected(trace, log) for trace in log.taken), default=0.0)
        estimates = [bound.seen for bound in assessment.nearest(1) if is_estimate(bound.seen.trace)]
        if any(seen.limit - seen.high < low_by for seen in estimates):
            spectrum = replace(spectrum, reservations=(_reads_low(low_by),))
        highest = [bound.seen for bound in assessment.nearest(HIGHEST_FEW, standing_out=True)[: 2 * HIGHEST_FEW]]
        if estimated := [seen.frequency for seen in highest if is_estimate(seen.trace) and is_top(seen)]:
            spectrum = replace(spectrum, deviations=(_only_estimated(estimated),))
        return spectrum


def _found_in(final: Trace, log: ScanLog) -> Found:
    frequency = top_of(final, final.span)[0]
    polarisation, margin = final.acquisition.polarisation or "vertical", least_margin(final, log.scan)
    if polarisation == "horizontal":  # which a ground plane cancels
        margin -= log.positioners.below_free_space(frequency)
    return Found(frequency, polarisation, is_far_under=margin > NEAR_LIMIT)


def _more_than_expected(trace: Trace, log: ScanLog) -> float:
    """The dB that substitution added to a trace, beyond what a ground plane can take."""
    added = sum(correction.values[0] for correction in trace.corrections if correction.kind == "substitution")
    return added - log.positioners.below_free_space(trace.span[0]) if added else 0.0


def _only_estimated(frequencies: Sequence[float]) -> Text:
    return say(
        "the e.r.p. at {f}, far under the limit, was estimated from the field strength and not substituted",
        "e.r.p. tại {f}, thấp hơn giới hạn nhiều, được ước tính từ cường độ trường mà không đo thay thế",
        f=join([as_text(hz(float(f"{frequency:.4g}"))) for frequency in sorted(frequencies)], ", "),
    )


def _reads_low(by: float) -> Text:
    return say(
        "the site reads {by} below free space, so the prescan may have missed an emission",
        "vị trí đo đọc thấp hơn không gian tự do {by}, nên lần quét sơ bộ có thể bỏ sót phát xạ",
        remedy=("check the antenna's factors and the distance", "hãy kiểm tra hệ số ăng ten và khoảng cách"),
        by=db(by),
    )
