"""The page's answers, beside a static file from the same server; and 30 dropped files, from upload to plots."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from measuring import ROOT, row, seconds

sys.path.insert(0, str(ROOT / "tests"))
from web_support import EUT, exports, served

SCREENS = (
    "",
    *(f"jobs/job/{name}" for name in ("declare", "setup", "exports", "readings", "checklist", "run", "runs")),
)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, served(folder) as server:
        Path(folder, "job").mkdir()
        shutil.copy(EUT, Path(folder, "job"))

        def answer(path: str) -> float:
            assert server.ask(path)[0] == 200
            return statistics.median(seconds(lambda: server.ask(path)) for _ in range(7))

        floor, files = answer("static/page.css"), list(exports().items())[:30]

        def drop() -> None:
            server.ask("jobs/job/exports/upload", files=files)
            assert server.ask("jobs/job/exports")[1].count("<svg") == len(files)

        dropped = seconds(drop)
        print(f"{len(files)} files stored, matched and plotted: {dropped:.2f} s; {dropped / 3:.2f} of 3 s")
        for screen in SCREENS:
            row(screen or "jobs", 1e3 * answer(screen), 1e3 * floor, "a static file", "200 ms", "ms")
        shutil.copytree(EUT.parent / "recorded", Path(folder, "job"), dirs_exist_ok=True)
        for part, form in (("checklist/items", None), ("plan", {})):

            def fill(path: str = f"jobs/job/{part}", form: dict[str, str] | None = form) -> None:
                assert server.ask(path, form)[0] == 200

            print(f"{part}, filled in by pytest: {seconds(fill):.2f} s at first, then {1e3 * seconds(fill):.0f} ms")


if __name__ == "__main__":
    main()
