"""What follows from the declaration alone: the product class of 2.4.1, and Annex C."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pytest_qcvn.api import Basis, Limit, Text, between, clause, dbm_to_watts, say, table, words
from pytest_qcvn.regulations.qcvn55 import bands, carrier, quantities
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.parts import Antenna, Variant
from pytest_qcvn.rf.units import SPEED_OF_LIGHT

TABLE_4 = Basis(table("4"))
C_1 = Basis(clause("C.1"))
NO_DESIGN_RULES = Text(
    "2.4.1 has rules for building a loop assessed only for classes 2 and 3",
    "mục 2.4.1 chỉ yêu cầu đánh giá quy tắc thiết kế ăng ten vòng đối với sản phẩm loại 2 và loại 3",
)
LARGE_LOOP = 30.0  # m²
_MU_0 = 4e-7 * math.pi


@dataclass(frozen=True)
class Claim:
    true: bool
    text: Text


def _of(eut: Device, antenna: Antenna, quantity: Text) -> Text:
    return say(
        "{q} {name}, for class {n}", "{q} {name}, đối với loại {n}", q=quantity, name=antenna.name, n=_class(eut)
    )


def _class(eut: Device) -> int:
    return eut.product_class or 0


def class_claims(eut: Device) -> Iterator[Claim]:
    wanted = "e-field" if eut.product_class == 4 else "loop"
    kind = Text("a loop", "ăng ten vòng") if wanted == "loop" else Text("an E-field antenna", "ăng ten trường E")
    for antenna in dict.fromkeys(a for each in eut.assessed_ranges for a in eut.antennas_of(each.carriers[0])):
        yield Claim(antenna.kind == wanted, _needs(eut, say("{a} is {k}", "{a} là {k}", a=_named(antenna), k=kind)))
        if eut.product_class == 3:
            one = say("{a} has one turn", "{a} chỉ có một vòng", a=_named(antenna))
            yield Claim(antenna.turns == 1, _needs(eut, one))
    if eut.product_class == 1:
        fixed = Text("the customer cannot change the antenna", "khách hàng không được thay đổi ăng ten")
        yield Claim(not eut.customised, _needs(eut, fixed))
    if eut.product_class == 2:
        yield two_antennas(eut)


def _named(antenna: Antenna) -> Text:
    return say("the antenna {name}", "ăng ten {name}", name=antenna.name)


def _needs(eut: Device, claim: Text) -> Text:
    return say("{c}, as class {n} requires", "{c}, theo yêu cầu đối với loại {n}", c=claim, n=_class(eut))


def two_antennas(eut: Device) -> Claim:
    text = Text(
        "it is tested with loops of the smallest and the largest area",
        "thiết bị được đo với các vòng có tiết diện cực tiểu và cực đại",
    )
    areas = ({a.area for a in eut.antennas_of(each.carriers[0]) if a.area} for each in eut.assessed_ranges)
    return Claim(all(len(each) >= 2 for each in areas), _needs(eut, text))


def class_figures(eut: Device) -> Iterator[tuple[float, Limit]]:
    """Declared figures, each with its limit in Table 4."""
    ranges = eut.assessed_ranges
    low, high = min(each.edges[0] for each in ranges), max(each.edges[1] for each in ranges)
    basis = replace(TABLE_4, interpretations=("55-class-1",) if eut.product_class == 1 and high > 25e6 else ())
    lowest, highest = between(words.OPERATING_FREQUENCY, 9e3, 135e3 if eut.product_class == 3 else 30e6, "Hz", basis)
    yield from ((low, lowest), (high, highest))
    for antenna in eut.antennas if eut.product_class != 4 else ():
        served = [each.edges[1] for each in ranges if antenna in eut.antennas_of(each.carriers[0])]
        if antenna.area is None or antenna.size is None or not served:
            continue
        area = Limit(_of(eut, antenna, quantities.LOOP_AREA), LARGE_LOOP, "m2", TABLE_4, exclusive=True)
        yield antenna.area, replace(area, bound="min") if eut.product_class == 3 else area
        if eut.product_class != 3:
            longest = min(75e6 / max(served), 30.0)
            yield antenna.size, Limit(_of(eut, antenna, quantities.LOOP_SIZE), longest, "m", TABLE_4, exclusive=True)


def moment_for(field: float, frequency: float) -> float:
    """The moment in A·m² that gives a field at 10 m: (C.3) up to 1 MHz, and (C.5) above."""
    if frequency <= 1e6:
        return math.pow(10, (field - 120) / 20) * 6283
    watts = dbm_to_watts(field - bands.ERP_TO_H_FIELD)
    return math.sqrt(3 * SPEED_OF_LIGHT**3 * watts / (8 * _MU_0 * math.pi**3)) / frequency**2


def moment_limit(eut: Device, frequency: float) -> Limit | None:
    """For the loop with the lowest limit. C.1 calls the formulas guidance."""
    fields = [limit for a in eut.antennas_of(frequency) if (limit := carrier.table_5(eut, frequency, Variant(a)))]
    if not fields:
        return None
    basis = Basis(clause("C.2" if frequency <= 1e6 else "C.3"), ("55-moment",), advisory=True)
    return Limit(quantities.MOMENT, moment_for(min(limit.value for limit in fields), frequency), "Am2", basis)
