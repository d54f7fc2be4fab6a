"""The parts of a declaration that have keys of their own."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Annotated, Self

from pydantic import PrivateAttr, ValidationInfo, model_validator

from pytest_qcvn.api import (
    FrequencyRange,
    Help,
    Hertz,
    KeyProblem,
    Model,
    Offset,
    Quantity,
    Text,
    Watts,
    frequency_id,
    in_any_of,
    measured_in,
    no_more_than,
    say,
)
from pytest_qcvn.files.tables.columns import read_columns
from pytest_qcvn.regulations.qcvn47.spurious import Service

_Duration = Annotated[float, measured_in("s", 1e-10, 10)]
_Point = tuple[Offset, Annotated[Quantity, in_any_of("dBc", "dB")]]
_IN_THIS_BAND = Help(
    "in place of the declaration's own, in this band", "dùng trong băng này, thay cho giá trị chung của bản khai báo"
)


def _duration_id(seconds: float) -> str:
    return f"{seconds * 1e9:g}ns" if seconds < 1e-6 else f"{seconds * 1e6:g}us"


class Allocation(Model):
    """The national plan is not in the regulation, so the declaration quotes it."""

    band: FrequencyRange
    source: str
    service: Annotated[Service | None, _IN_THIS_BAND] = None
    rated_power: Annotated[Watts | None, _IN_THIS_BAND] = None


class Radar(Model):
    """One of a radar's pulses."""

    pulse: _Duration
    period: Annotated[
        _Duration | None,
        Help("the longest time from one pulse to the next", "thời gian dài nhất giữa hai xung liên tiếp"),
    ] = None
    chip: Annotated[_Duration | None, Help("of a phase-coded pulse", "của xung mã hóa pha")] = None
    chirp: Annotated[Hertz | None, Help("the width that the frequency sweeps", "độ rộng mà tần số quét qua")] = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.chip and (self.chirp or self.chip > self.pulse):
            raise KeyProblem(
                "chip",
                say(
                    "is part of a pulse that has no chirp",
                    "là một phần của xung không điều tần",
                    remedy=("correct it, or remove one of the two", "hãy sửa lại, hoặc bỏ một trong hai mục"),
                ),
            )
        if self.period and self.period <= self.pulse:
            raise KeyProblem(
                "period",
                say(
                    "is not longer than the pulse",
                    "không dài hơn xung",
                    remedy=(
                        "give the time from one pulse to the next",
                        "hãy ghi thời gian từ một xung tới xung kế tiếp",
                    ),
                ),
            )
        return self

    @property
    def is_plain(self) -> bool:
        return not (self.chip or self.chirp)

    @property
    def width(self) -> float:
        """The rough width of the pulse's spectrum, for comparing one pulse with another."""
        return 2 / (self.chip or self.pulse) + (self.chirp or 0.0)

    @property
    def id(self) -> str:
        """Such as 80ns or 20us-chirp-5MHz."""
        kind = f"-chip-{_duration_id(self.chip)}" if self.chip else ""
        return _duration_id(self.pulse) + (f"-chirp-{frequency_id(self.chirp)}" if self.chirp else kind)

    @property
    def reference_bandwidth(self) -> float:
        """The bandwidth in which B.9 has this pulse measured."""
        exact = math.sqrt(self.chirp / self.pulse) if self.chirp else 1 / (self.chip or self.pulse)
        return float(f"{exact:.6g}")


class Mask(Model):
    """A laboratory's out-of-band mask: dBc against the offset, mirrored if no offset is negative."""

    source: str
    bandwidth: Hertz
    points: Annotated[tuple[_Point, ...], no_more_than(1000)] = ()
    file: str | None = None
    _rows: tuple[tuple[float, float], ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _read_rows(self, info: ValidationInfo) -> Self:
        if bool(self.points) == bool(self.file):
            raise KeyProblem(
                "points",
                Text(
                    "give the mask either `points` or a `file`",
                    "hãy ghi cho mặt nạ `points` hoặc `file`, chỉ một trong hai",
                ),
            )
        rows = [(offset, level.value) for offset, level in self.points]
        if self.file:
            assert info.context is not None
            table = read_columns(info.context.file(self.file))
            if [column.unit.removesuffix("c") for column in table.columns] != ["Hz", "dB"]:
                raise table.error(
                    0,
                    say(
                        "a mask has two columns",
                        "mặt nạ có hai cột",
                        remedy=(
                            "head them as in `offset (kHz),level (dBc)`",
                            "hãy đặt tiêu đề như `offset (kHz),level (dBc)`",
                        ),
                    ),
                )
            rows = list(zip(*(column.values.tolist() for column in table.columns), strict=True))
            for number, row in enumerate(rows):
                if not all(map(math.isfinite, row)):
                    raise table.error(
                        number,
                        say(
                            "has an empty cell",
                            "có một ô trống",
                            remedy=("give an offset and a level", "hãy ghi độ lệch và mức"),
                        ),
                    )
        key = "file" if self.file else "points"
        if rows[0][0] == rows[-1][0] or any(a[0] > b[0] for a, b in pairwise(rows)):
            raise KeyProblem(
                key, Text("needs two rows or more, at rising offsets", "cần ít nhất hai dòng, theo độ lệch tăng dần")
            )
        if min(level for _, level in rows) >= 0:
            raise KeyProblem(
                key,
                say(
                    "has no level below the carrier",
                    "không có mức nào thấp hơn sóng mang",
                    remedy=("write attenuations with a minus sign", "hãy ghi độ suy giảm kèm dấu trừ"),
                ),
            )
        self._rows = tuple(rows)
        return self

    @property
    def sides(self) -> list[tuple[tuple[float, float], ...]]:
        """Runs of points at rising offsets."""
        mirrored = tuple((-offset, level) for offset, level in reversed(self._rows))
        return [self._rows] if self._rows[0][0] < 0 else [mirrored, self._rows]
