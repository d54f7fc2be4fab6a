"""Run every benchmark, or those named, each in a process of its own: `python benchmarks/run.py [judging …]`."""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def main() -> int:
    names = sys.argv[1:] or sorted({file.stem for file in HERE.glob("*.py")} - {"run", "measuring"})
    status = 0
    for name in names:
        print(f"\n== {name}", flush=True)
        status |= subprocess.run([sys.executable, HERE / f"{name}.py"], check=False).returncode
    return status


if __name__ == "__main__":
    raise SystemExit(main())
