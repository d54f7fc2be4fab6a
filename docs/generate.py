"""Writes the pages that come from the code: `python docs/generate.py`."""

import dataclasses
import inspect
import math
import re
import tomllib
from pathlib import Path

from pytest_qcvn import api
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf import glossary, tolerances
from pytest_qcvn.rf.plausible import RANGES, Range
from pytest_qcvn.rf.units import symbol

PAGE = Path(__file__).with_name("coverage.md")
REFERENCE = Path(__file__).with_name("api-reference.md")
GLOSSARY = Path(__file__).with_name("glossary.md")
TOLERANCES = Path(__file__).with_name("tolerances.md")
USES = tomllib.loads(Path(__file__).with_name("api_reference.toml").read_text(encoding="utf-8"))
REGULATIONS = ("70", "55", "25", "47", "68-246")
HEAD = """# Coverage and interpretations

<!-- Written by generate.py from the code. Edit the code, then run `python docs/generate.py`. -->

Each clause is assessed in one of five ways:

| Assessed | Meaning |
|---|---|
| measured | From observations of the equipment |
| calculated | From the declaration |
| inspected | From a named person's recorded answer |
| condition | It binds the bench; if it is not met, results are inconclusive |
| not about equipment | No test |

An interpretation says how a text is read where it is silent or damaged. The report names each one beside the verdicts
that relied on it. The English wording of clauses is model-written; the Vietnamese text governs.

| Kind | Meaning |
|---|---|
| mended | The copy used is damaged, or the value is impossible; the evident value is applied |
| as printed | Usable, but unlike its ITU or ETSI source; the print is applied |
| provisional | The text is silent or its figure is lost; a lab can [replace](limits-file.md) a named limit |

Each step of a text's method clauses is done by the suite, asked of the operator, or covered by an interpretation.
"""
REFERENCE_HEAD = """# API reference

<!-- Written by generate.py from the code and api_reference.toml. Edit those; run `python docs/generate.py`. -->

Every name of `pytest_qcvn.api`; the [Python API](api.md) page shows how they work together. Unless a line says
otherwise, a number that is a frequency, an offset or a bandwidth is in Hz, a time in s and a distance in m. A method
also takes such an argument as text with its unit, such as `"9 kHz"`.
"""
GLOSSARY_HEAD = """# Glossary

<!-- Written by generate.py from src/pytest_qcvn/rf/glossary.toml. Edit that, then run `python docs/generate.py`. -->

The translations are model-written, in the regulations' own terms where they have one.

| Term | Tiếng Việt | Meaning |
|---|---|---|
"""
TOLERANCES_HEAD = """# Tolerances

<!-- Written from rf/tolerances.py and rf/plausible.py. Edit those, then run `python docs/generate.py`. -->

Evidence is judged by these figures, whether it comes from a bench, a data sheet or a stored run. None is added to a
limit, and no option changes one. [Methods](methods.md#how-a-scan-is-judged) and [cross-checks](cross-checks.md) say
where they apply.

| Name | Value | Reason |
|---|---|---|
"""
RANGES_HEAD = """
## Plausible ranges

A figure beyond its range is taken for a slip, and makes its test inconclusive.

| Figure | Range | Reason |
|---|---|---|
"""


def tolerance_table() -> str:
    found = {name: each for name, each in vars(tolerances).items() if isinstance(each, tolerances.Tolerance)}
    values = {name: f"{each:g} {each.unit}".strip() for name, each in found.items()}
    rows = (f"| `{name}` | {values[name]} | {each.reason} |\n" for name, each in found.items())
    return "".join([TOLERANCES_HEAD, *rows, RANGES_HEAD, *map(_range_row, RANGES.values())])


def _range_row(each: Range) -> str:
    span = f"{each.low:g} to {each.high:g}" if math.isfinite(each.low) else f"at most {each.high:g}"
    return f"| {each.figure} | {span} {symbol(each.unit)} | {each.reason} |\n"


def terms() -> str:
    return GLOSSARY_HEAD + "".join(f"| {term.en} | {term.vi} | {term.meaning} |\n" for term in glossary.terms())


def page() -> str:
    lines = [HEAD]
    for regulation in map(registry.find, REGULATIONS):
        lines += [f"## {regulation.edition}", "", f"{regulation.title}. {regulation.edition_note}".strip(), ""]
        lines += ["| Clause | Title | Tên | Assessed |", "|---|---|---|---|"]
        lines += [
            f"| {c.number} | {c.title.en} | {c.title.vi} | {c.assessed.replace('-', ' ')} |" for c in regulation.clauses
        ]
        lines += ["", "| Interpretation | Kind | Reading |", "|---|---|---|"]
        lines += [f"| `{i.id}` | {i.kind.replace('-', ' ')} | {i.reading.en} |" for i in regulation.interpretations]
        lines += ["", "| Method clause | Step | How it is taken |", "|---|---|---|"]
        lines += [
            f"| {s.clause} | {s.step} | {s.how}{f' (`{s.name}`)' if s.name else ''} |" for s in regulation.method_steps
        ]
        lines += [""]
    return "\n".join(lines)


def signature(name: str, owner: object = api) -> str:
    """With each argument's type and default, as the source writes them."""
    found = getattr(owner, name)
    if not (inspect.isfunction(found) or (inspect.isclass(found) and dataclasses.is_dataclass(found))):
        return name
    arguments, starred = [], False
    for argument in inspect.signature(found).parameters.values():
        if argument.kind is argument.KEYWORD_ONLY and not starred:
            arguments.append("*")
        starred |= argument.kind in (argument.KEYWORD_ONLY, argument.VAR_POSITIONAL)
        stars = {argument.VAR_POSITIONAL: "*", argument.VAR_KEYWORD: "**"}.get(argument.kind, "")
        default = repr(argument.default) if re.fullmatch(r"[^<]{1,24}", repr(argument.default)) else "..."
        kind = argument.annotation if isinstance(argument.annotation, str) else argument.annotation.__name__
        typed = f"{stars}{argument.name}: {kind}"
        arguments.append(typed if argument.default is argument.empty else f"{typed} = {default}")
    return f"{name}({', '.join(arguments)})"


def docstring(name: str, owner: object = api) -> str:
    found, own = getattr(owner, name), ""
    if inspect.isclass(found):
        own = found.__dict__.get("__doc__")  # not that of its base
    elif inspect.isfunction(found) or inspect.ismodule(found):
        own = found.__doc__
    return "" if not own or own.startswith(f"{name}(") else " ".join(own.split())


def members(name: str) -> list[str]:
    """The lines that list what a public module offers."""
    module = getattr(api, name)
    if not inspect.ismodule(module):
        return []
    return [*(f"- `{signature(each, module)}` {docstring(each, module)}".strip() for each in module.__all__), ""]


def reference() -> str:
    lines = [REFERENCE_HEAD]
    for section, uses in USES.items():
        lines += [f"## {section}", ""]
        for name, (use, *gives) in uses.items():
            about = [docstring(name), *gives]
            about = about if gives and gives[0].startswith(("In ", "`")) else about[::-1]
            lines += [
                f"### {name}",
                "",
                f"`{signature(name)}`",
                "",
                " ".join(filter(None, about)),
                "",
                f"    {use}",
                "",
                *members(name),
            ]
    return "\n".join(lines)


if __name__ == "__main__":
    GLOSSARY.write_bytes(terms().encode())
    TOLERANCES.write_bytes(tolerance_table().encode())
    PAGE.write_bytes(page().encode())
    REFERENCE.write_bytes(reference().encode())
