"""2.2.1.5 and 2.2.2.5: spurious emissions of the transmitter and of the receiver."""

from dataclasses import replace
from functools import partial

from pytest_qcvn import qcvn
from pytest_qcvn.api import OPEN_SITE, ConductedScan, ErpScan
from pytest_qcvn.regulations.qcvn25 import spurious


def on_site(state, scan, **options):
    return ErpScan(state, scan, site=replace(OPEN_SITE, azimuth_step=spurious.azimuth_step(scan)), **options)


def judge_scans(method, scans, measure, judge):
    """To 2 GHz, and on to 4 GHz if what lies between 1.5 and 2 GHz calls for it."""
    for scan in scans.always:
        with judge.part():
            spectrum = measure(method(scan))
            judge(spectrum, scan)
            if why := scans.extended_by(spectrum, scan):
                judge.remark(why)
                judge(measure(method(scans.extension)), scans.extension)


@qcvn("25", "2.2.1.5")
def test_transmitter_spurious(eut, port, frequency, mode, state, measure, judge):
    if state == "standby":
        now, path = eut.standby(frequency, mode), "conducted"
    else:
        modulated = eut.with_one_tone if port == "radiated" else eut.modulated
        now, path = eut.calling(modulated(frequency, mode)), "notched"
    method = partial(on_site, now) if port == "radiated" else partial(ConductedScan, now, path=path)
    judge_scans(method, spurious.scans(now, radiated=port == "radiated"), measure, judge)


@qcvn("25", "2.2.2.5")
def test_receiver_spurious(eut, port, frequency, mode, measure, judge):
    state = eut.receiving(frequency, mode)
    method = partial(on_site if port == "radiated" else ConductedScan, state, measurand=f"receiver_{port}_emission")
    judge_scans(method, spurious.scans(state, radiated=port == "radiated"), measure, judge)
