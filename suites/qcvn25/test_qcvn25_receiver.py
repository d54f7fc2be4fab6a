"""2.2.2.1 to 2.2.2.4: the receiver, at its antenna connector."""

from pytest_qcvn.suites.qcvn25.choices import question

from pytest_qcvn import qcvn
from pytest_qcvn.api import Intermodulation, Selectivity, Sensitivity, SpuriousResponses, StatedUncertainty
from pytest_qcvn.regulations.qcvn25 import general, limits

SQUELCH_OFF = question("squelch-off")  # 2.1.3.2


@qcvn("25", "2.2.2.1")
def test_sensitivity(eut, frequency, mode, measure, judge):
    judge.condition(measure(SQUELCH_OFF))
    state, watts = eut.receiving(frequency, mode), limits.AUDIO_SHARE * eut.audio.rated_power
    level = measure(Sensitivity(state, limits.usable(mode), watts, eut.audio.load, if_quiet=("25-volume",)))
    judge(level, limits.sensitivity(mode.kind))
    judge.uncertainty(measure(StatedUncertainty("audio_power")), "audio_power", general.UNCERTAINTY)


@qcvn("25", "2.2.2.2")
def test_adjacent_channel_selectivity(eut, frequency, mode, measure, judge):
    judge.condition(measure(SQUELCH_OFF))
    state, reception, limit = eut.receiving(frequency, mode), limits.degraded(mode), limits.SELECTIVITY
    for side in limits.SIDES:
        with judge.part():
            ratio = measure(Selectivity(state, reception, limits.adjacent_signal(side), required=limit.value))
            judge(ratio, limit)


@qcvn("25", "2.2.2.4")
def test_intermodulation_rejection(eut, frequency, mode, measure, judge):
    judge.condition(measure(SQUELCH_OFF))
    state, reception = eut.receiving(frequency, mode), limits.degraded(mode)
    for side in limits.SIDES:
        with judge.part():
            signals, limit = limits.intermodulating_signals(side), limits.INTERMODULATION
            judge(measure(Intermodulation(state, reception, *signals, required=limit.value)), limit)


@qcvn("25", "2.2.2.3")
def test_spurious_response_rejection(eut, frequency, mode, measure, judge):
    """It comes last, since it leaves a low-pass filter in the path."""
    judge.condition(measure(SQUELCH_OFF))
    state, search = eut.receiving(frequency, mode), limits.response_search(eut, frequency, mode)
    required = judge.in_force(limits.RESPONSE_REJECTION).value
    found = measure(SpuriousResponses(state, limits.degraded(mode), search, required=required))
    judge(found, limits.each_response(frequency))
