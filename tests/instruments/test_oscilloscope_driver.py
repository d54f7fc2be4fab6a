"""The oscilloscope's driver, against replies written from its programming model."""

import struct
import threading
import types

import pytest

from pytest_qcvn.instruments.dialects.oscilloscopes import DIALECTS
from pytest_qcvn.instruments.link import InstrumentError, Link
from pytest_qcvn.instruments.oscilloscope import Acquisition, Input
from pytest_qcvn.sim.scpi import block
from pytest_qcvn.sim.server import Server

PREAMBLE = "+1,+3,+4,+1,+1.0E-03,-2.0E-03,+0,+1.0E-04,+5.0E-01,+32768"


class Scripted:
    def __init__(self, preamble, codes):
        self.world = types.SimpleNamespace(lock=threading.Lock())
        self.replies = {
            "*OPC?": b"1",
            **{f":CHAN{n}:{header}?": b"0" for n in (1, 2, 3) for header in ("PROB", "INV")},
            ":TRIG:SWE?": b"AUTO",
            ":WAV:SOUR?": b"CHAN2",
            ":DIG;*OPC?": b"1",
            ":SYST:ERR?": b'+0,"No error"',
            ":WAV:PRE?": preamble.encode(),
            ":WAV:DATA?": block(struct.pack(f"<{len(codes)}H", *codes)),
        }

    def handle(self, line):
        return self.replies.get(line)


def capture(preamble, codes):
    server, (dialect,) = Server(Scripted(preamble, codes)), DIALECTS
    link = Link("oscilloscope", server.resource)
    try:
        return dialect.driver(link, dialect, "", None).capture(Acquisition((Input(2, -3, 4),), 0, 1, 4))
    finally:
        link.close()
        server.close()


def test_codes_become_volts_by_the_preamble():
    captured = capture(PREAMBLE, [32768, 42768, 22768, 0x0A0A])  # the last is two line feeds
    assert captured.x.tolist() == pytest.approx([-2e-3, -1e-3, 0, 1e-3])
    assert captured.volts[2].tolist() == pytest.approx([0.5, 1.5, -0.5, -2.5198])
    assert not captured.clipped


def test_a_trace_at_the_screens_edge_is_clipped():
    assert capture(PREAMBLE, [32768, 32768, 0xFF00, 32768]).clipped == {2}


@pytest.mark.parametrize(("preamble", "codes"), [(PREAMBLE, [9, 0, 9, 9]), (PREAMBLE, [999] * 3), ("+1,+3", [999] * 4)])
def test_a_hole_a_short_block_or_a_short_preamble_is_no_waveform(preamble, codes):
    with pytest.raises(InstrumentError, match="damaged waveform"):
        capture(preamble, codes)
