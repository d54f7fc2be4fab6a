"""python -m validation.slips: judge data sheets with one slip each, or write one of them out."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from validation import table
from validation.slips import campaign


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.slips", description="Look for slips that pass.")
    parser.add_argument("names", nargs="*", help="single sheets, such as 70/2.2.3/spurious/4#2")
    parser.add_argument("--sheets", type=int, default=50, help="how many with a slip (default 50)")
    parser.add_argument("--only", default=campaign.WORLDS, metavar="REGEX", help="only these kinds of world")
    parser.add_argument("--results", type=Path, metavar="FILE", help="append each trial here, and skip those it holds")
    parser.add_argument("--page", type=Path, metavar="FILE", help="write the table into this page of the manual")
    parser.add_argument("--write", type=Path, metavar="DIR", help="write the one named sheet's files into a new folder")
    arguments = parser.parse_args(argv)
    if arguments.write:
        if len(arguments.names) != 1 or arguments.write.exists():
            parser.error("--write takes a new folder, and the name of one sheet")
        campaign.world_of(arguments.names[0].partition("#")[0]).write(arguments.write)
        campaign.slipped(arguments.names[0])[0].write(arguments.write)
        return 0
    done = []
    named = map(campaign.attempt, arguments.names)
    for trial in named if arguments.names else campaign.conduct(arguments.sheets, arguments.only, arguments.results):
        done.append(trial)
        if campaign.is_wrong(trial):
            print(table.disagreement(trial), flush=True)
    text = f"{campaign.table(done)}\n\n{len(done)} sheets took {time.process_time() / 60:.1f} CPU-minutes."
    print(text)
    if arguments.page:
        table.put_in_page(arguments.page, "slips", text)
    return 1 if any(map(campaign.is_wrong, done)) else 0


if __name__ == "__main__":
    sys.exit(main())
