"""Annexes 1 and 2 of QCVN 47. The examples are the annex's own, with the misprints mended."""

import math
import random

import pytest
from pydantic import ValidationError

from pytest_qcvn.regulations.qcvn47.designator import Designator, bandwidth_code, parse
from pytest_qcvn.regulations.qcvn47.necessary_bandwidth import FORMULAS, NecessaryBandwidth

FDM = "channel_deviation=200kHz"
EXAMPLES = [
    ("N0N", 0, "continuous-wave"),
    ("100HA1AAN", 100, "morse B=20 K=5"),
    ("2K10A2AAN", 2100, "tone-morse B=20 K=5 M=1000Hz"),
    ("2K11H2BFN", 2110, "ssb-with-carrier M=2110Hz"),
    ("134HJ2BCN", 134, "fsk B=50 D=35Hz K=1.2"),
    ("2K89R7BCW", 2885, "multichannel-telegraphy highest=2805Hz B=100 D=42.5Hz K=0.7"),
    ("6K00A3EJN", 6000, "dsb M=3000Hz"),
    ("3K00H3EJN", 3000, "ssb-with-carrier M=3000Hz"),
    ("2K70J3EJN", 2700, "ssb M=3000Hz lowest=300Hz"),
    ("2K99R3ELN", 2990, "ssb-with-carrier M=2990Hz"),
    ("5K75J8EKF", 5750, "multichannel-ssb Nc=2 M=3000Hz lowest=250Hz"),
    ("6K00B8EJN", 6000, "isb sidebands=3kHz+3kHz"),
    ("8K00A3EGN", 8000, "dsb M=4000Hz"),
    ("4K00R3EGN", 4000, "ssb-with-carrier M=4000Hz"),
    ("4K45J3EGN", 4450, "ssb M=4500Hz lowest=50Hz"),
    ("6M25C3F--", 6.25e6, "television channel=7MHz sound=750kHz"),
    ("750KF3EGN", 750e3, "stated bandwidth=750kHz source=ITU-R"),
    ("2K89R3CMN", 2890, "subcarrier-fax C=1900Hz N=1100 D=400Hz"),
    ("1K98J3C--", 1980, "fax N=1100 D=400Hz"),
    ("13M1A8W--", 13.13e6, "television-relay C=6.5MHz M=15kHz D=50kHz"),
    ("328KA8E", 328e3, "dsb M=164kHz"),
    ("20K9A9WWF", 20940, "vor C=9960Hz M=30Hz D=480Hz"),
    ("12K0B9WWF", 12000, "isb sidebands=6kHz+6kHz"),
    ("304HF1BBN", 304, "fsk B=100 D=85Hz"),
    ("304HF1BCN", 304, "fsk B=100 D=85Hz K=1.2"),
    ("1K42F7BDX", 1420, "four-frequency B=100 D=600Hz synchronous=yes"),
    ("16K0F3EJN", 16e3, "fm M=3000Hz D=5000Hz"),
    ("180KF3EGN", 180e3, "fm M=15kHz D=75kHz"),
    ("1K98F1C--", 1980, "fax N=1100 D=400Hz"),
    ("1K98F3C--", 1980, "fax N=1100 D=400Hz K=1.1"),
    ("3M70F8EJF", 3.702e6, f"fm-fdm Nc=60 M=300kHz {FDM} fp=331kHz pilot_deviation=100kHz"),
    ("16M3F8EJF", 16.32e6, f"fm-fdm Nc=960 M=4028kHz {FDM} fp=4715kHz pilot_deviation=140kHz"),
    ("17M0F8EJF", 17e6, f"fm-fdm Nc=600 M=2540kHz {FDM} fp=8500kHz pilot_deviation=140kHz"),
    ("300KF8EHF", 300e3, "fm M=75kHz D=75kHz"),
    ("3M00P0NAN", 3e6, "pulse K=1.5 t=1us"),
    ("8M00M7EJT", 8e6, "pulse K=1.6 t=0.4us"),
]


def necessary(typed):
    formula, *values = typed.split()
    return NecessaryBandwidth.model_validate({"formula": formula, **dict(value.split("=") for value in values)})


@pytest.mark.parametrize(("designator", "hertz", "typed"), EXAMPLES, ids=[example[0] for example in EXAMPLES])
def test_each_example_gives_its_bandwidth_and_its_designator(designator, hertz, typed):
    found, parsed = necessary(typed), parse(designator)
    # The annex rounds the FM-FDM factor to 2.02 and 5.5 on the way.
    assert found.hertz == pytest.approx(hertz, rel=2e-3 if "fdm" in typed else 1e-12)
    assert str(Designator(found.hertz or None, parsed.symbols)) == designator
    assert parsed.is_coherent
    assert parsed.modulation in (found.rule.modulations or parsed.modulation)


