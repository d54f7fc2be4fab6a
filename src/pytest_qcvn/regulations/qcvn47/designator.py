"""Annex 1: emission designators, read, written and explained."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from pytest_qcvn.api import BadValue, Text, as_text, hz, say
from pytest_qcvn.regulations.qcvn47.symbols import POSITIONS

NECESSARY_BANDWIDTH = Text("necessary bandwidth", "băng thông cần thiết")
COHERENCE = Text(
    "N and P go with 0 as the second symbol, and 0 with N as the third",
    "N và P phải đi với ký hiệu thứ hai là 0, và 0 phải đi với ký hiệu thứ ba là N",
)
_EXPONENTS = {"H": 0, "K": 3, "M": 6, "G": 9}
_BANDWIDTH = re.compile(r"H(?!000)\d{3}|[1-9](?:[HKMG]\d\d|\d[HKMG]\d|\d\d[HKMG])", re.ASCII)
# No class begins with a digit, and none has two digits after its first symbol.
_BEGINS_WITH_BANDWIDTH = re.compile(r"\d|[HKMG]\d\d", re.ASCII)
_FORM = Text(
    "a designator is four characters of bandwidth, three symbols and up to two more, as in 16K0F3EJN; "
    "the bandwidth is three digits with H, K, M or G for the decimal point, and does not begin with 0, K, M or G, "
    "as in H100, 400H, 2K70, 16K0 or 180K",
    "ký hiệu phát xạ gồm bốn ký tự băng thông, ba ký tự loại phát xạ và tối đa hai ký tự nữa, ví dụ 16K0F3EJN; "
    "băng thông gồm ba chữ số với H, K, M hoặc G thay cho dấu thập phân, và không bắt đầu bằng 0, K, M hay G, "
    "ví dụ H100, 400H, 2K70, 16K0 hoặc 180K",
)


@dataclass(frozen=True)
class Designator:
    bandwidth: float | None  # None for a class alone, such as F3E
    symbols: str  # three to five

    def __str__(self) -> str:
        return ("" if self.bandwidth is None else bandwidth_code(self.bandwidth)) + self.symbols

    @property
    def basic(self) -> str:
        """The three symbols of 1.8."""
        return self.symbols[:3]

    @property
    def modulation(self) -> str:
        return self.symbols[0]

    @property
    def information(self) -> str:
        return self.symbols[2]

    @property
    def is_ssb(self) -> bool:
        return self.modulation in "HRJ"

    @property
    def is_pulsed(self) -> bool:
        return self.modulation in "PKLMQV"

    @property
    def is_digital(self) -> bool:
        return self.symbols[1] in "127"

    @property
    def is_telephony(self) -> bool:
        return self.information == "E"

    @property
    def is_coherent(self) -> bool:
        """True if the symbols agree: N and P need 0 as the second symbol, and 0 needs N as the third."""
        silent = self.symbols[1] == "0"
        return (silent or self.modulation not in "NP") and (not silent or self.information == "N")

    def explain(self) -> list[tuple[str, Text, Text]]:
        """Each part, what it stands for, and what it says."""
        parts = [
            (symbol, position.name, position.meanings[symbol])
            for symbol, position in zip(self.symbols, POSITIONS, strict=False)
        ]
        if self.bandwidth is None:
            return parts
        return [(bandwidth_code(self.bandwidth), NECESSARY_BANDWIDTH, as_text(hz(self.bandwidth))), *parts]


def _three_digits(hertz: float) -> Decimal:
    if not 0.0005 <= hertz < 999.5e9:
        raise BadValue(
            say(
                "{hertz} Hz has no designator: Annex 1 covers 0.001 Hz to 999 GHz",
                "{hertz} Hz không có ký hiệu: Phụ lục 1 áp dụng từ 0,001 Hz đến 999 GHz",
                hertz=hertz,
            )
        )
    exact = Decimal(f"{hertz:.12g}")
    return exact.quantize(Decimal(1).scaleb(max(exact.adjusted() - 2, -3)), ROUND_HALF_UP)


def rounded(hertz: float) -> float:
    """A bandwidth as a designator holds it: to three digits, half up."""
    return float(_three_digits(hertz))


def bandwidth_code(hertz: float) -> str:
    """Three digits and a letter: 1.3 and 1.4."""
    value = _three_digits(hertz)
    if value < 1:
        return f"H{int(value * 1000):03d}"
    group, whole = divmod(value.adjusted(), 3)
    digits = str(int(value.scaleb(2 - value.adjusted())))
    return digits[: whole + 1] + "HKMG"[group] + digits[whole + 1 :]


def parse(text: object) -> Designator:
    """A whole designator, or a class alone. Raises ValueError with what is valid."""
    if isinstance(text, Designator):
        return text
    symbols, bandwidth = re.sub(r"\s", "", str(text)).upper().replace("–", "-"), None
    if _BEGINS_WITH_BANDWIDTH.match(symbols):
        code, symbols = symbols[:4], symbols[4:]
        if not _BANDWIDTH.fullmatch(code):
            raise BadValue(
                say(
                    "{text} is not a designator, since {code} is no bandwidth: {form}",
                    "{text} không phải ký hiệu phát xạ, vì {code} không phải băng thông: {form}",
                    text=repr(text),
                    code=repr(code),
                    form=_FORM,
                )
            )
        (letter,) = set(code) & set(_EXPONENTS)
        bandwidth = float(Decimal(code.replace(letter, ".")).scaleb(_EXPONENTS[letter]))
    if not 3 <= len(symbols) <= len(POSITIONS):
        raise BadValue(
            say(
                "{text} is not a designator, since its class of emission, {symbols}, has not 3 to 5 symbols: {form}",
                "{text} không phải ký hiệu phát xạ, vì phần loại phát xạ, {symbols}, không có 3 đến 5 ký tự: {form}",
                text=repr(text),
                symbols=repr(symbols),
                form=_FORM,
            )
        )
    for symbol, position in zip(symbols, POSITIONS, strict=False):
        if symbol not in position.meanings:
            raise BadValue(
                say(
                    "{text} is not a designator, since {symbol} is no {ordinal} symbol ({name})",
                    "{text} không phải ký hiệu phát xạ, vì {symbol} không phải ký tự {ordinal} ({name})",
                    remedy=("use one of {valid}", "hãy dùng một trong {valid}"),
                    text=repr(text),
                    symbol=repr(symbol),
                    ordinal=position.ordinal,
                    name=position.name,
                    valid=" ".join(position.meanings),
                )
            )
    return Designator(bandwidth, symbols)
