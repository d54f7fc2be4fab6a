"""--qcvn-limits: a lab's own values in place of named limits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.limits_file import LimitsFile, OwnLimit, check_names
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.limits import Basis, Limit, LimitLine, Segment
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.text import Text, about, as_text, join, say


def read_limits(source: Document, regulation: Regulation) -> Replacer:
    file = source.validate(LimitsFile)
    try:
        meant = registry.find(file.regulation) if file.regulation else regulation
    except ValueError as error:
        raise source.error(("regulation",), about("regulation", reason_of(error))) from None
    if meant.id != regulation.id:
        message = say(
            "is for {meant}, but the tests are for {tested}",
            "dành cho {meant}, nhưng các bài đo là của {tested}",
            remedy=("run the matching suite", "hãy chạy đúng bộ bài đo"),
            meant=meant.edition,
            tested=regulation.edition,
        )
        raise source.error(("regulation",), message)
    check_names(file, source, regulation.named_limits, regulation.edition.en)
    return Replacer(file.limits)


@dataclass(frozen=True)
class Replacer:
    """Puts the lab's values into a limit. It skips one that is already replaced, so that a shift is made once."""

    own: Mapping[str, OwnLimit]

    def __call__(self, limit: Any) -> Any:
        if isinstance(limit, Scan):
            return replace(limit, limit=self(limit.limit))
        if isinstance(limit, LimitLine):
            return replace(limit, segments=tuple(self._segment(segment, limit.unit) for segment in limit.segments))
        if isinstance(limit, Limit) and (own := self._for(limit.basis)):
            return replace(limit, value=own.applied_to(limit.value, limit.unit), basis=_marked(limit.basis, own))
        return limit

    def _for(self, basis: Basis) -> OwnLimit | None:
        return None if basis.replaced else self.own.get(basis.name)

    def _segment(self, segment: Segment, unit: str) -> Segment:
        if (own := self._for(segment.basis)) is None:
            return segment
        stop_level = None if segment.stop_level is None else own.applied_to(segment.stop_level, unit)
        level = own.applied_to(segment.level, unit)
        return replace(segment, level=level, stop_level=stop_level, basis=_marked(segment.basis, own))


def _marked(basis: Basis, own: OwnLimit) -> Basis:
    whose = join([Text("the lab's own value", "giá trị riêng của phòng thử nghiệm"), as_text(own.source)], ": ")
    return replace(basis, source=join([basis.source, whose], ", "), replaced=True)
