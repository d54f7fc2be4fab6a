"""Finding the audio generator's level that gives a goal, such as a deviation, a depth or a power.

A level is in dB above 1 V peak to peak. `adjust` suits a response that is proportional to the amplitude. `climb` and
then `solve` suit one that a limiter may hold.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import NEGLIGIBLE
from pytest_qcvn.rf.units import Quantity

_LEVELS = range(-60, 21, 10)  # from a microphone's 1 mV to a generator's 10 V, in strides
_TRIES = 12  # enough to narrow one stride to `_CLOSE` by halving alone
_CLOSE = 0.02  # dB from the goal, which is lost in any uncertainty
_CLOSE_SHARE = 0.005  # of the goal, for `adjust`: 0.04 dB, since a reading of noise scatters

_CHECK_THE_CABLE = Text(
    "check the audio cable and the equipment's input level", "hãy kiểm tra cáp âm tần và mức vào của thiết bị"
)


def volts_of(level: float) -> float:
    """Peak to peak, to the four digits that a generator takes."""
    return float(f"{10 ** (level / 20):.4g}")


def adjust(response: Callable[[float], float], goal: Quantity) -> tuple[float, float]:
    """The amplitude at which the response reaches its goal, and the response there. It starts in mid-range."""
    level: float = _LEVELS[len(_LEVELS) // 2]
    for _ in range(_TRIES):
        reached = response(volts_of(level))
        if abs(reached / goal.value - 1) <= _CLOSE_SHARE:
            return volts_of(level), reached
        short = 20 * math.log10(goal.value / reached) if reached > 0 else math.inf
        level += min(short, 2 * _LEVELS.step)  # a response in the noise says little of how much is needed
        level = min(max(level, _LEVELS[0]), _LEVELS[-1])
    raise Inconclusive(
        say(
            "the test signal reached {reached} and not {goal}",
            "tín hiệu đo chỉ đạt {reached}, không đạt {goal}",
            remedy=_CHECK_THE_CABLE,
            reached=Quantity(reached, goal.unit),
            goal=goal,
        )
    )


def climb(response: Callable[[float], float], goal: float, audible: float) -> dict[float, float]:
    """Responses in dB by level, rising in strides until the goal is passed or a limiter holds the output."""
    seen: dict[float, float] = {}
    for level in _LEVELS:
        seen[level] = response(level)
        rise = seen[level] - seen.get(level - _LEVELS.step, -math.inf)
        if seen[level] >= goal or (seen[level] > audible and rise < NEGLIGIBLE / 2):
            break
    return seen


def solve(
    response: Callable[[float], float], seen: dict[float, float], goal: float, shown: Callable[[float], Quantity]
) -> tuple[float, Quantity]:
    """The level between the strides on each side of the goal, and what it gives: by secant and halving in turn."""
    high = next((level for level, value in seen.items() if value >= goal), None)
    if high is None or high == _LEVELS[0]:
        raise Inconclusive(
            say(
                "the test tone gave {reached} and not {goal}",
                "đơn âm đo kiểm tạo ra {reached}, không phải {goal}",
                remedy=_CHECK_THE_CABLE,
                reached=shown(max(seen.values())),
                goal=shown(goal),
            )
        )
    low = high - _LEVELS.step
    for turn in range(_TRIES):
        share = 0.5 if turn % 2 else (goal - seen[low]) / (seen[high] - seen[low])
        level = round(low + share * (high - low), 3)
        seen[level] = response(level)
        if abs(seen[level] - goal) <= _CLOSE:
            break
        low, high = (level, high) if seen[level] < goal else (low, level)
    return level, shown(seen[level])
