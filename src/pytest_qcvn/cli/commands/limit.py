"""Print the limit that a clause sets."""

from __future__ import annotations

import argparse

from pytest_qcvn.cli.output import tell
from pytest_qcvn.files.fields import will_not_do
from pytest_qcvn.regulations.lookup import look_up
from pytest_qcvn.rf.text import Text, as_text, join, say

_BOUNDS = {
    "max": Text("at most", "tối đa"),
    "min": Text("at least", "tối thiểu"),
    "magnitude": Text("either way", "về cả hai phía"),
}
_EXCLUSIVE = Text("above this", "phải lớn hơn giá trị này")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("regulation")
    parser.add_argument("clause")
    parser.add_argument("facts", nargs="*", metavar="NAME=VALUE", help="such as frequency=100MHz power=30W")


def run(arguments: argparse.Namespace) -> int:
    facts: dict[str, str] = {}
    for fact in arguments.facts:
        name, equals, value = fact.partition("=")
        if not equals or name in facts:
            raise will_not_do(
                fact,
                Text(
                    "give each fact once, with no space, as in power=30W",
                    "hãy ghi mỗi thông số một lần, không có dấu cách, ví dụ power=30W",
                ),
            )
        facts[name] = value
    limit = look_up(arguments.regulation, arguments.clause, facts)
    if limit is None:
        tell(Text("The text sets no limit.", "Văn bản không quy định giới hạn."), arguments.lang)
        return 0
    bound = _EXCLUSIVE if limit.exclusive else _BOUNDS[limit.bound]
    digits = f"{limit.value:.2f}" if limit.unit.startswith("dB") else f"{limit.value:.10g}"
    notes = [join([limit.quantity, bound], ", "), limit.basis.source, *map(as_text, limit.basis.interpretations)]
    figure = Text(digits, digits.replace(".", ","))
    tell(
        say(
            "{figure} {unit} ({notes})", "{figure} {unit} ({notes})", figure=figure, unit=limit.unit, notes=join(notes)
        ),
        arguments.lang,
    )
    return 0
