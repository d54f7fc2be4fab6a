"""The H-field of a 13.56 MHz reader. Table 7 allows its second harmonic -3.5 dBµA/m, quasi-peak, at 10 m."""

import pytest
from assessor.physics import Signal
from assessor.sheets import FAIL, LOOP, PASS, Lab, doubts, in_doubt, outcome
from support import sample

HARMONIC = 27.12e6
BELOW = [(9e3, 150e3, 200), (150e3, 6.765e6, 9e3), (6.765e6, 6.795e6, 200), (6.795e6, 11.81e6, 9e3)]
ABOUT_THE_CARRIER, ABOVE = (11.81e6, 15.31e6, 200), (15.31e6, 30e6, 9e3)


def at_the_input(frequency, field):
    return Signal(frequency, field + 31.5 - 107)


def below_the_harmonic(lab, carrier=45, **more):
    return [lab.sweep(*span, [at_the_input(13.56e6, carrier)], **more) for span in (*BELOW, ABOUT_THE_CARRIER)]


def over_the_harmonic(lab, field, **more):
    return lab.sweep(*ABOVE, [at_the_input(HARMONIC, field)], points=4001, **more)


def final(field, frequency=HARMONIC, **settings):
    typed = {"frequency": f"{frequency:.0f} Hz", "value": f"{field} dBuA/m", "detector": "quasi-peak", "rbw": "9 kHz"}
    return {**typed, "settings": settings}


def spurious(lab, files, finals=(), eut="eut.yaml"):
    paths = {"loop": {"distance": "10 m", "proved": "yes", "elements": [LOOP]}}
    observations = {"spurious-h-field/13.56MHz": {"files": files, "finals": list(finals)}}
    return lab.judge(sample("55", eut), "2.4.9", "13.56MHz and operating", paths, observations)


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


def test_a_final_tuned_two_thirds_of_a_bandwidth_off_does_not_stand_for_the_line(lab):
    result = spurious(lab, [*below_the_harmonic(lab), over_the_harmonic(lab, 0)], [final(-5.4, HARMONIC + 6e3)])
    assert outcome(result) == in_doubt("tuning")
    assert doubts(result)[0]["next"]["start"] == pytest.approx(HARMONIC, abs=2e3)


@pytest.mark.parametrize(("field", "expected"), [(-5.4, PASS), (-0.2, FAIL)])
def test_a_final_on_the_top_decides(lab, field, expected):
    assert outcome(spurious(lab, [*below_the_harmonic(lab), over_the_harmonic(lab, 0)], [final(field)])) == expected


@pytest.fixture
def higher_when_horizontal(lab):
    fields = {"horizontal": 12, "vertical": -6}
    over = [over_the_harmonic(lab, field, settings={"polarisation": name}) for name, field in fields.items()]
    return [*below_the_harmonic(lab), *over]


def test_a_vertical_final_says_nothing_of_a_horizontal_excess(lab, higher_when_horizontal):
    result = spurious(lab, higher_when_horizontal, [final(-6.2, polarisation="vertical")])
    assert outcome(result) == in_doubt("position")
    assert doubts(result)[0]["next"]["polarisation"] == "horizontal"


@pytest.mark.parametrize(("field", "expected"), [(-4.5, PASS), (11.8, FAIL)])
def test_a_final_in_each_polarisation_decides(lab, higher_when_horizontal, field, expected):
    finals = [final(-12, polarisation="vertical"), final(field, polarisation="horizontal")]
    assert outcome(spurious(lab, higher_when_horizontal, finals)) == expected


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ({"SWT": "0.02;s"}, in_doubt("time")),
        ({"SWT": "1;s", "Trace Mode": "MAX HOLD", "Sweep Count": "500"}, PASS),
    ],
    ids=["one quick sweep", "max hold"],
)
def test_the_sweeps_of_a_phone_must_meet_its_polls(lab, header, expected):
    files = [*below_the_harmonic(lab, carrier=-5, header=header), over_the_harmonic(lab, -30, header=header)]
    assert outcome(spurious(lab, files, eut="phone.yaml")) == expected


@pytest.mark.parametrize(("typed", "verdict"), [(62, "inconclusive"), (80.5, "pass"), (83.5, "fail")])
def test_a_field_is_not_carried_to_10_m_twice(lab, typed, verdict):
    """62 dBµA/m is the field at 10 m, over Table 5's 60. The other two were read at the path's 3 m."""
    paths = {"loop": {"distance": "3 m", "corrected": "yes", "elements": [LOOP]}}
    eut, observations = sample("55", rated_field="59 dBuA/m"), {"h-field/13.56MHz": {"value": f"{typed} dBuA/m"}}
    assert lab.judge(eut, "2.4.2", "site and not band", paths, observations)["verdict"] == verdict
