"""A result of another build is held against the bins of its evidence, not against today's list of emissions."""

import numpy as np
import pytest

from pytest_qcvn.cli.verification.arithmetic import against_evidence
from pytest_qcvn.record.results import Check, Result
from pytest_qcvn.rf.corrections import Correction
from pytest_qcvn.rf.observation import Spectrum, Step, Trace
from pytest_qcvn.rf.text import as_text

CABLE = Correction(name="cable", kind="cable", frequencies=(59e6, 63e6), values=(1.0, 3.0))
SWEEP = Trace(
    x=np.array([59e6, 61e6, 63e6]),
    raw=np.array([-80.0, 4.7, -81.0]),
    raw_unit="dBm",
    rbw=1e6,
    detector="peak",
    corrections=(CABLE,),
)


@pytest.mark.parametrize(
    ("frequency", "reading", "loss", "is_honest"),
    [
        (61e6, 4.7, CABLE.at(61e6), True),
        (60.75e6, 4.7, CABLE.at(61e6), True),  # the carrier's bin, at the edge of the exclusion band
        (60.75e6, 4.6, CABLE.at(61e6), False),
        (60.75e6, -80.0, CABLE.at(59e6), False),  # its neighbour's reading
        (60.75e6, 4.7, 1.5, False),
        (63e6, 4.7, CABLE.at(61e6), False),
    ],
)
def test_a_reading_must_be_that_of_the_bin_at_its_frequency(frequency, reading, loss, is_honest):
    steps = (Step("reading", reading, "dBm", "reading"), Step("cable", loss, "dB", "cable"))
    check = Check(quantity=as_text("spur"), verdict="pass", observation="scan", frequency_hz=frequency, steps=steps)
    result = Result(id="a", regulation="70", clause="2.2.3", verdict="pass", reason=as_text(""), checks=(check,))
    faults = list(against_evidence(result, {"scan": Spectrum(traces=(SWEEP,), unit="dBm")}))
    assert (faults == []) == is_honest
