"""Every format of one run tells the same verdicts, and keeps a user's markup as text."""

import json
import re
from xml.etree import ElementTree

import pypdf
import pytest
import reporting
from reporting import PLACES, marked, squeezed

WORDS = {
    "pass": "Đạt / Pass",
    "fail": "Không đạt Fail",
    "inconclusive": "Chưa kết luận Inconclusive",
    "not-applicable": "Không áp dụng Not applicable",
}


@pytest.fixture
def run(tmp_path_factory):
    return reporting.mixed_run(tmp_path_factory)


@pytest.fixture
def verdicts(run):
    found = {result["id"].partition("::")[2]: result["verdict"] for result in run.results()}
    assert set(found.values()) == set(WORDS), run.output
    return found


def titled(run):
    """Each test's title and verdict in the formal report, by the anchor to which pytest-html's table links."""
    rows = [row.all("td") for row in reporting.page(run.folder).all("article")[0].all("tr")]
    cells = {r[0].attributes["id"]: (r[0].text, r[1].text.strip()) for r in rows if r and "id" in r[0].attributes}
    links = {name: row["resultsTableRow"][0] for name, (row,) in reporting.blob(run.folder)["tests"].items()}
    return {name.partition("::")[2]: cells[re.search(r"#(result-\d+)", row)[1]] for name, row in links.items()}


def test_the_formal_report_has_each_verdict(run, verdicts):
    assert {name: shown for name, (_, shown) in titled(run).items()} == {n: WORDS[v] for n, v in verdicts.items()}


def test_pytest_htmls_table_has_each_verdict(run, verdicts):
    outcomes = {"pass": "Passed", "fail": "Failed", "inconclusive": "Error", "not-applicable": "Skipped"}
    shown = {name.partition("::")[2]: row["result"] for name, (row,) in reporting.blob(run.folder)["tests"].items()}
    assert shown == {name: outcomes[verdict] for name, verdict in verdicts.items()}


def test_the_pdf_has_each_verdict(run, verdicts):
    text = "".join(reporting.pdf_pages(run.folder))
    for name, (title, _) in titled(run).items():
        assert squeezed(title + WORDS[verdicts[name]]) in text


def test_allure_has_each_verdict(run, verdicts):
    statuses = {"pass": "passed", "fail": "failed", "inconclusive": "broken", "not-applicable": "skipped"}
    tests = reporting.allure_tests(run.folder / "allure-results")
    assert {test["name"]: test["status"] for test in tests} == {name: statuses[v] for name, v in verdicts.items()}
    assert len({test["historyId"] for test in tests}) == len(verdicts)


def test_junit_has_each_verdict_clause_and_margin(run, verdicts):
    elements = {"pass": [], "fail": ["failure"], "inconclusive": ["error"], "not-applicable": ["skipped"]}
    cases = reporting.junit_cases(run.folder / "junit.xml")
    assert {case.get("name"): found["verdict"] for case, found in cases} == verdicts
    for case, found in cases:
        assert [child.tag for child in case if child.tag != "properties"] == elements[found["verdict"]]
        assert "SIMULATED" in found["simulated"]
    (failed,) = (found for _, found in cases if found["verdict"] == "fail")
    assert (failed["clause"], float(failed["margin"])) == ("2.2.3", run.results("2.2.3")[0]["checks"][0]["margin"])


def test_allure_has_labels_plots_data_environment_and_categories(run):
    folder = run.folder / "allure-results"
    (test,) = (test for test in reporting.allure_tests(folder) if test["status"] == "failed")
    labels = {label["name"]: label["value"] for label in test["labels"]}
    assert re.fullmatch(r"QCVN 70:2013/BTTTT \(.*SIMULATED\)", labels["epic"])
    assert labels["feature"].startswith("2.2.3 ")
    assert {"name": "frequency", "value": "61MHz"} in test["parameters"]
    drawing, data = ((folder / each["source"]).read_text(encoding="utf-8") for each in test["attachments"])
    assert drawing in (run.folder / "report.html").read_text(encoding="utf-8")
    assert max(float(row.split(",")[2]) for row in data.splitlines() if row.startswith("trace")) == pytest.approx(
        -28, abs=0.3
    )
    assert "Conclusion=does-not-conform\n" in (folder / "environment.properties").read_text(encoding="ascii")
    categories = json.loads((folder / "categories.json").read_bytes())
    assert [category["matchedStatuses"] for category in categories] == [["failed"], ["broken"], ["skipped"]]


@pytest.mark.parametrize("place", PLACES)
def test_markup_stays_text_in_the_formal_report(run, place):
    assert marked(place) in reporting.formal_text(run.folder)


def test_markup_stays_text_in_the_pdf(run):
    text = "".join(reporting.pdf_pages(run.folder))
    assert [place for place in PLACES if squeezed(marked(place)) not in text] == []


def test_markup_makes_no_element_anywhere(run):
    """pytest-html's script and Allure's description take their strings for HTML."""
    blob, tests = reporting.blob(run.folder), reporting.allure_tests(run.folder / "allure-results")
    rows = [row for (row,) in blob["tests"].values()]
    fragments = [*blob["environment"].values(), *(row["log"] + row["resultsTableRow"][0] for row in rows)]
    fragments += [test["descriptionHtml"] for test in tests]
    for parsed in (reporting.page(run.folder), reporting.parse_html("".join(fragments))):
        assert [element for element in parsed.all() if "onerror" in element.attributes] == []
    assert marked("maker") in reporting.parse_html("".join(fragments)).text
    assert "test_own_&amp;'.py" in reporting.parse_html("".join(fragments)).text
    suite = {
        each.get("name"): each.get("value") for each in ElementTree.parse(run.folder / "junit.xml").iter("property")
    }
    assert suite["Customer"] == marked("customer")


def test_every_page_of_the_pdf_is_numbered_named_and_stamped(run):
    pages = reporting.pdf_pages(run.folder)
    for number, text in enumerate(pages, 1):
        assert f"Page{number}/{len(pages)}" in text
        assert squeezed(marked("number")) in text
        assert "SIMULATED" in text
    assert "HẾTBÁOCÁOENDOFREPORT" in pages[-1]


def test_the_pdf_has_vector_plots_in_the_bundled_font(run):
    pages = pypdf.PdfReader(run.folder / "report.pdf").pages
    fonts = {font.get_object()["/BaseFont"] for each in pages for font in each["/Resources"]["/Font"].values()}
    assert all("LiberationSerif" in font for font in fonts)
    plotted = [each for each in pages if "Level (dBm)" in each.extract_text()][-1]
    assert plotted["/Resources"].get("/XObject", {}) == {}
    assert len(re.findall(rb" l\b", plotted.get_contents().get_data())) > 500
