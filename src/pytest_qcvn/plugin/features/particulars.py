"""Keeps in the record what a report and an audit need: the run's identity, and the laboratory's particulars."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pytest

from pytest_qcvn.files.datasheet.model import read_sheet
from pytest_qcvn.files.lab.budgets import StatedUncertainty
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.files.lab.signal_paths import Element
from pytest_qcvn.files.limits_file import LimitsFile
from pytest_qcvn.plugin.assessment import Assessment
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.record import build
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record.details import completed
from pytest_qcvn.record.folder import Link
from pytest_qcvn.record.particulars import Budget, Part, ReplacedLimit, Setup
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.units import Quantity, db
from pytest_qcvn.verdict.margin import compare, in_unit

_FACTORS = {"antenna": "dB/m", "loop": "dBS/m"}


def register(session: Session) -> None:
    session.config.pluginmanager.register(Particulars())
    session.config.pluginmanager.register(Identity(session))


@dataclass(eq=False)
class Identity:
    """Names the run and the build that judges it, and ties the observations and the logs to it."""

    session: Session

    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        run, suite = assessment.run, assessment.regulation.suite
        name = run.id or f"{self.session.stamp}-{suite.rpartition('.')[2]}"  # pytest-xdist's workers share the stamp
        assessment.run = replace(run, id=name, build=build.judge(registry.folder_of(suite)))

    def pytest_qcvn_started(self, assessment: Assessment) -> None:
        run, folder = assessment.run, assessment.folder
        inputs = {
            key: copies.kept_checksum(folder, run, key) if key in run.inputs else copies.checksum(document)
            for key, document in assessment.documents.items()
        }
        link = Link(run=run.id, build=run.build, serial=assessment.eut.serial, inputs=inputs)
        folder.begin_chain(link, resumed=assessment.continues)

    @pytest.hookimpl(trylast=True)
    def pytest_qcvn_concluded(self, assessment: Assessment) -> None:
        assessment.run = replace(assessment.run, checksums=assessment.folder.log_checksums())


class Particulars:
    def pytest_qcvn_started(self, assessment: Assessment) -> None:
        if not assessment.keeps_record:
            return
        run, caps = assessment.run, assessment.regulation.uncertainty_caps
        details, budgets, setups = run.details, list(run.budgets), {setup.name: setup for setup in run.setups}
        for laboratory in _laboratories(assessment):
            details = completed(details, laboratory.report, assessment.folder, "inputs", run.inputs.values())
            budgets += [_budget(key, stated, caps.get(key)) for key, stated in laboratory.uncertainty.items()]
            for name, path in laboratory.paths.items():
                setups[name] = Setup(name, tuple(map(_part, path.elements)), path.distance)
        assessment.run = replace(
            run, details=details, budgets=tuple(dict.fromkeys(budgets)), setups=tuple(setups.values())
        )
        assessment.run = replace(assessment.run, replaced_limits=tuple(_replaced_limits(assessment)))
        assessment.save()


def _laboratories(assessment: Assessment) -> Iterator[Laboratory]:
    """The data sheet last, since it wins."""
    if bench := assessment.simulator.spec if assessment.simulator else assessment.inputs.bench:
        yield bench
    if sheet := assessment.documents.get("data"):
        yield read_sheet(sheet)


def _replaced_limits(assessment: Assessment) -> Iterator[ReplacedLimit]:
    """All of them: a relaxed limit may decide a scan's verdict with none of the reported emissions under it."""
    if source := assessment.documents.get("limits"):
        for name, own in source.validate(LimitsFile).limits.items():
            given = own.value or db(own.shift or 0.0)
            yield ReplacedLimit(name, given.value, given.unit, own.value is None, own.source)


def _budget(measurand: str, stated: StatedUncertainty, cap: Limit | None) -> Budget:
    total = stated.expanded()
    budget = Budget(
        measurand=measurand,
        value=total.value,
        unit=total.unit,
        coverage=total.coverage,
        contributions=stated.contributions(),
    )
    if cap is None:
        return budget
    value = in_unit(total, cap.unit, None)
    within = None if value is None else compare(Quantity(value, cap.unit), cap).verdict == "pass"
    return replace(budget, cap=cap.value, cap_unit=cap.unit, cap_source=cap.basis.source, within_cap=within)


def _part(element: Element) -> Part:
    """Its loss, gain or factor, as the file has it."""
    values = [-value if element.kind == "amplifier" else value for value in element.as_correction().values]
    return Part(element.kind, element.label, min(values), max(values), _FACTORS.get(element.kind, "dB"))
