"""junit.xml. Inconclusive is an error, since it is no failure of the equipment and no pass."""

from __future__ import annotations

from collections import Counter
from xml.etree import ElementTree

from pytest_qcvn.record.results import Result
from pytest_qcvn.report import overview, terminal, values
from pytest_qcvn.report.language import printable
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.rf.text import join

_ELEMENTS = {"fail": "failure", "inconclusive": "error", "not-applicable": "skipped"}


def render(contents: RunContents) -> bytes:
    """One test suite for the regulation, one for the team's own tests, and one for a bench that was left unsafe."""
    run, root = contents.run, ElementTree.Element("testsuites")
    name = f"{run.edition.en} (SIMULATED)" if run.simulated else run.edition.en
    suite = _suite(root, name, [result for result in contents.results if not result.own], contents)
    suite.insert(0, _properties(overview.facts(contents) | {"Notices": join(run.notices).en}))
    if own := [result for result in contents.results if result.own]:
        _suite(root, "Own tests beside " + name, own, contents)
    if unsafe := join(terminal.unsafe(run)):
        suite = _add(root, "testsuite", name="Bench safety", tests=1, failures=0, errors=1, skipped=0, time=0)
        case = _add(suite, "testcase", classname="bench", name="left in the safe state", time=0)
        _add(case, "error", type="unsafe", message=unsafe.en).text = "\n".join(contents.language.versions(unsafe))
    return b'<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode").encode() + b"\n"


def _suite(root: ElementTree.Element, name: str, results: list[Result], contents: RunContents) -> ElementTree.Element:
    counts = Counter(result.verdict for result in results)
    suite = _add(
        root,
        "testsuite",
        name=name,
        tests=len(results),
        failures=counts["fail"],
        errors=counts["inconclusive"],
        skipped=counts["not-applicable"],
        time=f"{sum(result.duration for result in results):.3f}",
        timestamp=contents.run.started,
    )
    for result in results:
        module = result.id.partition("::")[0].removesuffix(".py").replace("/", ".")
        case = _add(suite, "testcase", classname=module, name=values.name(result.id), time=f"{result.duration:.3f}")
        case.append(_properties(overview.properties(result, simulated=contents.run.simulated)))
        if tag := _ELEMENTS.get(result.verdict):
            element = _add(case, tag, type=result.verdict, message=result.reason.en)
            element.text = "\n".join(contents.language.versions(result.reason))
    return suite


def _add(parent: ElementTree.Element, tag: str, /, **attributes: object) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {key: printable(str(value)) for key, value in attributes.items()})


def _properties(found: dict[str, str]) -> ElementTree.Element:
    properties = ElementTree.Element("properties")
    for name, value in found.items():
        if value:
            _add(properties, "property", name=name, value=value)
    return properties
