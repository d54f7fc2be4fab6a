"""Worlds of QCVN 55's scans: spurious emissions and masks."""

from __future__ import annotations

import math
from dataclasses import replace
from random import Random

from validation import limits, planting
from validation.limits import Span
from validation.planting import Scanned, plant
from validation.receiver import Filter
from validation.world import Kind, World, sample

# Sample, carrier, and what its mask or its band takes out of Table 7.
_LOOPS = (
    ("eut", 13.56e6, (12.6e6, 14.5e6)),
    ("lf-reader", 125e3, (100e3, 150e3)),
    ("transceiver", 27.095e6, (26.95e6, 27.29e6)),
)
_NARROW = ((6.765e6, 6.795e6), (11.81e6, 15.31e6))  # Table 3's note
_STEPS = (47e6, 74e6, 87.5e6, 118e6, 174e6, 230e6, 470e6, 790e6)


def filters(frequency: float) -> tuple[Filter, ...]:
    return planting.cispr_filters(9e3 if limits.within(frequency, _NARROW) else frequency)


def below_30_mhz(state: str, carrier: float = 0.0, excluded: Span | None = None) -> Scanned:
    scan = Scanned(
        [(9e3, 30e6)],
        lambda frequency: limits.loop_spurious(frequency, state),
        "dBuA/m",
        "radiated",
        state,
        "quasi-peak",
        filters,
        steps=(10e6, *_NARROW[0], *_NARROW[1]),
    )
    return replace(scan, carrier=carrier, excluded=excluded) if state == "operating" else scan


def above_30_mhz(state: str, carrier: float = 0.0) -> Scanned:
    scan = Scanned(
        [(30e6, 1e9)],
        lambda frequency: limits.erp_spurious(frequency, state),
        "dBm",
        "radiated",
        state,
        "quasi-peak",
        planting.cispr_filters,
    )
    return replace(scan, carrier=carrier, steps=_STEPS) if state == "operating" else scan


def h_field(chance: Random) -> World:
    (name, carrier, excluded), state = chance.choice(_LOOPS), chance.choice(("operating", "operating", "standby"))
    return plant(chance, below_30_mhz(state, carrier, excluded), state, sample("55", name))


def erp(chance: Random) -> World:
    (name, carrier, _), state = chance.choice(_LOOPS), chance.choice(("operating", "operating", "standby"))
    return plant(chance, above_30_mhz(state, carrier), state, sample("55", name))


def receiver(chance: Random) -> World:
    low = chance.random() < 0.5
    scan = below_30_mhz("receive") if low else above_30_mhz("receive")
    return plant(chance, scan, "below" if low else "above", sample("55", "transceiver"))


def conducted(chance: Random) -> World:
    """Below 30 MHz, Is ≤ Ic - (Hc - Hs), where the carrier's current stands for Table 5's 42 dBµA/m."""
    eut, current = sample("55", "large-loop"), 20 * math.log10(0.8) + 120
    if chance.random() < 0.5:
        return plant(chance, replace(above_30_mhz("operating", 40e3), port="antenna"), "above", eut)
    scan = replace(
        below_30_mhz("operating", 40e3, (30e3, 50e3)),
        limit=lambda frequency: current - 42 + limits.loop_spurious(frequency, "operating"),
        unit="dBuA",
        port="antenna",
    )
    return plant(chance, scan, "below", eut, current="0.8 A", ask_depth="0 %")


def mask(chance: Random) -> World:
    """Steps whose levels are beyond doubt: 9 dBµA/m within 150 kHz of 13.56 MHz, and 42 below 115 kHz."""
    choices = (("eut", [(13.42e6, 13.54e6), (13.58e6, 13.7e6)], 9.0), ("lf-reader", [(101e3, 114e3)], 42.0))
    name, spans, level = chance.choice(choices)
    scan = Scanned(spans, lambda _: level, "dBuA/m", "radiated", detector="quasi-peak", filters=filters, is_mask=True)
    return plant(chance, scan, "", sample("55", name), ask_depth="0 %")


KINDS = (
    Kind("55", "2.4.8", "conducted", conducted),
    Kind("55", "2.4.9", "spurious", h_field, 3),
    Kind("55", "2.4.10", "spurious", erp, 2),
    Kind("55", "2.5.3", "spurious", receiver),
    Kind("55", "G", "mask", mask),
)
