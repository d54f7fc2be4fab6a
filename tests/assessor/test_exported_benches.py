"""A bench's evidence, exported and judged as a data sheet, keeps its verdicts."""

import numpy as np
import pytest
from assessor.sheets import outcome
from support import run_suite

from pytest_qcvn.cli import main

# Regulation, clause and test; then a spur's port, the span in which it may lie, and the limit there.
SCANS = [
    (("70", "2.2.3", "61MHz-unmod"), "antenna", (70e6, 900e6), (-30, "dBm")),
    (("70", "2.2.4", "61MHz"), "antenna", (61.15e6, 61.24e6), (-85, "dBc")),
    (("55", "2.4.9", "13.56MHz-operating"), "radiated", (16e6, 29e6), (-3.5, "dBuA/m")),
    (("47", "2.1.5", "antenna"), "antenna", (200e6, 900e6), (-13, "dBm")),
]


def drawn(seed):
    rng = np.random.default_rng(seed)
    test, port, span, (limit, unit) = SCANS[seed % len(SCANS)]
    level = limit + rng.uniform(-10, 10)
    spur = {"port": port, "frequency": f"{rng.uniform(*span):.0f} Hz", "level": f"{level:.1f} {unit}"}
    if rng.random() < 0.3:
        spur["intermittent"] = {"duration": "1 s", "period": "4 s"}
    simulate = {"seed": seed, "spurs": [spur]}
    if rng.random() < 0.4:
        simulate["analyzer"] = str(rng.choice(["fsv", "n9020a"]))
    return test, simulate


@pytest.mark.parametrize("seed", [5, 6, 11, *(pytest.param(n, marks=pytest.mark.outside) for n in range(12, 24))])
def test_an_exported_run_keeps_its_verdict_and_its_doubts(tmp_path, seed):
    (regulation, clause, k), simulate = drawn(seed)
    measured = run_suite(tmp_path, regulation, clause=clause, k=k, simulate=simulate)
    sheet = tmp_path / "sheet"
    assert main(["export", str(measured.folder), str(sheet)]) == 0
    data = f"--qcvn-data={sheet / 'data.yaml'}"
    again = run_suite(tmp_path, regulation, data, clause=clause, k=k, eut=sheet / "eut.yaml")
    assert outcome(again.only) == outcome(measured.only), simulate
