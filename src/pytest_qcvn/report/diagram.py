"""The block diagram of a set-up, drawn from its signal path."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence

from pytest_qcvn.record.particulars import Setup
from pytest_qcvn.report import svg, words
from pytest_qcvn.report.language import Language, Words
from pytest_qcvn.rf.glossary import part_name, role_name, setup_name, term
from pytest_qcvn.rf.text import Text

_LINE, _GAP, _AIR, _WIDEST = 14, 18, 70, 130  # pixels
_LOAD, _AS_LOAD, _LOAD_HEIGHT = Text("artificial load", "tải giả"), Text("(the load)", "(làm tải)"), 36
_TAKES_THE_POWER = 10.0  # dB of an attenuator that terminates the transmitter
_OVER_AIR = ("antenna", "loop")
_ENDS = ("oscilloscope", "analyzer", "generator")  # the first that was used ends the path
_ON_EQUIPMENT = ("supply", "audio_generator", "audio_analyzer", "chamber", "turntable")
_PLAIN, _HEAVY, _DOTTED = 'fill="#fff"', 'fill="#eee" stroke-width="1.6"', 'fill="#fff" stroke-dasharray="2 2"'


def render(
    setup: Setup, roles: Sequence[str], language: Language, *, beside: bool = False, loaded: bool = False
) -> str:
    """The path from the equipment to its instrument, and under it the other instruments in `roles`.

    A path `beside` the cabled one does not begin at the equipment: a substitution antenna takes its place.
    Equipment that is `loaded` has an artificial load on its antenna port, as has the main line of a coupler.
    """
    end = next((role for role in _ENDS if role in roles), "instrument")
    chain: list[Sequence[Words]] = [[part_name(p.name), language.span(p.low, p.high, p.unit)] for p in setup.parts]
    chain = [*([] if beside else [[words.EQUIPMENT]]), *chain, [term(end)]]
    kinds = [part.kind for part in setup.parts]
    first_part = 0 if beside else 1  # its place in the chain
    if kinds[:1] == ["attenuator"] and setup.parts[0].low >= _TAKES_THE_POWER and setup.name != "fixture":
        chain[first_part] = [*chain[first_part], _AS_LOAD]
    load_at = None
    if "coupler" in kinds:
        load_at = first_part + kinds.index("coupler")
    elif loaded and not beside:
        load_at = 0
    gaps = [*(_AIR if part.kind in _OVER_AIR else _GAP for part in setup.parts), _GAP]
    if beside:
        gaps = gaps[1:]
    width = min((svg.WIDTH - 8 - sum(gaps)) / len(chain), _WIDEST)
    labels = [_wrapped(box, width, language) for box in chain]
    height = _LINE * max(map(len, labels)) + 12
    first = at = (svg.WIDTH - width * len(chain) - sum(gaps)) / 2
    drawn: list[str] = []
    top = 4 if load_at is None else 4 + _LOAD_HEIGHT + 12
    middle, bottom = top + height / 2, float(top + height)
    for place, (label, gap) in enumerate(zip(labels, [*gaps, 0], strict=True)):
        drawn += _box(at, top, width, height, label, _HEAVY if not gap or not (place or beside) else _PLAIN)
        if place == load_at:
            drawn += _box(at, 4, width, _LOAD_HEIGHT, _wrapped([_LOAD], width, language)[:2], _PLAIN)
            drawn.append(_wire(f"M{at + width / 2:.0f} {top}v-12"))
        if gap:
            drawn.append(_wire(f"M{at + width:.0f} {middle}h{gap}", dashed=gap == _AIR))
        if gap == _AIR and setup.distance:
            drawn.append(svg.text(at + width + gap / 2, middle - 6, language.value(setup.distance, "m")))
        at += width + gap
    if others := sorted((role for role in roles if role != end), key=lambda role: role not in _ON_EQUIPMENT):
        small = min((svg.WIDTH - first - 4) / len(others) - 8, width)
        labels = [_wrapped([role_name(role)], small, language) for role in others]
        height = _LINE * max(map(len, labels)) + 12
        for place, (role, label) in enumerate(zip(others, labels, strict=True)):
            left = first + place * (small + 8)
            if role in _ON_EQUIPMENT:
                drawn.append(_wire(f"M{first + small / 2:.0f} {bottom}v12H{left + small / 2:.0f}v12"))
            drawn += _box(left, bottom + 24, small, height, label, _PLAIN if role in _ON_EQUIPMENT else _DOTTED)
        bottom += 24 + height
    return svg.document(bottom + 4, language.inline(setup_name(setup.name)), drawn)


def _wrapped(label: Sequence[Words], width: float, language: Language) -> list[tuple[str, bool]]:
    """Each line, and whether it is a translation."""
    return [
        (line, place > 0)
        for item in label
        for place, version in enumerate(language.versions(item))
        for line in textwrap.wrap(version, max(int(width / 5.8), 4), max_lines=4, placeholder="…")
    ]


def _box(x: float, y: float, width: float, height: float, lines: list[tuple[str, bool]], look: str) -> Iterator[str]:
    yield f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.0f}" height="{height}" stroke="#000" {look}/>'
    top = y + (height - _LINE * len(lines)) / 2 + 11
    for place, (line, second) in enumerate(lines):
        font = ' font-size="12" font-style="italic"' if second else ' font-size="12"'
        yield svg.text(x + width / 2, top + _LINE * place, line, extra=font)


def _wire(path: str, *, dashed: bool = False) -> str:
    dashes = ' stroke-dasharray="4 4"' if dashed else ""
    return f'<path d="{path}" stroke="#000" fill="none"{dashes}/>'
