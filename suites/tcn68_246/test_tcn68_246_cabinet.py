"""4.3: measurements at the enclosure port."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import CableLayout, Distance, PeakSync, RadiatedScan, broadcast
from pytest_qcvn.regulations.tcn68_246 import scans


@qcvn("68-246", "4.3")
def test_cabinet_radiation(eut, channel, measure, judge):
    state = eut.transmitting(channel)
    ranges = scans.cabinet(channel, measure(PeakSync(state)), measure(Distance()))
    with judge.part():
        judge.condition(measure(CableLayout(state, broadcast.CABLES)))
    for scan in ranges:
        with judge.part():
            judge(measure(RadiatedScan(state, scan)), scan)