def test_every_formula_has_an_example():
    assert {typed.split()[0] for *_, typed in EXAMPLES} == set(FORMULAS)


@pytest.mark.parametrize(
    ("typed", "hertz"),
    [
        ("four-frequency B=100 D=600Hz synchronous=no", 2 * 200 + 2 * 600 * 1.1),
        ("fm-fdm Nc=6 M=30kHz channel_deviation=10kHz factor=4.5", 60e3 + 90e3),
        (f"fm-fdm Nc=12 M=60kHz {FDM}", 120e3 + 400e3 * 3.76 * 1.7295),  # 4.758 dB
        (f"fm-fdm Nc=240 M=1MHz {FDM}", 2e6 + 400e3 * 3.76 * 2.7549),  # 8.802 dB
        (f"fm-fdm Nc=600 M=2540kHz {FDM} fp=8500kHz pilot_deviation=141kHz", 17e6 + 400e3 * 3.76 * 4.3559),
    ],
)
def test_the_branches_that_no_example_takes(typed, hertz):
    assert necessary(typed).hertz == pytest.approx(hertz, rel=1e-4)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("carson M=3kHz", "use one of continuous-wave, morse"),
        ("fm M=3kHz", r"is missing: fm takes M, D, \[K=1\]"),
        ("dsb M=3kHz D=5kHz", "is not used here: dsb takes M"),
        ("ssb M=300Hz lowest=3kHz", "gives -2700 Hz"),
        ("fm-fdm Nc=6 M=30kHz channel_deviation=10kHz", "fewer than 12 channels"),
        (f"fm-fdm Nc=60 M=300kHz {FDM} fp=331kHz", "that the pilot causes"),
    ],
)
def test_wrong_values_say_what_would_do(typed, words):
    with pytest.raises(ValidationError, match=words):
        necessary(typed)


@pytest.mark.parametrize(
    ("hertz", "code"),
    [
        *[(0.002, "H002"), (0.1, "H100"), (0.9995, "1H00"), (25.3, "25H3"), (400, "400H"), (999.5, "1K00")],
        *[(2400, "2K40"), (1005, "1K01"), (12.5e3, "12K5"), (180.4e3, "180K"), (180.5e3, "181K")],
        *[(1.25e6, "1M25"), (10e6, "10M0"), (202e6, "202M"), (5.65e9, "5G65"), (999e9, "999G")],
    ],
)
def test_bandwidths_round_half_up(hertz, code):
    assert bandwidth_code(hertz) == code


@pytest.mark.parametrize("hertz", [0, 0.0004, 1e12, -5, math.nan])
def test_a_bandwidth_beyond_the_annex_has_no_code(hertz):
    with pytest.raises(ValueError, match="999 GHz"):
        bandwidth_code(hertz)


def test_designators_round_trip():
    chance = random.Random(47)
    alphabets = ("NAHRJBCFGDPKLMQVWX", "0123789X", "NABCDEFWX", "ABCDEFGHJKLMNWX-", "NCFTWX-")
    for _ in range(3000):
        hertz = 10 ** chance.uniform(-3, 11.99)
        symbols = "".join(map(chance.choice, alphabets))[: chance.choice((3, 4, 5))]
        written = str(Designator(hertz, symbols))
        read = parse(written)
        assert (str(read), read.symbols, len(written)) == (written, symbols, 4 + len(symbols))
        assert read.bandwidth == pytest.approx(hertz, rel=0.005, abs=0.0005)
        assert parse(f" {written.lower()} ") == read
        assert parse(symbols) == Designator(None, symbols)
        assert all(text.en and text.vi for _, *texts in read.explain() for text in texts)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("0K50F3E", "does not begin with 0, K, M or G"),
        ("K500F3E", "does not begin with 0, K, M or G"),
        ("H000A1A", "is no bandwidth"),
        ("16KF3E", "'16KF' is no bandwidth"),
        ("8K000A3EGN", "'0A3EGN', has not 3 to 5 symbols"),
        ("16K0F3", "'F3', has not 3 to 5 symbols"),
        ("", "'', has not 3 to 5 symbols"),
        ("16K0Z3E", "use one of N A H R J B C F G D P K L M Q V W X$"),
        ("16K0F4E", "use one of 0 1 2 3 7 8 9 X$"),
        ("16K0F3G", "use one of N A B C D E F W X$"),
        ("16K0F3EZN", "fourth symbol"),
        ("16K0F3EJZ", "use one of N C F T W X -$"),
    ],
)
def test_an_invalid_designator_says_what_is_valid(typed, words):
    with pytest.raises(ValueError, match=words):
        parse(typed)
