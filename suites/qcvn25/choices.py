"""The request that suits each mode and each port."""

from dataclasses import replace
from functools import partial

from pytest_qcvn.api import (
    OPEN_SITE,
    AdjacentChannelPower,
    ConductedScan,
    Erp,
    ErpScan,
    Inspection,
    MeanPower,
    PeakEnvelopePower,
    Prepared,
    ScanSeries,
)
from pytest_qcvn.regulations.qcvn25 import general, limits, site, spurious


def question(key):
    return Inspection(key, general.QUESTIONS[key])


def conducted_power(eut, frequency, mode):
    if mode.sideband:
        return PeakEnvelopePower(eut.modulated(frequency, mode))
    return MeanPower(eut.steady(frequency, mode))


def radiated_power(eut, frequency, mode):
    """One tone has a steady envelope, so that its mean is its PEP."""
    state = eut.radiating(frequency, mode)
    return Prepared(Erp(state, measurand=limits.ERP_MEASURAND), site.arrangement(eut, state))


def adjacent_power(eut, state, offset):
    return AdjacentChannelPower(state, offset, limits.ANNEX_B, eut.port, own_noise=limits.OWN_NOISE)


def spurious_scans(eut, port, state, scans):
    """Every scan of one state, by cable or on the site."""
    measurand = f"receiver_{port}_emission" if state.mode == "receive" else f"{port}_emission"

    def on_site(scan):
        turning = replace(OPEN_SITE, azimuth_step=spurious.azimuth_step(scan))
        return Prepared(ErpScan(state, scan, site=turning, measurand=measurand), site.arrangement(eut, state))

    path = "notched" if state.mode == "operating" else "conducted"
    by_cable = partial(ConductedScan, state, path=path, measurand=measurand)
    return ScanSeries(on_site if port == "radiated" else by_cable, scans)
