"""Somebody else's station on a site, in each polarisation and on sweeps of any width."""

import numpy as np
import pytest

from pytest_qcvn.rf.acquisition import Acquisition, ScanFacts
from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.limits import Basis, LimitLine, Segment
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Band, Scan
from pytest_qcvn.rf.text import Text, table

LIMIT = LimitLine(Text("field", "trường"), "dBuV/m", (Segment(30e6, 1e9, 40, Basis(table("1"))),))
SCAN = Scan("scan", (Band(30e6, 1e9, 100e3),), LIMIT, "peak")
SITE = ScanFacts(over_the_air=True, polarisations=("horizontal", "vertical"))
STATION, ZOOM = {100e6: 70.0}, (96e6, 104e6)


def sweep(lines, polarisation, stage="prescan", span=(30e6, 1e9)):
    x = np.linspace(*span, 691)
    power = np.full(len(x), 10 ** (20 / 10))
    for frequency, level in lines.items():
        away = np.maximum(np.abs(x - frequency) - (x[1] - x[0]) / 2, 0)
        power += 10 ** (level / 10) * 2 ** (-4 * np.minimum((away / 100e3) ** 2, 200))
    taken = Acquisition(polarisation=polarisation, file="trace.csv")
    return Trace(
        x=x, raw=10 * np.log10(power), raw_unit="dBuV/m", rbw=100e3, detector="peak", stage=stage, acquisition=taken
    )


def on_and_off(own, others, polarisation, span=(30e6, 1e9)):
    return sweep(own | others, polarisation, span=span), sweep(others, polarisation, "background", span)


def assessed(*traces):
    return assess(Spectrum(unit="dBuV/m", traces=traces, facts=SITE, known_ambients=((87.5e6, 108e6),)), SCAN)


@pytest.mark.parametrize(("own", "verdict"), [({}, "pass"), ({100e6: 58.0}, "fail")])
def test_a_vertical_station_masks_no_horizontal_emission(own, verdict):
    assert assessed(*on_and_off(own, {}, "horizontal"), *on_and_off({}, STATION, "vertical")).verdict == verdict


def test_a_horizontal_background_does_not_convict_a_vertical_station():
    found = assessed(*on_and_off({}, {}, "horizontal"), sweep(STATION, "vertical"))
    doubt = found.doubts[0]
    assert (found.verdict, doubt.next.action, doubt.next.polarisation) == ("inconclusive", "background", "vertical")


@pytest.mark.parametrize(("own", "verdict"), [({}, "pass"), ({101.5e6: 55.0}, "fail"), ({100.5e6: 55.0}, "fail")])
def test_a_zoom_parts_the_equipments_line_from_the_station(own, verdict):
    traces = [
        trace
        for polarisation in SITE.polarisations
        for span in ((30e6, 1e9), ZOOM)
        for trace in on_and_off(own, STATION, polarisation, span)
    ]
    assert assessed(*traces).verdict == verdict
