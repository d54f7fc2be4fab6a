"""--qcvn-data: judging what a laboratory has already measured."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from pytest_qcvn.files.loading import load_document
from pytest_qcvn.plugin import options

if TYPE_CHECKING:
    from pytest_qcvn.plugin.assessment import Assessment
    from pytest_qcvn.plugin.inputs import Inputs
    from pytest_qcvn.plugin.session import Session
    from pytest_qcvn.sources.datasheet.source import DataSource


def register(session: Session) -> None:
    session.config.pluginmanager.register(Data())  # a resumed run brings its sheet without the option


class Data:
    source: DataSource | None = None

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
            assessment.run = replace(
                run,
                simulated=run.simulated or source.simulated,
                pre_compliance=run.pre_compliance or source.sheet.purpose == "pre-compliance",
                operator=(source.bench and source.bench.operator) or source.sheet.operator or run.operator,
            )

    def pytest_qcvn_concluded(self, assessment: Assessment) -> None:
        if self.source:
            assessment.warnings += self.source.misspelt()
