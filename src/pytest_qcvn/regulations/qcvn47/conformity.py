"""What follows from the designator alone (Annex 1 and 2.1.8), and what the statement of conformity must add."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_qcvn.regulations.qcvn47 import spurious
from pytest_qcvn.regulations.qcvn47.declaration import Transmitter
from pytest_qcvn.regulations.qcvn47.designator import COHERENCE, bandwidth_code
from pytest_qcvn.rf.limits import Basis
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.text import NOTHING, Text, clause, join, say
from pytest_qcvn.rf.units import hz

Claim = tuple[bool, Text, Basis, Text]

ITEM_B = Text("clause 3.2 b", "mục 3.2 b")
OCCUPIED_BANDWIDTH = Text("99 % occupied bandwidth", "băng thông chiếm dụng 99 %")


def designator_is_coherent(eut: Transmitter) -> Claim:
    """Its form was checked when it was read."""
    claim = say("the symbols of {d} agree with one another", "các ký hiệu của {d} nhất quán", d=str(eut.emission))
    coherent = eut.emission.is_coherent
    return coherent, claim, Basis(Text("Annex 1, 1.8", "Phụ lục 1, mục 1.8")), NOTHING if coherent else COHERENCE


def explanation(eut: Transmitter) -> Text:
    parts = eut.emission.explain()
    return join(say("{s}, {n}: {m}", "{s}, {n}: {m}", s=symbol, n=name, m=meaning) for symbol, name, meaning in parts)


def bandwidth_agrees(eut: Transmitter) -> Iterator[Claim]:
    given, emission = eut.necessary_bandwidth, eut.emission
    basis = Basis(join([clause("2.1.8"), Text("Annex 2", "Phụ lục 2")], ", "), ("47-annex-2",) * given.rule.mended)
    code = bandwidth_code(given.hertz) if given.hertz else ""
    how = given.source or f"Bn = {given.rule.written}"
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
    if spurious.is_old(eut.at(eut.frequencies[0])):
        found.append(
            say(
                "This assessment is dated {d} and applies Table 2-2a, which ran out on 1 January 2012.",
                "Đánh giá này đề ngày {d} và áp dụng Bảng 2-2a, đã hết giá trị từ ngày 01/01/2012.",
                d=str(eut.assessed),
            )
        )
    return found
