"""The technician goes back to the bench and does what a doubt's advice says, and nothing more."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from pytest_qcvn.rf.assessor.bounds import Doubt
from pytest_qcvn.rf.assessor.next_acquisition import Next
from validation.dimensions.accessories import FILTERED
from validation.sheets.station import Screen, Sweep
from validation.sheets.technician import HEADROOM, LONGER_HOLD, Technician

_MOST_STEPS = 24  # for one scan, in one round
_MORE_ATTENUATION = 10.0  # dB, as the advice says


def follow(technician: Technician, doubts: Iterable[Doubt]) -> None:
    """It adds to the technician's notes. Advice that calls for what the laboratory lacks is left undone."""
    steps = {doubt.next: doubt.cause for doubt in doubts if doubt.next}
    for step, cause in list(steps.items())[:_MOST_STEPS]:
        _take(technician, step, cause)


def _take(technician: Technician, step: Next, cause: str) -> None:
    station, at = technician.station, (step.start + step.stop) / 2
    sweep = _as_before(technician, step)
    match step.action:
        case "sweep" | "narrow":
            technician.sweep_finely(sweep)
        case "read" | "maximise":
            technician.type_final(sweep, at, _highest_seen(technician, sweep, at), with_peak=cause == "crossing")
        case "substitute":
            sweep = replace(sweep, detector=technician.detector_at(at))
            technician.type_final(sweep, at, _highest_seen(technician, sweep, at))
        case "hold":
            peak = _as_before(technician, replace(step, detector="peak"))
            technician.keep(held := station.take(replace(peak, count=LONGER_HOLD * peak.count)))
            top = float(peak.x[held.levels.argmax()])
            technician.type_final(replace(peak, detector=technician.detector_at(top)), top, float(held.levels.max()))
        case "attenuate":
            technician.keep(station.take(replace(sweep, attenuation=sweep.attenuation + _MORE_ATTENUATION)))
        case "check":
            technician.keep(station.take(replace(sweep, settled=True)))
        case "background":
            technician.keep(station.take(replace(sweep, equipment_on=False)))
        case "mean":
            _with_less_noise(technician, sweep)
        case "filter" if FILTERED in station.paths:
            technician.sweep_finely(technician.settings_for(step.span, sweep.rbw, step.detector, "", FILTERED))
        case "phase-noise":
            technician.notes.states_phase_noise = True


def _with_less_noise(technician: Technician, sweep: Sweep) -> None:
    """With the least attenuation that does not overload. A final there is read again, and typed over the old one."""
    station, finals = technician.station, technician.notes.finals
    over = technician.highest_arriving(sweep.path) + HEADROOM - station.front(sweep).overload
    quiet = technician.amplified(replace(sweep, attenuation=max(math.ceil(over), 0)))
    technician.keep(station.take(quiet))
    for final in list(finals):
        old = final.sweep
        if sweep.start <= old.start <= sweep.stop and (old.path, old.polarisation) == (sweep.path, sweep.polarisation):
            finals.remove(final)
            again = replace(old, attenuation=quiet.attenuation, preamplifier=quiet.preamplifier)
            technician.type_final(again, old.start, _highest_seen(technician, quiet, old.start))


def _as_before(technician: Technician, step: Next) -> Sweep:
    """With the path and the attenuation of the latest of the closest sweeps there."""
    rbw, at, polarisation = step.rbw, (step.start + step.stop) / 2, step.polarisation or ""
    if step.action == "narrow":
        steps = technician.station.analyzer.bandwidths
        rbw = max((each for each in steps if each <= rbw), default=steps[0])
    sweep = technician.settings_for(step.span, rbw, step.detector, polarisation or technician.polarisations[0])
    earlier = [s.sweep for s in _screens_over(technician, sweep, at) if s.sweep.rbw == sweep.rbw]
    if not earlier:
        return sweep
    like = min(reversed(earlier), key=lambda each: (each.detector != sweep.detector, each.spacing > each.rbw / 2))
    return replace(sweep, path=like.path, attenuation=like.attenuation, preamplifier=like.preamplifier)


def _screens_over(technician: Technician, like: Sweep, at: float) -> list[Screen]:
    return [
        screen
        for screen in technician.notes.screens
        if screen.sweep.equipment_on and not screen.sweep.settled and screen.sweep.polarisation == like.polarisation
        if screen.sweep.start <= at <= screen.sweep.stop
    ]


def _highest_seen(technician: Technician, like: Sweep, at: float) -> float:
    """In dBm at the analyser. A final waits for it to come back."""
    screens = (screen for screen in _screens_over(technician, like, at) if screen.sweep.path == like.path)
    return max((float(s.levels[abs(s.sweep.x - at).argmin()]) for s in screens), default=-math.inf)
