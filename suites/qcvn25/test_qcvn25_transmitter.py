"""2.1.3.4 and 2.2.1: the transmitter, apart from its spurious emissions."""

from pytest_qcvn.suites.qcvn25.choices import adjacent_power, conducted_power, question, radiated_power

from pytest_qcvn import qcvn
from pytest_qcvn.api import CarrierFrequency, FixtureLevel, StatedUncertainty, Transient
from pytest_qcvn.regulations.qcvn25 import general, limits

NOT_ADJUSTABLE = question("power-not-adjustable")


@qcvn("25", "2.1.3.4")
def test_rated_power(eut, frequency, mode, measure, judge):
    power = measure((conducted_power if eut.has_connector else radiated_power)(eut, frequency, mode))
    judge(power.less("rated power", eut.rated(mode), "dB"), limits.RATED_POWER)


@qcvn("25", "2.2.1.1")
def test_frequency_error(eut, frequency, mode, environment, measure, judge):
    counted = measure(CarrierFrequency(eut.for_counting(frequency, mode), eut.port))
    judge(counted.less("nominal frequency", frequency + mode.shift), limits.FREQUENCY_ERROR)


@qcvn("25", "2.2.1.2")
def test_carrier_power(eut, frequency, mode, environment, measure, judge):
    judge(measure(conducted_power(eut, frequency, mode)), limits.power(mode.kind))


@qcvn("25", "2.2.1.2")
def test_carrier_power_cannot_be_raised(measure, judge):
    judge(measure(NOT_ADJUSTABLE), general.cited("2.2.1.2.2"))


@qcvn("25", "2.2.1.3")
def test_radiated_power(eut, frequency, mode, measure, judge):
    judge(measure(radiated_power(eut, frequency, mode)), limits.radiated_power(mode.kind))


@qcvn("25", "2.2.1.3")
def test_radiated_power_cannot_be_raised(measure, judge):
    judge(measure(NOT_ADJUSTABLE), general.cited("2.2.1.3.2"))


@qcvn("25", "2.2.1.4")
def test_adjacent_channel_power(eut, frequency, mode, measure, judge):
    if not eut.has_connector:
        radiated = measure(radiated_power(eut, frequency, mode))
        carrier = measure(FixtureLevel(eut.steady(frequency, mode)))
    for modulated in (eut.modulated, eut.overdriven) if eut.microphone_socket else (eut.modulated,):
        for offset in limits.ADJACENT_CHANNELS:
            with judge.part():
                power = measure(adjacent_power(eut, modulated(frequency, mode), offset))
                if not eut.has_connector:
                    power = limits.through_the_fixture(power, carrier, radiated)
                judge(power, limits.ADJACENT_POWER)


@qcvn("25", "2.2.1.6")
def test_transient_frequency(eut, frequency, mode, switch, measure, judge):
    switching = limits.switching(eut, mode, switch)
    captured = measure(Transient(eut.steady(frequency, mode), frequency + mode.shift, switching))
    judge(captured, switching)
    judge.uncertainty(measure(StatedUncertainty("transient_time")), "transient_time", general.UNCERTAINTY)
