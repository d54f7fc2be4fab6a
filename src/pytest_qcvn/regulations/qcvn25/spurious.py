"""2.2.1.5 and 2.2.2.5: the limits and the scans for spurious emissions."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from pytest_qcvn.api import (
    Band,
    Basis,
    Detector,
    LimitLine,
    Scan,
    Scans,
    Segment,
    State,
    Text,
    clause,
    table,
    watts_to_dbm,
    words,
)
from pytest_qcvn.regulations.qcvn25.declaration import Radio
from pytest_qcvn.regulations.qcvn25.modes import Mode

Activity = Literal["operating", "standby", "receive"]

BROADCAST_BANDS = ((47e6, 74e6), (87.5e6, 118e6), (174e6, 230e6), (470e6, 862e6))
# Watts: in those bands; elsewhere up to 1 GHz; above it; and from 1.5 to 2 GHz, to take the scan on to 4 GHz.
WATTS = {
    "operating": (4e-9, 0.25e-6, 1e-6, 0.1e-6),  # 2.2.1.5.2, Tables 3 and 4
    "standby": (2e-9, 2e-9, 20e-9, 1e-9),
    "receive": (2e-9, 2e-9, 20e-9, 1e-9),  # Tables 6 and 7
}
WATCHED = (1.5e9, 2e9)
TABLE_5 = (Band(9e3, 150e3, 200), Band(150e3, 30e6, 9e3, 10e3), Band(30e6, 1e9, 120e3), Band(1e9, 4e9, 1e6))
EXCLUDED = 15e3  # on each side of the channel
_RECEIVER = Text("receiver spurious radiation", "bức xạ giả máy thu")


def line(activity: Activity, *, radiated: bool = False) -> LimitLine:
    broadcast, low, high, _ = map(watts_to_dbm, WATTS[activity])
    notes = ("25-channels", "25-watts")
    basis = Basis(table(str((6 if activity == "receive" else 3) + radiated)), notes)
    rows = [Segment(25e6 if radiated else 9e3, 1e9, low, basis), Segment(1e9, 4e9, high, basis)]
    if broadcast < low:
        rows += [Segment(*band, broadcast, Basis(clause("2.2.1.5.2"), notes)) for band in BROADCAST_BANDS]
    return LimitLine(_RECEIVER if activity == "receive" else words.SPURIOUS_EMISSION, "dBm", tuple(rows))


def transmitter_state(eut: Radio, frequency: float, mode: Mode, activity: str, *, radiated: bool) -> State:
    """`activity` is operating, calling or standby. SSB has two tones by cable, and one on the site."""
    if activity == "standby":
        return eut.standby(frequency, mode)
    state = eut.with_one_tone(frequency, mode) if radiated else eut.modulated(frequency, mode)
    return eut.calling(state) if activity == "calling" else state


def azimuth_step(scan: Scan) -> float:
    """Degrees between the positions of a prescan. Lobes narrow as the equipment grows in wavelengths."""
    return 20.0 if scan.bands[-1].stop <= 2e9 else 15.0


def scans(state: State, *, radiated: bool) -> Scans:
    assert state.mode != "off"
    limit, transmitting = line(state.mode, radiated=radiated), state.mode == "operating"
    name = "radiated-spurious" if radiated else "spurious"

    def scan(suffix: str, start: float, stop: float, detector: Detector = "peak", *notes: str) -> Scan:
        bands = (replace(b, start=max(b.start, start), stop=min(b.stop, stop)) for b in TABLE_5)
        excluded = transmitting and start < state.frequency
        return Scan(
            name + suffix,
            tuple(band for band in bands if band.start < band.stop),
            limit,
            detector,
            excluded=((state.frequency - EXCLUDED, state.frequency + EXCLUDED),) if excluded else (),
            interpretations=("25-exclusion", *notes) if excluded else notes,
            cispr=True,
            # The noise in 1 MHz lies over the 1 nW from which the scan is extended.
            looked_into=Band(*WATCHED, 100e3) if radiated and not transmitting and stop == WATCHED[1] else None,
        )

    always: tuple[Scan, ...] = (scan("", limit.edges()[0], 2e9),)
    if radiated and state.mode != "receive":  # an excess is read again with quasi-peak, where there is one
        notes = "25-quasi-peak"
        always = (scan("", 25e6, 1e9, "quasi-peak", notes), scan("-to-2GHz", 1e9, 2e9, "peak", notes))
    return Scans(always, scan("-to-4GHz", 2e9, 4e9), watts_to_dbm(WATTS[state.mode][3]), WATCHED)
