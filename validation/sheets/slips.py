"""Every kind of slip, by the name that follows `#` in a trial's name."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from validation.sheets import measuring_slips as measuring
from validation.sheets import typing_slips as typing
from validation.sheets.job import Job
from validation.sheets.slip import Slip


@dataclass(frozen=True)
class SlipKind:
    title: str
    ways: Callable[[Job], Iterator[Slip]]
    weight: int = 1  # among those that a job allows; kinds that few jobs allow have more


SLIPS = {
    "narrow-video": SlipKind("A narrow VBW", measuring.narrow_video, 4),
    "quick-sweep": SlipKind("One quick sweep", measuring.quick_sweep, 12),
    "unswept": SlipKind("Points that were never swept", measuring.unswept, 3),
    "overdriven": SlipKind("An overdriven mixer", measuring.overdriven, 4),
    "phase-noise": SlipKind("An analyser with more phase noise", measuring.phase_noise, 3),
    "off-tune": SlipKind("Finals off tune", measuring.final_off_tune, 8),
    "crossed": SlipKind("Finals in the other polarisation", measuring.final_crossed, 12),
    "finals-alone": SlipKind("Finals with no sweep", measuring.finals_alone, 2),
    "one-polarisation": SlipKind("One polarisation", measuring.one_polarisation, 4),
    "not-keyed": SlipKind("The wrong state", measuring.not_keyed),
    "ambient": SlipKind("A listed ambient that is not there", measuring.ambient_not_there, 3),
    "bypassed": SlipKind("A preamplifier bypassed", measuring.preamplifier_bypassed, 6),
    "small-attenuator": SlipKind("A small attenuator not listed", measuring.small_attenuator, 4),
    "carried-twice": SlipKind("A field carried to 10 m twice", measuring.carried_twice, 4),
    "cut-short": SlipKind("A scan cut short, and noted", measuring.doubt_noted),
    "dropped": SlipKind("An element dropped", typing.element_dropped),
    "doubled": SlipKind("An element doubled", typing.element_doubled),
    "corrected": SlipKind("Raw levels given as corrected", typing.said_to_be_corrected),
    "swapped": SlipKind("Files swapped", typing.files_swapped),
    "reused": SlipKind("A file reused", typing.files_reused),
    "left-out": SlipKind("A file left out", typing.file_left_out),
    "unit": SlipKind("A wrong unit", typing.unit_wrong),
    "sign": SlipKind("A wrong sign", typing.sign_wrong),
    "row": SlipKind("A wrong row or name", typing.row_wrong),
    "separator": SlipKind("A wrong separator", typing.separator_wrong),
}
