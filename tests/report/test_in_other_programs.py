"""The reports in the programs that people open them with."""

import http.server
import json
import os
import subprocess
import threading
from collections import Counter

import pypdf
import pytest
import reporting

pytestmark = pytest.mark.outside
FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
FLAGS += " --disable-component-update --disable-sync --no-pdf-header-footer"


@pytest.fixture
def run(tmp_path_factory):
    return reporting.mixed_run(tmp_path_factory)


@pytest.fixture
def served(run):
    """Serves the report alone. Its policy blocks any request of the page's, and has the browser log it."""
    requested, content = [], (run.folder / "report.html").read_bytes()
    inline = "default-src 'none'; style-src 'unsafe-inline'; img-src data: 'self'; script-src 'unsafe-inline'"

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requested.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.send_header("Content-Security-Policy", inline)
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/report.html", requested
        server.shutdown()


def chromium(tmp_path, *arguments, scripts=True):
    profile = tmp_path / "profile" / "Default"
    profile.mkdir(parents=True)
    settings = {"profile": {"default_content_setting_values": {"javascript": 1 if scripts else 2}}}
    (profile / "Preferences").write_text(json.dumps(settings))
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [reporting.outside_tool("chromium"), *FLAGS.split(), *as_root, f"--user-data-dir={profile.parent}"]
    done = subprocess.run(
        [*command, "--enable-logging=stderr", *arguments], capture_output=True, timeout=180, check=True
    )
    return done.stdout.decode(), [line for line in done.stderr.decode().splitlines() if ":CONSOLE" in line]


@pytest.mark.parametrize("scripts", [True, False])
def test_the_page_reads_and_asks_for_nothing(run, served, tmp_path, scripts):
    address, requested = served
    dom, console = chromium(tmp_path, "--dump-dom", address, scripts=scripts)
    page = reporting.parse_html(dom)
    (formal,) = page.all("article")
    assert len(formal.all("td", **{"class": "point"})) == len(run.results())
    assert "Không đạt Fail" in formal.text
    assert len(formal.all("path", **{"class": "trace"})) >= 1
    rows = page.all(id="results-table")[0].all("tr", **{"class": "collapsible"})
    outcomes = [row.all("td")[0].text.strip() for row in rows]
    assert Counter(outcomes) == ({"Passed": 2, "Failed": 1, "Error": 1, "Skipped": 1} if scripts else {})
    assert [element for element in page.all() if "onerror" in element.attributes] == []
    assert console == []
    assert set(requested) <= {"/report.html", "/favicon.ico"}


def test_on_a_phone_verdicts_stay_in_view_under_their_heading_and_a_tests_name_has_room(served):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=reporting.outside_tool("chromium"))
        page = browser.new_page(viewport={"width": 375, "height": 800})
        page.goto(served[0])
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        for selector in ("#section-1 + .wide th:last-child", "td.fail", "td.fail-check"):
            box = page.locator(selector).first.bounding_box()
            assert box["x"] + box["width"] <= 375, selector
        assert page.locator("#results-table td.col-testId").first.bounding_box()["width"] > 150


@pytest.mark.parametrize("scripts", [True, False])
def test_the_page_prints_with_its_plots_and_page_numbers(run, tmp_path, scripts):
    printed = tmp_path / "report.pdf"
    chromium(tmp_path, f"--print-to-pdf={printed}", (run.folder / "report.html").as_uri(), scripts=scripts)
    pages = reporting.pdf_pages(tmp_path)
    assert "BÁOCÁOĐOKIỂM" in pages[0]
    assert "ENDOFREPORT" in pages[-1]
    assert any("Frequency(Hz)" in text for text in pages)
    for number, text in enumerate(pages, 1):
        assert f"Page{number}/{len(pypdf.PdfReader(printed).pages)}" in text
        assert "number<imgsrc=x" in text


def test_allure_2_builds_a_report_with_the_right_counts(run, tmp_path):
    command = [reporting.outside_tool("allure"), "generate", run.folder / "allure-results", "-o", tmp_path / "allure"]
    subprocess.run(command, env={**os.environ, "ALLURE_NO_ANALYTICS": "true"}, timeout=300, check=True)

    def widget(name):
        return json.loads((tmp_path / "allure" / "widgets" / f"{name}.json").read_bytes())

    assert widget("summary")["statistic"] == {
        "passed": 2,
        "failed": 1,
        "broken": 1,
        "skipped": 1,
        "unknown": 0,
        "total": 5,
    }
    environment = {entry["name"]: entry["values"] for entry in widget("environment")}
    assert environment["Customer"] == [reporting.marked("customer")]
    assert environment["Laboratory"] == ["Phòng thử nghiệm Ví dụ"]
    categories = {item["name"].partition(":")[0].partition(" /")[0] for item in widget("categories")["items"]}
    assert categories == {"Không đạt", "Chưa kết luận", "Không áp dụng"}
