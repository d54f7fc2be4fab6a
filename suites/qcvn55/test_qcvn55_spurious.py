"""Unwanted emissions: 2.4.8 to 2.4.10, and 2.5.3."""

from pytest_qcvn.suites.qcvn55 import choices

from pytest_qcvn import qcvn
from pytest_qcvn.api import ConductedScan
from pytest_qcvn.regulations.qcvn55 import spurious
from pytest_qcvn.regulations.qcvn55.points import BELOW


@qcvn("55", "2.4.8")
def test_conducted_spurious(eut, frequency, variant, span, measure, judge):
    if span == BELOW:
        current = measure(choices.carrier_current(eut, frequency, variant))
        spectrum, scan = measure(choices.current_scan(eut, frequency, variant, current))
    else:
        scan = spurious.conducted_scan()
        spectrum = measure(ConductedScan(eut.state(frequency, variant), scan))
    judge(spectrum, scan)


@qcvn("55", "2.4.9")
def test_spurious_below_30_mhz(eut, frequency, variant, mode, measure, judge):
    scan = spurious.h_field_scan(eut, frequency, mode, measure(choices.loop_distance(eut, variant)))
    judge(measure(choices.loop_scan(eut, eut.state(frequency, variant, mode), scan)), scan)


@qcvn("55", "2.4.10")
def test_spurious_above_30_mhz(eut, frequency, variant, mode, measure, judge):
    measure(choices.SITE_DISTANCE)
    scan = spurious.erp_scan(mode)
    judge(measure(choices.erp_scan(eut, eut.state(frequency, variant, mode), scan)), scan)


@qcvn("55", "2.5.3")
def test_receiver_spurious(eut, frequency, variant, span, measure, judge):
    state = eut.state(frequency, variant, "receive")
    if span == BELOW:
        scan = spurious.h_field_scan(eut, frequency, "receive", measure(choices.loop_distance(eut, variant)))
        judge(measure(choices.loop_scan(eut, state, scan)), scan)
    else:
        measure(choices.SITE_DISTANCE)
        scan = spurious.erp_scan("receive")
        judge(measure(choices.erp_scan(eut, state, scan)), scan)
