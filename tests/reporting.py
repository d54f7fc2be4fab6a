"""One run that holds all four verdicts and markup in every text of a user's, and readers of each report format."""

import contextlib
import io
import json
import os
import shutil
import struct
import zlib
from dataclasses import dataclass, field
from functools import cache
from html.parser import HTMLParser
from xml.etree import ElementTree

import pypdf
import pytest
from support import ROOT, run_pytest, sample, write

from pytest_qcvn.cli import main
from pytest_qcvn.rf.observation import Answer, InstrumentUsed, Origin

MARKUP = "<img src=x onerror=alert(1)></style>\"'&amp; #panic() *b* $x$ ]]> {{7*7}} \\n"
PLACES = ("maker", "customer", "number", "operator", "pad", "identity", "answer", "caption", "term")
OWN_TESTS = f"""
import pytest
from pytest_qcvn import qcvn
from pytest_qcvn.methods.conditions.lab_statements import Inspection
from pytest_qcvn.rf.limits import Basis
from pytest_qcvn.rf.text import Text, clause

@qcvn("70", "1.1")
@pytest.mark.parametrize("name", [{"id" + MARKUP[:-3]!r}])
def test_own_label(name, measure, judge):
    judge(measure(Inspection("label", Text("is it labelled", "có nhãn không"))), Basis(clause("1.1")))

@qcvn("70", "1.1")
def test_own_remark(judge):
    judge.remark(Text("the case is blue", "vỏ máy màu xanh"))
"""


def marked(place):
    return place + MARKUP


def png(path):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    head = struct.pack(">IIBBBBB", 2, 2, 8, 0, 0, 0, 0)
    pixels = zlib.compress(b"\0\x00\xff\0\xff\x00")
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", pixels) + chunk(b"IEND", b""))
    return path


class Answers:
    """Stands for an operator, and for an instrument that names itself in markup."""

    @pytest.hookimpl(optionalhook=True)
    def pytest_qcvn_prepare(self, assessment):
        assessment.sources.append(self)

    def observe(self, method, environment):
        if method.need().name != "inspection/label":
            return None
        origin = Origin(source="bench", instruments=(InstrumentUsed("analyzer", marked("identity")),))
        return Answer(question=method.question, yes=True, person="A. Example", comment=marked("answer"), origin=origin)


@cache
def _mixed(base):
    folder = base / "mixed"
    folder.mkdir()
    png(folder / "front.png")
    pad = {"kind": "attenuator", "name": marked("pad"), "loss": "30 dB"}
    term = {"name": marked("term"), "value": "0.9 dB", "distribution": "rectangular"}
    bench = {
        "operator": marked("operator"),
        "paths": {"conducted": {"elements": [pad, {"kind": "attenuator", "loss": "10 dB"}]}},
        "uncertainty": {"conducted_emission": {"budget": [term]}, "frequency": "4 kHz"},
        "report": {
            "number": marked("number"),
            "customer": marked("customer"),
            "laboratory": "Phòng thử nghiệm Ví dụ",
            "logo": "front.png",
            "photographs": [{"file": "front.png", "caption": marked("caption")}],
        },
    }
    return run_pytest(
        folder,
        ROOT / "suites" / "qcvn70",
        write(folder / "test_own_&amp;'.py", OWN_TESTS),
        "--qcvn-guard=U",  # which a frequency known to 4 kHz cannot clear
        *("-k", "own_ or (61MHz and (power or frequency_error or unmodulated))"),
        eut=sample("70", manufacturer=marked("maker"), firmware="1.4.2"),
        bench=bench,
        simulate={"spurs": [{"port": "antenna", "frequency": "121.5 MHz", "level": "-28 dBm"}]},
        reports=True,
        plugins=[Answers()],
    )


def mixed_run(tmp_path_factory):
    """Made once, and never changed: `copy_of` gives one to change."""
    return _mixed(tmp_path_factory.getbasetemp())


def copy_of(tmp_path_factory, tmp_path):
    return shutil.copytree(mixed_run(tmp_path_factory).folder, tmp_path / "run")


def qcvn(*arguments):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        status = main(list(map(str, arguments)))
    return status, output.getvalue()


def outside_tool(name):
    if found := shutil.which(name):
        return found
    (pytest.fail if os.environ.get("QCVN_REQUIRE_OUTSIDE") else pytest.skip)(f"{name} is not installed")


@dataclass
class Element:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    @property
    def text(self):
        parts = (child if isinstance(child, str) else child.text for child in self.children)
        return "".join(parts) + " " * (self.tag in ("br", "td", "th", "p", "text"))

    def all(self, tag=None, **attributes):
        found = []
        for child in (child for child in self.children if isinstance(child, Element)):
            if tag in (None, child.tag) and attributes.items() <= child.attributes.items():
                found.append(child)
            found += child.all(tag, **attributes)
        return found


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, dict(attributes))
        self.open[-1].children.append(element)
        if tag not in ("br", "col", "img", "input", "meta", "source"):
            self.open.append(element)

    def handle_endtag(self, tag):
        if self.open[-1].tag == tag:
            self.open.pop()

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse_html(text):
    parser = _Parser()
    parser.feed(text)
    return parser.open[0]


def page(folder):
    return parse_html((folder / "report.html").read_text(encoding="utf-8"))


def formal_text(folder):
    return page(folder).all("article")[0].text


def blob(folder):
    return json.loads(page(folder).all(id="data-container")[0].attributes["data-jsonblob"])


def pdf_pages(folder):
    """Each page's text with no spaces, since lines break anywhere."""
    return [squeezed(each.extract_text()) for each in pypdf.PdfReader(folder / "report.pdf").pages]


def squeezed(text):
    return "".join(text.split())


def allure_tests(results):
    return [json.loads(path.read_bytes()) for path in results.glob("*-result.json")]


def junit_cases(path):
    """Each test case with its properties."""
    cases = ElementTree.parse(path).iter("testcase")
    return [(case, {each.get("name"): each.get("value") for each in case.iter("property")}) for case in cases]
