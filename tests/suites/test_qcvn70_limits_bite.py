"""Simulated equipment just over each limit of QCVN 70 fails there, and just under it passes."""

import pytest
from support import run_suite


@pytest.mark.parametrize(("power", "verdict"), [("51 W", "fail"), ("49 W", "pass")])
def test_power(tmp_path, power, verdict):
    run = run_suite(tmp_path, "70", clause="2.2.1", simulate={"power": power})
    assert run.verdicts() == {verdict}
