"""Explain an emission designator, or work one out from a bandwidth or a formula of QCVN 47's Annex 2."""

from __future__ import annotations

import argparse
from dataclasses import replace

from pydantic import ValidationError

from pytest_qcvn.files.fields import KeyProblem
from pytest_qcvn.regulations.qcvn47.designator import COHERENCE, Designator, parse, rounded
from pytest_qcvn.regulations.qcvn47.necessary_bandwidth import FORMULAS, NecessaryBandwidth
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import hz

_LANGUAGES = {"en": ("en",), "vi": ("vi",), "both": ("vi", "en")}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("designator", nargs="?", help="such as 16K0F3EJN, or a class alone, such as F3EJN")
    parser.add_argument(
        "values", nargs="*", metavar="NAME=VALUE", help="bandwidth=16kHz, or formula=fm M=3kHz D=5kHz K=1"
    )
    parser.add_argument("--formulas", action="store_true", help="list the formulas, and what each takes")
    parser.add_argument("--lang", choices=_LANGUAGES, default="both")


def run(arguments: argparse.Namespace) -> int:
    """The status is 1 if the designator does not agree with itself or with the values."""
    if arguments.formulas:
        for name, formula in FORMULAS.items():
            serves = " ".join(formula.modulations) or "any"
            print(f"{name}: Bn = {formula.written}\n    takes {formula.usage or 'nothing'}; first symbol {serves}")
        return 0
    if arguments.designator is None:
        raise ValueError("give a designator, as in `qcvn designator 16K0F3EJN`, or --formulas")
    typed = designator = parse(arguments.designator)
    notes, problems = [], [] if typed.is_coherent else [COHERENCE]
    if arguments.values:
        given = _necessary_bandwidth(arguments.values)
        designator = replace(typed, bandwidth=rounded(given.hertz) if given.hertz else None)
        if not given.source:
            notes.append(say("Bn = {f} = {b}", "Bn = {f} = {b}", f=given.rule.written, b=hz(given.hertz)))
        problems += _disagreements(typed, designator, given)
    print(designator)
    languages = _LANGUAGES[arguments.lang]
    for symbol, part, meaning in designator.explain():
        for place, language in enumerate(languages):
            print(f"  {'' if place else symbol:<4}  {getattr(part, language)}: {getattr(meaning, language)}")
    for text in (*notes, *problems):
        print(*dict.fromkeys(getattr(text, language) for language in languages), sep="\n")
    return 1 if problems else 0


def _disagreements(typed: Designator, worked_out: Designator, given: NecessaryBandwidth) -> list[Text]:
    found = []
    if typed.bandwidth is not None and typed != worked_out:
        found.append(say("{d} does not agree with these values", "{d} không khớp với các giá trị này", d=str(typed)))
    if given.rule.modulations and typed.modulation not in given.rule.modulations:
        found.append(
            say(
                "the formula {f} is for the first symbols {s}",
                "công thức {f} dành cho ký hiệu thứ nhất {s}",
                f=given.formula,
                s=" ".join(given.rule.modulations),
            )
        )
    return found


def _necessary_bandwidth(typed: list[str]) -> NecessaryBandwidth:
    values: dict[str, str] = {}
    for pair in typed:
        name, equals, value = pair.partition("=")
        if not equals or name.lower() in values:
            raise ValueError(f"{pair!r} will not do: give each value once, with no space, as in M=3kHz")
        values[name.lower()] = value
    if "formula" not in values:
        if list(values) != ["bandwidth"]:
            raise ValueError(f"give bandwidth= alone, or formula= as one of {', '.join(FORMULAS)}")
        values |= {"formula": "stated", "source": "typed"}
    try:
        return NecessaryBandwidth.model_validate(values)
    except ValidationError as error:
        detail = error.errors()[0]
        cause = detail.get("ctx", {}).get("error")
        name = cause.key if isinstance(cause, KeyProblem) else str(detail["loc"][0])
        raise ValueError(f"{name}: {cause or detail['msg']}") from None
