"""What a laboratory states of its analyser, in a bench file or a data sheet."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from pytest_qcvn.files.fields import Dbm, Help, Hertz, Model
from pytest_qcvn.rf.acquisition import ScanFacts


def _without_unit(given: Any) -> Any:
    return given.replace("−", "-").replace(",", ".").removesuffix("dBc/Hz").strip() if isinstance(given, str) else given


DbcPerHertz = Annotated[float, BeforeValidator(_without_unit), Field(ge=-190, le=-40)]


class StatedFigures(Model):
    """What is left out is measured, or else taken at the worst that analysers have."""

    phase_noise: Annotated[
        list[tuple[Hertz, DbcPerHertz]],
        Help(
            "an analyser's, against the offset from the carrier", "của máy phân tích phổ, theo độ lệch so với sóng mang"
        ),
    ] = []
    second_intercept: Annotated[
        Dbm | None, Help("of an analyser's second harmonic", "của hài bậc hai ở máy phân tích phổ")
    ] = None
    third_intercept: Annotated[
        Dbm | None, Help("of an analyser, with two tones", "của máy phân tích phổ, với hai tín hiệu")
    ] = None

    @property
    def states_figures(self) -> bool:
        return bool(self.phase_noise) or self.second_intercept is not None or self.third_intercept is not None

    def noted_in(self, facts: ScanFacts) -> ScanFacts:
        curve = tuple(sorted(self.phase_noise))
        return replace(
            facts, phase_noise=curve, second_intercept=self.second_intercept, third_intercept=self.third_intercept
        )
