"""Somebody else's signal. It exists where a trace with the equipment off shows it, and nowhere else."""

from __future__ import annotations

import math
from itertools import groupby

import numpy as np

from pytest_qcvn.rf import floors
from pytest_qcvn.rf.assessor.case import (
    Case,
    added_attenuation,
    is_crossed,
    same_rbw,
    title,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.equipment_off import (
    background_for,
    has_its_background,
    is_ambient,
    own_level,
    taken_off,
)
from pytest_qcvn.rf.assessor.next_acquisition import Next, again, as_the_clause_says
from pytest_qcvn.rf.emissions import Emission, bins_of, highest_near
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band, Span, subtract
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.tolerances import (
    AMBIENT_ADDS,
    CLEAR_OF_NOISE,
    CREST,
    SAME_SETTING,
)
from pytest_qcvn.rf.units import Array, hz


class Ambient(Cause):
    name = "ambient"
    adds = True

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        for quiet in case.backgrounds if len(trace.x) > 1 else ():
            if _may_be_swapped(trace, quiet, case):
                return say(
                    "{off} shows more with the equipment off than {on} does with it on",
                    "{off} khi tắt thiết bị lại có mức cao hơn {on} khi bật",
                    remedy=(
                        "check that they are not swapped, and list a signal that comes and goes under `ambients`",
                        "hãy kiểm tra xem chúng có bị đổi chỗ không, và ghi tín hiệu lúc có lúc không vào `ambients`",
                    ),
                    off=title(quiet),
                    on=title(trace),
                )
        return NOTHING

    def down(self, seen: Emission, case: Case) -> float:
        if _lacks_a_background(seen, case):
            return math.inf if _is_listed(seen, case) or is_ambient(seen, case) else 0.0
        return taken_off(seen, own_level(seen, case)) if is_ambient(seen, case) else 0.0

    def problem(self, seen: Emission, case: Case) -> Text:
        if _lacks_a_background(seen, case):
            return Text(
                "an ambient signal is known here, but no like trace with the equipment off shows it",
                "tại đây có tín hiệu môi trường, nhưng chưa có vết phổ tương ứng khi tắt thiết bị cho thấy nó",
            )
        return say(
            "with the equipment off the bench reads {level}, an ambient signal",
            "khi tắt thiết bị, hệ đo vẫn đọc {level} do tín hiệu môi trường",
            level=case.level(own_level(seen, case)),
        )

    def settle(self, seen: Emission, case: Case) -> Next | None:
        if not seen.may_exceed:
            return None
        if seen.trace.acquisition.file and seen.trace.spacing > 2 * seen.trace.rbw and has_its_background(seen, case):
            return as_the_clause_says(seen, case.scan)  # a zoom may part the two
        return again("look-past" if has_its_background(seen, case) else "background", seen)

    def confirm(self, seen: Emission, case: Case) -> Next | None:
        return None if has_its_background(seen, case) else again("background", seen)


def _may_be_swapped(trace: Trace, quiet: Trace, case: Case) -> bool:
    """A cable hears nobody else, so no excess can be there with the equipment off and gone with it on.

    On a site somebody else's signal may have gone. That is believed of a bench, and of a listed signal, and of a trace
    that shows something else which its background lacks.
    """
    alike = quiet.detector == trace.detector and same_rbw(quiet, trace) and not added_attenuation(quiet, trace)
    if not (alike and np.array_equal(quiet.x, trace.x)):
        return False
    if not case.facts.over_the_air:
        return bool((_near_the_limit(quiet, case) & (quiet.y > trace.y + CREST)).any())
    if not quiet.acquisition.file or quiet.acquisition.polarisation != trace.acquisition.polarisation:
        return False
    gone = (quiet.y - case.offset > case.scan.limit.levels(quiet.x)) & (quiet.y > trace.y + CLEAR_OF_NOISE)
    for low, high in case.spectrum.known_ambients:
        gone[bins_of(quiet.x, low - quiet.spacing, high + quiet.spacing)] = False
    return bool(gone.any()) and not (trace.y > quiet.y + CREST).any()


def _lacks_a_background(seen: Emission, case: Case) -> bool:
    """One in the other polarisation says nothing of how strong a station is in this one."""
    quiet = background_for(seen, case)
    return quiet is None or is_crossed(quiet, seen.trace)


def _is_listed(seen: Emission, case: Case) -> bool:
    return any(low <= seen.frequency <= high for low, high in case.spectrum.known_ambients)


def masked(case: Case) -> tuple[Span, ...]:
    """The parts of the listed spans where a signal near the limit is there with the equipment off, and nothing more."""
    spans: list[Span] = []
    own = [span for trace in case.traces for span in _more_than_ambient(trace, case)]
    for low, high in case.spectrum.known_ambients:
        for quiet in (trace for trace in case.backgrounds if len(trace.x) > 1):
            heard = _near_the_limit(quiet, case) & (quiet.x >= low) & (quiet.x <= high)
            for start, stop in _runs(quiet, heard):
                spans += subtract((round(max(start, low)), round(min(stop, high))), own)
    everything = (-math.inf, math.inf)
    return tuple((float(a), float(b)) for a, b in subtract(everything, subtract(everything, spans)))


def _near_the_limit(trace: Trace, case: Case) -> floors.Mask:
    """Near enough to decide a reading, or to call for a final that it would then spoil."""
    room = CLEAR_OF_NOISE + trace.acquisition.off_maximum * floors.stands_out(trace)
    return np.asarray(trace.y - case.offset + room > case.scan.limit.levels(trace.x))


def _more_than_ambient(trace: Trace, case: Case) -> list[Span]:
    """Where a trace with the equipment on shows more than the finest background in its own polarisation."""
    near, ambient = _near_the_limit(trace, case), np.full(len(trace.x), -np.inf)
    like = (quiet for quiet in case.backgrounds if len(quiet.x) > 1 and not is_crossed(quiet, trace))
    for _, equals in groupby(sorted(like, key=lambda quiet: -quiet.spacing), key=lambda quiet: quiet.spacing):
        shown = np.max([_shown_at(quiet, trace, near) for quiet in equals], axis=0)
        ambient = np.where(np.isfinite(shown), shown, ambient)
    return _runs(trace, near & (trace.y >= ambient + AMBIENT_ADDS))


def _shown_at(quiet: Trace, trace: Trace, bins: floors.Mask) -> Array:
    """A background's highest level about each of these bins; -inf where it does not span the whole bin."""
    half, shown = trace.spacing / 2, np.full(len(trace.x), -np.inf)
    low, high = np.maximum(trace.x - half, trace.x[0]), np.minimum(trace.x + half, trace.x[-1])
    spanned = bins & (low >= quiet.x[0] - quiet.spacing) & (high <= quiet.x[-1] + quiet.spacing)
    reach = max(quiet.spacing, trace.spacing) * SAME_SETTING
    shown[spanned] = highest_near(quiet.x, quiet.y, trace.x[spanned], reach)
    return shown


def _runs(trace: Trace, bins: floors.Mask) -> list[Span]:
    ends = np.flatnonzero(np.diff(bins, prepend=False, append=False)).reshape(-1, 2)
    half = (trace.spacing or trace.rbw) / 2
    return [(float(trace.x[first]) - half, float(trace.x[last - 1]) + half) for first, last in ends]


def departure(spans: tuple[Span, ...]) -> Text:
    return say(
        "the site's known ambient signals hid these spans, in which the equipment's emissions were not measured: {s}",
        "tín hiệu môi trường đã biết của vị trí đo che các dải sau, nên chưa đo được phát xạ của thiết bị tại đó: {s}",
        s=join([say("{a} to {b}", "{a} đến {b}", a=hz(low), b=hz(high)) for low, high in spans], ", "),
    )
