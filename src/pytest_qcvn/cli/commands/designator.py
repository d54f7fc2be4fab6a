"""Explain an emission designator, or work one out from a bandwidth or a formula of QCVN 47's Annex 2."""

from __future__ import annotations

import argparse
from dataclasses import replace

from pydantic import ValidationError

from pytest_qcvn.cli.output import add_language, tell
from pytest_qcvn.files.fields import will_not_do
from pytest_qcvn.files.validation import keys_of, problem_of
from pytest_qcvn.regulations.qcvn47.designator import COHERENCE, Designator, parse, rounded
from pytest_qcvn.regulations.qcvn47.necessary_bandwidth import FORMULAS, NecessaryBandwidth
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import Text, about, say
from pytest_qcvn.rf.units import hz

_LANGUAGES = {"en": ("en",), "vi": ("vi",), "both": ("vi", "en")}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("designator", nargs="?", help="such as 16K0F3EJN, or a class alone, such as F3EJN")
    parser.add_argument(
        "values", nargs="*", metavar="NAME=VALUE", help="bandwidth=16kHz, or formula=fm M=3kHz D=5kHz K=1"
    )
    parser.add_argument("--formulas", action="store_true", help="list the formulas, and what each takes")
    add_language(parser, "default: both")


def run(arguments: argparse.Namespace) -> int:
    """The status is 1 if the designator does not agree with itself or with the values."""
    if arguments.formulas:
        for name, formula in FORMULAS.items():
            serves = " ".join(formula.modulations) or Text("any", "bất kỳ")
            takes = formula.usage or Text("nothing", "không cần tham số")
            tell(say("{name}: Bn = {f}", "{name}: Bn = {f}", name=name, f=formula.written), arguments.lang)
            tell(
                say(
                    "    takes {takes}; first symbol {serves}",
                    "    tham số: {takes}; ký hiệu thứ nhất: {serves}",
                    takes=takes,
                    serves=serves,
                ),
                arguments.lang,
            )
        return 0
    if arguments.designator is None:
        raise BadValue(
            Text(
                "give a designator, as in `qcvn designator 16K0F3EJN`, or --formulas",
                "hãy ghi một ký hiệu phát xạ, ví dụ `qcvn designator 16K0F3EJN`, hoặc --formulas",
            )
        )
    typed = designator = parse(arguments.designator)
    notes, problems = [], [] if typed.is_coherent else [COHERENCE]
    if arguments.values:
        given = _necessary_bandwidth(arguments.values)
        designator = replace(typed, bandwidth=rounded(given.hertz) if given.hertz else None)
        if not given.source:
            notes.append(say("Bn = {f} = {b}", "Bn = {f} = {b}", f=given.rule.written, b=hz(given.hertz)))
        problems += _disagreements(typed, designator, given)
    print(designator)
    languages = _LANGUAGES[arguments.lang or "both"]
    for symbol, part, meaning in designator.explain():
        for place, language in enumerate(languages):
            print(f"  {'' if place else symbol:<4}  {part.in_language(language)}: {meaning.in_language(language)}")
    for text in (*notes, *problems):
        print(*dict.fromkeys(text.in_language(language) for language in languages), sep="\n")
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
            raise will_not_do(
                pair,
                Text(
                    "give each value once, with no space, as in M=3kHz",
                    "hãy ghi mỗi giá trị một lần, không có dấu cách, ví dụ M=3kHz",
                ),
            )
        values[name.lower()] = value
    if "formula" not in values:
        if list(values) != ["bandwidth"]:
            raise BadValue(
                say(
                    "give bandwidth= alone, or formula= as one of {names}",
                    "hãy ghi riêng bandwidth=, hoặc formula= là một trong {names}",
                    names=", ".join(FORMULAS),
                )
            )
        values |= {"formula": "stated", "source": "typed"}
    try:
        return NecessaryBandwidth.model_validate(values)
    except ValidationError as error:
        detail = error.errors()[0]
        raise BadValue(about(str(keys_of(detail)[0]), problem_of(detail))) from None
