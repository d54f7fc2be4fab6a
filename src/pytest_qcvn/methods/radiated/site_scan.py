"""A radiated scan whose antenna may not hear the carrier, and whose limit is in another unit than the path's."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.path_check import prove_by_generator, reaches, sight_carrier
from pytest_qcvn.methods.modulation import Drive, key
from pytest_qcvn.methods.scanning.positions import Position, Positioners, in_any_position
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

    def begin(self, chain: Chain, positioners: Positioners) -> tuple[Drive, Position | None]:
        bench, state = chain.bench, self.state
        transmitting = state.mode == "operating"
        heard_in = self._prove(chain, positioners) if transmitting or not bench.proved else None
        drive = key(chain, state)
        if not transmitting:
            return drive, None
        if heard_in is None and not bench.operator.ask("transmitting", _TRANSMITS).yes:
            raise Inconclusive(
                Text("the equipment does not transmit: switch it on", "thiết bị không phát: hãy bật máy phát")
            )
        if heard_in is not None and reaches(chain, state.frequency):
            chain.suit(float(chain.look_for_carrier(state).raw.max()))
        return drive, heard_in

    def _prove(self, chain: Chain, positioners: Positioners) -> Position | None:
        """Where the carrier is heard. Where it need not be, a generator proves the path instead."""
        state, keyed = self.state, self.state.in_mode("operating")
        if not isinstance(state, ReceiveOnly):
            key(chain, keyed)
            try:
                return in_any_position(positioners, lambda: sight_carrier(chain, keyed))
            except Inconclusive as error:
                if isinstance(error, InstrumentError) or (reaches(chain, state.frequency) and not self.on_load):
                    raise
        prove_by_generator(chain, state.frequency)
        return None
