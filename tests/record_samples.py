"""Write each regulation's recorded sample again from the simulator: python tests/record_samples.py [70 55 ...]

A whole run is many megabytes, so its traces are thinned. Each peak sweep keeps its peaks.
"""

import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, SUITES, run_suite

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.observation import Spectrum, Waveform
from pytest_qcvn.rf.scan import subtract
from pytest_qcvn.sources.datasheet.export import Export, observations_of
from pytest_qcvn.sources.source import observation_name

DATE = "2026-12-21"
NOTE = "The sample equipment of ../eut.yaml on the simulator, with its traces thinned."
BINS = 6000  # of peak sweeps, shared among a sample's scans
WAVEFORM_POINTS = 250


class Scans:
    """A source that supplies nothing, and notes the scan behind each observation."""

    def __init__(self):
        self.by_name = {}

    @pytest.hookimpl(optionalhook=True)
    def pytest_qcvn_prepare(self, assessment):
        assessment.sources.append(self)

    def observe(self, method, environment):
        self.by_name[observation_name(method, environment)] = method.need().scan


def passes(spectrum, scan):
    return assess(spectrum, scan).verdict == "pass"


def held(trace, span, bins):
    """A peak sweep of one span in fewer bins, each the highest of those it replaces."""
    inside = (trace.x >= span[0]) & (trace.x <= span[1])
    if inside.sum() <= bins:
        return replace(trace, x=trace.x[inside], raw=trace.raw[inside], covers=span) if inside.any() else trace
    x, raw = np.linspace(*span, bins).round(), np.full(bins, trace.raw[inside].min())
    np.maximum.at(raw, np.rint(np.interp(trace.x[inside], x, np.arange(bins))).astype(int), trace.raw[inside])
    x[[0, -1]] = span
    return replace(trace, x=x, raw=raw, covers=None if bins >= 20 else span)


def sparser(trace):
    """Any other sweep, with bins up to half a bandwidth apart."""
    every = int(trace.rbw / 2 / trace.spacing) if trace.spacing else 0
    if every < 2:
        return trace
    kept = np.unique([*range(0, len(trace.x), every), len(trace.x) - 1])
    raw = np.maximum.reduceat(trace.raw, kept) if trace.detector == "peak" else trace.raw[kept]
    return replace(trace, x=trace.x[kept], raw=raw)


def halves(final):
    """Ever less of a final sweep, from either end."""
    for share in (2, 4):
        count = len(final.x) // share
        for rows in (slice(count), slice(-count, None)) if count > 50 else ():
            x = final.x[rows]
            covers = max(final.span[0], round(x[0])), min(final.span[1], round(x[-1]))
            if covers[0] < covers[1]:
                yield replace(final, x=x, raw=final.raw[rows], covers=covers)


def thinned(spectrum, scan, bins):
    """Without the finals that its prescans do not need, as a lab that measures by hand would leave them out."""

    def attempt(traces):
        nonlocal spectrum
        if traces and passes(candidate := replace(spectrum, traces=tuple(traces)), scan):
            spectrum = candidate

    for trace in reversed(spectrum.traces):
        if trace.stage != "prescan":
            attempt([other for other in spectrum.traces if other is not trace])
    for place, trace in enumerate(spectrum.traces):
        for part in halves(trace) if trace.stage == "final" else ():
            attempt([*spectrum.traces[:place], part, *spectrum.traces[place + 1 :]])
    for trace in spectrum.traces:
        attempt([sparser(trace) if other is trace else other for other in spectrum.traces])
    finals = [trace.span for trace in spectrum.traces if trace.stage == "final"]
    sweeps = {
        trace: [
            span
            for piece in scan.pieces
            for span in subtract((max(piece.start, trace.span[0]), min(piece.stop, trace.span[1])), finals)
        ]
        for trace in spectrum.traces
        if (trace.stage, trace.detector) == ("prescan", "peak") and scan.centre is None
    }
    for trace, spans in sweeps.items():
        parts = [held(trace, span, max(8, bins // sum(map(len, sweeps.values())))) for span in spans]
        attempt([part for other in spectrum.traces for part in (parts if other is trace else [other])])
    return spectrum


def smaller(observation, scan, bins):
    if isinstance(observation, Spectrum):
        traces = thinned(observation, scan, bins).traces if scan else observation.traces
        rounded = (replace(t, x=inward(t.x), raw=t.raw.round(1)) for t in traces)
        return replace(observation, traces=tuple(rounded))
    if isinstance(observation, Waveform):
        rows = slice(None, None, max(1, len(observation.x) // WAVEFORM_POINTS))
        series = {name: values[rows].round(1) for name, values in observation.series.items()}
        return replace(observation, x=observation.x[rows].round(9), series=series)
    return observation


def inward(x):
    """Whole hertz, where the bins are far enough apart; the ends stay."""
    if len(x) < 3 or np.diff(x).min() < 200:
        return x.round(2)
    return np.concatenate((x[:1], x[1:-1].round(), x[-1:]))


def record(regulation, scratch):
    noted = Scans()
    outcome = run_suite(scratch, regulation, plugins=[noted])
    assert outcome.record["conclusion"] == "conforms", outcome.output
    observations, export = list(observations_of(RunFolder(outcome.folder))), Export()
    bins = min(1000, BINS // max(1, sum(isinstance(observation, Spectrum) for observation in observations)))
    for observation in observations:
        small = smaller(observation, noted.by_name[observation.name], bins)
        export.add(replace(small, origin=replace(small.origin, time=DATE)))
    folder, files = ROOT / "fixtures" / SUITES[regulation] / "recorded", export.files(NOTE)
    shutil.rmtree(folder, ignore_errors=True)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    print(f"{folder.relative_to(ROOT)}: {len(files)} files, {sum(map(len, files.values())) // 1000} kB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for name in sys.argv[1:] or SUITES:
            record(name, Path(temporary))
