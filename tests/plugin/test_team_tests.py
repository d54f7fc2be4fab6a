"""A team's own tests, fixtures and hooks never bend the verdict."""

import json
from xml.etree import ElementTree

import pytest
from support import ROOT, run_pytest, run_suite, sample, write

from pytest_qcvn.cli import main

HEAD = """
import os, unittest, pytest
from pytest_qcvn import qcvn
from pytest_qcvn.api import MeanPower, Text, at_most
"""
MARK = "@qcvn('70', '2.2.1')\n"
POWER = "measure(MeanPower(eut.transmitting(61e6)))"
HOUSE = f"judge({POWER}, at_most('10 W', 'house rule'))"


def own(tmp_path, source, *arguments, **inputs):
    return run_pytest(tmp_path, write(tmp_path / f"test_{tmp_path.name}.py", HEAD + source), *arguments, **inputs)


@pytest.mark.parametrize(
    ("source", "verdict", "status"),
    [
        ("def test_a(subtests):\n  with subtests.test(): assert 0\n  with subtests.test(): assert 1", "fail", 1),
        ("def test_a(subtests):\n  with subtests.test(): 1 / 0\n  assert 1", "inconclusive", 7),
        ("def test_a(subtests):\n  with subtests.test(): assert 1", "pass", 0),
        ("class TestA(unittest.TestCase):\n  def test_a(self):\n    with self.subTest(): self.fail()", "fail", 1),
        ("def test_a(rig): assert 1\n@pytest.fixture\ndef rig(): assert 0", "inconclusive", 7),
        ("def test_a(rig): assert 1\n@pytest.fixture\ndef rig():\n  yield\n  assert 0", "inconclusive", 7),
        ("def test_a(rig): assert 0\n@pytest.fixture\ndef rig():\n  yield\n  assert 0", "fail", 1),
        (
            "def test_a(request): request.getfixturevalue('rig')\n@pytest.fixture\ndef rig(): assert 0",
            "inconclusive",
            7,
        ),
        ("def test_a(): pass", "inconclusive", 7),
        ("def test_a(eut, measure): print(measure(MeanPower(eut.transmitting(61e6))).to('W'))", "inconclusive", 7),
        ("def test_a(): helper()\ndef helper(): assert 1", "pass", 0),
        (f"def test_a(eut, measure):\n  power = {POWER}\n  round(power.to('W')) < 3", "inconclusive", 7),
        (
            f"def test_a(eut, measure): return read(eut, measure) < 3\ndef read(eut, measure): return {POWER}.value",
            "inconclusive",
            7,
        ),
        ("def test_a(): run(helper)\ndef run(step): step()\ndef helper(): assert 1", "pass", 0),
        ("def test_a():\n  case = unittest.TestCase()\n  case.assertTrue(1)", "pass", 0),
        ("async def test_a(): assert 1", "inconclusive", 7),
        ("@pytest.mark.xfail(strict=True)\ndef test_a(): assert 1", "inconclusive", 7),
        ("def test_a(judge):\n  judge.remark(Text('a', 'b'))\n  assert 1", "pass", 0),
        (
            f"def test_a(rig): assert 1\n@pytest.fixture\ndef rig(eut, measure, judge):\n  yield\n  {HOUSE}",
            "inconclusive",
            7,
        ),
    ],
)
def test_only_an_assertion_in_the_body_decides(tmp_path, source, verdict, status):
    run = own(tmp_path, MARK + source + "\n")
    assert (run.only["verdict"], run.status) == (verdict, status), run.output


@pytest.mark.parametrize(("mine", "verdict", "status"), [(True, "fail", 1), (False, "inconclusive", 7)])
def test_a_failure_that_a_plugin_adds_is_recorded(tmp_path, mine, verdict, status):
    class Adding:
        @pytest.hookimpl(wrapper=True, tryfirst=True)
        def pytest_runtest_makereport(self, call):
            report = yield
            if call.when == "call":
                report.outcome, report.longrepr = "failed", "a leak was found"
            return report

    if mine:
        run = own(tmp_path, MARK + "def test_a(): assert 1", plugins=[Adding()])
    else:
        run = run_suite(tmp_path, "70", clause="1.1", plugins=[Adding()])
    assert (run.only["verdict"], run.status, "a leak was found" in run.only["reason"]) == (verdict, status, True)


def test_a_house_limit_fails_the_build_and_not_the_equipment(tmp_path):
    file = write(tmp_path / "test_house.py", HEAD + MARK + "def test_a(): assert 0")
    run = run_suite(tmp_path, "70", file, clause="2.2.1", k="61MHz or test_a", reports=True)
    assert (run.status, run.record["conclusion"]) == (1, "incomplete")
    for text in (run.output, (run.folder / "summary.md").read_text(encoding="utf-8")):
        assert "no say in the conclusion: 1 fail" in text
    suites = ElementTree.parse(run.folder / "junit.xml").getroot()
    assert [(suite.get("tests"), suite.get("failures")) for suite in suites] == [("1", "0"), ("1", "1")]


