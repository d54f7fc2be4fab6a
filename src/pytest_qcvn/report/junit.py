"""junit.xml. Inconclusive is an error, since it is no failure of the equipment and no pass."""

from __future__ import annotations

from collections import Counter
from xml.etree import ElementTree

from pytest_qcvn.report import overview, values
from pytest_qcvn.report.dossier import Dossier
from pytest_qcvn.report.language import printable

_ELEMENTS = {"fail": "failure", "inconclusive": "error", "not-applicable": "skipped"}


def render(dossier: Dossier) -> bytes:
    run, counts = dossier.run, Counter(result.verdict for result in dossier.results)
    root = ElementTree.Element("testsuites")
    suite = _add(
        root,
        "testsuite",
        name=run.edition.en + " (SIMULATED)" * run.simulated,
        tests=len(dossier.results),
        failures=counts["fail"],
        errors=counts["inconclusive"],
        skipped=counts["not-applicable"],
        time=f"{sum(result.duration for result in dossier.results):.3f}",
        timestamp=run.started,
    )
    _properties(suite, overview.facts(dossier))
    for result in dossier.results:
        module = result.id.partition("::")[0].removesuffix(".py").replace("/", ".")
        case = _add(suite, "testcase", classname=module, name=values.name(result.id), time=f"{result.duration:.3f}")
        _properties(case, overview.properties(result, simulated=run.simulated))
        if tag := _ELEMENTS.get(result.verdict):
            element = _add(case, tag, type=result.verdict, message=result.reason.en)
            element.text = "\n".join(dossier.language.versions(result.reason))
    return b'<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode").encode() + b"\n"


def _add(parent: ElementTree.Element, tag: str, /, **attributes: object) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {key: printable(str(value)) for key, value in attributes.items()})


def _properties(parent: ElementTree.Element, found: dict[str, str]) -> None:
    properties = _add(parent, "properties")
    for name, value in found.items():
        _add(properties, "property", name=name, value=value)
