"""python -m validation: run the campaign of random worlds, or write one world's files."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from validation import campaign, table, time_cover, trials
from validation.kinds import KINDS


def _run(arguments: argparse.Namespace) -> int:
    names = campaign.names(arguments.worlds, arguments.only, arguments.round)
    attempt, done = partial(campaign.attempt, shrink=not arguments.no_shrink), []
    for trial in trials.conduct(arguments.names or names, attempt, arguments.results, arguments.jobs):
        done.append(trial)
        if trial.disagrees:
            print(table.disagreement(trial), end="\n\n", flush=True)
    text = "\n\n".join([table.by_slip(done), table.by_source(done), table.summary(done)])
    print(table.by_clause(done), text, sep="\n\n")
    if arguments.page:
        table.put_in_page(arguments.page, "worlds", text)
    return 0 if table.meets_the_aim(done) else 1


def _write(arguments: argparse.Namespace) -> int:
    world = campaign.world_of(arguments.name)
    if arguments.folder.exists() and any(arguments.folder.iterdir()):
        raise ValueError(f"{arguments.folder} is not empty: name a new folder")
    world.write(arguments.folder)
    if variant := arguments.name.partition("#")[2]:
        with campaign.visited(arguments.name) as visit:
            written, slip = visit.sheet(variant)
        written.sheet.write(arguments.folder)
        print(f"slip: {slip.what if slip else 'none'}")
    print(f"planted: {world.planted or 'nothing'}\ntruth: {world.truth}\nin {arguments.folder}, run:")
    print(campaign.command(world, sheet=bool(variant)))
    return 0


def _cover(arguments: argparse.Namespace) -> int:
    points = time_cover.measured(arguments.tries)
    arguments.plot.write_text(time_cover.as_svg(points), encoding="utf-8")
    promised = [point for point in points if point.is_promised]
    caught, tried = sum(point.caught for point in promised), sum(point.tried for point in promised)
    print(f"caught {caught} of the {tried} that are promised")
    return 0 if caught >= 0.99 * tried else 1


def _kinds(_: argparse.Namespace) -> int:
    print("\n".join(KINDS))
    return 0


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("give 1 or more")
    return int(text)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation", description="Look for false verdicts.")
    commands = parser.add_subparsers(required=True)
    run = commands.add_parser("run", help="judge random worlds, and print truth against verdict")
    run.add_argument(
        "names", nargs="*", help="worlds or sheets, such as 70/2.2.3/spurious/4 or 70/2.2.3/spurious/4#sheet"
    )
    run.add_argument("--worlds", type=_positive, default=100, help="how many (default 100)")
    run.add_argument("--only", default="", metavar="REGEX", help="only the kinds whose names match")
    run.add_argument("--round", type=int, default=0, help="begin at this round, for other worlds")
    run.add_argument("--results", type=Path, metavar="FILE", help="append each trial here, and skip those it holds")
    run.add_argument("--jobs", type=_positive, default=1, help="processes")
    run.add_argument("--no-shrink", action="store_true", help="print each disagreement's whole bench file")
    run.add_argument("--page", type=Path, metavar="FILE", help="write the table into this page of the manual")
    run.set_defaults(act=_run)
    write = commands.add_parser("write", help="write one world's files, and print the command that runs it")
    write.add_argument("name", help="a world; with #sheet or a slip after it, its data sheet too")
    write.add_argument("folder", type=Path)
    write.set_defaults(act=_write)
    cover = commands.add_parser("cover", help="plot the share of rare emissions that a bench catches")
    cover.add_argument("plot", type=Path, help="the SVG file to write")
    cover.add_argument("--tries", type=_positive, default=10, help="for each duty and period (default 10)")
    cover.set_defaults(act=_cover)
    commands.add_parser("kinds", help="list the kinds of world").set_defaults(act=_kinds)
    arguments = parser.parse_args(argv)
    try:
        return int(arguments.act(arguments))
    except (ValueError, OSError) as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    sys.exit(main())
