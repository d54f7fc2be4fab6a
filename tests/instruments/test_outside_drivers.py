"""Checks against code that others wrote: the FSW's vendor command tree, and two drivers as clients of the simulator."""

import importlib
import importlib.util
import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pytest_qcvn.instruments.dialects.rohde_analyzers import FSW
from pytest_qcvn.instruments.roles import Sweep

pytestmark = pytest.mark.outside


def installed(package):
    if spec := importlib.util.find_spec(package):
        return spec
    (pytest.fail if os.environ.get("QCVN_REQUIRE_OUTSIDE") else pytest.skip)(f"{package}: install the `outside` extra")


def as_pattern(header):
    """From the vendor's notation, such as `[SENSe][:WINDow<n>]:DETector<t>[:FUNCtion]`."""
    header = re.sub(r"^(\[?)", r"\1:", header).replace("BWIDth", "(?:BWIDth|BANDwidth)")
    header = re.sub(r"<\w+>", "1?", header.replace("[", "(?:").replace("]", ")?"))
    return re.sub(r"([a-z]+)", lambda m: f"(?:{m[1].upper()})?", header)


def test_every_header_sent_to_an_fsw_is_in_the_vendors_command_tree(laboratory, traffic):
    tree = Path(installed("RsFsw").origin).parent / "Implementations"
    sources = [path for path in tree.rglob("*.py") if "Applications" not in path.parts]  # spectrum mode only
    headers = {h for path in sources for h in re.findall(r"(?m)^\s*``([\w:<>\[\]]+)`` \\n$", path.read_text("utf-8"))}
    known = re.compile("|".join(map(as_pattern, headers)))

    lab = laboratory()
    lab.transmit()
    analyzer = lab.driver("analyzer")
    analyzer.examine()
    sweep = Sweep(60e6, 62e6, 10e3, "peak", 1001, 20.0)
    analyzer.count(sweep)
    analyzer.sweep(replace(sweep, start=61e6, stop=61e6, rbw=120e3, detector="quasi-peak", time=1.0, cispr=True))
    lines = [line.partition(" < ")[2] for line in traffic if line.startswith("analyzer < ")]
    sent = {header_of(command) for line in lines for command in line.split(";")}

    assert sent >= {header_of(command) for command in FSW.commands.values()}
    assert [h for h in sent if h[1] != "*" and h != ":SYST:ERR" and not known.fullmatch(h)] == []
    assert not any(known.fullmatch(h) for h in (":POW:ATT", ":BAND:EMIF:STAT", ":SWE:POINZ", ":FORM:BORD"))


def header_of(command):
    return ":" + command.split()[0].strip(":?")


def assert_shows_the_carrier(x, levels, level):
    assert x[np.argmax(levels)] == pytest.approx(61e6, abs=5e3)
    assert max(levels) == pytest.approx(level, abs=0.05)
    assert np.median(levels) < level - 60


def test_pymeasures_fsw_driver_reads_a_trace_from_the_simulator(laboratory):
    installed("pymeasure")
    lab = laboratory(leftovers=False)
    level = lab.transmit()
    fsw = importlib.import_module("pymeasure.instruments.rohdeschwarz").FSW(
        lab.entries["analyzer"].resource, visa_library="@py", read_termination="\n", write_termination="\n"
    )
    lab.closers.callback(fsw.adapter.close)
    fsw.freq_center, fsw.freq_span, fsw.res_bandwidth, fsw.attenuation = 61e6, 2e6, 10e3, 20
    fsw.video_bandwidth, fsw.sweep_time, fsw.trace_mode, fsw.continuous_sweep_enabled = 30e3, "AUTO", "WRIT", False
    fsw.single_sweep()
    assert_shows_the_carrier(*fsw.read_trace(), level)
    marker = fsw.create_marker()
    marker.to_peak()
    assert (marker.x, marker.y) == (pytest.approx(61e6, abs=5e3), pytest.approx(level, abs=0.05))
    assert fsw.check_errors() == []


def test_qcodes_n9030b_driver_reads_a_trace_from_the_simulator(laboratory):
    installed("qcodes")
    lab = laboratory(analyzer="n9020a", leftovers=False)
    level = lab.transmit()
    driver = importlib.import_module("qcodes.instrument_drivers.Keysight").KeysightN9030B
    analyzer = driver("analyzer", lab.entries["analyzer"].resource, visalib="@py")
    lab.closers.callback(analyzer.close)
    analyzer.sa.setup_swept_sa_sweep(60e6, 62e6, 801)
    analyzer.sa.res_bw(10e3)
    analyzer.sa.mech_attenuation(20)
    assert_shows_the_carrier(analyzer.sa.freq_axis(), analyzer.sa.trace(), level)
    assert lab.devices["analyzer"].errors == []
