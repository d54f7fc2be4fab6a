"""Wrong settings and wrong set-ups. Each kind lists the ways in which it could be made in one job."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pytest_qcvn.sim.instruments.physics import front_end
from validation.draws import listed_ambient
from validation.sheets.job import Job
from validation.sheets.sheet import Sheet
from validation.sheets.slip import POWER_KNOWN_TO, UNDER_THERMAL, Slip
from validation.sheets.technician import POLARISATIONS
from validation.world import Keys

_UNSWEPT = 0.4  # of a trace's points


def _states_settings(job: Job) -> bool:
    return not any("rbw" in item for item in job.honest.sheet.items("files"))


def _by_cable_on_air(job: Job) -> bool:
    on_air = (order for order in job.orders if order.state.mode == "operating")
    return any(job.laboratory.paths[order.need.setup].unit == "dBm" for order in on_air)


def _polarisation(item: Keys) -> str:
    return str(item.get("settings", {}).get("polarisation", ""))


def narrow_video(job: Job) -> Iterator[Slip]:
    for share in (1e-2, 1e-4) if any(order.scan.is_peak for order in job.orders) else ():
        habits = replace(job.habits, video=share)
        yield Slip(f"a VBW of {share:g} times the RBW", traceless=not _states_settings(job), habits=habits)


def quick_sweep(job: Job) -> Iterator[Slip]:
    """Only where something comes and goes. What recurs too rarely to be seen is counted as too slow."""
    declared = any(order.state.burst for order in job.orders) or "burst" in job.world.eut
    emission = job.world.emission
    if job.orders and (declared or (emission and emission.period)):
        habits = replace(job.habits, hurries=True)
        yield Slip("one quick sweep in clear/write", traceless=not _states_settings(job), habits=habits)


def overdriven(job: Job) -> Iterator[Slip]:
    if _by_cable_on_air(job):
        for model in ("", "fsv"):
            habits = replace(job.habits, overdrives=True, analyzer=model)
            yield Slip(f"the least attenuation, on {model or 'the analyser'}", habits=habits)


def phase_noise(job: Job) -> Iterator[Slip]:
    if _by_cable_on_air(job):
        for model in ("fsp", "fpl"):
            yield Slip(f"an {model}, whose phase noise is not stated", habits=replace(job.habits, analyzer=model))


def final_off_tune(job: Job) -> Iterator[Slip]:
    if job.honest.sheet.items("finals"):
        for detunes in (2 / 3, -2 / 3, 1.0):
            yield Slip(f"finals {detunes:.2f} bandwidths off tune", habits=replace(job.habits, detunes=detunes))


def final_crossed(job: Job) -> Iterator[Slip]:
    """Only the stronger polarisation's emissions are near the limit, so their finals are all in the weaker."""
    if len({_polarisation(final) for final in job.honest.sheet.items("finals")} - {""}) == 1:
        yield Slip("finals in the other polarisation", habits=replace(job.habits, crosses_finals=True))


def not_keyed(job: Job) -> Iterator[Slip]:
    if _by_cable_on_air(job) and not any(order.change for order in job.orders):
        paths = (job.laboratory.paths[order.need.setup] for order in job.orders)
        notched = any(element.kind == "filter" for path in paths for element in path.elements)  # so none need show
        yield Slip("swept in standby", traceless=notched, habits=replace(job.habits, forgets_to_key=True))


def one_polarisation(job: Job) -> Iterator[Slip]:
    def make(sheet: Sheet, kept: str) -> None:
        sheet.keep(lambda item: _polarisation(item) == kept)

    if any(map(_polarisation, job.honest.sheet.items("files"))):
        yield from (Slip(f"{kept} alone", partial(make, kept=kept)) for kept in POLARISATIONS)


def finals_alone(job: Job) -> Iterator[Slip]:
    if job.honest.sheet.items("finals"):
        of_a_station = "ambient" in job.world.bench["simulate"]  # nothing then tells its final from the equipment's
        yield Slip("finals with no sweep", lambda sheet: sheet.keep(lambda item: "file" not in item), of_a_station)


def unswept(job: Job) -> Iterator[Slip]:
    """The sweep was saved before it had ended, so that nothing there was zoomed on either."""
    emission = job.world.emission
    screens = {file: screen for file, screen in job.honest.screens.items() if screen.sweep.equipment_on}
    over_it = [s.sweep for s in screens.values() if emission and s.sweep.start < emission.frequency < s.sweep.stop]
    if not emission or not over_it:
        return
    widest = max(over_it, key=lambda sweep: sweep.stop - sweep.start)
    reach = _UNSWEPT / 2 * (widest.stop - widest.start)
    low, high = emission.frequency - reach, emission.frequency + reach

    def make(sheet: Sheet) -> None:
        inside = {file for file, s in job.honest.screens.items() if low < s.sweep.start and s.sweep.stop < high}
        sheet.keep(lambda item: item["file"] not in inside if "file" in item else not low < _hertz(item) < high)
        for file in screens:
            sheet.rewrite_rows(file, lambda at, level: -200.0 if low < at < high else level)

    yield Slip(f"-200 dBm from {max(low, 0) / 1e6:.4g} to {high / 1e6:.4g} MHz", make)


