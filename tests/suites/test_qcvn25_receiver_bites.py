"""A simulated receiver just past each limit of QCVN 25 fails there, and just inside it passes.

Expected levels come from a noise budget: kT is -174 dBm/Hz, the audio is 2.7 kHz wide, and O.41 favours 1 kHz over
that noise by 2.9 dB. The sidebands of 60 % AM hold 7.45 dB less than the carrier.
"""

import math

import pytest
from support import run_suite, sample

CHANNEL = 27.185e6
MOBILE = sample("25", test_channels=["19"])
SIDES = [(0.7, "fail"), (-0.7, "pass")]
WANTED = {"dsb": 12 - 113.01, "usb": 6 - 113.01, "lsb": 6 - 113.01}  # dBm
AUDIO = {**WANTED, "dsb": WANTED["dsb"] - 7.45}  # the part of it that makes the tone
BAND, WEIGHTING = 10 * math.log10(2700), 2.88
OWN_NOISE = -174 + 10 + BAND  # of the healthy receiver


def noise_for(mode, sinad):
    """The unweighted noise in dBm that leaves the wanted signal this SINAD."""
    return AUDIO[mode] + WEIGHTING - 10 * math.log10(10 ** (sinad / 10) - 1)


def added_noise(mode):
    """What an unwanted signal must add for 14 dB."""
    return 10 * math.log10(10 ** (noise_for(mode, 14) / 10) - 10 ** (OWN_NOISE / 10))


def run(folder, clause, k=None, eut=MOBILE, bench=None, **knobs):
    return run_suite(folder, "25", clause=clause, k=k, eut=eut, bench=bench, simulate=knobs)


def measured(result):
    return [check for check in result["checks"] if check["frequency_hz"]]


def receiver_loss(decibels):
    return {"paths": {"receiver": {"elements": [{"kind": "attenuator", "loss": f"{decibels} dB"}]}}}


@pytest.mark.parametrize("source", ["meter", "sampled"])
@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_sensitivity(tmp_path, over, verdict, source):
    modes = {mode: {"noise_figure": f"{noise_for(mode, 20) + 174 - BAND + over:.2f} dB"} for mode in WANTED}
    outcome = run(tmp_path, "2.2.2.1", bench={"choices": {"sinad": source}}, modes=modes)
    checks = [measured(result)[0] for result in outcome.results()]
    assert outcome.verdicts() == {verdict}
    assert [check["measured"] for check in checks] == pytest.approx([12 + over, 6 + over, 6 + over], abs=0.4)
    assert all(int(check["settings"]["readings"]) <= 10 for check in checks)
    assert {check["settings"]["SINAD source"] for check in checks} == {source}


def test_a_mistuned_sideband_receiver_is_not_blamed_for_the_meters_notch(tmp_path):
    assert run(tmp_path, "2.2.2.1", frequency_error="300 Hz").verdicts() == {"pass"}


@pytest.mark.parametrize(("watts", "verdict"), [(0.45, "fail"), (0.6, "pass")])
def test_sensitivity_needs_a_quarter_of_the_rated_audio_power(tmp_path, watts, verdict):
    result = run(tmp_path, "2.2.2.1", "dsb", audio_power=f"{watts} W").only
    assert (result["verdict"], "25-volume" in result["interpretations"]) == (verdict, verdict == "fail")


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_selectivity_is_limited_by_the_oscillators_noise(tmp_path, over, verdict):
    noise = {mode: added_noise(mode) - BAND - (WANTED[mode] + 60) + over for mode in WANTED}
    outcome = run(tmp_path, "2.2.2.2", modes={m: {"oscillator_noise": f"{n:.2f} dBc/Hz"} for m, n in noise.items()})
    assert outcome.verdicts() == {verdict}
    ratios = [check["measured"] for result in outcome.results() for check in measured(result)]
    assert ratios == pytest.approx([60 - over] * 6, abs=0.4)


def test_selectivity_on_one_side_only_and_with_a_poor_if_filter(tmp_path):
    modes = {"dsb": {"if_poles": "4"}, "usb": {"responses": [{"offset": "-10 kHz", "attenuation": "60 dB"}]}}
    outcome = run(tmp_path, "2.2.2.2", modes=modes)
    found = [[check["verdict"] for check in measured(result)] for result in outcome.results()]
    assert found == [["fail", "fail"], ["pass", "fail"], ["pass", "pass"]]


