"""Print the limit that a clause sets."""

from __future__ import annotations

import argparse

from pytest_qcvn.regulations.lookup import look_up


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("regulation")
    parser.add_argument("clause")
    parser.add_argument("facts", nargs="*", metavar="NAME=VALUE", help="such as frequency=100MHz power=30W")


def run(arguments: argparse.Namespace) -> int:
    facts: dict[str, str] = {}
    for fact in arguments.facts:
        name, equals, value = fact.partition("=")
        if not equals or name in facts:
            raise ValueError(f"{fact!r} will not do: give each fact once, with no space, as in power=30W")
        facts[name] = value
    limit = look_up(arguments.regulation, arguments.clause, facts)
    if limit is None:
        print("The text sets no limit.")
        return 0
    bound = {"max": "at most", "min": "at least", "magnitude": "either way"}[limit.bound]
    digits = f"{limit.value:.2f}" if limit.unit.startswith("dB") else f"{limit.value:.10g}"
    notes = [
        f"{limit.quantity}, {'above this' if limit.exclusive else bound}",
        limit.basis.source.en,
        *limit.basis.interpretations,
    ]
    print(f"{digits} {limit.unit} ({'; '.join(notes)})")
    return 0
