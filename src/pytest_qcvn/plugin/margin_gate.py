"""--qcvn-max-loss: how much margin a result may lose against the baseline."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.record.results import Check, Result, Run
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import Text, about, say
from pytest_qcvn.rf.units import Quantity, UnitError, read_quantity

_NOTHING_COMPARED = Text(
    "No margin could be compared with the baseline, so the gate is not passed",
    "Không so sánh được độ dự trữ nào với lần đo gốc, nên không qua được ngưỡng",
)
_BAD_GATE = Text(
    "--qcvn-max-loss takes 0 dB or more, a share under 100 %, or both, as in 1dB,10%",
    "--qcvn-max-loss nhận giá trị từ 0 dB trở lên, tỷ lệ dưới 100 %, hoặc cả hai, ví dụ 1dB,10%",
)


@dataclass(frozen=True)
class Gate:
    decibels: float
    share: float  # of the limit, for a margin in any other unit

    def losses(self, run: Run, baseline: Run) -> list[Text]:
        """Why the gate is not passed; empty if it is."""
        earlier = {result.id: _least_margins(result) for result in baseline.results}
        pairs = [
            (result, check, then)
            for result in run.results
            for key, check in _least_margins(result).items()
            if (then := earlier.get(result.id, {}).get(key))
        ]
        return [text for pair in pairs if (text := self._loss(*pair))] if pairs else [_NOTHING_COMPARED]

    def _loss(self, result: Result, now: Check, then: Check) -> Text | None:
        lost = (then.margin or 0.0) - (now.margin or 0.0)
        allowed = self.decibels if now.margin_unit == "dB" else self.share * abs(now.limit or 0.0)
        if lost <= allowed:
            return None
        return say(
            "LOST MARGIN: {test} lost {lost}, and the gate allows {allowed}",
            "GIẢM ĐỘ DỰ TRỮ: {test} giảm {lost}, trong khi ngưỡng cho phép {allowed}",
            test=result.id.partition("::")[2],
            lost=Quantity(lost, now.margin_unit),
            allowed=Quantity(allowed, now.margin_unit),
        )


def _least_margins(result: Result) -> dict[tuple[str, ...], Check]:
    """The least margin in dB, and the least of each quantity in another unit. An inconclusive result has none."""
    judged = [check for check in result.checks if check.margin is not None and check.verdict in ("pass", "fail")]
    measured = [check for check in judged if check.uncertainty is not None]  # and not the conditions on them
    least: dict[tuple[str, ...], Check] = {}
    for check in sorted(measured or judged, key=lambda check: check.margin or 0.0):
        in_decibels = check.margin_unit == "dB"
        least.setdefault(() if in_decibels else (check.quantity.en, check.margin_unit, check.bound), check)
    return least if result.verdict in ("pass", "fail") else {}


def read_gate(typed: str) -> Gate:
    """`1dB`, `10%` or `1dB,10%`. One alone gives the other: a power that falls by 1 dB falls by 20.6 %."""
    try:
        parts = [read_quantity(part) for part in re.split(r"(?<=[Bb%])\s*[,;]", typed)]
    except UnitError as error:
        raise InputError(about("--qcvn-max-loss", reason_of(error))) from None
    given = {part.unit: part.value for part in parts}
    if len(given) < len(parts) or not set(given) <= {"dB", "%"} or min(given.values()) < 0 or given.get("%", 0) >= 100:
        raise InputError(_BAD_GATE)
    share = given["%"] / 100 if "%" in given else 1 - 10 ** (-given["dB"] / 10)
    return Gate(given["dB"] if "dB" in given else -10 * math.log10(1 - share), share)