@pytest.mark.parametrize(
    "conftest",
    [
        "@pytest.fixture\ndef measure(measure): return lambda method: measure(method).less('allowance', 3)",
        "@pytest.fixture(autouse=True)\ndef lower(request, measure):\n"
        "    request.node.funcargs['measure'] = lambda method: measure(method).less('allowance', 3)",
    ],
)
def test_an_override_serves_the_teams_tests_alone(tmp_path, conftest):
    write(tmp_path / "conftest.py", "import pytest\n" + conftest)
    copy = tmp_path / "test_qcvn70_antenna.py"
    copy.write_bytes((ROOT / "suites" / "qcvn70" / copy.name).read_bytes())
    source = MARK + "def test_a(eut, measure): assert measure(MeanPower(eut.transmitting(61e6))).to('W') < 50"
    run = own(tmp_path, source, copy, "--qcvn-clause=2.2.1", "-k", "61MHz or test_a", simulate={"power": "55 W"})
    assert {result["own"]: result["verdict"] for result in run.results()} == {False: "fail", True: "pass"}


def beside_conftest(tmp_path, conftest, *arguments):
    write(tmp_path / "conftest.py", HEAD + conftest)
    copy = tmp_path / "test_qcvn70_antenna.py"
    copy.write_bytes((ROOT / "suites" / "qcvn70" / copy.name).read_bytes())
    return run_pytest(tmp_path, copy, "--qcvn-clause=2.2.1", "-k", "61MHz", *arguments)


@pytest.mark.parametrize(
    ("body", "verdict"),
    [(HOUSE, "inconclusive"), (f"yield; {HOUSE}", "inconclusive"), (HOUSE.replace("10 W", "31 W"), "pass")],
)
def test_a_house_limit_in_a_fixture_stays_out_of_a_suites_result(tmp_path, body, verdict):
    run = beside_conftest(tmp_path, f"@pytest.fixture(autouse=True)\ndef house(eut, measure, judge): {body}")
    assert (run.only["verdict"], run.record["conclusion"]) == (verdict, "incomplete")
    assert "house rule" not in json.dumps(run.only["checks"])
    assert run.status == (0 if verdict == "pass" else 7)


@pytest.mark.parametrize("name", ["bench", "eut", "environment", "modulation"])
def test_an_autouse_fixture_keeps_the_teams_fixture_beside_a_suites_test(tmp_path, name):
    conftest = f"""
@pytest.fixture(scope="session")
def {name}(): return "jig"
@pytest.fixture(scope="session")
def board({name}): return {name}
@pytest.fixture(scope="session", autouse=True)
def flash(board): assert board == "jig"
"""
    run = beside_conftest(tmp_path, conftest)
    assert (run.status, run.only["id"]) == (0, "test_qcvn70_antenna.py::test_output_power[61MHz]"), run.output
    assert main(["verify", str(run.folder)]) == 0


@pytest.mark.parametrize("name", ["frequency", "modulation"])
def test_a_teams_fixture_wins_over_a_clauses_points(tmp_path, name):
    source = f"@pytest.fixture(params=[1, 2])\ndef {name}(request): return request.param\n"
    run = own(tmp_path, source + MARK + f"def test_a({name}): assert {name} in (1, 2)")
    assert (run.status, len(run.results())) == (0, 2), run.output


@pytest.mark.parametrize(("selection", "status"), [("test_a", 1), ("nothing", 5)])
def test_a_hook_cannot_turn_the_status_green(tmp_path, selection, status):
    class Green:
        @pytest.hookimpl(trylast=True)
        def pytest_sessionfinish(self, session):
            session.exitstatus = 0

    run = own(tmp_path, MARK + "def test_a(): assert 0", "--qcvn-clause=2.2.1", "-k", selection, plugins=[Green()])
    assert run.status == status


def test_a_plugin_that_shuffles_leaves_a_suite_in_its_order(tmp_path):
    class Reversing:
        def pytest_collection_modifyitems(self, items):
            items.reverse()

    def order(*plugins):
        output = run_suite(tmp_path, "70", "--collect-only", "-q", plugins=plugins).output
        return [line for line in output.splitlines() if "::" in line]

    assert (order(Reversing()), len(order())) == (order(), 22)


def test_a_collection_error_is_not_softened_to_inconclusive(tmp_path):
    broken = write(tmp_path / "test_broken.py", "1 / 0")
    assert own(tmp_path, MARK + "def test_a(): pass", broken, "--continue-on-collection-errors").status == 1


def test_a_teams_junit_shows_a_fail_that_was_expected(tmp_path):
    run = own(tmp_path, "@pytest.mark.xfail\n" + MARK + "def test_a(): assert 0", "--junitxml=team.xml")
    (suite,) = ElementTree.parse(tmp_path / "team.xml").getroot()
    assert (run.status, suite.get("failures"), suite.get("skipped")) == (1, "1", "0")


def test_a_baseline_that_shares_no_test_is_not_green(tmp_path):
    earlier = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz")
    run = run_suite(tmp_path, "70", f"--qcvn-baseline={earlier.folder}", clause="2.2.2", k="61MHz")
    assert (run.status, "No margin could be compared" in run.output) == (7, True)


