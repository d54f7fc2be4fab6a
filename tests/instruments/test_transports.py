"""The drivers over VXI-11, HiSLIP and a serial port; and what USB and GPIB say when their packages are missing."""

import contextlib
import os

import pytest
import transports
from support import write

from pytest_qcvn.bench.loading import read_bench
from pytest_qcvn.bench.rack import link_to
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import InstrumentEntry
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments import link as links
from pytest_qcvn.instruments import wire
from pytest_qcvn.instruments.connect import connect
from pytest_qcvn.instruments.link import InstrumentError, Link, LinkError
from pytest_qcvn.instruments.roles import Sweep

has_pty = pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal to stand for a serial port")
TRANSPORTS = ["vxi11", "hislip", pytest.param("serial_port", marks=has_pty)]


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_a_binary_trace_arrives_whole_and_a_late_reply_answers_nothing(laboratory, transport):
    lab = laboratory()
    level, device = lab.transmit(), lab.devices["analyzer"]
    with getattr(transports, transport)(device) as resource, contextlib.closing(Link("analyzer", resource)) as link:
        analyzer, _ = connect(link, "analyzer", lab.clock)
        sweep = Sweep(60e6, 62e6, 10e3, "peak", 1001, 20.0)
        assert analyzer.sweep(sweep).levels.max() == pytest.approx(level, abs=0.05)
        device.is_slow = True
        with pytest.raises(LinkError):
            link.query("BAND?", timeout=0.2)
        device.is_slow = False
        assert link.query("INP:ATT?") == "20"
        assert analyzer.sweep(sweep).levels.max() == pytest.approx(level, abs=0.05)


@has_pty
def test_a_serial_meter_takes_its_baud_rate_and_terminator(laboratory):
    import termios

    lab = laboratory()
    with transports.serial_port(lab.devices["audio_analyzer"], b"\r") as resource:
        settings = {"baud": "19200", "terminator": "cr", "stop_bits": "2", "flow_control": "xon-xoff"}
        entry = InstrumentEntry.model_validate({"resource": resource, **settings})
        with contextlib.closing(link_to("audio_analyzer", entry)) as link:
            meter, _ = connect(link, "audio_analyzer", lab.clock, "keithley-2015")
            assert 0 < meter.rms() < 1e-3
            port = os.open(resource[4:].removesuffix("::INSTR"), os.O_RDWR | os.O_NOCTTY)
            input_flags, _, control_flags, _, speed, *_ = termios.tcgetattr(port)
            os.close(port)
    assert (speed, bool(control_flags & termios.CSTOPB), bool(input_flags & termios.IXON)) == (
        termios.B19200,
        True,
        True,
    )


@has_pty
def test_a_tinysa_on_its_serial_port(laboratory):
    lab = laboratory(analyzer="tinysa")
    level = lab.transmit()
    with transports.serial_port(lab.devices["analyzer"]) as resource, contextlib.closing(Link("a", resource)) as link:
        analyzer, _ = connect(link, "analyzer", lab.clock, "tinysa")
        swept = analyzer.sweep(Sweep(60.9e6, 61.1e6, 10e3, "peak", 101, 30.0))
    assert swept.levels.max() == pytest.approx(level, abs=0.3)


def test_serial_settings_are_refused_on_a_network_address(tmp_path):
    bench = {"instruments": {"analyzer": {"resource": "TCPIP::127.0.0.1::5025::SOCKET", "baud": 9600}}}
    with pytest.raises(InputError, match="baud is for a serial port"):
        read_bench(load_document(write(tmp_path / "bench.yaml", bench)))


@pytest.mark.parametrize("resource", ["USB0::0x1AB1::0x0960::1::INSTR", "GPIB0::20::INSTR"])
@pytest.mark.parametrize("installed", [False, True])
def test_a_bus_without_its_package_says_what_to_install(monkeypatch, resource, installed):
    def refuse(*arguments):
        raise ValueError("no such device")

    monkeypatch.setattr(links, "open_wire", refuse)
    monkeypatch.setattr(wire.importlib.util, "find_spec", lambda name: installed)
    with pytest.raises(InstrumentError) as raised:
        Link("analyzer", resource).query("*IDN?")
    assert ('pip install ".[lab]"' in str(raised.value)) is not installed


def test_a_gpib_binding_without_its_driver_says_so(monkeypatch):
    def refuse(*arguments):
        raise ValueError("gpib_ctypes is installed but could not locate the gpib library.")  # pyvisa-py's words

    monkeypatch.setattr(links, "open_wire", refuse)
    with pytest.raises(InstrumentError, match="install the GPIB adapter's driver"):
        Link("analyzer", "GPIB0::20::INSTR").query("*IDN?")
