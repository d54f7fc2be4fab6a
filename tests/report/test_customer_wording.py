"""What a customer reads: no orders to the operator, no keys, the regulation's own terms, and the telling value."""

import re
from dataclasses import replace

import pytest
import reporting

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.particulars import Part, Setup
from pytest_qcvn.record.results import Check, ClauseEntry, Result
from pytest_qcvn.regulations import registry
from pytest_qcvn.report import article, pdf, render, svg
from pytest_qcvn.report.blocks import Drawing
from pytest_qcvn.report.clauses import ClauseSummary
from pytest_qcvn.report.inventory import Inventory
from pytest_qcvn.report.language import Language
from pytest_qcvn.report.plain import plain
from pytest_qcvn.rf.glossary import observation
from pytest_qcvn.rf.observation import InstrumentUsed, Origin
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.runner.suite import why_unfinished

NO_CARRIER = say("no carrier", "không có sóng mang", remedy=("check the cable", "hãy kiểm tra cáp"))
DRIFTS = say("it drifts {f}", "bị trôi {f}", remedy=("wait {f}", "chờ {f}"), f=2.5)


def test_a_customer_reads_the_problem_and_the_operator_the_remedy_too():
    both = say("at {f}: {why}", "tại {f}: {why}", f="61 MHz", why=join([NO_CARRIER, DRIFTS]))
    assert both.en == "at 61 MHz: no carrier: check the cable; it drifts 2.5: wait 2.5"
    assert plain(both) == Text("at 61 MHz: no carrier; it drifts 2.5", "tại 61 MHz: không có sóng mang; bị trôi 2,5")
    assert both.remedy == Text("check the cable; wait 2.5", "hãy kiểm tra cáp; chờ 2,5")


def test_a_customer_reads_no_exception_and_no_observations_name():
    assert "KeyError" in why_unfinished(KeyError("x")).en
    assert plain(why_unfinished(KeyError("x"))) == Text("the test broke off", "bài đo bị lỗi")
    low = say("{name} is low", "{name} thấp", name=observation("mean-power/61MHz"))
    assert (low.vi, plain(low).vi) == ("mean-power/61MHz thấp", "công suất trung bình (61 MHz) thấp")


def test_wording_alone_makes_no_remedy():
    stated = Text("the label says: check the fuse", "nhãn ghi: hãy kiểm tra cầu chì")
    assert plain(stated) == stated


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        (
            ("it needs `rated_power`, in dBµA/m", "cần `rated_power`, theo dBµA/m"),
            ("it needs rated power, in dBµA/m", "cần công suất danh định, theo dBµA/m"),
        ),
        (("my_own `words`: check them",) * 2, ("my_own `words`: check them",) * 2),
    ],
)
def test_a_reason_in_a_customers_words(given, shown):
    assert plain(Text(*given)) == Text(*shown)


def test_each_regulation_has_its_own_terms():
    words = Text("antenna", "Anten, suy hao phản hồi")
    shown = [
        Language.of_regulation("vi", registry.find(regulation).wording).inline(words)
        for regulation in ("70", "25", "47")
    ]
    assert shown == ["Ăng ten, suy hao phản hồi", "Ăng ten, suy hao phản xạ", "Anten, suy hao phản hồi"]


def test_an_inconclusive_clause_shows_the_reading_that_left_it_open():
    def result(verdict, *margins):
        checks = tuple(Check(quantity=NOTHING, verdict=verdict, margin=m, margin_unit="dB") for m in margins)
        return Result(id=verdict, regulation="70", clause="1", verdict=verdict, reason=NOTHING, checks=checks)

    def shown(*results):
        found = ClauseSummary(ClauseEntry("1", NOTHING, "measured"), False, list(results), []).shown
        return found and found[1].margin

    assert shown(result("pass", 20.0), result("inconclusive", 30.0, -2.0)) == -2.0
    assert shown(result("pass", 20.0), result("inconclusive", 30.0)) is None


def test_two_cables_are_two_instruments_unless_they_have_one_serial_number():
    setups = [Setup(name, (Part("cable", "cable", 0, 1, "dB"),)) for name in ("conducted", "radiated")]
    for serial, count in (("", 2), ("C1", 1)):
        origins = [Origin(setup=s.name, instruments=(InstrumentUsed("cable", "cable", serial=serial),)) for s in setups]
        assert len(Inventory(setups, origins).numbers) == count


@pytest.fixture
def rendering(tmp_path_factory):
    folder = RunFolder(reporting.mixed_run(tmp_path_factory).folder)

    def of(language="en", **changes):
        run = replace(folder.run(), **changes)
        return render.Rendering(folder, run, render.next_revision(folder, None, run.details, language))

    return of


