"""A maker's own limits, tighter than the regulation's. They are reported under their clauses."""

from dataclasses import replace

from pytest_qcvn import limit, qcvn
from pytest_qcvn.api import Basis, CarrierFrequency, MeanPower, Text

HOUSE_RULE = Basis(Text("house rule", "quy định nội bộ"))


@qcvn("70", "2.2.1")
def test_power_leaves_room_for_production_spread(eut, frequency, measure):
    """A plain assert is enough."""
    power = measure(MeanPower(eut.transmitting(frequency)))
    assert power.to("W") <= 0.8 * limit("70", "2.2.1").value


@qcvn("70", "2.2.2")
def test_frequency_error_leaves_room_for_ageing(eut, frequency, measure, judge):
    """Through `judge`, the report also shows the value, the limit and the margin."""
    carrier = measure(CarrierFrequency(eut.transmitting(frequency)))
    house = replace(limit("70", "2.2.2"), value=1000, basis=HOUSE_RULE)
    judge(carrier.less("nominal frequency", frequency), house)
