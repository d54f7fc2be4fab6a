"""The method that suits a transmitter: continuous, in bursts or a radar."""

from pytest_qcvn.api import BurstPower, BurstScan, ConductedScan, MeanPower, PeakEnvelopePower, PowerDensity, PulsePower


def mean_power(eut, state):
    """Table 2-2b's P, which is averaged over a burst or a pulse."""
    if eut.radar:
        return PulsePower(state, eut.radar.reference_bandwidth)
    return BurstPower(state, bursts=eut.bursts) if eut.bursts else MeanPower(state)


def power(eut, state, *, peak):
    return PeakEnvelopePower(state) if peak and not eut.radar else mean_power(eut, state)


def power_in(eut, frequency, bandwidth):
    """The most in any such bandwidth; with none, the whole carrier's."""
    state = eut.modulated(frequency)
    return PowerDensity(state, bandwidth, eut.bursts) if bandwidth else mean_power(eut, state)


def conducted_scan(eut, state, scan):
    return BurstScan(state, scan, bursts=eut.bursts) if eut.bursts else ConductedScan(state, scan)
