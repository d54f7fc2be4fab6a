"""Running QCVN 47's suite on a changed sample."""

from support import ROOT, run_suite, sample

SAMPLES = ROOT / "fixtures" / "qcvn47"
SIDES = [(0.5, "fail"), (-0.5, "pass")]  # dB from the limit


def declaration(name, **changes):
    """A key that is changed to None is left out."""
    eut = sample("47", f"{name}.yaml")
    if "antenna_pattern" in eut:
        eut["antenna_pattern"] = str(SAMPLES / eut["antenna_pattern"])
    return {key: value for key, value in {**eut, **changes}.items() if value is not None}


def run(tmp_path, name, clause=None, k=None, *, eut=None, bench=None, **simulate):
    clauses = [f"--qcvn-clause={number}" for number in (clause or "").split()]
    return run_suite(tmp_path, "47", *clauses, k=k, eut=declaration(name, **eut or {}), bench=bench, simulate=simulate)


def stated(emission, bandwidth):
    return {
        "emission": emission,
        "necessary_bandwidth": {"formula": "stated", "bandwidth": bandwidth, "source": "a test"},
    }


def spurs(levels, unit="dBm", port="antenna"):
    return [{"port": port, "frequency": f"{f:.0f} Hz", "level": f"{level:.2f} {unit}"} for f, level in levels.items()]


def near(result, frequency, reach):
    found = [check for check in result["checks"] if abs((check["frequency_hz"] or 0) - frequency) <= reach]
    assert found, (frequency, result["checks"])
    return found[0]
