"""The one place that brings what an earlier release stored up to date, as it is opened. The files stay as they are.

Within a format, fields are only added. Each stored document says with `subformat` which of them it has. Releases up to
0.2.0 wrote none, and kept some facts only in their wording; the patterns here are those of that wording.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.acquisition import stated_in
from pytest_qcvn.rf.corrections import PART_KINDS
from pytest_qcvn.rf.observation import STATED_FACTS
from pytest_qcvn.rf.text import Text

SUBFORMAT = 1
Plain = dict[str, Any]

# By the first word of an observation's name; the first pattern that fits counts.
_METHODS = (
    ("spurious-responses", "spurious-responses"),
    (".*h-field.*", "h-field"),
    ("cabinet.*", "cabinet-scan"),
    ("radiated-spurious.*|spurious-erp.*", "radiated-scan"),
    ("muting.*", "held-scan"),
    ("spurious.*", "conducted-scan"),
    (".*mask.*|out-of-band.*", "mask"),
    (".*adjacent-power", "adjacent-power"),
    ("occupied.*", "occupied-band"),
    ("modulation-.*edge", "modulation-edge"),
    ("transient.*", "transient"),
    ("frequency", "frequency"),
    ("mean-power|peak-envelope-power|peak-sync|pulse-power", "power"),
    ("erp", "erp"),
    ("sensitivity", "sensitivity"),
    (".*selectivity|rejection|.*intermodulation", "two-signal"),
)
_ROLES = (
    ("mean-power|erp|h-field|loop-current", "carrier-level"),
    ("peak-envelope-power|peak-sync|pulse-power", "carrier-peak"),
    ("h-field-(density|total|referred)", "carrier-field"),
    ("fixture-level", "fixture-level"),
    ("frequency|occupied-centre", "carrier-frequency"),
    (".*-lower-edge", "lower-edge"),
    (".*-upper-edge", "upper-edge"),
    ("occupied-bandwidth", "bandwidth"),
    ("temperature", "temperature"),
)
_STEPS = (
    ("reading", "reading"),
    ("summed reading", "sum"),
    ("dB.* to dB.* in 50 Ω|dBµV/m to dBµA/m", "unit"),
    (r"field to e\.r\.p\. in free space", "estimate"),
    ("substitution with .* from the generator", "substitution"),
)
_OPTION = re.compile(r"(?<!\S)--qcvn-[\w=-]+")
_AN_OPTION = Text("an option of the run", "một tùy chọn của lần đo")
_EXCEPTION = re.compile(r" \(\w+(?:Error|Exception):.*\)|: \w+(?:Error|Exception|Exit): .*", re.DOTALL)
_INTERPRETATION = re.compile(r" \((?:interpretation |cách diễn giải )?\d\d(?:-\d+)?-[a-z][\w-]*\)")
# As in mean-power/61MHz-unmodulated, with the description that may follow it.
_OBSERVATION = re.compile(
    r"(?<![\w/.-])(?P<name>(?P<kind>[a-z][a-zA-Z0-9-]{2,})/[a-zA-Z0-9][\w+/-]*(?:\.\d[\w+/-]*)*)"
    r"(?: \((?P<description>[^()]+)\))?"
)
_KEY_OF = re.compile(r"(?i)^(uncertainty of |độ không đảm bảo đo của )([a-z_]+)$")
_BARE_KEY = re.compile(r"`[^`]+`|(?<![\w./-])[a-z]+(?:_[a-z0-9]+)+(?![\w/-]|\.\w)")
_RERUN = "the test was run again and did not fail"
_SIMULATED_BASELINE = ", SIMULATED"
_BREAK = re.compile(r"(?<=[:;.?]) ")
_ORDER_VI = re.compile(r"hãy\b", re.IGNORECASE)
_ORDER_EN = re.compile(
    r"(?:add|capture|change|check|connect|correct|couple|declare|describe|drop|extend|find|free|give|have|judge|list"
    r"|lower|make|measure|move|name|put|raise|read|remove|restart|set|shield|start|state|supply|switch|try|turn|use"
    r"|write) ",
    re.IGNORECASE,
)


def stamped(plain: Plain) -> Plain:
    """A document as this release stores it."""
    return {**plain, "subformat": SUBFORMAT}


def up_to_date(plain: Any) -> Any:
    """A stored run, attempt, observation or revision with every field that this release knows."""
    if isinstance(plain, dict) and "subformat" not in plain:
        _add_advice(plain)
        if "origin" in plain:
            _add_facts(plain)
        if plain.get("baseline", "").endswith(_SIMULATED_BASELINE):
            plain |= {"baseline": plain["baseline"].removesuffix(_SIMULATED_BASELINE), "baseline_simulated": True}
        for result in plain.get("results", [plain]):
            if any(remark["en"].startswith(_RERUN) for remark in result.get("remarks", ())):
                result["rerun_differed"] = True
            for check in result.get("checks", ()):
                _add_kinds(check.get("steps", ()), {})
    return plain


def _add_facts(observation: Plain) -> None:
    first, _, subject = observation.get("name", "").removeprefix("burst/").partition("/")
    observation["method"] = next((method for pattern, method in _METHODS if re.fullmatch(pattern, first)), "")
    observation["role"] = next((role for pattern, role in _ROLES if re.fullmatch(pattern, first)), "")
    if first in STATED_FACTS:
        observation |= {"role": first, "subject": subject}
    if share := observation.get("settings", {}).get("noise may add"):
        observation["noise_share"] = float(share.removesuffix(" dB"))
    used = observation["origin"].get("instruments", ())
    parts = {part["identity"]: part["role"] for part in used if part["role"] in PART_KINDS}
    _add_kinds(observation.get("steps", ()), parts)
    for trace in observation.get("traces", ()):
        _add_kinds(trace.get("corrections", ()), parts)
        settings = trace.get("settings", {})
        also = {"file": settings.get("file", ""), "path": settings.get("path", "")}
        trace["acquisition"] = {**asdict(stated_in(settings)), **also}


def _add_kinds(steps: Iterable[Plain], parts: Mapping[str, str]) -> None:
    """To steps or corrections. `parts` has the kind of each part of the path, by its name."""
    for step in steps:
        by_name = (kind for pattern, kind in _STEPS if re.fullmatch(pattern, step["name"]))
        step["kind"] = parts.get(step["name"]) or next(by_name, "")


def _add_advice(plain: Any) -> None:
    """Give each text, at any depth, its problem and its remedy."""
    if isinstance(plain, list):
        for item in plain:
            _add_advice(item)
    if not isinstance(plain, dict):
        return
    for key, value in list(plain.items()):
        if key == "equipment":  # the declaration, as typed
            continue
        if isinstance(value, dict | list):
            _add_advice(value)
        elif key == "vi" and (advice := _for_customer(plain.get("en"), value)):
            plain["advice"] = advice
        elif key.endswith("_vi") and (advice := _for_customer(plain.get(key.removesuffix("_vi")), value)):
            plain[key.removesuffix("_vi") + "_advice"] = advice


def _for_customer(en: Any, vi: Any) -> Plain | None:
    """A text's problem, without what only an operator reads, and its remedy. None if the problem is all of it."""
    if not isinstance(en, str) or not isinstance(vi, str) or en == vi:
        return None
    advice = _advice(en, vi) or {"problem": en, "problem_vi": vi, "remedy": "", "remedy_vi": ""}
    advice["problem"], advice["problem_vi"] = _reworded(advice["problem"], "en"), _reworded(advice["problem_vi"], "vi")
    return advice if (advice["problem"], advice["problem_vi"]) != (en, vi) else None


