"""Any one value in any file of a run is changed, and the checksums are mended: `qcvn verify` names a difference."""

import io
import json
import os
import random
import re
import shutil

import numpy as np
import pytest
import reporting
from forging import forge, read

from pytest_qcvn.record.folder import RunFolder

SEEDS = range(int(os.environ.get("QCVN_FORGERIES", "1")))
FILES = [
    *("results.json", "attempts.jsonl", "evidence/*.json", "evidence/*.npz", "plots/*", "inputs/*.yaml"),
    *("inputs/*/*", "instruments.log", "report.json", "report.html", "report.pdf", "junit.xml", "summary.md"),
    "allure-results/*",
]
# What the manual lists as protected only by a signature, once the reports are forged too.
OF_THE_DAY = {"software", "started", "finished", "bench_time", "language", "baseline", "css", "checksums", "duration"}
pytestmark = pytest.mark.outside


def leaves(plain, path=()):
    for key, value in plain.items() if isinstance(plain, dict) else enumerate(plain):
        if isinstance(value, dict | list):
            yield from leaves(value, (*path, key))
        else:
            yield (*path, key), plain


def change_leaf(plain, chance, keep=lambda path: True):
    """A field is drawn first, so that long lists do not take every draw."""
    by_field = {}
    for path, holder in leaves(plain):
        if keep(path):
            by_field.setdefault(tuple(key for key in path if isinstance(key, str)), []).append((path, holder))
    path, holder = chance.choice(chance.choice(list(by_field.values())))
    old = holder[path[-1]]
    holder[path[-1]] = (not old) if isinstance(old, bool) else old + "x" if isinstance(old, str) else (old or 0) + 1
    return path


def change_file(path, chance):
    content = path.read_bytes()
    if path.suffix == ".npz":
        arrays, packed = dict(np.load(path)), io.BytesIO()
        array = arrays[chance.choice(sorted(arrays))]
        array[chance.randrange(len(array))] += 1
        np.savez(packed, **arrays)
        return packed.getvalue()
    if path.suffix in (".json", ".jsonl"):
        lines = [json.loads(line) for line in (content.splitlines() if path.suffix == ".jsonl" else [content])]
        change_leaf(lines, chance)
        return "\n".join(json.dumps(line, ensure_ascii=False) for line in lines).encode()
    at = chance.choice([found.start() for found in re.finditer(rb"[0-8A-Y]", content)])
    return content[:at] + bytes([content[at] + 1]) + content[at + 1 :]


def named_difference(folder):
    status, output = reporting.qcvn("verify", folder)
    return status == 1 and re.search(r"^[A-Z ]+: \S.*: \S", output.partition("Digest of")[2], re.MULTILINE)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("pattern", FILES)
def test_in_any_file(tmp_path_factory, tmp_path, pattern, seed):
    folder, chance = reporting.copy_of(tmp_path_factory, tmp_path), random.Random(f"{pattern} {seed}")
    path = chance.choice(sorted(folder.glob(pattern)))
    path.write_bytes(change_file(path, chance))
    RunFolder(folder).seal()
    assert named_difference(folder), path.name


@pytest.mark.parametrize("seed", range(10 * len(SEEDS)))
def test_in_the_record_with_no_report_to_hold_its_digest(tmp_path_factory, tmp_path, seed):
    folder = shutil.copytree(reporting.mixed_run(tmp_path_factory).folder, tmp_path / "run")
    results, changed = read(folder / "results.json")["results"], []

    def rebuilt(path):
        own = path[0] == "results" and results[path[1]]["own"]
        return not own and not {*path} & {*OF_THE_DAY, "baseline_margin", "own"}

    forge(folder, lambda record, _: changed.append(change_leaf(record, random.Random(seed), rebuilt)))
    assert named_difference(folder), changed
