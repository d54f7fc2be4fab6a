"""Puts the laboratory's particulars into the record, for its report and its audit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.lab.budgets import StatedUncertainty
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.files.lab.signal_paths import Element
from pytest_qcvn.files.limits_file import LimitsFile
from pytest_qcvn.record.details import completed
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.particulars import Budget, Part, ReplacedLimit, Setup
from pytest_qcvn.record.results import Run
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.units import Quantity, db
from pytest_qcvn.verdict.margin import compare, in_unit

_FACTORS = {"antenna": "dB/m", "loop": "dBS/m"}


def with_particulars(run: Run, laboratories: Sequence[Laboratory], caps: Mapping[str, Limit], folder: RunFolder) -> Run:
    """A later laboratory wins over an earlier one. Pictures and templates are copied into the folder."""
    details, budgets, setups = run.details, list(run.budgets), {setup.name: setup for setup in run.setups}
    for laboratory in laboratories:
        details = completed(details, laboratory.report, folder, "inputs", run.inputs.values())
        budgets += [_budget(key, stated, caps.get(key)) for key, stated in laboratory.uncertainty.items()]
        for name, path in laboratory.paths.items():
            setups[name] = Setup(name, tuple(map(_part, path.elements)), path.distance)
    return replace(run, details=details, budgets=tuple(dict.fromkeys(budgets)), setups=tuple(setups.values()))


def replaced_limits(source: Document) -> Iterator[ReplacedLimit]:
    """All of them: a relaxed limit may decide a scan's verdict with none of the reported emissions under it."""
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
