from pytest_qcvn import qcvn
from pytest_qcvn.api import MeanPower
from qcvn_beacon.ammeter import SupplyCurrent
from qcvn_beacon.regulation import POWER, STANDBY_CURRENT


@qcvn("example", "1")
def test_power(eut, measure, judge):
    judge(measure(MeanPower(eut.transmitting())), POWER)


@qcvn("example", "2")
def test_standby_current(eut, measure, judge):
    judge(measure(SupplyCurrent(eut.transmitting().in_mode("standby"))), STANDBY_CURRENT)
