"""A trace against its state: a modulated emission is wider than the filter, and a bare carrier is not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.assessor.case import title
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.state import UNMODULATED, ColouredNoise
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import hz
from pytest_qcvn.verdict.consistency.evidence import Discrepancy, Evidence
from pytest_qcvn.verdict.consistency.sighting import Sighting, sightings

# So many decibels down, a filter is at most so many bandwidths wide. A Gaussian one is 2.6 and 3.6.
_FILTER_WIDTH = {20.0: 3.5, 40.0: 5.0}


def discrepancies(new: Evidence, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    spectrum, state = new.observation, new.state
    # Without a declared power it is a loop's field, whose own modulation may be next to none.
    if not isinstance(spectrum, Spectrum) or state is None or state.mode != "operating" or state.power is None:
        return
    is_mask = new.scan is not None and new.scan.centre is not None
    for found in sightings(spectrum.traces, state):
        if not (found.whole and found.is_clear):
            continue
        if state.modulation == UNMODULATED:
            if found.width(10.0) > max(state.bandwidth / 4, 2 * _as_the_filter(found, 20.0)):
                yield Discrepancy(
                    say(
                        "the carrier in {t} is {w} wide, but should be unmodulated",
                        "sóng mang trong {t} rộng {w}, trong khi lẽ ra không điều chế",
                        remedy=(
                            "check the test signal, and that it is the right file",
                            "hãy kiểm tra tín hiệu đo và xem có đúng tệp không",
                        ),
                        t=title(found.trace),
                        w=hz(round(found.width(10.0), -2)),
                    )
                )
        elif (
            isinstance(state.modulation, ColouredNoise) and _is_bare(found, 20.0, 3 * state.modulation.deviation)
        ) or (is_mask and _is_bare(found, 40.0, state.bandwidth / 4)):
            yield Discrepancy(
                say(
                    "{t} shows a bare carrier, but {name} is of a modulated one",
                    "{t} chỉ có sóng mang không điều chế, trong khi {name} cần có điều chế",
                    remedy=(
                        "apply the test signal, and check that it is the right file",
                        "hãy đưa tín hiệu đo vào và xem có đúng tệp không",
                    ),
                    t=title(found.trace),
                    name=glossary.observation(spectrum.name),
                )
            )


def _as_the_filter(found: Sighting, down: float) -> float:
    """The most width that a single line can have in this trace."""
    return _FILTER_WIDTH[down] * found.trace.rbw + 2 * found.trace.spacing


def _is_bare(found: Sighting, down: float, least_modulated: float) -> bool:
    return found.width(down) <= _as_the_filter(found, down) < least_modulated
