"""In a project that does not use it the plugin does nothing; beside ordinary tests it leaves them alone."""

import pytest
from support import run_pytest, write

MIXED = """
import pytest
from pytest_qcvn import qcvn

def test_z_first(): pass

@qcvn("70", "2.3.1")
def test_radiated(eut): assert eut.serial

def test_y_second(): {second}

@qcvn("70", "1.1")
def test_declared(eut): {declared}

def test_x_third(): pass
"""


def test_idle(pytester):
    pytester.makepyfile(
        """
        import sys
        def test_nothing_heavy():
            assert not {"numpy", "pydantic", "pyvisa", "yaml", "typst", "openpyxl"} & set(sys.modules)
            assert {name for name in sys.modules if name.startswith("pytest_qcvn")} == {
                "pytest_qcvn", "pytest_qcvn.plugin", "pytest_qcvn.plugin.options"}
        def test_no_fixtures(request):
            import pytest
            with pytest.raises(pytest.FixtureLookupError):
                request.getfixturevalue("bench")
        """
    )
    result = pytester.runpytest_subprocess("-p", "no:cacheprovider", "-p", "no:hypothesispytest", "-p", "no:randomly")
    result.assert_outcomes(passed=2)
    assert not list(pytester.path.glob("qcvn*"))
    assert "qcvn" not in "".join(line for line in result.outlines if not line.startswith(("plugins", "rootdir")))


def test_other_tests_keep_their_places(tmp_path):
    run = run_pytest(
        tmp_path, write(tmp_path / "test_places.py", MIXED.format(second="pass", declared="assert eut.serial")), "-v"
    )
    order = [line.split("::")[1].split()[0] for line in run.output.splitlines() if "PASSED" in line]
    assert order == ["test_z_first", "test_declared", "test_y_second", "test_radiated", "test_x_third"]
    assert (run.status, len(run.results())) == (0, 2)


@pytest.mark.parametrize(
    ("second", "declared", "selection", "status"),
    [
        ("assert 0", "assert eut.serial", "test", 1),
        ("assert 0", "1 / 0", "test", 1),  # their failure is not softened to inconclusive
        ("pass", "1 / 0", "test", 7),
        ("pass", "assert 0", "first or second", 0),  # no marked test is selected
    ],
)
def test_exit_status(tmp_path, second, declared, selection, status):
    file = write(tmp_path / f"test_{tmp_path.name}.py", MIXED.format(second=second, declared=declared))
    assert run_pytest(tmp_path, file, "-k", selection).status == status


def test_fixtures_of_the_same_name_win(tmp_path):
    class Theirs:
        @pytest.fixture
        def bench(self):
            return "their plugin's"

    write(tmp_path / "conftest.py", "import pytest\n@pytest.fixture\ndef environment():\n    return 'staging'\n")
    source = """
from pytest_qcvn import qcvn
@qcvn("70", "1.1")
def test_marked(bench):
    assert bench.spec.paths
def test_ordinary(bench, environment):
    assert (bench, environment) == ("their plugin's", "staging")
"""
    run = run_pytest(tmp_path, write(tmp_path / "test_same_names.py", source), plugins=[Theirs()])
    assert run.status == 0, run.output


def test_ini_settings_are_relative_to_their_file(pytester):
    pytester.makeini("[pytest]\nqcvn_bench = lab/bench.yaml\nqcvn_clause = 2.2.1\nqcvn_out = lab/run\n")
    write(pytester.mkdir("lab") / "bench.yaml", "simulate: {power: 60 W}")
    elsewhere = pytester.mkdir("elsewhere")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(elsewhere)
        result = pytester.runpytest_subprocess("--pyargs", "pytest_qcvn.suites.qcvn70", "-p", "no:qcvn-reports")
    result.assert_outcomes(failed=3)
    assert (pytester.path / "lab" / "run" / "results.json").exists()
