"""--qcvn-data: judging what a laboratory has already measured."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

from pytest_qcvn.files.loading import load_document
from pytest_qcvn.plugin import cases, options

if TYPE_CHECKING:
    from pytest_qcvn.plugin.assessment import Assessment
    from pytest_qcvn.plugin.inputs import Inputs
    from pytest_qcvn.plugin.session import Session
    from pytest_qcvn.sources.datasheet.source import DataSource


def register(session: Session) -> None:
    session.config.pluginmanager.register(Data())  # a resumed run brings its sheet without the option


class Data:
    def __init__(self) -> None:
        self.source: DataSource | None = None
        self._test_files: set[Path] = set()

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        if self.source and item.get_closest_marker("qcvn"):
            self._test_files.add(item.path)

    def pytest_qcvn_inputs(self, inputs: Inputs) -> None:
        if "data" not in inputs.documents and (path := options.path(inputs.config, "data")):
            inputs.documents["data"] = load_document(path)
        if "data" not in inputs.documents:
            return
        from pytest_qcvn.files.datasheet.model import without_blanks
        from pytest_qcvn.sources.datasheet.source import DataSource

        sheet = inputs.documents["data"] = without_blanks(inputs.documents["data"])
        inputs.recorded = True
        self.source = DataSource(sheet)
        if self.source.simulated and options.text(inputs.config, "require") == "measured":
            raise sheet.error(("simulated",), "--qcvn-require=measured refuses simulated data: give a measured sheet")

    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        if source := self.source:
            run, source.bench = assessment.run, assessment.inputs.bench
            assessment.sources.append(source)
            self._find_unused(source, assessment)
            assessment.run = replace(
                run,
                simulated=run.simulated or source.simulated,
                pre_compliance=run.pre_compliance or source.sheet.purpose == "pre-compliance",
                operator=(source.bench and source.bench.operator) or source.sheet.operator or run.operator,
            )

    def _find_unused(self, source: DataSource, assessment: Assessment) -> None:
        from pytest_qcvn.plugin.listing import Asked

        own_tests = not all(cases.is_suite_file(path, assessment.regulation.suite) for path in self._test_files)
        source.unused += Asked(assessment.regulation, assessment.eut).unused_in(source.sheet, own_tests=own_tests)

    def pytest_qcvn_concluded(self, assessment: Assessment) -> None:
        if not (self.source and self.source.unused):
            return
        from pytest_qcvn.files.datasheet.model import plain_name

        cited = {file for result in assessment.results.values() for file in result.evidence}
        used = {plain_name(assessment.folder.observation(file, arrays=False).name) for file in cited}
        unused = [each.text for each in self.source.unused if plain_name(each.entry) not in used]
        assessment.run = replace(assessment.run, notices=tuple(dict.fromkeys((*assessment.run.notices, *unused))))
