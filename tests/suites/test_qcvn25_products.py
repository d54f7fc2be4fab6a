"""Citizens' band sets as they are sold: with a time-out, selective calling, two antennas or FM."""

import pytest
from support import run_suite, sample, write

LATCHING = sample("25", "latching.yaml")
PORTABLE = sample("25", "hand-portable.yaml", test_channels=["19"], modes=["usb"], rated_power={"ssb": "2 W"})
LOGGING_RADIO = '''
import os

class Radio:
    """A control stays where it was put."""

    def __init__(self, simulator):
        self.simulator, self.controls = simulator, {}
        self.tune, self.standby, self.off = simulator.tune, simulator.standby, simulator.off

    def set(self, name, value):
        self.controls[name] = value
        self.simulator.set(name, value)

    def transmit(self):
        with open("keyed.txt", "a") as log:
            print(os.environ["PYTEST_CURRENT_TEST"].partition("::")[2], *self.controls.values(), file=log)
        self.simulator.transmit()
'''


def run(folder, clause, k=None, eut=LATCHING, bench=None, **knobs):
    return run_suite(folder, "25", clause=clause, k=k, eut=eut, bench=bench, simulate=knobs)


@pytest.mark.outside
def test_a_latching_set_with_fm_conforms_and_its_report_says_what_was_not_assessed(tmp_path):
    done = run(tmp_path, None)
    assert (done.status, done.record["conclusion"]) == (0, "conforms"), done.output
    assert "(FM), which was not assessed" in str(done.record["statements"])


@pytest.mark.parametrize(("error", "verdict"), [("500 Hz", "pass"), ("700 Hz", "fail")])
def test_the_hot_minute_is_made_by_keying_again(tmp_path, error, verdict):
    result = run(tmp_path, "2.2.1.1", "hot-high", frequency_error=error).only
    assert (result["verdict"], "25-time-out" in result["interpretations"]) == (verdict, True)


@pytest.mark.outside
def test_a_set_that_stops_sooner_than_declared_earns_no_pass(tmp_path):
    assert run(tmp_path, "2.2.1.4", timeout="0.5 s").verdicts() == {"inconclusive"}


@pytest.mark.outside
def test_each_test_sets_the_controls_that_it_depends_on(tmp_path):
    write(tmp_path / "radio.py", LOGGING_RADIO)
    eut = {**LATCHING, "station": "hand-portable", "antenna": "both"}
    selected = "(spurious and not standby) or test_radiated_power or transient"
    done = run(tmp_path, "2.2.1", selected, eut=eut, bench={"control": {"object": "radio.py:Radio"}})
    assert done.verdicts() == {"pass"}, done.output
    keyed = [line.split(" (call) ") for line in (tmp_path / "keyed.txt").read_text().splitlines()]
    assert {"calling" in test for test, controls in keyed if "calling" in controls} == {True}
    assert {"radiated_power" in test for test, controls in keyed if "integral" in controls} == {True}


@pytest.mark.parametrize("question", ["salt-water-column", "acoustic-modulation", "antenna-upright"])
def test_a_site_that_is_not_arranged_as_prescribed_gives_no_verdict(tmp_path, question):
    result = run(tmp_path, "2.2.1.3", "not raised", PORTABLE, peak_power="8 W", inspections={question: "no"}).only
    assert result["verdict"] == "inconclusive"
    assert "a test condition was not met" in result["reason"]


@pytest.mark.outside
@pytest.mark.parametrize(("density", "verdict"), [(-100, "pass"), (-80, "inconclusive")])
def test_the_analysers_phase_noise_is_never_blamed_on_the_set(tmp_path, density, verdict):
    """In the filter's 7 kHz or so, -80 dBc/Hz is about -40 dBc, and 20 µW is 47 dB below 1 W."""
    result = run(tmp_path, "2.2.1.4", analyzer="dsa815", analyzer_figures={"phase_noise": f"{density} dBc/Hz"}).only
    assert result["verdict"] == verdict
    assert "B.1.4" in str(result["deviations"])
