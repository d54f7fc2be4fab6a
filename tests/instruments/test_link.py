"""A link against a small server that misbehaves as real instruments have, by socket and through VISA's own reads."""

import contextlib
import threading
import time
from types import SimpleNamespace

import pytest

from pytest_qcvn.instruments import wire
from pytest_qcvn.instruments.link import ATTEMPTS, InstrumentError, Link, LinkError
from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.sim.scpi import block
from pytest_qcvn.sim.server import Dropped, Late, Server

FEEDS = b"\n\n\r\0" * 5000
REPLIES = {
    "*IDN?": b"Example,Meter,0,1",
    "padded?": b" 1.5\0\r",
    "empty?": b"",
    "late?": Late(b"1"),
    "feeds?": block(FEEDS),
    "more?": block(b"ab") + b";7",
    "short?": block(FEEDS)[:-100],
    "long?": block(b"abcd") + b"ef",
    "endless?": b"#0abcd",
}


def answer(line):
    if line == "drop?":
        raise Dropped
    return line[5:].encode() if line.startswith("echo ") else REPLIES.get(line)


@pytest.fixture
def server():
    served = Server(SimpleNamespace(world=SimpleNamespace(lock=threading.Lock()), handle=answer))
    yield served
    served.close()


@pytest.fixture(params=["socket", "visa"])
def link(request, server, monkeypatch):
    if request.param == "visa":  # as with GPIB, USB, VXI-11 or a vendor's library
        monkeypatch.setattr(wire, "SocketWire", lambda session, ending, _: wire.VisaWire(session, ending))
    opened = Link("meter", server.resource)
    yield opened
    opened.close()


def test_padding_and_line_feeds_within_a_block(link):
    assert link.number("padded?") == 1.5
    assert link.block("feeds?") == FEEDS
    assert link.block_and_rest("more?") == (b"ab", "7")
    assert link.query("*IDN?") == "Example,Meter,0,1"


@pytest.mark.parametrize("reply", ["9.91E37", "+9.9E+37", "-9.9e37", "NAN", "INF", "OVLD"])
def test_what_is_no_reading(link, reply):
    with pytest.raises(InstrumentError, match="no reading"):
        link.number(f"echo {reply}")


@pytest.mark.parametrize("command", ["empty?", "late?", "drop?", "silent?", "short?", "long?", "endless?"])
def test_after_any_fault_the_next_query_gets_its_own_reply(link, command):
    with pytest.raises(LinkError):
        (link.block if command in ("short?", "long?", "endless?") else link.query)(command, timeout=0.1)
    assert link.query("*IDN?") == "Example,Meter,0,1"


def test_retries_are_bounded_and_logged_and_a_dead_instrument_gets_one(link, traffic):
    pauses = []
    for attempts in (ATTEMPTS, 1):
        traffic.clear()
        with pytest.raises(LinkError):
            link.persist(lambda: link.query("empty?"), pauses.append)
        assert traffic.count("meter < empty?") == attempts
        assert sum("retry" in line for line in traffic) == attempts - 1 == len(pauses)
        pauses.clear()
    assert link.persist(lambda: link.number("padded?"), time.sleep) == 1.5
    assert not link.down


def test_only_a_broken_link_is_retried(link, traffic):
    with pytest.raises(InstrumentError):
        link.persist(lambda: link.number("echo 9.91E37"), time.sleep)
    assert traffic.count("meter < echo 9.91E37") == 1


def test_a_labs_own_visa_library_is_the_one_that_is_asked(server, tmp_path):
    with contextlib.closing(Link("meter", server.resource, "@py")) as named:
        assert named.query("*IDN?") == "Example,Meter,0,1"
    with pytest.raises(LinkError, match="no-such-visa"):
        Link("meter", server.resource, str(tmp_path / "no-such-visa.dll")).query("*IDN?")


def test_the_time_out_follows_the_sweep_time(laboratory, monkeypatch):
    analyzer = laboratory().driver("analyzer")
    allowed, read = [], analyzer.link.block_and_rest
    monkeypatch.setattr(analyzer.link, "block_and_rest", lambda line, timeout: allowed.append(timeout) or read(line))
    analyzer.sweep(Sweep(61e6, 61e6, 100e3, "peak", 101, 10.0, time=300.0, count=2))
    assert allowed == [pytest.approx(2 * 600 + 5, abs=0.1)]
