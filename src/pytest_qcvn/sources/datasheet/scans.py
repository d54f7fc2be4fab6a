"""A scan from a data sheet's entry: its traces, what is stated about them, and what stops them from passing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pytest_qcvn.files.datasheet.model import Entry, Final, TraceFile
from pytest_qcvn.files.datasheet.trace_files import Loaded
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.emissions import least_margin
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.tolerances import SAME_SETTING
from pytest_qcvn.rf.units import hz
from pytest_qcvn.sources.datasheet.levels import Route, unstated, wrong_kind
from pytest_qcvn.sources.datasheet.traces import Traces
from pytest_qcvn.verdict.consistency.noise_floors import not_corrected
from pytest_qcvn.verdict.consistency.sighting import sightings


def spectrum_of(entry: Entry, loaded: Loaded, route: Route, state: State | None) -> Spectrum:
    scan = route.need.scan
    gathered = Traces(route, scan)
    for item, traces in loaded:
        corrected = route.sheet.stated_once("corrected", entry, route.name(item.path))
        gathered.add_file(item, _choose(item, traces, scan), corrected if item.corrected is None else item.corrected)
    gathered.add_finals(entry.finals)
    found = (*gathered.sweeps, *gathered.spots)
    if not found:
        raise Inconclusive(join(gathered.gap_reasons))
    if other := next((level.unit for _, level in entry.phase_noise if level.unit != route.need.unit), None):
        raise wrong_kind("phase_noise", other, route.need.unit)
    ambients = (*entry.ambients, *(route.sheet.ambients if route.need.medium == "air" else ()))
    doubts = [text for path, traces in gathered.by_path.items() for text in not_corrected(traces, path)]
    if scan:
        doubts += (*_unproved(entry, loaded, route, gathered, state), *_outside(entry.finals, scan))
    used = (route.sheet.instruments[name] for name in entry.instruments or route.sheet.instruments)
    stated = [instrument for instrument in used if instrument.states_figures]
    facts = stated[0].noted_in(route.need.facts) if stated else route.need.facts
    return Spectrum(
        unit=route.need.unit,
        slowest_period=entry.slowest_period,
        phase_noise=tuple(sorted((frequency, level.value) for frequency, level in entry.phase_noise)),
        known_ambients=tuple(ambient.span for ambient in ambients),
        traces=found,
        facts=replace(facts, below_free_space=tuple(sorted(entry.below_free_space))),
        remarks=tuple(_on_the_labs_word(found, route)),
        gap_reasons=tuple(dict.fromkeys(gathered.gap_reasons)),
        gap_places=tuple(dict.fromkeys(gathered.gap_places)),
        reservations=tuple(doubts),
    )


def _on_the_labs_word(traces: Sequence[Trace], route: Route) -> Iterator[Text]:
    """The settings that the assessor would have used, and that some sweep does not state."""
    taken, facts = [trace.acquisition for trace in traces if len(trace.x) > 1], route.need.facts
    unstated_settings = {
        Text("video bandwidth", "băng thông video"): any(each.vbw is None for each in taken),
        Text("input attenuation", "suy hao đầu vào"): facts.carriers
        and any(each.attenuation is None for each in taken),
        Text("time on each frequency", "thời gian tại mỗi tần số"): any(each.sweep_time is None for each in taken),
        Text("polarisation", "phân cực"): facts.polarisations and any(each.polarisation is None for each in taken),
    }
    if settings := join((name for name, unstated_ in unstated_settings.items() if unstated_), ", "):
        yield say(
            "the laboratory answers for these settings, which not every trace states: {s}",
            "phòng thử nghiệm chịu trách nhiệm về các thông số sau, do không phải vết phổ nào cũng ghi: {s}",
            s=settings,
        )


def _choose(item: TraceFile, traces: list[Recorded], scan: Scan | None) -> Recorded:
    """Of a receiver's traces, the one with the clause's detector if it is fine enough, or else the peak."""
    for detector in (scan.detector if scan else None, "peak"):
        fitting = [trace for trace in traces if detector and trace.known_detector == detector]
        if fitting and (detector == "peak" or item.stage == "final" or not any(map(_is_coarse, fitting))):
            traces = fitting
            break
    if len(traces) > 1:
        names = ", ".join(trace.name for trace in traces)
        raise unstated(item.file, "trace", say("which trace is meant ({n})", "vết nào cần dùng ({n})", n=names))
    return traces[0]


def _is_coarse(recorded: Recorded) -> bool:
    """Whether its points are more than half a bandwidth apart."""
    if len(recorded.x) < 2 or not recorded.rbw:
        return False
    return bool(np.diff(recorded.x).max() > recorded.rbw / 2 * SAME_SETTING)


def _unproved(entry: Entry, loaded: Loaded, route: Route, gathered: Traces, state: State | None) -> Iterator[Text]:
    """An unplugged cable shows no emission: the carrier, or an excess, shows that a path was plugged in."""
    assert gathered.scan is not None
    for path in dict.fromkeys(route.name(item.path) for item, _ in loaded if item.stage == "prescan") or [route.name()]:
        traces = [trace for trace in gathered.by_path.get(path, ()) if trace.stage != "background"]
        seen = sightings(traces, state) if state and state.mode == "operating" else []
        if route.sheet.stated_once("proved", entry, path) or any(found.is_clear for found in seen):
            continue
        if not any(least_margin(trace, gathered.scan) < 0 for trace in traces):
            yield say(
                "no trace through the path `{p}` shows the carrier, so nothing proves the signal path",
                "không vết phổ nào qua đường `{p}` có sóng mang, nên chưa chứng minh được đường tín hiệu",
                remedy=(
                    "add one that does, or check the path with a known signal and add `proved: yes` to it",
                    "hãy thêm vết phổ có sóng mang, hoặc kiểm tra bằng tín hiệu đã biết rồi thêm `proved: yes` "
                    "cho đường này",
                ),
                p=path,
            )


def _outside(finals: Sequence[Final], scan: Scan) -> Iterator[Text]:
    """A typed final that would be passed over. Most often its frequency has the wrong unit."""
    low, high = scan.span
    for final in finals:
        if not low <= final.frequency <= high:
            yield say(
                "the final at {f} is outside this scan, {a} to {b}",
                "số đo cuối tại {f} nằm ngoài dải quét từ {a} đến {b}",
                remedy=(
                    "correct its frequency, or move it to its own scan",
                    "hãy sửa tần số, hoặc chuyển sang đúng phép quét",
                ),
                f=hz(final.frequency),
                a=hz(low),
                b=hz(high),
            )
