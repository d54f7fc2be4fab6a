"""The tolerances by which evidence is judged, each defined once with its reason. The manual's table lists them."""

from __future__ import annotations

from typing import Self


class Tolerance(float):
    """A number that also says what it is."""

    unit: str
    reason: str

    def __new__(cls, value: float, unit: str, reason: str) -> Self:
        tolerance = super().__new__(cls, value)
        tolerance.unit, tolerance.reason = unit, reason
        return tolerance


SAME_SETTING = Tolerance(
    1.01, "times", "Two bandwidths or spacings within this ratio are one setting: files round them"
)
NEGLIGIBLE = Tolerance(0.25, "dB", "A cause that moves a level by less is worth no further measurement")
STEADY_LINE = Tolerance(1, "dB", "Every detector reads a steady line alike, to within the loss between two bins")
SAME_EMISSION = Tolerance(2, "dB", "A peak that a bench finds again within this is the one that it saw before")
REPEATABILITY = Tolerance(3, "dB", "A closer look may read this much lower than an earlier one, for no other reason")
TWO_INSTRUMENTS = Tolerance(3, "dB", "Two instruments of a bench that give or read one level agree within this")
STANDS_OUT = Tolerance(5.5, "dB", "Over the median of 500 bins, more than the highest peak-detected bin of noise")
CLEAR_OF_NOISE = Tolerance(
    6, "dB", "An excess that is nearer to the bench's noise, or to an ambient signal, is no fail"
)
NEAR_LIMIT = Tolerance(6, "dB", "A peak that is this near to the limit is read with the clause's own detector")
NOISE_UNFELT = Tolerance(10, "dB", "Noise this far down adds 0.4 dB to a mean; a line stands this far over its sides")
CARRIER_CLEAR = Tolerance(15, "dB", "A carrier stands this far over the noise, which then adds 0.14 dB")
CREST = Tolerance(12, "dB", "The peaks of noise, or of an unknown modulation, over their mean")
QUASI_PEAK_USUAL = Tolerance(30, "dB", "Quasi-peak under peak for pulses down to a few a second (CISPR 16-1-1)")
QUASI_PEAK_MOST = Tolerance(45, "dB", "Quasi-peak under peak for a single pulse (CISPR 16-1-1)")
AMBIENT_ADDS = Tolerance(2, "dB", "Over the level with the equipment off, from which the equipment has a share in it")
ESTIMATE_LOW = Tolerance(6, "dB", "An e.r.p. worked out from a field may read this low, on a site that is not known")
ESTIMATE_HIGH = Tolerance(10, "dB", "It may read this high: a ground plane adds 6 dB, and a site may be 4 dB off")
UNDER_THERMAL = Tolerance(
    3, "dB", "The most that a trace's floor lies under thermal noise: a logarithmic average loses 2.5"
)
NEVER_SWEPT = Tolerance(
    40, "dB", "Three bins on end that lie this far under thermal noise are fillers, and no readings"
)
PHASE_NOISE_SPREAD = Tolerance(2, "dB", "An analyser's phase noise may lie this far over its curve")
WORST_SECOND_INTERCEPT = Tolerance(30, "dBm", "Taken for a mixer's second harmonic, unless it is measured or stated")
WORST_THIRD_INTERCEPT = Tolerance(
    5, "dBm", "Taken for a mixer's third-order products, unless they are measured or stated"
)
BEYOND_ANY_MIXER = Tolerance(
    30, "dB", "A level this far over what those two give is no product, even if it fell with attenuation: it paused"
)
PREAMPLIFIER_GAIN = Tolerance(30, "dB", "Taken for an analyser's own preamplifier, when a file says that it was on")
MISSED_BURSTS = Tolerance(0.01, "", "The chance that sweeps may have, at any frequency, of meeting none of the bursts")
FIRST_WATCH = Tolerance(4, "s", "Every carrier is watched this long before it is read; a steady one no longer")
SLOW_WARM_UP = Tolerance(600, "s", "Taken for a carrier's time constant, unless it shows a longer one")
LONGEST_WARM_UP = Tolerance(1800, "s", "A carrier is watched no longer: the longest warm-up in QCVN 55, 2.2.4.1")
BEYOND_SCATTER = Tolerance(3.5, "times", "A change of this many standard deviations is no noise")
SETTLED_FREQUENCY = Tolerance(1, "ppm", "A counted carrier that can move no further than this has settled")
SETTLED_BAND = Tolerance(1, "%", "Of its bandwidth: the same for an emission's centre or edge")
RETUNES = Tolerance(60, "", "Changes of channel that show one leak in twenty, 95 times in 100")
MUTINGS = Tolerance(10, "", "Changes into a state that must stay silent, such as a lost lock, and back")
PLAIN_EXCESS = Tolerance(6, "dB", "Over the limit, from which a scan on a bench must catch an emission that is rare")
RAREST_DUTY = Tolerance(0.01, "", "The least share of the time for which such an emission is on")
RAREST_PERIOD = Tolerance(5, "s", "The longest period with which it recurs")
SLOWEST_PULSES = Tolerance(50, "Hz", "From this rate, which is that of the mains, pulses must be caught at any duty")
CARRIER_WATCH = Tolerance(10, "s", "Whatever recurs within this must be caught at a carrier and its harmonics")
FROM_BEHIND = Tolerance(12, "dB", "A rare emission is taken to be at most this much weaker outside its lobe")
CROSS_POLARISED = Tolerance(15, "dB", "An emission is this much weaker in the other polarisation")
HIDDEN_FROM_BEHIND = Tolerance(35, "dB", "An emission that was seen in one chance position may be this much higher")
STOP_BAND = Tolerance(6, "dB", "Over a filter's least loss, from which its table shows a notch or a stop band")
SMALLEST_ATTENUATOR = Tolerance(3, "dB", "A power this far under the declared one may mean that a pad is not listed")
LARGE_LOSS = Tolerance(20, "dB", "A path's loss from which no detector or setting explains a level that lacks it")
UNSTATED_UNCERTAINTY = Tolerance(2, "dB", "Stands for an uncertainty that is not stated, when two values are compared")
MOST_UNCERTAINTY = Tolerance(6, "dB", "A larger uncertainty, which may itself be a slip, widens no comparison further")
ROUNDING = Tolerance(1e-9, "", "What floating point may lose of a level or a time, so that equal values stay equal")
OFF_FREQUENCY = Tolerance(1e-4, "", "The share of its nominal frequency by which a carrier or its harmonic may be off")
CARRIER_DRIFT = Tolerance(1, "dB", "A transmitter's level may drift this far between two measurements")
OTHER_MODULATION = Tolerance(3, "dB", "Two modulations may differ this much in mean power: full AM adds 1.8 dB")
ANY_POSITION = Tolerance(20, "dB", "A scan on a site may show the carrier this far under its maximum")
NOTCH_DEPTH = Tolerance(15, "dB", "A filter's loss at the carrier may differ this much from its table")
STILL_KEYED = Tolerance(10, "dB", "No leakage in standby comes this near to the declared power")
LOW_BY_CABLE = Tolerance(6, "dB", "A power this far under the declared one may have lost a 10 dB attenuator")
FAR_BY_CABLE = Tolerance(15, "dB", "More than a faulty sample's power is off, and less than a 20 dB attenuator")
FAR_BY_FIELD = Tolerance(40, "dB", "A field, a current or an e.r.p. is often declared at the limit, and not as it is")
FAR_FROM_NORMAL = Tolerance(25, "dB", "No temperature or supply voltage moves a carrier's level this far")
LOST_SIGN = Tolerance(30, "dB", "No change of an emission puts a final this far over its own peak")
WRONG_PREFIX = Tolerance(300, "times", "No real bandwidth is this much wider than the clause's; a wrong prefix is 1000")
OLDEST_DATE = Tolerance(10, "years", "An older day of measurement is more likely a mistyped year")
