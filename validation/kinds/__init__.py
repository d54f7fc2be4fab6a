"""The kinds of world, at least one for each measured clause that has a limit."""

from validation.kinds import (
    products,
    qcvn25,
    qcvn25_receiver,
    qcvn47,
    qcvn47_sharing,
    qcvn55,
    qcvn55_spurious,
    qcvn70,
    tcn68_246,
)
from validation.world import Kind

_MODULES = (qcvn70, qcvn55, qcvn55_spurious, qcvn25, qcvn25_receiver, qcvn47, qcvn47_sharing, tcn68_246, products)
KINDS: dict[str, Kind] = {kind.name: kind for module in _MODULES for kind in module.KINDS}
