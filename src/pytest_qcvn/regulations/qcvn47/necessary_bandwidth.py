"""Annex 2: the necessary bandwidth. A formula's arguments are the annex's symbols, in lower case."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from pytest_qcvn.api import Flag, Help, Hertz, KeyProblem, Model, Text, measured_in, say

# III.B: from this many channels, the level of the multiplex is X + k log Nc decibels above one channel's.
FDM_LOADING = ((240, -15.0, 10), (60, -1.0, 4), (12, 2.6, 2))
FDM_PEAK_FACTOR = 3.76


def _fm(m: float, d: float, k: float = 1.0) -> float:
    return 2 * m + 2 * d * k


def _fm_fdm(
    nc: float,
    m: float,
    channel_deviation: float,
    k: float = 1.0,
    fp: float | None = None,
    pilot_deviation: float | None = None,
    factor: float | None = None,
) -> float:
    loading = next((x + slope * math.log10(nc) for least, x, slope in FDM_LOADING if nc >= least), None)
    if (loading is None) == (factor is None):
        raise KeyProblem(
            "factor",
            Text("is declared for fewer than 12 channels, and only then", "chỉ khai báo khi có ít hơn 12 kênh"),
        )
    if factor is None:
        factor = FDM_PEAK_FACTOR * 10 ** ((loading or 0.0) / 20)
    d = channel_deviation * factor
    if fp is None or fp <= m:
        return _fm(m, d, k)
    if pilot_deviation is None:
        raise KeyProblem(
            "pilot_deviation",
            say(
                "is missing",
                "còn thiếu",
                remedy=(
                    "give the r.m.s. deviation that the pilot causes",
                    "hãy ghi độ di tần hiệu dụng do tín hiệu hoa tiêu gây ra",
                ),
            ),
        )
    weak_pilot = math.sqrt(2) * pilot_deviation / fp < 0.25 and 10 * pilot_deviation <= 7 * channel_deviation
    return max(2 * fp, _fm(m, d, k)) if weak_pilot else _fm(fp, d, k)


@dataclass(frozen=True)
class Formula:
    written: Text | str
    modulations: str  # the first symbols that it serves; empty for any
    bandwidth: Callable[..., float]
    mended: bool = False  # this copy of the annex has lost part of it

    @property
    def arguments(self) -> dict[str, Any]:
        """Each with its typical value, or `inspect.Parameter.empty` if it must be given."""
        return {name: p.default for name, p in inspect.signature(self.bandwidth).parameters.items()}

    @property
    def usage(self) -> str:
        """Its arguments as the annex spells them, the optional ones in brackets."""
        shown = []
        for name, default in self.arguments.items():
            symbol = SYMBOLS.get(name, name)
            if default is inspect.Parameter.empty:
                shown.append(symbol)
            else:
                shown.append(f"[{symbol}={default:g}]" if default else f"[{symbol}]")
        return ", ".join(shown)


SYMBOLS = {"b": "B", "c": "C", "d": "D", "k": "K", "m": "M", "n": "N", "nc": "Nc"}
FORMULAS = {
    "continuous-wave": Formula(Text("none", "không có"), "N", lambda: 0.0),
    "morse": Formula("BK", "A", lambda b, k: b * k),
    "tone-morse": Formula("BK + 2M", "A", lambda b, k, m: b * k + 2 * m),
    "dsb": Formula("2M", "A", lambda m: 2 * m),
    "ssb-with-carrier": Formula("M", "HR", lambda m: m),
    "ssb": Formula("M − lowest", "J", lambda m, lowest: m - lowest),
    "multichannel-ssb": Formula("Nc M − lowest", "J", lambda nc, m, lowest: nc * m - lowest),
    "isb": Formula(
        Text("the sum of each sideband's M", "tổng các M của từng dải biên"), "B", lambda sidebands: sum(sidebands)
    ),
    "multichannel-telegraphy": Formula("highest + B/2 + DK", "HRJ", lambda highest, b, d, k: highest + b / 2 + d * k),
    "television": Formula("channel − sound", "C", lambda channel, sound: channel - sound),
    "subcarrier-fax": Formula("C + N/2 + DK", "HR", lambda c, n, d, k=1.1: c + n / 2 + d * k, mended=True),
    "television-relay": Formula("2C + 2M + 2D", "A", lambda c, m, d: 2 * c + 2 * m + 2 * d),
    "vor": Formula("2C + 2M + 2DK", "A", lambda c, m, d, k=1.0: 2 * c + _fm(m, d, k)),
    "fsk": Formula("2M + 2DK, M = B/2", "FGJ", lambda b, d, k=1.2: _fm(b / 2, d, k), mended=True),
    "four-frequency": Formula(
        Text("2M + 2DK, M = B/2 if synchronous and 2B if not", "2M + 2DK, M = B/2 nếu đồng bộ và 2B nếu không"),
        "F",
        lambda b, d, synchronous, k=1.1: _fm(b / 2 if synchronous else 2 * b, d, k),
        mended=True,
    ),
    "fax": Formula("2M + 2DK, M = N/2", "FGJ", lambda n, d, k=1.1: _fm(n / 2, d, k), mended=True),
    "fm": Formula("2M + 2DK", "FG", _fm),
    "fm-fdm": Formula(
        Text("2M + 2DK, 2fp + 2DK or 2fp, by III.B", "2M + 2DK, 2fp + 2DK hoặc 2fp, theo III.B"),
        "FG",
        _fm_fdm,
        mended=True,
    ),
    "pulse": Formula("2K/t", "PKLMQV", lambda k, t: 2 * k / t, mended=True),
    # Annex 1, 1.5: by another ITU-R recommendation, or by measurement, where the annex has no formula.
    "stated": Formula(Text("as stated", "theo công bố"), "", lambda bandwidth, source: bandwidth),
}

_Positive = Annotated[float, measured_in("", 1e-6, 1e12)]
_Sidebands = Annotated[tuple[Hertz, ...], BeforeValidator(lambda v: v.split("+") if isinstance(v, str) else v)]


class NecessaryBandwidth(Model):
    formula: str
    b: Annotated[_Positive | None, Help("baud", "tốc độ, theo baud")] = None
    n: Annotated[_Positive | None, Help("picture elements a second", "số phần tử ảnh mỗi giây")] = None
    m: Hertz | None = None
    c: Hertz | None = None
    d: Hertz | None = None
    t: Annotated[float, measured_in("s", 1e-12, 1e3)] | None = None
    k: _Positive | None = None
    nc: _Positive | None = None
    fp: Hertz | None = None
    lowest: Annotated[Hertz | None, Help("modulating frequency", "tần số điều chế")] = None
    highest: Annotated[
        Hertz | None, Help("centre frequency of a telegraph channel", "tần số trung tâm của kênh điện báo")
    ] = None
    sidebands: _Sidebands | None = None
    synchronous: Flag | None = None
    channel: Hertz | None = None
    sound: Hertz | None = None
    channel_deviation: Annotated[Hertz | None, Help("r.m.s.", "giá trị hiệu dụng")] = None
    pilot_deviation: Annotated[Hertz | None, Help("r.m.s.", "giá trị hiệu dụng")] = None
    factor: _Positive | None = None
    bandwidth: Hertz | None = None
    source: str | None = None

    @model_validator(mode="after")
    def _suits_its_formula(self) -> Self:
        if self.formula.lower() not in FORMULAS:
            raise KeyProblem(
                "formula",
                say(
                    "{formula} is no formula of Annex 2",
                    "{formula} không phải công thức của Phụ lục 2",
                    remedy=("use one of {formulas}", "hãy dùng một trong {formulas}"),
                    formula=repr(self.formula),
                    formulas=", ".join(FORMULAS),
                ),
            )
        usage = self.rule.usage or Text("nothing", "không giá trị nào")
        takes = say("{formula} takes {usage}", "công thức {formula} nhận {usage}", formula=self.formula, usage=usage)
        if unused := sorted(self._given.keys() - self.rule.arguments):
            name = unused[0]
            raise KeyProblem(
                SYMBOLS.get(name, name), say("is not used here: {takes}", "không dùng ở đây: {takes}", takes=takes)
            )
        for name, default in self.rule.arguments.items():
            if default is inspect.Parameter.empty and name not in self._given:
                raise KeyProblem(SYMBOLS.get(name, name), say("is missing: {takes}", "còn thiếu: {takes}", takes=takes))
        if self.rule.arguments and not 0.001 <= self.hertz <= 999e9:
            raise KeyProblem(
                "formula",
                say(
                    "{formula} gives {hertz} Hz",
                    "{formula} cho {hertz} Hz",
                    remedy=("check the values", "hãy kiểm tra các giá trị"),
                    formula=self.formula,
                    hertz=self.hertz,
                ),
            )
        return self

    @property
    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in self if value is not None and name != "formula"}

    @property
    def rule(self) -> Formula:
        return FORMULAS[self.formula.lower()]

    @property
    def hertz(self) -> float:
        """From 1 kHz up in whole hertz, as the annex's examples are before they become designators."""
        exact = self.rule.bandwidth(**self._given)
        return exact if exact < 1e3 else float(math.floor(exact + 0.5))
