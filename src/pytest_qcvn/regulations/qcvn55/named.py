"""The limits that a lab may replace, gathered from the tables themselves."""

from __future__ import annotations

from pytest_qcvn.regulations.qcvn55 import bands, carrier, masks, receiver, spurious
from pytest_qcvn.regulations.qcvn55.parts import FIGURES


def named_limits() -> dict[str, str]:
    lines = [
        *(bands.carrier_line(application) for application in ("inductive", "rfid", "transport", "general")),
        carrier.current_line(),
        *(line(mode) for line in (spurious.h_field_line, spurious.erp_line) for mode in spurious.H_FIELD),
        spurious.conducted_scan().limit,
        *(masks.mask_line(f, a, sum(FIGURES[f][0]) / 2) for f in FIGURES for a in ("inductive", "rfid")),
    ]
    limits = [
        carrier.for_e_field(carrier.DENSITY, 9e3),
        *(carrier.TOTAL, carrier.DENSITY, carrier.RFID_TOTAL, carrier.RFID_DENSITY),
        receiver.selectivity_limit(10e3),
        *(receiver.blocking_limit(9e3, n_b) for n_b in receiver.TABLE_10),
    ]
    names = {segment.basis.name: line.unit for line in lines for segment in line.segments}
    return names | {limit.basis.name: limit.unit for limit in limits}
