"""4.2: measurements at the antenna port."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import ConductedScan, HeldScan, Inspection, MutedScan, NotApplicable, PeakSync
from pytest_qcvn.regulations.tcn68_246 import limits, scans
from pytest_qcvn.regulations.tcn68_246.signals import NO_SIGNAL, OUT_OF_BAND, SPURIOUS


@qcvn("68-246", "4.2.1")
def test_spurious_emissions(eut, channel, measure, judge):
    judge.condition(measure(Inspection(SPURIOUS.key, SPURIOUS.question)))
    sync = measure(PeakSync(eut.transmitting(channel)))
    scan = scans.spurious(channel, sync)
    judge(measure(ConductedScan(eut.transmitting(channel, SPURIOUS), scan)), scan)


@qcvn("68-246", "4.2.2")
def test_out_of_band_emissions(eut, channel, measure, judge):
    judge.condition(measure(Inspection(OUT_OF_BAND.key, OUT_OF_BAND.question)))
    mask = scans.mask(channel, measure(PeakSync(eut.transmitting(channel))))
    judge(measure(ConductedScan(eut.transmitting(channel, OUT_OF_BAND), mask)), mask)


@qcvn("68-246", "4.2.3")
def test_muting_while_retuning(eut, channel, new_channel, measure, judge):
    if channel == new_channel:
        raise NotApplicable(scans.ONE_CHANNEL)
    syncs = [(each, measure(PeakSync(eut.transmitting(each)))) for each in (channel, new_channel)]
    old, new = eut.transmitting(channel, NO_SIGNAL), eut.transmitting(new_channel, NO_SIGNAL)
    if scans.are_near(channel, new_channel):
        judge.remark(scans.TOO_NEAR)
    for scan in scans.muting(syncs):
        with judge.part():
            held = measure(HeldScan(old, new, scan, eut.retune_time, own=(channel.edges, new_channel.edges)))
            judge(held, scan)
            if too_few := scans.too_few_retunes(held):
                judge.departure(too_few)


@qcvn("68-246", "4.2.3")
def test_muting_without_frequency_control(eut, channel, measure, judge):
    if not eut.can_provoke_unlock:
        judge(measure(Inspection("mutes-when-unlocked", limits.MUTES_UNLOCKED)), limits.MUTING)
        return
    locked = eut.transmitting(channel, NO_SIGNAL, frequency_control="locked")
    unlocked = eut.transmitting(channel, NO_SIGNAL, frequency_control="unlocked")
    sync = measure(PeakSync(eut.transmitting(channel)))
    for scan in scans.muting([(channel, sync)]):
        with judge.part():
            held = HeldScan(locked, unlocked, scan, eut.retune_time, other_is_on_air=False, own=(channel.edges,))
            judge(measure(held), scan)
    scan = scans.muted_channel(channel, sync)
    judge(measure(MutedScan(locked, unlocked, scan, eut.retune_time)), scan)
