"""junit.xml. Inconclusive is an error, since it is no failure of the equipment and no pass."""

from __future__ import annotations

from collections import Counter
from xml.etree import ElementTree

from pytest_qcvn.report import overview, values
from pytest_qcvn.report.language import printable
from pytest_qcvn.report.run_contents import RunContents

_ELEMENTS = {"fail": "failure", "inconclusive": "error", "not-applicable": "skipped"}


def render(run_contents: RunContents) -> bytes:
    run, counts = run_contents.run, Counter(result.verdict for result in run_contents.results)
    root = ElementTree.Element("testsuites")
    suite = _add(
        root,
        "testsuite",
        name=run.edition.en + " (SIMULATED)" * run.simulated,
        tests=len(run_contents.results),
        failures=counts["fail"],
        errors=counts["inconclusive"],
        skipped=counts["not-applicable"],
        time=f"{sum(result.duration for result in run_contents.results):.3f}",
        timestamp=run.started,
    )
    _properties(suite, overview.facts(run_contents))
    for result in run_contents.results:
        module = result.id.partition("::")[0].removesuffix(".py").replace("/", ".")
        case = _add(suite, "testcase", classname=module, name=values.name(result.id), time=f"{result.duration:.3f}")
        _properties(case, overview.properties(result, simulated=run.simulated))
        if tag := _ELEMENTS.get(result.verdict):
            element = _add(case, tag, type=result.verdict, message=result.reason.en)
            element.text = "\n".join(run_contents.language.versions(result.reason))
    return b'<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode").encode() + b"\n"


def _add(parent: ElementTree.Element, tag: str, /, **attributes: object) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {key: printable(str(value)) for key, value in attributes.items()})


def _properties(parent: ElementTree.Element, found: dict[str, str]) -> None:
    properties = _add(parent, "properties")
    for name, value in found.items():
        _add(properties, "property", name=name, value=value)
