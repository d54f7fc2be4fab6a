"""The earth station's spurious scan, to its second harmonic in 4 kHz: peak memory, time, and time on the bench."""

import json
import tempfile
from pathlib import Path

from measuring import ROOT, process, row

SAMPLE = ROOT / "fixtures" / "qcvn47" / "earth-station.yaml"
BENCH = """
simulate:  # emissions near the limit, so that the scan has finals to take
  harmonics: {2: -25 dBc}
  spurs:
    - {frequency: 950 MHz, level: -15 dBm}
    - {frequency: 13.05 GHz, level: -14 dBm}
"""
BINS_IN_4_KHZ = (28.5e9 - 30e6) / 2e3  # half a bandwidth apart


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        bench, out = Path(scratch, "bench.yaml"), Path(scratch, "run")
        bench.write_text(BENCH, encoding="utf-8")
        suite = ["-m", "pytest", ROOT / "suites" / "qcvn47", "-p", "no:cacheprovider", f"--qcvn-eut={SAMPLE}"]
        scan = process([*suite, f"--qcvn-bench={bench}", f"--qcvn-out={out}", "--qcvn-clause=2.1.5"])
        idle = process([*suite, "--qcvn-bench=sim", "--qcvn-clause=A1"])
        swept = json.loads((out / "results.json").read_text(encoding="utf-8"))["bench_time"]["sweeps"]
    work = "Earth station, 30 MHz to 28.5 GHz in 4 kHz"
    row(f"{work}, peak memory", scan.megabytes, idle.megabytes, "a run that measures nothing", "under 500 MB", "MB")
    row(f"{work}, whole run", scan.wall, idle.wall, "a run that measures nothing", "about 5 s")
    whole = BINS_IN_4_KHZ * 100 / 4e3  # the 100 independent samples that an r.m.s. bin is given
    row(f"{work}, sweeping on the bench", swept, whole, "r.m.s. in 4 kHz throughout, calculated", "far below 1")


if __name__ == "__main__":
    main()