def _reworded(sentence: str, language: str) -> str:
    """Without exceptions, options and ids, and with each key marked as one."""

    def observation(found: re.Match[str]) -> str:
        name, kind, description = found["name"], found["kind"], found["description"]
        if not (glossary.known(kind) or "-" in kind or description):
            return found[0]  # a unit, a ratio or a file's path
        return description or glossary.observation(name).problem.in_language(language)

    sentence = _INTERPRETATION.sub("", _EXCEPTION.sub("", sentence))
    sentence = _OPTION.sub(_AN_OPTION.in_language(language), sentence)
    sentence = _OBSERVATION.sub(observation, sentence)
    sentence = _KEY_OF.sub(r"\1`\2`", sentence)
    return _BARE_KEY.sub(lambda key: key[0] if key[0].startswith("`") else f"`{key[0]}`", sentence)


def _advice(en: str, vi: str) -> Plain | None:
    """A reason was written as "what is wrong: what to do", and its Vietnamese order began with "hãy"."""
    if not _ORDER_VI.search(vi):
        return None
    english, vietnamese = _BREAK.split(en), _BREAK.split(vi)
    orders_vi = [bool(_ORDER_VI.match(part)) for part in vietnamese]
    orders_en = orders_vi if len(english) == len(vietnamese) else [bool(_ORDER_EN.match(part)) for part in english]
    (problem, remedy), (problem_vi, remedy_vi) = _apart(english, orders_en), _apart(vietnamese, orders_vi)
    if not remedy_vi:
        return None
    return {"problem": problem, "problem_vi": problem_vi, "remedy": remedy, "remedy_vi": remedy_vi}


def _apart(parts: list[str], orders: list[bool]) -> tuple[str, str]:
    """The statements and the orders among these parts. An order runs on over a colon."""
    problem: list[str] = []
    remedy: list[str] = []
    ordering = False
    for part, is_order in zip(parts, orders, strict=True):
        if not problem or not (is_order or ordering):
            problem.append(part)
            continue
        remedy.append(part)
        ordering = part.endswith(":")
        if problem[-1].endswith((":", ";")):  # it takes the order's closing mark instead
            problem[-1] = problem[-1][:-1] + (part[-1] if part.endswith((":", ";", ".")) else "")
    return " ".join(problem), " ".join(remedy)