def test_a_teams_html_report_in_the_runs_folder_leaves_it_verifiable(tmp_path):
    html = ["-p", "html", "-p", "html_fixtures", "-p", "metadata", "--html=reports/team.html"]
    run = run_suite(tmp_path, "70", *html, clause="1.1", out=tmp_path / "reports")
    assert (run.status, (run.folder / "team.html").is_file(), main(["verify", str(run.folder)])) == (0, True, 0)


def test_unmarked_tests_keep_another_plugins_fixtures(tmp_path):
    class Theirs:
        @pytest.fixture(scope="session")
        def environment(self):
            return "staging"

        @pytest.fixture(scope="session")
        def board(self, environment):
            return environment

        @pytest.fixture(params=[1, 2])
        def frequency(self, request):
            return request.param

    source = """
def test_board(board): assert board == "staging"
def test_each(frequency): assert frequency in (1, 2)
@qcvn("70", "2.2.1")
def test_marked(frequency, environment): assert frequency > 5e7 and environment.id == "normal"
"""
    run = own(tmp_path, source, "--qcvn-bench=sim", plugins=[Theirs()])
    assert (run.status, "6 passed" in run.output) == (0, True), run.output


@pytest.mark.parametrize("option", ["--qcvn-clause=2.2.1", "--qcvn-baseline=earlier", "--qcvn-guard=3dB"])
def test_an_option_with_nothing_to_act_on_is_not_green(tmp_path, option):
    run = own(tmp_path, "def test_unit(): pass", option)
    assert (run.status, "checked nothing" in run.output) == (7, True)


def test_a_named_clause_that_no_test_covers_is_not_green(tmp_path):
    run = own(tmp_path, MARK + "def test_a(): assert 1", "--qcvn-clause=2.2.1", "--qcvn-clause=2.3")
    assert (run.status, "no test of clause 2.3 ran" in run.output) == (7, True)


@pytest.mark.parametrize(("clause", "status"), [("1.1", 7), ("2.2.1", 0)])
def test_require_measured_needs_a_measurement(tmp_path, clause, status):
    sheet = {
        "purpose": "pre-compliance",
        "conditions": sample("70", "recorded/data.yaml")["conditions"],
        "observations": {"mean-power/61MHz-unmodulated": {"value": "30 W"}},
    }
    arguments = ["--qcvn-require=measured", f"--qcvn-data={write(tmp_path / 'data.yaml', sheet)}"]
    run = run_suite(tmp_path, "70", *arguments, eut=sample("70"), clause=clause, k="61MHz or scope")
    assert run.status == status, run.output


def test_a_test_for_another_regulation_is_named(tmp_path):
    source = "@qcvn('25', '2.2.1.1')\ndef test_other(): assert 0\n" + MARK + "def test_a(): assert 1"
    run = own(tmp_path, source, eut=sample("70"), simulate={})
    assert "test_other was not run" in run.output
    assert "test_other was not run" in json.dumps(run.record["notices"])


@pytest.mark.parametrize("option", ["--junitxml=reports/junit.xml", "--log-file=reports/evidence/log.txt"])
def test_a_reporter_inside_the_runs_files_is_refused(tmp_path, option):
    run = run_suite(tmp_path, "70", option, clause="1.1", out=tmp_path / "reports")
    assert (run.status, option.partition("=")[0] in run.output) == (4, True)


@pytest.mark.parametrize(("name", "status"), [("allure-results/a.json", 4), ("summary.md", 4), ("coverage.xml", 0)])
def test_a_teams_files_survive(tmp_path, name, status):
    theirs = tmp_path / "reports" / name
    theirs.parent.mkdir(parents=True)
    theirs.write_text("theirs")
    assert run_suite(tmp_path, "70", clause="1.1", out=tmp_path / "reports").status == status
    assert theirs.read_text() == "theirs"


@pytest.mark.parametrize(("gate", "status"), [("1dB", 8), ("1dB,40%", 0), ("30%", 8)])
def test_the_gate_covers_hertz_as_a_share_of_the_limit(tmp_path, gate, status):
    """From 200 Hz to 1200 Hz is a third of the 3000 Hz that 2.2.2 allows, and 1 dB stands for 20.6 %."""

    def run(error, *arguments):
        return run_suite(tmp_path, "70", *arguments, clause="2.2.2", k="61MHz", simulate={"frequency_error": error})

    assert run("1200 Hz", f"--qcvn-baseline={run('200 Hz').folder}", f"--qcvn-max-loss={gate}").status == status


def test_the_terminal_speaks_vietnamese(tmp_path):
    run = run_suite(tmp_path, "70", "--qcvn-lang=vi", clause="2.2.1", k="61MHz", simulate={"power": "55 W"})
    assert all(words in run.output for words in ("KHÔNG ĐẠT", "Kết luận: không phù hợp", "cao hơn giới hạn"))
    assert "above the limit" not in run.output