def am_interferer(mode, weights=(0, 0, -1.7)):
    """The dBm of a carrier with 60 % of 400 Hz that gives a sideband receiver 14 dB.

    `weights` are O.41's, in dB, of the carrier and its sidebands (9 % each). The default is for a beat of 1.2 kHz.
    """
    heard = sum(share * 10 ** (weight / 10) for share, weight in zip((1, 0.09, 0.09), weights, strict=True))
    return added_noise(mode) - WEIGHTING + 1 - 10 * math.log10(heard)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_an_image_response(tmp_path, monkeypatch, over, verdict):
    monkeypatch.setattr("pytest_qcvn.regulations.qcvn25.limits.RESPONSE_SPAN", (5e6, 8e6))
    attenuation = WANTED["usb"] + 48 - am_interferer("usb", (0.6, -3.6, -0.45)) - over  # at 900 Hz, its worst
    result = run(tmp_path, "2.2.2.3", "usb", image_attenuation=f"{attenuation:.2f} dB").only
    worst, *others = measured(result)
    assert (result["verdict"], worst["measured"]) == (verdict, pytest.approx(48 - over, abs=0.5))
    assert worst["frequency_hz"] == pytest.approx(CHANNEL - 2 * 10.695e6, abs=2e3)
    assert {check["verdict"] for check in others} == {"pass"}
    assert "was prescanned" in str(result["deviations"])
    assert "25-response-search" in result["interpretations"]


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_intermodulation(tmp_path, over, verdict):
    """A third-order product is 3 P - 2 IP3."""
    intercept = (3 * (WANTED["usb"] + 48 - over) - am_interferer("usb")) / 2
    outcome = run(tmp_path, "2.2.2.4", "not dsb", intercept=f"{intercept:.2f} dBm")
    assert outcome.verdicts() == {verdict}
    ratios = [check["measured"] for result in outcome.results() for check in measured(result)]
    assert ratios == pytest.approx([48 - over] * 4, abs=0.4)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_receiver_spurious(tmp_path, over, verdict):
    lines = {"antenna": (1.3e9, -46.99 + over), "radiated": (400e6, -56.99 + over)}
    spurs = [
        {"port": p, "frequency": f"{f:.0f} Hz", "level": f"{v:.2f} dBm", "state": "receive"}
        for p, (f, v) in lines.items()
    ]
    quiet = {"noise_density": "-172 dBm/Hz"}  # noise adds to the peak of a weak line
    outcome = run(tmp_path, "2.2.2.5", "lsb", spurs=spurs, analyzer_figures=quiet)
    assert outcome.verdicts() == {verdict}
    assert [result["checks"][0]["margin"] for result in outcome.results()] == pytest.approx([-over] * 2, abs=0.3)


@pytest.mark.parametrize(
    ("knobs", "reason"),
    [
        ({"loudspeaker": "no"}, "gives no audio"),
        ({"faults": ["cable-off"]}, "check the cables"),
        ({"inspections": {"squelch-off": "no"}}, "squelch"),
    ],
)
def test_a_receiver_that_is_not_heard_is_inconclusive(tmp_path, knobs, reason):
    outcome = run(tmp_path, "2.2.2", "dsb and not receiver_spurious", **knobs)
    assert (outcome.verdicts(), len(outcome.results())) == ({"inconclusive"}, 4)
    assert all(reason in result["reason"] for result in outcome.results())
    assert outcome.record["bench_time"]["dwells"] < 600


def test_a_receiver_too_distorted_to_reach_20_db_fails_on_the_bound(tmp_path):
    result = run(tmp_path, "2.2.2.1", "dsb", audio_distortion="25 %").only
    assert (result["verdict"], "at least this" in result["reason"]) == ("fail", True)


@pytest.mark.parametrize(("loss", "verdict"), [(52, "pass"), (60, "inconclusive")])
def test_the_generators_highest_level_passes_only_if_it_is_past_the_limit(tmp_path, loss, verdict):
    """+15 dBm less the loss is 64 or 56 dB over the wanted signal, and the receiver withstands both."""
    result = run(tmp_path, "2.2.2.2", "dsb", bench=receiver_loss(loss)).only
    assert (result["verdict"], "at least this" in result["reason"]) == (verdict, True)
    assert [check["measured"] for check in measured(result)] == pytest.approx([116.01 - loss] * 2, abs=0.01)


def test_the_generators_lowest_level_passes_a_receiver_that_hears_it(tmp_path):
    result = run(tmp_path, "2.2.2.1", "usb", bench=receiver_loss(0), noise_figure="-30 dB").only
    assert (result["verdict"], "at most this" in result["reason"]) == ("pass", True)


def test_a_response_search_that_cannot_reach_92_dbuv_is_inconclusive(tmp_path):
    result = run(tmp_path, "2.2.2.3", "dsb", bench=receiver_loss(40)).only
    assert (result["verdict"], "92.0 dBµV e.m.f. is needed" in result["reason"]) == ("inconclusive", True)


def test_an_unplugged_unwanted_generator_earns_no_pass(tmp_path, monkeypatch):
    from pytest_qcvn.sim.instruments.sources import Smb

    monkeypatch.setattr("pytest_qcvn.regulations.qcvn25.limits.RESPONSE_SPAN", (12e6, 15e6))
    changed = Smb.changed
    monkeypatch.setattr(Smb, "changed", lambda generator: generator.role == "generator_2" or changed(generator))
    outcome = run(tmp_path, "2.2.2", "dsb and (selectivity or rejection)")
    assert [(r["verdict"], "generator_2" in r["reason"]) for r in outcome.results()] == [("inconclusive", True)] * 3
