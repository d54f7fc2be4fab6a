"""A pytest that the plugin does not know stops a conformity run, and no other."""

import pytest
from support import run_pytest, run_suite, write


@pytest.fixture
def pytest_10(monkeypatch):
    monkeypatch.setattr(pytest, "version_tuple", (10, 0, 0))
    monkeypatch.setattr(pytest, "__version__", "10.0.0")


@pytest.mark.usefixtures("pytest_10")
@pytest.mark.parametrize("by_option", [True, False])
def test_a_newer_one_is_refused_with_a_remedy(tmp_path, by_option):
    run = run_suite(tmp_path, "70", "-k", "scope", out=by_option)
    assert run.status in (2, 4)
    assert 'does not know pytest 10.0.0: upgrade pytest-qcvn, or install "pytest>=8.3,<10"' in run.output
    assert not list(tmp_path.rglob("results.json"))


@pytest.mark.usefixtures("pytest_10")
def test_other_runs_go_on(tmp_path):
    assert run_pytest(tmp_path, write(tmp_path / "test_on_pytest_10.py", "def test_a(): pass"), out=False).status == 0


def test_one_that_lacks_what_the_plugin_uses_is_refused(tmp_path, monkeypatch, request):
    monkeypatch.delattr(type(request.config.pluginmanager.get_plugin("funcmanage")), "_getautousenames")
    run = run_suite(tmp_path, "70", clause="1.1")
    assert (run.status, "does not know pytest" in run.output) == (4, True)
