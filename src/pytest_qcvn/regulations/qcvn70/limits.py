"""The limits, tables and test signal of QCVN 70."""

from __future__ import annotations

import math
from itertools import pairwise

from pytest_qcvn.api import (
    Band,
    Basis,
    ColouredNoise,
    Environment,
    Limit,
    LimitLine,
    Reading,
    Scan,
    Segment,
    Text,
    between,
    broadcast,
    clause,
    table,
    watts_to_dbm,
    words,
)
from pytest_qcvn.regulations.qcvn70 import declaration
from pytest_qcvn.regulations.qcvn70.declaration import Transmitter

SCOPE = Basis(clause("1.1"))
BAND = between(words.OPERATING_FREQUENCY, *declaration.BAND, "Hz", SCOPE)
MONO = Text("works in mono", "làm việc ở chế độ mono")
POWER = Limit(words.MEAN_POWER, 50, "W", Basis(clause("2.2.1.2")))
FREQUENCY_ERROR = Limit(words.FREQUENCY_ERROR, 3000, "Hz", Basis(clause("2.2.2.2")), "magnitude")
LOAD = Limit(words.LOAD_RETURN_LOSS, 26, "dB", Basis(clause("A.4")), "min", exclusive=True)
UNCERTAINTY = clause("2.4")
MEASURANDS = ("power", "frequency", "conducted_emission", "radiated_emission")

# Tables 1 and 2: below this many dBW, this many dBm; from there on, this many dB below the mean power.
TABLE_1 = (9, -36, 75)
TABLE_2 = (4, -36, 70)
TABLES_END = 17  # dBW

# Table 3: offset in Hz, level in dBc.
TABLE_3 = ((-150e3, -85), (-100e3, -80), (-50e3, 0), (50e3, 0), (100e3, -80), (150e3, -85))
MASK_START, MASK_END = 50e3, 250e3  # 2.2.4.1
CABINET_EXCLUSION = 150e3  # Table 4, note 2

NOISE = ColouredNoise(  # 2.2.4.1
    "noise",
    tone=1e3,
    deviation=40e3 * 10 ** (-7.4 / 20),
    low_pass=8e3,
    slope=60,
    interpretations=("70-noise-level", "70-noise-shape"),
)
PRE_EMPHASIS = Text(
    "Are the pre-emphasis and de-emphasis filters in circuit?",
    "Các bộ lọc tiền nhấn và giải nhấn có trong mạch không?",
)


def spurious_line(watts: float) -> LimitLine:
    dbw = 10 * math.log10(watts)
    beyond = ("70-above-17dbw",) if dbw >= TABLES_END else ()

    def row(start: float, stop: float, number: str, *notes: str, name: str = "") -> Segment:
        knee, absolute, relative = TABLE_1 if number == "1" else TABLE_2
        level = absolute if dbw < knee else watts_to_dbm(watts) - relative
        source = table(number) if dbw < knee else broadcast.below_mean_power(table(number), relative, watts)
        return Segment(start, stop, level, Basis(source, (*notes, *beyond), name))

    rows = (
        row(30e6, 87e6, "2"),
        row(87e6, 137e6, "1"),
        row(137e6, 1e9, "2"),
        row(9e3, 30e6, "2", "70-below-30mhz", name="70-below-30mhz"),
    )
    return LimitLine(words.SPURIOUS_EMISSION, "dBm", rows)


def spurious_scan(frequency: float, power: Reading) -> Scan:
    """A.1.2's range and bandwidths, less the out-of-band domain."""
    return Scan(
        "spurious",
        broadcast.reference_bands(9e3, 1e9),
        spurious_line(power.to("W")),
        "rms",
        excluded=((frequency - MASK_END, frequency + MASK_END),),
        interpretations=("70-detector", "70-mask-tail", "70-reference"),
    )


def mask_line() -> LimitLine:
    basis, tail = Basis(table("3")), Basis(table("3"), ("70-mask-tail",), "70-mask-tail")
    segments = [Segment(a, b, level, basis, to) for (a, level), (b, to) in pairwise(TABLE_3)]
    (low, low_level), *_, (high, high_level) = TABLE_3
    segments += [Segment(-MASK_END, low, low_level, tail), Segment(high, MASK_END, high_level, tail)]
    return LimitLine(words.OUT_OF_BAND_EMISSION, "dBc", tuple(segments))


def mask_scan(frequency: float, carrier: Reading) -> Scan:
    """The scan of Table 3's mask about the channel's centre, relative to the unmodulated carrier."""
    return Scan(
        "mask",
        (Band(frequency - MASK_END, frequency + MASK_END, 1e3),),
        mask_line().shifted(x=frequency),
        "rms",
        excluded=((frequency - MASK_START, frequency + MASK_START),),
        reference=carrier.to("dBm"),
        centre=frequency,
        interpretations=("70-mask-tail",),
    )


def radiation_line(watts: float, distance: float) -> LimitLine:
    return broadcast.cabinet_line(watts, distance, 1e9, Basis(table("4")))


def cabinet_scan(frequency: float, power: Reading, distance: Reading) -> Scan:
    return Scan(
        "cabinet",
        (Band(30e6, 1e9, 100e3, widest_rbw=120e3),),
        radiation_line(power.to("W"), distance.to("m")),
        "peak",
        excluded=((frequency - CABINET_EXCLUSION, frequency + CABINET_EXCLUSION),),
        interpretations=("70-cabinet-bandwidth",),
        of_cabinet=True,
    )


def room(eut: Transmitter) -> dict[str, tuple[Limit, ...]]:
    """The conditions of 2.1."""
    basis = Basis(clause("2.1"))
    found: dict[str, tuple[Limit, ...]] = {
        "temperature": between(words.TEMPERATURE, 0, 40, "degC", basis),
        "humidity": (Limit(words.HUMIDITY, 90, "%", basis),),
        "pressure": between(words.PRESSURE, 8600, 106_000, "Pa", Basis(clause("2.1"), ("70-pressure",))),
    }
    if eut.supply.kind == "mains":
        found["supply_voltage"] = between(words.SUPPLY_VOLTAGE, 187, 253, "V", basis)  # 220 V ± 15 %
        found["mains_frequency"] = between(words.MAINS_FREQUENCY, 49, 51, "Hz", basis)
    else:
        dc = Basis(clause("2.1"), ("70-dc-supply",))
        found["supply_voltage"] = between(words.SUPPLY_VOLTAGE, 20.4, 27.6, "V", dc)  # 24 V ± 15 %
    return found


def conditions(eut: Transmitter, environment: Environment) -> dict[str, tuple[Limit, ...]]:
    return {**room(eut), "load_return_loss": (LOAD,)}
