"""Scans for unwanted emissions, by cable and over the air."""

from __future__ import annotations

from dataclasses import dataclass, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.carrier_search import refuse_long_pauses
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.path_check import prove, reaches, sight_carrier
from pytest_qcvn.methods.analyzer.scan_facts import facts_on_the_bench
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import Drive, key
from pytest_qcvn.methods.scanning.filtered_path import through_filter
from pytest_qcvn.methods.scanning.positions import CABLE, OPEN_SITE, Position, Positioners, Site
from pytest_qcvn.methods.scanning.prescan import slowest_period
from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.methods.scanning.scanner import Scanner
from pytest_qcvn.methods.scanning.site_check import begin_on_site
from pytest_qcvn.rf.acquisition import Carrier, ScanFacts
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import State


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
            facts=ScanFacts(
                carriers=(Carrier.of(self.state, self._declared_level),) if self.state.mode == "operating" else (),
                over_the_air=self.site != CABLE,
                polarisations=self.site.polarisations,
            ),
        )

    @property
    def _declared_level(self) -> float | None:
        """The carrier's, in the scan's unit."""
        if self.scan.reference is not None:
            return self.scan.reference
        return self.state.power if self.site == CABLE and self.scan.unit == "dBm" else None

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

    def conclude(self, scanner: Scanner) -> Spectrum:
        """With what it takes to tell whether an excess is the equipment's."""
        scanner.conclude()
        log = scanner.log
        spectrum = replace(log.spectrum(), cover=scanner.listener.cover)
        if self.state.mode != "operating" or log.over_the_air:
            return spectrum
        return through_filter(log.chain.bench, self.path, scanner, spectrum)

    def run(self, bench: Bench) -> Spectrum:
        chain, positioners = self.chain(bench), Positioners(bench, self.site)
        self.converted(chain)  # a path that will not do is refused before anything is keyed
        drive, heard_in = self.begin(chain, positioners)
        converted = self.converted(chain)
        log = ScanLog(converted, self.scan, positioners, facts_on_the_bench(self.need().facts, converted))
        scanner = self.scanner(log)
        scanner.scan()
        if heard_in is not None:  # still there: a transmitter that tripped, or a cable that fell, shows nothing
            bench.operate(self.state)
            positioners.move(heard_in)
            sight_carrier(chain, self.state)
            if reaches(chain, self.state.frequency):
                refuse_long_pauses(chain, self.state)
        return drive.noted_in(replace(self.conclude(scanner), slowest_period=slowest_period(log)))

    def scanner(self, log: ScanLog) -> Scanner:
        return Scanner(log, self.state)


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
