"""Scans for unwanted emissions, by cable and over the air."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.filtered import through_filter
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.positions import CABLE, OPEN_SITE, Positioners, Site, in_any_position
from pytest_qcvn.methods.probe import Probe
from pytest_qcvn.methods.proof import prove, sight_carrier
from pytest_qcvn.methods.scanner import Scanner
from pytest_qcvn.rf.observation import Spectrum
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

    def probe(self, bench: Bench) -> Probe:
        return Probe(bench, self.path)

    def run(self, bench: Bench) -> Spectrum:
        probe, transmitting = self.probe(bench), self.state.mode == "operating"
        positioners = Positioners(bench, self.site)
        if not transmitting:
            in_any_position(positioners, lambda: prove(probe, self.state))
        drive = key(probe, self.state)
        if transmitting:
            heard_in = in_any_position(positioners, lambda: sight_carrier(probe, self.state))
            if probe.unit != "dBm":  # nothing declared says what an antenna will pick up
                probe.suit(float(probe.look_for_carrier(self.state).raw.max()))
        scanner = Scanner(probe, self.scan, positioners, strong_signal=transmitting)
        scanner.prescan()
        scanner.finals()
        if transmitting:  # still there: a transmitter that tripped, or a cable that fell, shows nothing
            positioners.move(heard_in)
            sight_carrier(probe, self.state)
        if over := scanner.over_limit():
            bench.operate(OFF)
            scanner.backgrounds(over)
            if transmitting and self.site == CABLE:
                scanner.traces += through_filter(bench, self.path, self.state, self.scan, scanner.traces)
        reasons = tuple(dict.fromkeys(scanner.gap_reasons))
        return drive.noted_in(Spectrum(unit=probe.unit, traces=tuple(scanner.traces), gap_reasons=reasons))


@dataclass(frozen=True)
class RadiatedScan(ConductedScan):
    """Field strength, maximised over the site's positions."""

    path: str = "radiated"
    site: Site = OPEN_SITE
    measurand: str = "radiated_emission"
