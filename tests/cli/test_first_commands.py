"""`qcvn limit`, `init` and `run`, and `limit()`."""

import pytest
from support import SUITES, run_suite

from pytest_qcvn import limit
from pytest_qcvn.cli import main


def test_limit_prints_value_unit_and_table(capsys):
    assert main(["limit", "70", "2.2.3", "frequency=100MHz", "power=30W"]) == 0
    assert capsys.readouterr().out.startswith("-30.23 dBm (spurious emission, at most; Table 1")


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        (["frequency=2GHz", "power=30W"], "outside the clause's range"),
        (["frequency=100MHz"], "power: is missing"),
        (["frequency=100MHz", "powr=30W"], "did you mean 'power'"),
        (["frequency", "100MHz"], "as in power=30W"),
    ],
)
def test_limit_explains_bad_facts(capsys, facts, message):
    assert main(["limit", "70", "2.2.3", *facts]) == 4
    assert message in capsys.readouterr().err


def test_limit_takes_numbers_in_base_units():
    assert limit("70", "2.3.1", frequency=100e6, power=2000, distance=10).value == 60
    assert limit("70", "2.4") is None


@pytest.mark.parametrize("regulation", SUITES)
def test_init_writes_files_that_are_accepted_and_overwrites_nothing(tmp_path, regulation, capsys):
    assert main(["init", regulation, str(tmp_path)]) == 0
    eut, bench = tmp_path / "eut.yaml", tmp_path / "bench.yaml"
    assert run_suite(tmp_path, regulation, "--collect-only", eut=eut, bench=bench).status == 0
    eut.write_text("mine")
    assert main(["init", regulation, str(tmp_path)]) == 4
    assert eut.read_text() == "mine"
