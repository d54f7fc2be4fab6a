"""Running QCVN 55's samples with planted faults."""

import pytest
from support import run_suite, sample

SIDES = [(1.0, "fail"), (-1.0, "pass")]
PRODUCTS = ("phone", "dual-reader", "shop-gate", "swept")  # the samples that test_qcvn55_products.py runs


def run(folder, name, clause, *arguments, k=None, eut=None, bench=None, **simulate):
    declaration = sample("55", f"{name}.yaml", **(eut or {}))
    declaration = {key: value for key, value in declaration.items() if value is not None}
    return run_suite(folder, "55", *arguments, clause=clause, k=k, eut=declaration, bench=bench, simulate=simulate)


def spurs(planted, unit, **more):
    port = "antenna" if unit == "dBuA" else "radiated"
    return [{"port": port, "frequency": f"{f:.0f} Hz", "level": f"{v:.2f} {unit}", **more} for f, v in planted.items()]


def tuned(carrier, low, high, **more):
    return {"ranges": [{"edges": [low, high], "carriers": [carrier], **more}]}


def by_point(outcome):
    return {result["id"].partition("[")[2].rstrip("]"): result["verdict"] for result in outcome.results()}


def assert_reported(result, planted, verdict, tolerance=0.4):
    """Each planted line at its level and frequency; and nothing else is other than a pass."""
    assert result["verdict"] == verdict, result["reason"]
    matched = []
    for frequency, level in planted.items():
        reach = max(frequency * 1e-3, 300)
        near = [check for check in result["checks"] if abs((check["frequency_hz"] or 0) - frequency) <= reach]
        assert near, (frequency, result["checks"])
        assert near[0]["measured"] == pytest.approx(level, abs=tolerance), frequency
        assert near[0]["verdict"] == verdict, near[0]["note"]
        matched += near
    assert [check for check in result["checks"] if check["verdict"] != "pass" and check not in matched] == []


def loop_at(metres, kind="loop", factor="-30 dBS/m"):
    element = {"kind": kind, "table": [["8 kHz", factor], ["31 MHz", factor]], "calibration_due": "9999-12-31"}
    return {"paths": {"loop": {"distance": f"{metres} m", "elements": [element]}}}
