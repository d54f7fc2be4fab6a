"""The share of a rare emission that a bench catches with no option set, against its duty and its period."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from random import Random

from validation import limits
from validation.draws import hertz, seconds
from validation.product import run_suite, selection
from validation.world import World, sample

DUTIES, PERIODS = (0.001, 0.003, 0.01, 0.1), (0.02, 0.3, 5.0, 20.0)
PLACES = ("by cable", "on a site")
_CARRIER, _POWER, _OVER = 61e6, 44.8, 6.0  # the QCVN 70 sample's, and the dB over the limit
_CELL, _LEFT, _TOP = 64, 70, 50  # pixels


@dataclass(frozen=True)
class Point:
    place: str
    duty: float
    period: float
    caught: int
    tried: int

    @property
    def is_promised(self) -> bool:
        return self.period <= 0.02 or (self.duty >= 0.01 and self.period <= 5)


def world(place: str, duty: float, period: float, number: int) -> World:
    """One line under a peak limit, anywhere but near a harmonic. No timing is exactly round."""
    chance = Random(f"{place} {duty} {period} {number}")
    period *= chance.uniform(0.9, 1.0)
    pauses = {"intermittent": {"duration": seconds(duty * period), "period": seconds(period)}}
    if place == "by cable":
        eut = sample("25", modes=["dsb"], rated_power={"dsb": "1 W"}, test_channels=["19"], microphone_socket="no")
        spur = {"frequency": hertz(chance.uniform(200e6, 990e6)), "level": f"{-57 + _OVER} dBm", "state": "standby"}
        select, clause = "conducted and standby", "2.2.1.5"
    else:
        eut, frequency = sample("70"), _CARRIER * (chance.randint(1, 15) + chance.uniform(0.1, 0.35))
        level = limits.cabinet(frequency, _POWER) + _OVER
        spur = {"port": "radiated", "frequency": hertz(frequency), "level": f"{level:.2f} dBuV/m"}
        select, clause = "61MHz", "2.3.1"
    return World(select, eut, {"seed": chance.randrange(1, 1000), "spurs": [spur | pauses]}, -_OVER, clause=clause)


def is_caught(drawn: World) -> bool:
    with tempfile.TemporaryDirectory(prefix="qcvn-cover-") as name:
        drawn.write(folder := Path(name))
        inputs = ("--qcvn-eut=eut.yaml", "--qcvn-bench=bench.yaml", *selection(drawn))
        answer = run_suite(drawn.regulation, folder, *inputs)
    if answer.verdict == "error":
        raise ValueError(answer.reason)
    return answer.verdict != "pass"


def measured(tries: int) -> list[Point]:
    return [
        Point(*where, sum(is_caught(world(*where, number)) for number in range(tries)), tries)
        for where in product(PLACES, DUTIES, PERIODS)
    ]


def as_svg(points: Sequence[Point]) -> str:
    """One grid for each place. The darker a cell, the more was caught; a frame marks what is promised."""
    panel, height = _LEFT + len(PERIODS) * _CELL + 20, _TOP + len(DUTIES) * _CELL + 50
    parts = [f'<rect width="{2 * panel}" height="{height}" fill="white"/>']
    for number, place in enumerate(PLACES):
        parts += _grid(place, (point for point in points if point.place == place), number * panel + _LEFT)
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {2 * panel} {height}" width="{2 * panel}"'
    return "\n".join([f'{head} font-family="sans-serif" font-size="13" text-anchor="middle">', *parts, "</svg>\n"])


def _grid(place: str, points: Iterable[Point], left: int) -> list[str]:
    middle, bottom = left + len(PERIODS) * _CELL / 2, _TOP + len(DUTIES) * _CELL
    parts = [_text(middle, _TOP - 20, f"Caught {place}"), _text(middle, bottom + 40, "Period")]
    parts += [_text(left - 30, _TOP - 4, "Duty")]
    parts += [_text(left + (n + 0.5) * _CELL, bottom + 18, f"{period:g} s") for n, period in enumerate(PERIODS)]
    parts += [_text(left - 30, bottom - (n + 0.4) * _CELL, f"{100 * duty:g} %") for n, duty in enumerate(DUTIES)]
    for point in points:
        x, y = left + PERIODS.index(point.period) * _CELL, bottom - (DUTIES.index(point.duty) + 1) * _CELL
        frame = ' stroke="black" stroke-width="2"' if point.is_promised else ""
        shade = f'fill="#4a90c8" fill-opacity="{0.05 + 0.75 * point.caught / point.tried:.2f}"'
        parts.append(f'<rect x="{x + 2}" y="{y + 2}" width="{_CELL - 4}" height="{_CELL - 4}" {shade}{frame}/>')
        parts.append(_text(x + _CELL / 2, y + _CELL / 2 + 5, f"{point.caught}/{point.tried}"))
    return parts


def _text(x: float, y: float, words: str) -> str:
    return f'<text x="{x:g}" y="{y:g}">{words}</text>'
