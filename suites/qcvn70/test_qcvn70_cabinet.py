"""2.3: measurements at the enclosure port."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import CableLayout, Distance, MeanPower, RadiatedScan, broadcast
from pytest_qcvn.regulations.qcvn70 import limits


@qcvn("70", "2.3.1")
def test_cabinet_radiation(eut, frequency, measure, judge):
    power = measure(MeanPower(eut.transmitting(frequency)))
    scan = limits.cabinet_scan(frequency, power, measure(Distance()))
    with judge.part():
        judge.condition(measure(CableLayout(eut.transmitting(frequency), broadcast.CABLES)))
    judge(measure(RadiatedScan(eut.transmitting(frequency), scan)), scan)
