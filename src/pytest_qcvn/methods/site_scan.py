"""A radiated scan whose antenna may not hear the carrier, and whose limit is in another unit than the path's."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.methods.modulation import Drive, key
from pytest_qcvn.methods.positions import Position, Positioners, in_any_position
from pytest_qcvn.methods.probe import Probe
from pytest_qcvn.methods.proof import prove_by_generator, reaches, sight_carrier
from pytest_qcvn.methods.scans import RadiatedScan
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.receive_only import ReceiveOnly
from pytest_qcvn.rf.text import Text

_TRANSMITS = Text(
    "The measuring antenna does not pick up the carrier. Does a pick-up loop show that the equipment transmits?",
    "Ăng ten đo không thu được sóng mang. Vòng dò có cho thấy thiết bị đang phát không?",
)


@dataclass(frozen=True)
class SiteScan(RadiatedScan):
    on_load: bool = False  # the equipment feeds an artificial antenna, which need not radiate its carrier

    def begin(self, probe: Probe, positioners: Positioners) -> tuple[Drive, Position | None]:
        bench, state = probe.bench, self.state
        transmitting = state.mode == "operating"
        heard_in = self._prove(probe, positioners) if transmitting or not bench.proved else None
        drive = key(probe, state)
        if not transmitting:
            return drive, None
        if heard_in is None and not bench.operator.ask("transmitting", _TRANSMITS).yes:
            raise Inconclusive(
                Text("the equipment does not transmit: switch it on", "thiết bị không phát: hãy bật máy phát")
            )
        if heard_in is not None and reaches(probe, state.frequency):
            probe.suit(float(probe.look_for_carrier(state).raw.max()))
        return drive, heard_in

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
