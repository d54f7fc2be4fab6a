"""How a trace was swept, as far as the header of its file says."""

from __future__ import annotations

import re
from typing import TypedDict, TypeVar

from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.header import Header
from pytest_qcvn.files.traces.recorded import TraceMode

T = TypeVar("T")

VBW = r"vbw(?: value)?|video ?(?:bw|band ?width)|băng thông video"
_SWEEP_TIME = r"sweep ?time|swt|thời gian quét"
_DWELL = r"meas(?:urement|\.)? ?time|(?:scan )?dwell(?: time)?"
_SWEEPS = r"(?:sweep|scan) ?count|(?:number of )?sweeps|số lần quét"
_HELD_SWEEPS = r"(?:average|avg|hold)(?:/hold)? ?(?:count|number)"
_ATTENUATION = r"(?:actual )?(?:rf |input )?att(?:en|enuation|enuator)?\.?|input_atten|suy hao đầu vào"
_PREAMPLIFIER = r"pre-?amp(?:lifier)?(?: state)?|tiền khuếch đại"
_SWITCH = {"on": True, "true": True, "yes": True, "bat": True, "off": False, "false": False, "no": False, "tat": False}
_TRACE_MODES: dict[TraceMode, str] = {
    "min-hold": r"min[ _-]?h(o?ld)?\b|minimum",
    "average": r"aver|avg|trung binh",
    "max-hold": r"max[ _-]?h(o?ld)?\b|maximum|giu dinh",
    "write": r"writ|clear|\bclr|^normal$",
}


class Settings(TypedDict):
    """The fields of `Recorded` that most headers state in the same words."""

    vbw: float | None
    sweep_time: float | None
    dwell: float | None
    sweeps: int | None
    mode: str
    trace_mode: TraceMode | None
    attenuation: float | None
    preamplifier: bool | None


def trace_mode_in(words: str) -> TraceMode | None:
    """None for View, which does not say how the frozen trace was made."""
    return next((mode for mode, pattern in _TRACE_MODES.items() if re.search(pattern, fold(words))), None)


def settings_in(header: Header, mode: str = "", implied: float | None = None) -> Settings:
    """`implied` is the factor to hertz and seconds of a number with no unit, where the format fixes it."""
    trace_mode = trace_mode_in(mode)
    sweeps = header.number(_SWEEPS)
    if not sweeps and trace_mode not in (None, "write"):
        sweeps = header.number(_HELD_SWEEPS)
    return Settings(
        vbw=positive(header.number(VBW, "Hz", implied)),
        sweep_time=positive(header.number(_SWEEP_TIME, "s", implied)),
        dwell=positive(header.number(_DWELL, "s", implied)),
        sweeps=int(sweeps) if sweeps and sweeps >= 1 else None,  # 0 stands for a continuous sweep
        mode=mode,
        trace_mode=trace_mode,
        # A receiver that ranges by itself changes both as it scans.
        attenuation=None if switch(header, "auto ranging") else header.number(_ATTENUATION, "dB", 1),
        preamplifier=None if switch(header, "auto preamp") else switch(header, _PREAMPLIFIER),
    )


def across_ranges(whole: Settings, ranges: list[Settings]) -> Settings:
    """A receiver's scan has its ranges' shortest dwell, and the gain settings in which they all agree."""
    if not ranges:
        return whole
    merged = whole.copy()
    merged["dwell"] = min((each["dwell"] for each in ranges if each["dwell"]), default=whole["dwell"])
    merged["attenuation"] = _agreed({each["attenuation"] for each in ranges})
    merged["preamplifier"] = _agreed({each["preamplifier"] for each in ranges})
    return merged


def _agreed(values: set[T | None]) -> T | None:
    return values.pop() if len(values) == 1 else None


def switch(header: Header, key: str) -> bool | None:
    """On or off, written as a word or as a gain."""
    word = fold(next((value for value in header.values(key) if value), ""))
    if word in _SWITCH:
        return _SWITCH[word]
    gain = header.number(key, "dB", 1)
    return None if gain is None else gain > 0


def positive(value: float | None) -> float | None:
    return value if value and value > 0 else None


def model_in(header: Header) -> str | None:
    """The analyser's model without its serial number. A report names the equipment's model first."""
    titles = [fold(line.text) for line in header.lines]
    if "receiver details" in titles:
        first = titles.index("receiver details")
        header = Header(header.grid, header.lines[first : first + 4])
    elif "eut" in titles:
        return None
    stated = header.word("instrument|analy[sz]er|machine module") or header.word("model(?: number)?")
    return stated.partition(" - ")[0] or None
