"""A check's figures as every format prints them."""

from __future__ import annotations

import math
import re
from collections.abc import Collection

from pytest_qcvn.record.results import Check, Result
from pytest_qcvn.report.language import Language, Words
from pytest_qcvn.report.words import CLAUSE, LIMIT, MARGIN
from pytest_qcvn.rf.corrections import PART_KINDS
from pytest_qcvn.rf.glossary import part_name
from pytest_qcvn.rf.observation import Step
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity

_BOUNDS = {"max": "≤ ", "min": "≥ ", "magnitude": "±"}
_MEASURE = re.compile(r"(?<![\w./\\-])-?\d+\.\d+(?= (?:dB\S*|[kMG]?Hz|[mµ]?[VWs]|c?m2?|%)(?:$|[ ,;:)]))")


def _extra(check: Check) -> int:
    """More digits where rounding would hide on which side of the limit a value lies."""
    if not check.margin or check.margin_unit != "dB" or abs(check.margin) >= 0.1:
        return 0
    return min(-math.floor(math.log10(abs(check.margin))) - 1, 5)


def measured(check: Check, language: Language, extra: int = 0) -> str:
    return language.value(check.measured, check.unit, max(extra, _extra(check), _told_apart(check, language)))


def limit(check: Check, language: Language, extra: int = 0) -> str:
    if check.limit is None:
        return ""
    shown = language.value(check.limit, check.unit, max(extra, _extra(check), _told_apart(check, language)))
    footnote = " *" if check.limit_replaced else ""
    return _BOUNDS[check.bound] + shown + footnote


def _told_apart(check: Check, language: Language) -> int:
    """Two more digits where a value and its limit differ, but would print alike."""
    if not check.margin or check.margin_unit == "dB":
        return 0
    return 2 if language.value(check.measured, check.unit) == language.value(check.limit, check.unit) else 0


def margin(check: Check, language: Language, extra: int = 0) -> str:
    return language.value(check.margin, check.margin_unit, max(extra, _extra(check)))


def before(result: Result, check: Check) -> Words:
    """The baseline's margin, for the check that it belongs to."""
    if result.baseline_margin is None or check is not result.worst:
        return ""
    return say("(was {m})", "(trước: {m})", m=Quantity(result.baseline_margin, check.margin_unit))


def _step_name(step: Step, language: Language) -> Text:
    return part_name(step.name) if step.kind in PART_KINDS else language.vocabulary.term(step.name)


def trail(check: Check, language: Language) -> str:
    """From the raw reading, through each correction, to the value judged, its limit and its margin."""
    steps = [(step, language.inline(_step_name(step, language))) for step in check.steps]
    value = measured(check, language, 1)
    if len(steps) > 1 and math.isclose(sum(s.value for s, _ in steps), check.measured or 0, rel_tol=1e-6, abs_tol=1e-3):
        (first, name), *rest = steps
        terms = [f"{'-' if s.value < 0 else '+'} {language.value(abs(s.value), s.unit, 1)} ({n})" for s, n in rest]
        line = " ".join([f"{language.value(first.value, first.unit, 1)} ({name})", *terms, "=", value])
    else:
        listed = "; ".join(f"{language.value(step.value, step.unit, 1)} ({name})" for step, name in steps)
        line = f"{listed} → {value}" if listed else value
    if check.limit is None:
        return line
    source = f" ({language.inline(check.source)})" if check.source else ""
    limited = f"{language.inline(LIMIT).lower()} {limit(check, language, 1)}{source}"
    return f"{line}; {limited}; {language.inline(MARGIN).lower()} {margin(check, language, 1)}"


def settings(check: Check, language: Language, but: Collection[str] = ()) -> str:
    stated = dict(check.settings)
    if check.detector:
        stated.setdefault("detector", check.detector)
    if check.rbw_hz:
        stated.setdefault("rbw", language.value(check.rbw_hz, "Hz"))
    return "; ".join(
        f"{language.inline(language.vocabulary.term(k))}: {word(v, language)}"
        for k, v in stated.items()
        if k not in but
    )


def word(value: str, language: Language) -> str:
    """A setting or a parameter: a known word is translated, and a figure takes the decimal mark."""
    if figure := re.fullmatch(r"([-+±]?\d+(?:\.\d+)?)( ?[^\d\s.]{0,8})", value):
        return language.decimals(figure[1]) + re.sub(r"^(?=[kMG]?Hz)", " ", figure[2])
    if found := language.vocabulary.known(value):
        return language.inline(found)
    return _MEASURE.sub(lambda figure: language.decimals(figure[0]), language.inline(value))


def point(result: Result, language: Language) -> str:
    return ", ".join(_in_words(value, language) for value in result.parameters.values())


def title(result: Result, language: Language) -> Words:
    """A suite's test is known by its clause and its point, and a team's own by the name that the team gave it."""
    if result.own:
        function, bracket, parameters = name(result.id).partition("[")
        return f"{function.rpartition('::')[2].removeprefix('test_').replace('_', ' ')} {bracket}{parameters}".strip()
    return point(result, language) or f"{language.inline(CLAUSE)} {result.clause}"


def point_in(test_id: str, language: Language) -> str:
    """Of a test that has no result, and is known only by its id."""
    return _in_words(test_id.partition("[")[2].removesuffix("]"), language)


def _in_words(value: str, language: Language) -> str:
    """Two languages that differ only in the decimal mark need one version."""
    words = language.vocabulary.spoken(value)
    return language.versions(words)[0] if words.en.replace(".", ",") == words.vi else language.inline(words)


def name(result_id: str) -> str:
    return result_id.partition("::")[2] or result_id
