"""Scans for unwanted emissions, by cable and over the air."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.path_check import prove, sight_carrier
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import Drive, key
from pytest_qcvn.methods.scanning.filtered_path import through_filter
from pytest_qcvn.methods.scanning.positions import CABLE, OPEN_SITE, Position, Positioners, Site, in_any_position
from pytest_qcvn.methods.scanning.scanner import Scanner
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
        )

    def chain(self, bench: Bench) -> Chain:
        return Chain(bench, self.path)

    def converted(self, chain: Chain) -> Chain:
        """The chain as it reads in the limit's unit."""
        return chain

    def begin(self, chain: Chain, positioners: Positioners) -> tuple[Drive, Position | None]:
        """Prove the path and enter the state. If a carrier is heard, also the position in which it is."""
        if self.state.mode != "operating":
            in_any_position(positioners, lambda: prove(chain, self.state))
            return key(chain, self.state), None
        drive = key(chain, self.state)
        heard_in = in_any_position(positioners, lambda: sight_carrier(chain, self.state))
        if chain.unit != "dBm":  # nothing declared says what an antenna will pick up
            chain.suit(float(chain.look_for_carrier(self.state).raw.max()))
        return drive, heard_in

    def conclude(self, scanner: Scanner) -> list[Trace]:
        """All the traces, with what it takes to tell whether an excess is the equipment's."""
        bench = scanner.chain.bench
        if over := scanner.over_limit():
            bench.operate(OFF)
            scanner.backgrounds(over)
            if self.state.mode == "operating" and self.site == CABLE:
                scanner.traces += through_filter(bench, self.path, self.state, self.scan, scanner.traces)
        return scanner.traces

    def run(self, bench: Bench) -> Spectrum:
        chain, positioners = self.chain(bench), Positioners(bench, self.site)
        unit = self.converted(chain).unit  # a path that will not do is refused before anything is keyed
        drive, heard_in = self.begin(chain, positioners)
        scanner = Scanner(self.converted(chain), self.scan, positioners, strong_signal=self.state.mode == "operating")
        scanner.prescan()
        scanner.finals()
        if heard_in is not None:  # still there: a transmitter that tripped, or a cable that fell, shows nothing
            positioners.move(heard_in)
            sight_carrier(chain, self.state)
        traces, reasons = self.conclude(scanner), tuple(dict.fromkeys(scanner.gap_reasons))
        return drive.noted_in(Spectrum(unit=unit, traces=tuple(traces), gap_reasons=reasons))


@dataclass(frozen=True)
class RadiatedScan(ConductedScan):
    """Field strength, maximised over the site's positions."""

    path: str = "radiated"
    site: Site = OPEN_SITE
    measurand: str = "radiated_emission"
