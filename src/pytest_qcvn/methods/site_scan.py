"""A radiated scan whose antenna may not hear the carrier, and whose limit is in another unit than the path's."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.positions import Position, Positioners, in_any_position
from pytest_qcvn.methods.probe import Probe
from pytest_qcvn.methods.proof import prove_by_generator, reaches, sight_carrier
from pytest_qcvn.methods.scanner import Scanner
from pytest_qcvn.methods.scans import RadiatedScan
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.receive_only import ReceiveOnly
from pytest_qcvn.rf.state import OFF
from pytest_qcvn.rf.text import Text

_TRANSMITS = Text(
    "The measuring antenna does not pick up the carrier. Does a pick-up loop show that the equipment transmits?",
    "Ăng ten đo không thu được sóng mang. Vòng dò có cho thấy thiết bị đang phát không?",
)


@dataclass(frozen=True)
class SiteScan(RadiatedScan):
    on_load: bool = False  # the equipment feeds an artificial antenna, which need not radiate its carrier

    def converted(self, probe: Probe) -> Probe:
        """A copy that reads in the limit's unit."""
        raise NotImplementedError

    def conclude(self, scanner: Scanner) -> list[Trace]:
        if over := scanner.over_limit():
            scanner.probe.bench.operate(OFF)
            scanner.backgrounds(over)
        return scanner.traces

    def run(self, bench: Bench) -> Spectrum:
        probe, positioners, state = self.probe(bench), Positioners(bench, self.site), self.state
        unit = self.converted(probe).unit  # a path that will not do is refused before anything is keyed
        transmitting = state.mode == "operating"
        heard_in = self._prove(probe, positioners) if transmitting or not bench.proved else None
        drive = key(probe, state)
        if transmitting and heard_in is None and not bench.operator.ask("transmitting", _TRANSMITS).yes:
            raise Inconclusive(
                Text("the equipment does not transmit: switch it on", "thiết bị không phát: hãy bật máy phát")
            )
        if transmitting and heard_in is not None and reaches(probe, state.frequency):
            probe.suit(float(probe.look_for_carrier(state).raw.max()))
        scanner = Scanner(self.converted(probe), self.scan, positioners, strong_signal=transmitting)
        scanner.prescan()
        scanner.finals()
        if transmitting and heard_in is not None:  # still there
            positioners.move(heard_in)
            sight_carrier(probe, state)
        traces, reasons = self.conclude(scanner), tuple(dict.fromkeys(scanner.gap_reasons))
        return drive.noted_in(Spectrum(unit=unit, traces=tuple(traces), gap_reasons=reasons))

    def _prove(self, probe: Probe, positioners: Positioners) -> Position | None:
        """Where the carrier is heard. Where it need not be, a generator proves the path instead."""
        state, keyed = self.state, self.state.in_mode("operating")
        if not isinstance(state, ReceiveOnly):
            key(probe, keyed)
            try:
                return in_any_position(positioners, lambda: sight_carrier(probe, keyed))
            except Inconclusive as error:
                if isinstance(error, InstrumentError) or (reaches(probe, state.frequency) and not self.on_load):
                    raise
        prove_by_generator(probe, state.frequency)
        return None
