"""Waveforms as a technician might type them, against QCVN 25's transient and response limits."""

import numpy as np
import pytest

from pytest_qcvn.regulations.qcvn25.limits import PERIODS, RESPONSE_REJECTION
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.responses import EachResponse
from pytest_qcvn.rf.transients import Switching
from pytest_qcvn.verdict.judge import Judge
from pytest_qcvn.verdict.rules import Rules

ON = Switching("on", True, 20.0, (PERIODS["t1"], PERIODS["t2"]))
CHANNEL = 27.185e6


def finding(observation, criterion):
    judge = Judge(Rules())
    with judge.part():
        judge(observation, criterion)
    return judge.finding()


def capture(stop=40, step=0.1, start=0, spike=None, power_unit="W"):
    """Milliseconds on the oscilloscope's own axis. The power passes 0.1 W at 8 ms; before that, the error is noise."""
    x = np.arange(start, stop, step)
    power, error = np.where(x > 7.95, 1.0, 0.09), np.where(x > 7.95, 100.0, 50e3)
    if spike is not None:
        error[np.argmin(np.abs(x - spike))] = -6e3
    series, units = {"power": power, "frequency_error": error}, {"power": power_unit, "frequency_error": "Hz"}
    return Waveform(name="transient-on", x=x / 1e3, x_unit="s", series=series, units=units)


@pytest.mark.parametrize(("spike", "verdict"), [(12.8, "pass"), (13.2, "fail"), (32.8, "fail"), (33.2, "pass")])
def test_t2_runs_from_5_to_25_ms_after_the_10_per_cent_point(spike, verdict):
    assert finding(capture(spike=spike), ON).verdict == verdict


@pytest.mark.parametrize(
    ("waveform", "reason"),
    [
        (capture(stop=25), "t2 has a gap"),
        (capture(step=1), "t1 has a gap"),
        (capture(start=9), "does not cross"),
        (capture(power_unit="V"), "series power in dBm"),
    ],
)
def test_a_capture_that_cannot_show_a_pass(waveform, reason):
    found = finding(waveform, ON)
    assert (found.verdict, reason in found.reason.en) == ("inconclusive", True)


def test_a_short_capture_can_still_show_a_fail():
    assert finding(capture(stop=25, spike=20), ON).verdict == "fail"


@pytest.mark.parametrize(
    ("rejections", "verdict"),
    [({20e3: 30, 910e3: 48}, "pass"), ({-20.1e3: 47.9, 910e3: 60}, "fail"), ({20e3: 70}, "inconclusive")],
)
def test_only_responses_more_than_two_channels_away_count(rejections, verdict):
    x, values = np.array(list(rejections.items()), dtype=float).T
    typed = Waveform(name="r", x=CHANNEL + x, x_unit="Hz", series={"rejection": values}, units={"rejection": "dB"})
    searched = (CHANNEL + x.min(), CHANNEL + x.max())
    assert finding(typed, EachResponse(RESPONSE_REJECTION, CHANNEL, 20e3, searched)).verdict == verdict
