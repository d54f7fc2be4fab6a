"""Where no more attenuation can be added, the analyser's own harmonic is still told from the equipment's."""

import pytest
from support import run_suite

pytestmark = pytest.mark.outside


def second_harmonic(tmp_path, **knobs):
    """On a tinySA, whose 30 dB of attenuation is all needed for the sample's carrier."""
    simulate = {"analyzer": "tinysa", **knobs}
    result = run_suite(tmp_path, "70", clause="2.2.3", k="61MHz-unmodulated", simulate=simulate).only
    return result, next(check for check in result["checks"] if abs((check["frequency_hz"] or 0) - 122e6) < 100e3)


def test_the_analysers_own_harmonic_is_no_fail(tmp_path):
    _, harmonic = second_harmonic(tmp_path)
    assert (harmonic["settings"]["attenuation"], harmonic["margin"] < 0) == ("30.0 dB", True)
    assert harmonic["verdict"] == "inconclusive"
    assert "mixer" in str(harmonic["note"])


def test_a_harmonic_far_over_the_analysers_own_fails(tmp_path):
    result, harmonic = second_harmonic(tmp_path, spurs=[{"frequency": "122 MHz", "level": "15 dBm"}])
    assert (result["verdict"], harmonic["verdict"]) == ("fail", "fail")
    assert harmonic["measured"] == pytest.approx(15, abs=1)
