"""1.1 and 2.1.1: the scope, the channel plan and the inspections."""

from pytest_qcvn.suites.qcvn25.choices import question

from pytest_qcvn import qcvn
from pytest_qcvn.regulations.qcvn25 import general


@qcvn("25", "1.1")
def test_scope(eut, judge):
    judge.holds(not eut.out_of_scope, general.IN_SCOPE, general.SCOPE)


@qcvn("25", "2.1.1.1")
def test_frequency_band(eut, judge):
    for end, limit in zip((min(eut.channels), max(eut.channels)), general.BAND, strict=True):
        judge.declared(end, limit)
    judge.declared(len(eut.channels), general.CHANNEL_COUNT)


@qcvn("25", "2.1.1.2")
def test_carrier_frequencies(eut, judge):
    strangers = general.off_the_plan(eut)
    judge.holds(not strangers, general.ON_THE_PLAN, general.PLAN, strangers)


@qcvn("25", "2.1.1.3")
def test_channel_spacing(eut, judge):
    judge.declared(eut.channel_spacing, *general.SPACING)


@qcvn("25", "2.1.1.4")
def test_no_other_channels(measure, judge):
    judge(measure(question("no-other-channels")), general.cited("2.1.1.4"))


@qcvn("25", "2.1.1.5")
def test_every_mode_is_declared(eut, measure, judge):
    if eut.angle_modulation:
        judge.remark(general.FM_NOT_ASSESSED)
        judge.relies_on("25-angle-modulation")
    judge.condition(measure(question("modes")))


@qcvn("25", "2.1.1.6")
def test_transmit_switch(eut, measure, judge):
    if eut.latching:
        judge.holds(eut.timeout is not None, general.HAS_TIMEOUT, general.cited("2.1.1.6"))
        if eut.timeout is not None:
            judge.declared(eut.timeout, *general.TIMEOUT)
    for key in general.switching_questions(eut):
        with judge.part():
            judge(measure(question(key)), general.cited("2.1.1.6"))


@qcvn("25", "2.1.1.7")
def test_combination_with_other_equipment(measure, judge):
    for key in ("no-other-transmitter", "terminals", "no-other-input"):
        with judge.part():
            judge(measure(question(key)), general.cited("2.1.1.7"))
