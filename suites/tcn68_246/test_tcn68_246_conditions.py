"""The scope, the channels, and what the standard demands of the bench."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import Condition, Inspection
from pytest_qcvn.regulations.tcn68_246 import channels, limits
from pytest_qcvn.regulations.tcn68_246.signals import OUT_OF_BAND, SPURIOUS
from pytest_qcvn.rf.television import CHANNEL_WIDTH


@qcvn("68-246", "1")
def test_scope(eut, judge):
    lowest, highest = limits.BAND
    judge.declared(eut.test_channels[0].edges[0], lowest)
    judge.declared(eut.test_channels[-1].edges[1], highest)
    judge.holds(eut.channel_width == CHANNEL_WIDTH, limits.EIGHT_MHZ, limits.SCOPE)
    judge.holds(eut.vision_modulation == "negative", limits.NEGATIVE, limits.SCOPE)


@qcvn("68-246", "4.1")
def test_declared_environment(eut, measure, judge):
    for key, bounds in limits.room(eut).items():
        with judge.part():
            judge.condition(measure(Condition(key)), *bounds)


@qcvn("68-246", "A.1.3")
def test_video_test_signals(measure, judge):
    for signal in (SPURIOUS, OUT_OF_BAND):
        with judge.part():
            judge.condition(measure(Inspection(signal.key, signal.question)))


@qcvn("68-246", "B")
def test_channels(eut, judge):
    """Annex B is informative, so it is reported and not judged."""
    judge.relies_on("tv-middle")
    for channel in eut.test_channels:
        judge.remark(channels.describe(channel))
