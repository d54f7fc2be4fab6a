"""Unwanted emissions: 2.4.8 to 2.4.10, and 2.5.3."""

from pytest_qcvn.suites.qcvn55.fields import loop_distance

from pytest_qcvn import qcvn
from pytest_qcvn.api import ConductedScan, Distance, ErpScan, LoopCurrent, LoopScan
from pytest_qcvn.regulations.qcvn55 import carrier, distance, spurious
from pytest_qcvn.regulations.qcvn55.points import BELOW


def scan_h_field(eut, frequency, variant, mode, measure, judge):
    scan = spurious.h_field_scan(eut, frequency, mode, loop_distance(eut, variant, measure, judge))
    judge(measure(LoopScan(eut.state(frequency, variant, mode), scan, on_load=eut.product_class == 3)), scan)


def scan_erp(eut, frequency, variant, mode, measure, judge):
    judge.condition(measure(Distance("radiated")), distance.FAR_FIELD)
    scan = spurious.erp_scan(mode)
    judge(measure(ErpScan(eut.state(frequency, variant, mode), scan, on_load=eut.product_class == 3)), scan)


@qcvn("55", "2.4.8")
def test_conducted_spurious(eut, frequency, variant, span, measure, judge):
    state = eut.state(frequency, variant)
    if span == BELOW:
        current = measure(LoopCurrent(state, spurious.bandwidth(frequency)))
        carrier_limit = judge.rules.replace_limits(carrier.table_5(eut, frequency, variant))
        scan = spurious.current_scan(eut, frequency, current, carrier_limit)
        judge(measure(ConductedScan(state, scan, "current")), scan)
    else:
        scan = spurious.conducted_scan()
        judge(measure(ConductedScan(state, scan)), scan)


@qcvn("55", "2.4.9")
def test_spurious_below_30_mhz(eut, frequency, variant, mode, measure, judge):
    scan_h_field(eut, frequency, variant, mode, measure, judge)


@qcvn("55", "2.4.10")
def test_spurious_above_30_mhz(eut, frequency, variant, mode, measure, judge):
    scan_erp(eut, frequency, variant, mode, measure, judge)


@qcvn("55", "2.5.3")
def test_receiver_spurious(eut, frequency, variant, span, measure, judge):
    (scan_h_field if span == BELOW else scan_erp)(eut, frequency, variant, "receive", measure, judge)
