"""The request that suits a transmitter: continuous, in bursts, a radar, or with an integral antenna."""

from dataclasses import replace

from pytest_qcvn.api import (
    BurstPower,
    BurstScan,
    ConductedScan,
    Eirp,
    ErpScan,
    FixtureLevel,
    MeanPower,
    OccupiedBandwidth,
    OrBound,
    PeakEnvelopePower,
    PowerDensity,
    Prepared,
    PulseEirp,
    PulsePower,
    RadarCabinetScan,
    RadarScan,
    RadiatedPulse,
)
from pytest_qcvn.regulations.qcvn47 import scans, spurious


def pulse_power(eut, state):
    return PulsePower(state, eut.radar.reference_bandwidth, eut.port, plain=eut.radar.is_plain)


def mean_power(eut, state):
    """Table 2-2b's P, which is averaged over a burst or a pulse."""
    if eut.radar and eut.has_integral_antenna:
        return PulseEirp(pulse_in_main_beam(eut, state.frequency))
    if eut.radar:
        return pulse_power(eut, state)
    if eut.has_integral_antenna:
        return Eirp(state)
    return BurstPower(state, bursts=eut.bursts) if eut.bursts else MeanPower(state)


def power(eut, state, *, peak):
    if not peak or eut.radar:
        return mean_power(eut, state)
    return Eirp(state, peak=True) if eut.has_integral_antenna else PeakEnvelopePower(state)


def power_in(eut, frequency, bandwidth=None):
    """The most in any such bandwidth; with none, the whole carrier's."""
    state = eut.modulated(frequency)
    if not bandwidth:
        return mean_power(eut, state)
    return Eirp(state, bandwidth=bandwidth) if eut.has_integral_antenna else PowerDensity(state, bandwidth, eut.bursts)


def carrier_power(eut, frequency):
    """Unmodulated, where the equipment has such a carrier."""
    has_one = eut.has_test_carrier and eut.emission.modulation != "J"
    return mean_power(eut, eut.unmodulated(frequency) if has_one else eut.modulated(frequency))


def spurious_reference(eut, frequency):
    """The power that sets the spurious limit. A radar's limit is relative to it, so no bound will do."""
    request = power(eut, eut.modulated(frequency), peak=spurious.uses_pep(eut.at(frequency)))
    return request if eut.radar else OrBound(request, "at-least", may_fail=True)


def mask_reference(eut, state):
    """The level that a mask counts from, on the path on which the mask is swept."""
    if not eut.has_integral_antenna:
        return OrBound(power(eut, state, peak=eut.emission.is_ssb), "at-least")
    if eut.radar:
        return pulse_power(eut, replace(state, power=None))
    return PeakEnvelopePower(replace(state, power=None), eut.port) if eut.emission.is_ssb else FixtureLevel(state)


def occupied(eut, frequency, part="width", **options):
    return OccupiedBandwidth(eut.modulated(frequency), part, eut.port, **options)


def pulse_in_main_beam(eut, frequency):
    state, radar = eut.modulated(frequency, radiating=True), eut.radar
    pulse = RadiatedPulse(state, radar.reference_bandwidth, plain=radar.is_plain)
    return Prepared(pulse, {"main-beam": scans.IN_MAIN_BEAM})


def conducted_scan(eut, state, scan):
    return BurstScan(state, scan, eut.port, bursts=eut.bursts) if eut.bursts else ConductedScan(state, scan, eut.port)


def spurious_scan(eut, frequency, port, scan):
    state = eut.modulated(frequency, radiating=port == "antenna")
    if eut.radar:
        return (RadarScan if port == "antenna" else RadarCabinetScan)(state, scan)
    return ErpScan(state, scan) if port == "cabinet" or eut.has_integral_antenna else conducted_scan(eut, state, scan)
