"""Scans for unwanted emissions, by cable and over the air."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.bench_floor import like_phase_noise, measure_phase_noise, phase_noise_line
from pytest_qcvn.methods.analyzer.carrier_search import refuse_long_pauses
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.path_check import prove, reaches, sight_carrier
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import Drive, key
from pytest_qcvn.methods.scanning.ambients import departure, look_past, mask_known, wait_for_return
from pytest_qcvn.methods.scanning.filtered_path import through_filter
from pytest_qcvn.methods.scanning.positions import CABLE, OPEN_SITE, Position, Positioners, Site
from pytest_qcvn.methods.scanning.scanner import Scanner
from pytest_qcvn.methods.scanning.site_check import begin_on_site
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import OFF, State


@dataclass(frozen=True)
class ConductedScan(Method[Spectrum]):
    state: State
    scan: Scan
    path: str = "conducted"
    site: Site = CABLE
    measurand: str = "conducted_emission"

    def need(self) -> Need:
        name, scan = named(self.scan.id, self.state.id), self.scan
        return Need(
            name,
            Spectrum,
            scan.limit.quantity,
            scan.unit,
            self.measurand,
            self.path,
            self.state.frequency,
            scan,
            method=self.method,
            wave_impedance=self.state.wave_impedance,
            medium="cable" if self.site == CABLE else "air",
        )

    @property
    def method(self) -> str:
        return "conducted-scan" if self.scan.centre is None else "mask"

    def chain(self, bench: Bench) -> Chain:
        return Chain(bench, self.path)

    def converted(self, chain: Chain) -> Chain:
        """The chain as it reads in the limit's unit."""
        return chain

    def begin(self, chain: Chain, positioners: Positioners) -> tuple[Drive, Position | None]:
        """Prove the path and enter the state. If a carrier is heard, also the position in which it is."""
        if self.state.mode != "operating":
            prove(chain, self.state)
            return key(chain, self.state), None
        drive = key(chain, self.state)
        sight_carrier(chain, self.state)
        if chain.unit != "dBm":  # nothing declared says what a probe will pick up
            chain.suit(float(chain.look_for_carrier(self.state).raw.max()))
        return drive, positioners.at

    def conclude(self, scanner: Scanner) -> list[Trace]:
        """All the traces, with what it takes to tell whether an excess is the equipment's."""
        bench = scanner.chain.bench
        if not (over := scanner.over_limit()):
            return scanner.traces
        bench.operate(OFF)
        scanner.backgrounds(over)
        if self.state.mode != "operating":
            return scanner.traces
        if _suspects_phase_noise(scanner):
            measure_phase_noise(scanner.chain)
        return [*scanner.traces, *through_filter(bench, self.path, self.state, scanner)]

    def run(self, bench: Bench) -> Spectrum:
        chain, positioners = self.chain(bench), Positioners(bench, self.site)
        unit = self.converted(chain).unit  # a path that will not do is refused before anything is keyed
        drive, heard_in = self.begin(chain, positioners)
        scanner = Scanner(self.converted(chain), self.scan, positioners, strong_signal=self.state.mode == "operating")
        scanner.prescan()
        masked = mask_known(scanner.log, lambda: bench.operate(self.state))
        scanner.finals()
        if heard_in is not None:  # still there: a transmitter that tripped, or a cable that fell, shows nothing
            positioners.move(heard_in)
            sight_carrier(chain, self.state)
            if reaches(chain, self.state.frequency):
                refuse_long_pauses(chain, self.state)
            chain.seen.arriving = max(chain.seen.arriving, _highest_carrier(scanner))
        spectrum = Spectrum(
            unit=unit,
            traces=tuple(self.conclude(scanner)),
            gap_reasons=tuple(dict.fromkeys(scanner.gap_reasons)),
            reservations=tuple(scanner.reservations),
            deviations=(*scanner.deviations, *([departure(masked)] if masked else [])),
            slowest_period=scanner.slowest_period,
            phase_noise=phase_noise_line(scanner.chain, suspected=_suspects_phase_noise(scanner)),
            known_ambients=masked,
        )
        return drive.noted_in(spectrum)


def _suspects_phase_noise(scanner: Scanner) -> bool:
    prescans = [trace for trace in scanner.log.surveys if trace.stage == "prescan"]
    return any(like_phase_noise(scanner.chain, e, prescans) for e in em.emissions(scanner.traces, scanner.scan, 1))


def _highest_carrier(scanner: Scanner) -> float:
    """In dBm at the analyser, over all positions, if the prescan ran across it."""
    seen = scanner.chain.seen
    near = (t.raw[np.abs(t.x - seen.frequency) <= t.rbw + t.spacing] for t in scanner.traces if t.stage == "prescan")
    return max((float(raw.max()) for raw in near if len(raw) and scanner.log.over_the_air), default=-math.inf)


@dataclass(frozen=True)
class RadiatedScan(ConductedScan):
    """Field strength, maximised over the site's positions. The antenna need not hear the carrier."""

    path: str = "radiated"
    site: Site = OPEN_SITE
    measurand: str = "radiated_emission"

    @property
    def method(self) -> str:
        if self.scan.centre is not None:
            return "mask"
        return "cabinet-scan" if self.scan.of_cabinet else "radiated-scan"

    def begin(self, chain: Chain, positioners: Positioners) -> tuple[Drive, Position | None]:
        return begin_on_site(chain, positioners, self.state, must_radiate=self.must_radiate)

    @property
    def must_radiate(self) -> bool:
        """Whether silence on the carrier's frequency is a fault. A well-shielded cabinet leaks none."""
        return False

    def conclude(self, scanner: Scanner) -> list[Trace]:
        self.tell_ambients(scanner, scanner.over_limit())
        if self.state.mode == "operating" and _suspects_phase_noise(scanner):
            measure_phase_noise(scanner.chain)
        return scanner.traces

    def tell_ambients(self, scanner: Scanner, over: list[Trace]) -> None:
        """Repeat these traces with the equipment off, and look past what is then still there."""
        bench, settled = scanner.chain.bench, set(scanner.log.settled)
        if over:
            bench.operate(OFF)
            scanner.backgrounds(over)
            wait_for_return(scanner.log)
            look_past(scanner.log, lambda: bench.operate(self.state))
        if beside := [trace for trace in scanner.log.settled if trace not in settled]:
            bench.operate(OFF)
            scanner.backgrounds(beside)
