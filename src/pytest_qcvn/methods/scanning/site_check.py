"""Proving a site's path: by the equipment's carrier, or by a generator where the antenna does not hear that."""

from __future__ import annotations

from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import GENERATOR
from pytest_qcvn.methods.analyzer.carrier_search import NoCarrier
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.path_check import prove_by_generator, reaches, sight_carrier
from pytest_qcvn.methods.modulation import Drive, key
from pytest_qcvn.methods.scanning.positions import Position, Positioners, in_any_position
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.receive_only import ReceiveOnly
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, join, say

_TRANSMITS = Text(
    "The measuring antenna does not pick up the carrier. Does a pick-up loop show that the equipment transmits?",
    "Ăng ten đo không thu được sóng mang. Vòng dò có cho thấy thiết bị đang phát không?",
)


def begin_on_site(
    chain: Chain, positioners: Positioners, state: State, *, must_radiate: bool
) -> tuple[Drive, Position | None]:
    """Prove the path and enter the state. If a carrier is heard, also the position in which it is."""
    bench, transmitting = chain.bench, state.mode == "operating"
    heard_in = _prove(chain, positioners, state, must_radiate) if transmitting or not bench.proved else None
    drive = key(chain, state)
    if not transmitting:
        return drive, None
    if heard_in is None and not bench.operator.ask("transmitting", _TRANSMITS).yes:
        raise Inconclusive(
            say("the equipment does not transmit", "thiết bị không phát", remedy=("switch it on", "hãy bật máy phát"))
        )
    if heard_in is not None and reaches(chain, state.frequency):
        chain.suit(float(chain.look_for_carrier(state).raw.max()))
    else:  # nothing strong is known to arrive, and an overload adds attenuation again
        chain.attenuation = chain.can.min_attenuation
    return drive, heard_in


def _prove(chain: Chain, positioners: Positioners, state: State, must_radiate: bool) -> Position | None:
    """Where the carrier is heard. Where it need not be, a generator proves the path instead."""
    keyed = state.in_mode("operating")
    if isinstance(state, ReceiveOnly):
        prove_by_generator(chain, state.frequency)
        return None
    key(chain, keyed)
    try:
        return in_any_position(positioners, lambda: sight_carrier(chain, keyed))
    except NoCarrier as silence:
        if (must_radiate and reaches(chain, state.frequency)) or not chain.bench.has(GENERATOR):
            raise
        try:
            prove_by_generator(chain, state.frequency)
        except InstrumentError as error:
            raise Inconclusive(join([silence.reason, error.reason])) from error
    return None
