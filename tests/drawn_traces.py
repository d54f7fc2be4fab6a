"""Traces drawn from the Gaussian filter's closed form, and a scan to judge them against."""

import numpy as np

from pytest_qcvn.rf.limits import Basis, LimitLine, Segment
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Band, Scan
from pytest_qcvn.rf.text import Text, table
from pytest_qcvn.verdict.judge import Judge
from pytest_qcvn.verdict.rules import Rules

BASIS, NAME = Basis(table("1")), Text("level", "mức")
LINE = LimitLine(NAME, "dBm", (Segment(30e6, 40e6, -30, BASIS), Segment(40e6, 50e6, -40, BASIS)))
SCAN = Scan("scan", (Band(30e6, 50e6, 100e3),), LINE, "rms")


def trace(lines, *, span=(30e6, 50e6), rbw=100e3, spacing=10e3, detector="rms", floor=-80.0, **more):
    x = np.arange(span[0], span[1] + 1, spacing)
    power = np.full(len(x), 10 ** (floor / 10))
    for frequency, level in lines.items():
        away = np.maximum(np.abs(x - frequency) - (spacing / 2 if detector == "peak" else 0), 0)
        power += 10 ** (level / 10) * 2 ** (-4 * np.minimum((away / rbw) ** 2, 200))
    return Trace(x=x, raw=10 * np.log10(power), raw_unit="dBm", rbw=rbw, detector=detector, **more)


def finding(*traces, scan=SCAN, unit="dBm", **more):
    judge = Judge(Rules())
    judge(Spectrum(unit=unit, traces=traces, **more), scan)
    return judge.finding()
