"""The small print under a test: trails, sources, reasons, remarks, and what it was measured with."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pytest_qcvn.record.results import Check, InterpretationEntry, Result
from pytest_qcvn.report import cover, values, words
from pytest_qcvn.report.language import Words
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.sections import emissions
from pytest_qcvn.rf.glossary import setup_name, term
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import Quantity

_LABELS = {
    "remark": Text("Remark", "Ghi chú"),
    "deviation": Text("Deviation", "Sai khác"),
    "interpretations": Text("Interpretations", "Cách diễn giải"),
    "instruments": Text("Instruments", "Phương tiện đo"),
    "setup": Text("Set-up", "Sơ đồ đo"),
    "source": Text("Source", "Nguồn số liệu"),
    "attempt": Text("Attempt", "Lần đo"),
}


def of_values(result: Result, checks: Sequence[tuple[int, Check]], run_contents: RunContents) -> Iterator[Words]:
    """The notes under a test's values: how the worst value for each limit was derived, then sources and reasons."""
    language = run_contents.language
    valued = [(place, check) for place, check in checks if check.measured is not None]
    worst: dict[tuple[object, ...], tuple[int, Check]] = {}
    for place, check in sorted(valued, key=lambda pair: pair[1].rank):
        worst.setdefault((check.quantity, check.observation, check.source), (place, check))
    traced = [(place, check) for place, check in sorted(worst.values(), key=lambda pair: pair[0]) if check.steps]
    lines = [f"[{place}] {values.trail(check, language)}." for place, check in traced]
    told = {check.source for _, check in traced}
    sources: dict[Text, list[str]] = {}
    noted: dict[Text, list[str]] = {}
    for place, check in valued:
        if check.source and check.source not in told:
            sources.setdefault(check.source, []).append(str(place))
        if check.note:
            noted.setdefault(run_contents.plain(check.note), []).append(str(place))
    if sources and any(not check.steps or emissions.is_emission(check) for _, check in valued):
        cited = (f"{language.inline(source)} [{', '.join(places)}]" for source, places in sources.items())
        lines.append(f"{language.inline(words.LIMIT)}: {'; '.join(cited)}.")
    if line := " ".join(filter(None, (*lines, language.inline(emissions.uncertainty(valued, language))))):
        yield line
    for note, places in noted.items():
        yield say("[{n}] {note}", "[{n}] {note}", n=", ".join(places), note=note)
    if result.verdict != "pass" or not result.checks:
        yield join([words.REASON, reason(result, run_contents)], ": ")


def reason(result: Result, run_contents: RunContents) -> Text:
    return run_contents.plain(result.reason)


def general(result: Result, run_contents: RunContents) -> Iterator[Words]:
    """The notes that several tests may share. `together` puts the plain strings on one line."""
    language, seen = run_contents.language, run_contents.seen(result).values()
    yield from (join([_LABELS["remark"], run_contents.plain(remark)], ": ") for remark in result.remarks)
    yield from (join([_LABELS["deviation"], run_contents.plain(deviation)], ": ") for deviation in result.deviations)
    if listened := cover.of_the_bench([result]):
        yield listened
    elif result.verdict != "fail" and (periods := [each.slowest_period for each in seen if each.slowest_period]):
        yield say(
            "The scan was sure to catch an emission that recurs at least every {t}.",
            "Phép quét chắc chắn bắt được phát xạ lặp lại ít nhất một lần trong mỗi {t}.",
            t=Quantity(float(f"{min(periods):.2g}"), "s"),
        )
    if (check := result.worst) and check.steps:
        in_table = emissions.IN_COLUMNS if emissions.is_emission(check) else ()
        if settings := values.settings(check, language, but=in_table):
            yield f"{settings}."
    inventory, origins = run_contents.inventory, [each.origin for each in seen]
    used = sorted({inventory.numbers[item] for origin in origins for item in inventory.of(origin)})
    from_sheet = any(origin.source == "data sheet" for origin in origins)
    found = {
        "setup": [language.inline(setup_name(name)) for name in dict.fromkeys(o.setup for o in origins) if name],
        "instruments": list(map(str, used)),
        "source": [language.inline(term("data sheet"))] if from_sheet else [],
        "interpretations": [str(number) for number, _ in _relied_on([result], run_contents)],
        "attempt": [str(result.attempt)] if result.attempt > 1 else [],
    }
    yield from (f"{language.inline(_LABELS[key])}: {', '.join(items)}." for key, items in found.items() if items)


def provisional(results: Sequence[Result], run_contents: RunContents) -> list[Text]:
    """One note for a whole clause, or none."""
    numbers = [str(number) for number, entry in _relied_on(results, run_contents) if entry.kind == "provisional"]
    note = say(
        "Provisional (interpretation {n}): a limit that rests on it is not confirmed against the official figure.",
        "Tạm thời (cách diễn giải {n}): giới hạn dựa vào đó chưa được đối chiếu với số liệu chính thức.",
        n=", ".join(numbers),
    )
    return [note] if numbers else []


def _relied_on(results: Sequence[Result], run_contents: RunContents) -> list[tuple[int, InterpretationEntry]]:
    names = {name for result in results for name in result.interpretations}
    return [numbered for name, numbered in run_contents.interpretations.items() if name in names]


def together(notes: Sequence[Words]) -> list[Words]:
    facts = " ".join(note for note in notes if isinstance(note, str))
    sentences: list[Words] = [note for note in notes if not isinstance(note, str)]
    return [*sentences, facts] if facts else sentences
