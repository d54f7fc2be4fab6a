"""Which request serves each measurement, for this equipment."""

import math
from dataclasses import replace
from functools import partial

from pytest_qcvn.api import (
    AllowedDistance,
    ErpScan,
    HField,
    InFixture,
    LoopCurrent,
    LoopScan,
    ModulationEdge,
    OnSite,
    OperatingEdges,
    OrBound,
    Prepared,
    Rejection,
    ScanBelowLimit,
)
from pytest_qcvn.regulations.qcvn55 import bands, carrier, conditions, distance, in_band, receiver, spurious
from pytest_qcvn.regulations.qcvn55.points import coupled_path

SITE_DISTANCE = AllowedDistance("radiated", (distance.FAR_FIELD,))


def loop_distance(eut, variant):
    """One at which the limits cannot be converted makes the test inconclusive."""
    return AllowedDistance("loop", distance.allowed(eut, variant))


def field(method, eut, variant, place="site"):
    """A field at 10 m: on the site, or carried from there to the test's condition by the fixture (A.5.3)."""
    site, frequency = OnSite(method, loop_distance(eut, variant), distance.at_10_m), method.state.frequency
    if place == "site":
        return site
    drift_matters = carrier.has_other_rows(eut, frequency) and not eut.range_of(frequency).sweep
    return InFixture(site, conditions.FIXTURE, edges(eut, frequency, variant) if drift_matters else None)


def carrier_field(eut, frequency, variant, place="site"):
    method = HField(eut.fixed_carrier(frequency, variant), spurious.carrier_bandwidth(eut, frequency))
    return field(method, eut, variant, place)


def density(eut, frequency, variant, place="site"):
    """H.2.1, steps 3 and 4."""
    return field(HField(eut.state(frequency, variant), carrier.DENSITY_BANDWIDTH, "peak"), eut, variant, place)


def carrier_current(eut, frequency, variant):
    return LoopCurrent(eut.fixed_carrier(frequency, variant), spurious.bandwidth(frequency))


def reference_level(eut, frequency, variant):
    """What levels in the fixture or the artificial antenna are calibrated against (2.4.7.2).

    A reading that is too high leaves less room above the spurious limit, so it will do for a pass.
    """
    if eut.product_class == 3:
        return OrBound(carrier_current(eut, frequency, variant), "at-most")
    return replace((density if eut.low_level else carrier_field)(eut, frequency, variant), sets_limit=True)


def _spectrum_options(eut, frequency):
    sweep = eut.range_of(frequency).sweep
    others = in_band.other_carriers(eut, frequency)
    return {"path": coupled_path(eut), "ignored": others, "sweep_period": sweep.period if sweep else 0.0}


def edges(eut, frequency, variant):
    band = bands.permitted_band(eut.application_of(frequency), frequency)
    rbw = spurious.operating_range_filter(band)
    return OperatingEdges(eut.state(frequency, variant), band, rbw, **_spectrum_options(eut, frequency))


def modulation_edge(eut, frequency, variant, side, drop):
    rbw = spurious.modulation_filter(eut, frequency)
    return ModulationEdge(eut.state(frequency, variant), side, drop, rbw, **_spectrum_options(eut, frequency))


def loop_scan(eut, state, scan):
    return LoopScan(state, scan, on_load=eut.product_class == 3)


def erp_scan(eut, state, scan):
    return ErpScan(state, scan, on_load=eut.product_class == 3)


def current_scan(eut, frequency, variant, current):
    """2.4.8.4 counts from Table 5's limit."""
    scan_for = partial(spurious.current_scan, eut, frequency, current)
    return ScanBelowLimit(eut.state(frequency, variant), carrier.table_5(eut, frequency, variant), scan_for, "current")


def rejection(eut, frequency, variant, interferer):
    state = eut.state(frequency, variant, "receive")
    required = interferer.limit.value if interferer.limit else -math.inf
    method = Rejection(state, receiver.reception(eut, frequency), interferer.frequency, required=required)
    return Prepared(method, receiver.preparations(eut))
