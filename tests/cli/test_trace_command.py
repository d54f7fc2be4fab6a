"""qcvn trace."""

import json
from xml.etree import ElementTree

import pytest
from exports import SPECTRA, WAVEFORMS
from support import write

from pytest_qcvn.cli import main

SPUR = "Frequency (MHz),Level (dBm)\n" + "".join(f"{n / 10},{-28 if n == 1215 else -70}\n" for n in range(300, 12001))


@pytest.fixture
def trace(tmp_path, capsys):
    def run(text, *arguments):
        status = main(["trace", str(write(tmp_path / "export.csv", text)), *map(str, arguments)])
        return status, "".join(capsys.readouterr())

    return run


def test_the_summary_says_what_the_file_does_not(trace):
    status, output = trace(SPECTRA["anritsu-spa"][0])
    assert status == 0
    for words in (
        "Anritsu, MS2712E",
        "5 points, 30 MHz to 70 MHz",
        "(unit not stated) at 50 MHz",
        "detector: not stated",
    ):
        assert words in output


def test_against_a_limit(trace, tmp_path):
    status, output = trace(SPUR, "--plot", tmp_path / "plot.svg", "--limit", "70", "2.2.3", "power=30W")
    # Table 1: 75 dB below 44.8 dBm.
    assert "121.5 MHz: -28.0 dBm is 2.2 dB above the limit of -30.2 dBm" in output
    assert status == 0
    words = set(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert {"measured", "limit"} <= words


def test_against_a_mask(trace):
    text = "kHz,dBm\n60850,-95\n61000,-5\n61150,-88\n"
    _, output = trace(text, "--json", "--limit", "70", "2.2.4", "centre=61MHz", "reference=-5dBm")
    assert json.loads(output)["traces"][0]["closest"] == {"x": 61.15e6, "level": -88, "limit": -90, "margin": -2}


def test_a_waveform_is_drawn(trace, tmp_path):
    assert trace(WAVEFORMS["rigol-times"], "--trace=CH2", "--plot", tmp_path / "plot.svg")[0] == 0
    assert "CH2" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--limit", "70", "2.2.3"], "power: is missing"),
        (["--limit", "70", "2.3.1", "power=30W"], "the trace is in dBm and the limit in dBµV/m"),
        (["--limit", "70", "2.2.4"], "centre=61MHz"),
        (["--limit", "70", "2.2.1"], "no limit that runs along"),
        (["--unit", "dBuV"], "is in dBm, not dBuV"),
        (["--trace", "3"], "has no one trace '3'"),
        (["--plot", "plot.png"], "end its name with .svg"),
    ],
)
def test_bad_requests(trace, arguments, message):
    status, output = trace("MHz,dBm\n100,-50\n200,-51\n", *arguments)
    assert status == 4
    assert message in output


def test_in_vietnamese(trace):
    _, output = trace("VBW,300 kHz\nRef offset,1.5 dB\n" + SPUR, "--lang=vi", "--limit", "70", "2.2.3", "power=30W")
    for words in ("băng thông video: 300 kHz", "độ lệch mức 1,5 dB", "121,5 MHz: -28,0 dBm cao hơn 2,2 dB"):
        assert words in output
