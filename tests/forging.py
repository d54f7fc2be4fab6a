"""Editing a run's folder as a careful forger would, so that only rebuilding it can tell."""

import hashlib
import json
import shutil

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.upgrade import stamped

REPORTS = ("report.json", "report.html", "report.pdf", "junit.xml", "summary.md")


def read(path):
    return json.loads(path.read_bytes())


def save(path, plain):
    path.write_bytes(json.dumps(plain, ensure_ascii=False).encode())


def one(folder, pattern):
    return min(folder.glob(pattern))


def forge(folder, change=lambda record, failed: None, attempts=None):
    """Change the record and its attempts alike, drop the reports that hold its old digest, and mend every checksum."""
    record = read(folder / "results.json")
    change(record, next((result for result in record["results"] if result["verdict"] == "fail"), None))
    lines = attempts or record["results"]
    (folder / "attempts.jsonl").write_bytes("".join(json.dumps(stamped(each)) + "\n" for each in lines).encode())
    if "checksums" in record:
        record["checksums"] = RunFolder(folder).log_checksums()
    save(folder / "results.json", record)
    for name in REPORTS:
        (folder / name).unlink(missing_ok=True)
    shutil.rmtree(folder / "allure-results", ignore_errors=True)
    RunFolder(folder).seal()


def rewrite(folder, path, change):
    """Change a piece of evidence or a plot, and rename it by its content, and so each that follows it in the chain."""
    plain, arrays = read(path), path.with_suffix(".npz")
    change(plain)
    save(path, plain)
    digest = hashlib.sha256(path.read_bytes() + (arrays.read_bytes() if arrays.exists() else b"")).hexdigest()[:10]
    new = path.with_name(f"{path.name[:-15]}{digest}.json")
    for old in filter(lambda each: each.exists(), (path, arrays)):
        old.rename(new.with_suffix(old.suffix))
    for citing in (folder / "results.json", folder / "attempts.jsonl"):
        citing.write_bytes(citing.read_bytes().replace(path.name.encode(), new.name.encode()))
    for other in list(folder.glob("evidence/*.json")) if new != path else ():
        if other.exists() and read(other).get("link", {}).get("previous") == f"evidence/{path.name}":
            rewrite(folder, other, lambda each: each["link"].update(previous=f"evidence/{new.name}"))


def each_link(folder, change):
    for stem in [path.name[:-15] for path in folder.glob("evidence/*.json")]:
        rewrite(folder, one(folder, f"evidence/{stem}{'?' * 10}.json"), change)


def as_first_release(folder):
    """Claim that the release which kept no chain made the run."""
    each_link(folder, lambda seen: seen.pop("link", None))
    forge(folder, lambda record, _: record.update(software="pytest-qcvn 0.1.0", build="", id=""))


def replace_input(folder, name, old, new):
    """Edit a kept input, and tell each observation that it was measured under that."""
    from pytest_qcvn.record import inputs

    path = one(folder, f"inputs/{name}")
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode(), 1))
    run = RunFolder(folder).run()
    sums = {key: inputs.kept_checksum(RunFolder(folder), run, key) for key in run.inputs if ":" not in key}
    each_link(folder, lambda seen: seen["link"].update(inputs=sums))
    forge(folder)
