"""Writes coverage.md from the regulations' own data: `python docs/generate.py`."""

from pathlib import Path

from pytest_qcvn.regulations import registry

PAGE = Path(__file__).with_name("coverage.md")
REGULATIONS = ("70", "55", "25", "47", "68-246")
HEAD = """# Coverage and interpretations

<!-- Written by generate.py from the code. Edit the code, then run `python docs/generate.py`. -->

Each clause is assessed in one of five ways:

| Assessed | Meaning |
|---|---|
| measured | From observations of the equipment |
| calculated | From the declaration |
| inspected | From a named person's recorded answer |
| condition | It binds the bench; if it is not met, results are inconclusive |
| not about equipment | No test |

An interpretation says how a text is read where it is silent or damaged. The report names each one beside the verdicts
that relied on it. The English wording of clauses is model-written; the Vietnamese text governs.

| Kind | Meaning |
|---|---|
| mended | The copy used is damaged, or the value is impossible; the evident value is applied |
| as printed | Usable, but unlike its ITU or ETSI source; the print is applied |
| provisional | The text is silent or its figure is lost; a lab can [replace](limits-file.md) a named limit |
"""


def page() -> str:
    lines = [HEAD]
    for regulation in map(registry.find, REGULATIONS):
        lines += [f"## {regulation.edition}", "", f"{regulation.title}. {regulation.edition_note}".strip(), ""]
        lines += ["| Clause | Title | Tên | Assessed |", "|---|---|---|---|"]
        lines += [
            f"| {c.number} | {c.title.en} | {c.title.vi} | {c.assessed.replace('-', ' ')} |" for c in regulation.clauses
        ]
        lines += ["", "| Interpretation | Kind | Reading |", "|---|---|---|"]
        lines += [f"| `{i.id}` | {i.kind.replace('-', ' ')} | {i.reading.en} |" for i in regulation.interpretations]
        lines += [""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
