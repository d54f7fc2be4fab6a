"""What follows from the designator alone (Annex 1 and 2.1.8), and what the statement of conformity must add."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from pytest_qcvn.api import NOTHING, Basis, Criterion, Judging, Reading, Text, clause, hz, join, say
from pytest_qcvn.regulations.qcvn47 import allocation, spurious
from pytest_qcvn.regulations.qcvn47.declaration import Transmitter
from pytest_qcvn.regulations.qcvn47.designator import COHERENCE, bandwidth_code

Claim = tuple[bool, Text, Basis, Text]

FAR_WIDER = 2.0  # times the necessary bandwidth: 47-occupied-band
OCCUPIED_BANDWIDTH = Text("99 % occupied bandwidth", "băng thông chiếm dụng 99 %")


def designator_is_coherent(eut: Transmitter) -> Claim:
    """The claim that the designator's symbols agree. Its form was checked when it was read."""
    claim = say("the symbols of {d} agree with one another", "các ký hiệu của {d} nhất quán", d=str(eut.emission))
    coherent = eut.emission.is_coherent
    return coherent, claim, Basis(Text("Annex 1, 1.8", "Phụ lục 1, mục 1.8")), NOTHING if coherent else COHERENCE


def explanation(eut: Transmitter) -> Text:
    parts = eut.emission.explain()
    return join(say("{s}, {n}: {m}", "{s}, {n}: {m}", s=symbol, n=name, m=meaning) for symbol, name, meaning in parts)


def bandwidth_agrees(eut: Transmitter) -> Iterator[Claim]:
    given, emission = eut.necessary_bandwidth, eut.emission
    source = join([clause("2.1.8"), Text("Annex 2", "Phụ lục 2")], ", ")
    basis = Basis(source, ("47-annex-2",) if given.rule.mended else ())
    code = bandwidth_code(given.hertz) if given.hertz else ""
    how = given.source or say("Bn = {formula}", "Bn = {formula}", formula=given.rule.written)
    yield (
        code + emission.symbols == str(emission),
        say("the necessary bandwidth agrees with {d}", "băng thông cần thiết khớp với {d}", d=str(emission)),
        basis,
        say("{how}: {b}, written {c}", "{how}: {b}, viết là {c}", how=how, b=hz(given.hertz), c=code or "-"),
    )
    if serves := given.rule.modulations:
        yield (
            emission.modulation in serves,
            say("the formula {f} serves {c}", "công thức {f} dùng được cho {c}", f=given.formula, c=emission.basic),
            basis,
            say("it is for the first symbols {s}", "công thức dành cho ký hiệu thứ nhất {s}", s=" ".join(serves)),
        )


def beside_necessary(eut: Transmitter, occupied: Reading) -> Text:
    if occupied.to("Hz") > eut.bandwidth and occupied.accuracy == "exact":
        return say("wider than the necessary {b}", "rộng hơn băng thông cần thiết {b}", b=hz(eut.bandwidth))
    return say("the necessary bandwidth is {b}", "băng thông cần thiết là {b}", b=hz(eut.bandwidth))


@dataclass(frozen=True)
class AsDesignated(Criterion[Reading]):
    """The text does not limit the occupied bandwidth, but one far wider than the designator's contradicts it."""

    eut: Transmitter

    def apply(self, subject: Reading, judge: Judging) -> None:
        eut, width = self.eut, subject.to("Hz")
        judge.report(subject, OCCUPIED_BANDWIDTH, beside_necessary(eut, subject))
        judge.relies_on("47-test-signal")
        if width > FAR_WIDER * eut.bandwidth and subject.accuracy != "at-most" and not eut.emission.is_pulsed:
            judge.relies_on("47-occupied-band")
            judge.missing(
                say(
                    "the emission fills {w}, but {d} designates {b}",
                    "phát xạ chiếm {w}, nhưng ký hiệu {d} ứng với {b}",
                    remedy=(
                        "check the modulation's level, or correct `emission` and `necessary_bandwidth`",
                        "hãy kiểm tra mức điều chế, hoặc sửa `emission` và `necessary_bandwidth`",
                    ),
                    w=hz(width),
                    d=str(eut.emission),
                    b=hz(eut.bandwidth),
                )
            )


def statements(eut: Transmitter) -> list[Text]:
    found = [
        Text(
            "Spurious emissions are scanned over the practical range of ITU-R SM.329, not to the 110 GHz of B.7.",
            "Phát xạ giả được quét trong dải thực tế theo ITU-R SM.329, không đến 110 GHz như B.7.",
        ),
        Text(
            "The allocated band is as declared, and was not checked against the national frequency plan.",
            "Băng tần được phân chia là theo công bố, chưa đối chiếu với Quy hoạch phổ tần số vô tuyến điện quốc gia.",
        ),
    ]
    if outside := sorted(set(eut.frequencies) - set(eut.frequencies_in_scope)):
        found.append(
            say(
                "Not assessed, because clause 1.1 covers only 9 kHz to 40 GHz: {f}.",
                "Không được đánh giá vì mục 1.1 chỉ áp dụng cho dải 9 kHz đến 40 GHz: {f}.",
                f=join((allocation.shown((f, f)) for f in outside), "; "),
            )
        )
    if untested := [(a, b) for a, b in eut.covered if a < b and not any(a <= f <= b for f in eut.frequencies)]:
        found.append(
            say(
                "Nothing was measured in these declared operating ranges: {r}.",
                "Không có phép đo nào trong các dải tần hoạt động đã công bố sau: {r}.",
                r=join(map(allocation.shown, untested), "; "),
            )
        )
    if eut.frequencies_in_scope and spurious.is_old(eut.at(eut.frequencies_in_scope[0])):
        found.append(
            say(
                "This assessment is dated {d} and applies Table 2-2a, which ran out on 1 January 2012.",
                "Đánh giá này đề ngày {d} và áp dụng Bảng 2-2a, đã hết giá trị từ ngày 01/01/2012.",
                d=str(eut.assessed),
            )
        )
    return found