def _hertz(final: Keys) -> float:
    return float(final["frequency"].split()[0])


def ambient_not_there(job: Job) -> Iterator[Slip]:
    emission = job.world.emission
    if not emission or not job.orders or "ambient" in job.world.bench["simulate"]:
        return
    listed = [listed_ambient(emission.frequency, 3 * emission.reach)]

    def in_each_scan(sheet: Sheet) -> None:
        for order in job.orders:
            sheet.observations[order.name]["ambients"] = listed

    yield Slip("an ambient listed for the scan", in_each_scan)
    if any(map(_polarisation, job.honest.sheet.items("files"))):
        yield Slip("an ambient listed for the site", lambda sheet: sheet.keys.update(ambients=listed))


def noise_at_the_antenna(job: Job) -> float:
    """The bench's lowest noise in dBm/Hz, referred through the listed path to the antenna's terminals."""
    knobs, found = job.laboratory.knobs, [math.inf]
    density = front_end(knobs.analyzer, knobs.analyzer_figures).noise_density
    for sweep in (screen.sweep for screen in job.honest.screens.values()):
        elements = [e for e in job.laboratory.paths[sweep.path].elements if e.kind not in ("antenna", "loop", "probe")]
        losses = sum(float(element.as_correction().nearest(sweep.x).max()) for element in elements)
        of_the_path = float(job.laboratory.path_noise(sweep.x, sweep.path).min())
        found.append(10 * math.log10(10 ** ((density + sweep.attenuation) / 10) + of_the_path) + losses)
    return min(found)


def preamplifier_bypassed(job: Job) -> Iterator[Slip]:
    """Levels then seem so low that no emission is substituted."""

    def make(sheet: Sheet, gain: int) -> None:
        sheet.keys["paths"]["radiated"]["elements"].insert(1, {"kind": "amplifier", "gain": f"{gain} dB"})
        sheet.keep(lambda item: "value" not in item and "corrected" not in item)

    for gain in (20, 30) if any(order.need.setup == "radiated" for order in job.orders) else ():
        traceless = noise_at_the_antenna(job) - gain > UNDER_THERMAL
        yield Slip(f"a listed preamplifier of {gain} dB is not in circuit", partial(make, gain=gain), traceless)


def small_attenuator(job: Job) -> Iterator[Slip]:
    """The path lists less loss than it has, so that the traces are low, and any power that was read through it."""
    cabled = [order.need.setup for order in job.orders if job.laboratory.paths[order.need.setup].unit == "dBm"]
    if not cabled or cabled[0] not in job.honest.sheet.keys.get("paths", {}):
        return

    def make(sheet: Sheet, loss: float) -> None:
        first = sheet.keys["paths"][cabled[0]]["elements"][0]
        if "loss" in first:
            first["loss"] = f"{max(float(first['loss'].split()[0]) - loss, 0):g} dB"
        else:
            first["table"] = [[at, f"{max(float(dB.split()[0]) - loss, 0):.2f} dB"] for at, dB in first["table"]]

    is_notched = any(element.kind == "filter" for element in job.laboratory.paths[cabled[0]].elements)
    has_power = any(reading.origin.setup == cabled[0] for reading in job.readings)
    is_swept = any(
        order.scan.bands[0].start <= order.state.frequency <= order.scan.bands[-1].stop for order in job.orders
    )
    in_a_trace = is_swept and not is_notched  # a notch's depth is not known so well
    shows_carrier = _by_cable_on_air(job) and (has_power or in_a_trace)
    # An export does not say whether a burst's mean was gated, so its carrier is known only to the duty factor.
    bursts = [order.state.burst for order in job.orders if order.state.burst]
    duty = max((10 * math.log10(period / duration) for duration, period in bursts), default=0.0)
    for loss in (3.0, 6.0, 6.0, 10.0):
        traceless = loss < POWER_KNOWN_TO + duty or not shows_carrier
        yield Slip(f"an attenuator of {loss:g} dB is not listed", partial(make, loss=loss), traceless)


def carried_twice(job: Job) -> Iterator[Slip]:
    """The field is typed as at 10 m, beside a path that says 3 m."""
    sheet = job.honest.sheet
    if (
        "loop" in sheet.keys.get("paths", {})
        and not job.orders
        and any(n.startswith("h-field") for n in sheet.observations)
    ):
        # From 3 m to 10 m a small loop's field falls by 15 dB or more only up to about 20 MHz.
        highest = max(float(mhz) for name in sheet.observations for mhz in re.findall(r"([\d.]+)MHz", name) or ["0"])
        yield Slip(
            "a field carried to 10 m twice",
            lambda sheet: sheet.keys["paths"]["loop"].update(distance="3 m"),
            highest > 20,
        )


def doubt_noted(job: Job) -> Iterator[Slip]:
    """The technician knows that a sweep is missing, and says so."""

    def make(sheet: Sheet, name: str, key: str) -> None:
        entry = sheet.observations[name]
        entry["finals"], entry["files"] = [], entry["files"][:1]
        owner = entry["files"][0] if key == "file" else entry
        owner["problem" if key == "file" else key] = "the scan was cut short"

    for order in job.orders:
        for key in ("problem", "reservation", "file"):
            yield Slip(f"a scan cut short, noted under {key}", partial(make, name=order.name, key=key))