def text_of(rendering):
    return reporting.parse_html(article.render(rendering.report)).text


def test_a_vietnamese_report_has_no_names_from_the_code(rendering):
    text = text_of(rendering("vi"))
    assert re.findall(r"[a-z]+_[a-z]+|\b70-[a-z]+|`|--qcvn|[Hh]ãy \w+", text) == []


def test_an_emission_has_a_laboratorys_columns_and_a_failed_scan_claims_no_cover(rendering):
    text = text_of(rendering())
    assert "Reading (dBm) Factor (dB) Level (dBm) Limit (dBm) Margin (dB) Detector, RBW" in text
    reading, factor, level, limit, margin = map(float, re.search(r"1 121\.\d+ MHz" + r" (\S+)" * 5, text).groups())
    assert (factor, reading + factor, limit - level) == pytest.approx((40, level, margin), abs=0.11)
    assert text.count("noise floor") <= 2
    assert "The spectrum at the antenna port is scanned" in text
    assert "sure to catch" not in text


def test_an_unsafe_bench_notices_and_a_scope_are_on_the_first_pages(rendering):
    unsafe, notice, scope = (Text(each, each + " (vi)") for each in ("still keyed", "no PDF", "it is a toy"))
    text = text_of(rendering(unsafe=(unsafe,), notices=(notice,), out_of_scope=scope, conclusion="out-of-scope"))
    assert text.index("THE BENCH WAS NOT LEFT SAFE: still keyed") < text.index("Report number")
    assert "Notice: no PDF" in text
    assert "Conclusion: Outside the regulation's scope" in text
    assert "does not apply to this equipment: it is a toy" in text


def test_the_page_takes_css_and_metadata_as_text(rendering):
    given = rendering(css="h1{color:teal}</style><script>x()</script>", metadata={"Build": "<b>7</b>"})
    page = given.files("report.html")["report.html"].decode()
    assert "h1{color:teal}" in page
    assert "<script>x()" not in page
    assert "&amp;lt;b&amp;gt;7" in page
    assert '<a href="#results-table">' in page


@pytest.mark.outside
def test_a_pdf_that_is_typeset_in_parts_reads_as_one(rendering, monkeypatch, tmp_path):
    monkeypatch.setattr(pdf, "_WHOLE", 0)
    monkeypatch.setattr(pdf, "_PART", 20)
    given = rendering()
    content = given.files("report.pdf")["report.pdf"]
    assert content == given.files("report.pdf")["report.pdf"]
    (tmp_path / "report.pdf").write_bytes(content)
    pages = reporting.pdf_pages(tmp_path)
    assert all(f"Page{n}/{len(pages)}" in page and "SIMULATED" in page for n, page in enumerate(pages, 1))
    text, order = "".join(pages[2:]), ("8Results", "2.2.1Outputpower", "2.2.3Spurious", "Spuriousemission(61", "9Devi")
    assert sorted(order, key=text.index) == list(order)
    last = next(number for number, page in enumerate(pages[1:], 2) if "11Signatures" in page)
    assert re.search(rf"11Signatures\.*{last}A", pages[0])


@pytest.mark.outside
@pytest.mark.parametrize(("spare_mm", "pages"), [(70, 1), (52, 1), (40, 2)])
def test_a_plot_shrinks_a_little_rather_than_leave_a_gap(rendering, tmp_path, spare_mm, pages):
    report = rendering().report
    plot = next(block for block in report.blocks if isinstance(block, Drawing) and 'class="trace"' in block.svg)
    filler = Drawing(svg.document((257 - spare_mm - 7) / 175 * svg.WIDTH, "", []), "")
    content = pdf.render(replace(report, blocks=[filler, plot]), "2026-01-01T00:00:00+00:00")
    (tmp_path / "report.pdf").write_bytes(content)
    assert len(reporting.pdf_pages(tmp_path)) == pages


def test_the_noise_is_listed_after_the_emissions_though_it_is_nearer_to_the_limit(rendering):
    scan = next(result for result in rendering().contents.run.results if any(check.noise for check in result.checks))
    noise_first = replace(scan, checks=tuple(sorted(scan.checks, key=lambda check: not check.noise)))
    contents = rendering(results=(noise_first,)).contents
    (shown,) = contents.results
    rows = [check for check in shown.checks if check.observation == noise_first.checks[0].observation]
    assert [check.noise for check in rows] == [False] * (len(rows) - 1) + [True]
    marks = contents.plots(shown)[0][0].marks
    assert len(marks) == len(rows) > 1
    assert all(shown.checks[int(mark.label) - 1].measured == mark.y for mark in marks)
