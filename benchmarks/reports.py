"""The cost of rendering every report from a record, and how it grows with the number of results."""

import resource
import shutil
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from measuring import ROOT, process, row

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Expected
from pytest_qcvn.record.revisions import PDF
from pytest_qcvn.report import render


def repeated(folder, clause, count):
    """The sample run's results for a clause, so many times over, each with a plot of its own as in a real run."""
    run = folder.run()
    models, results = [result for result in run.results if result.clause == clause], []
    for number in range(count):
        model, shift = models[number % len(models)], number / 1000
        plots = []
        for plot in map(folder.plot, model.plots):
            lines = tuple(replace(line, y=tuple(round(y + shift, 2) for y in line.y)) for line in plot.series)
            plots.append(folder.add_plot(str(number), replace(plot, series=lines)))
        valued = (check for check in model.checks if check.measured is not None)
        checks = tuple(replace(c, measured=c.measured + shift, margin=c.margin - shift) for c in valued)
        results.append(replace(model, id=f"{model.id}[{number}]", checks=checks, plots=tuple(plots)))
    return replace(run, results=tuple(results), expected=tuple(Expected(result.id, clause) for result in results))


def cost(call):
    """Seconds of CPU, in all threads."""
    start = time.process_time()
    call()
    return time.process_time() - start


def every_format(folder, run, target):
    shutil.rmtree(target.path, ignore_errors=True)

    def issue():
        failures = render.issue(folder, run, render.next_revision(folder, None, run.details, "both"), target)
        assert not failures, failures

    return cost(issue), (target.path / "report.html").stat().st_size / 1e6


def without_pdf(folder, run, target):
    revision = render.next_revision(folder, None, run.details, "both", formats=[f for f in render.FORMATS if f != PDF])
    assert not render.issue(folder, run, revision, target)


def main(many=2000):
    with tempfile.TemporaryDirectory() as scratch:
        folder, target = RunFolder(Path(scratch, "run")), RunFolder(Path(scratch, "reports"))
        options = ["--qcvn-clause=2.2.1", "--qcvn-clause=2.3.1", f"--qcvn-out={folder.path}", "-p", "no:qcvn-reports"]
        process(["-m", "pytest", ROOT / "suites" / "qcvn70", "-p", "no:cacheprovider", *options])
        values = repeated(folder, "2.2.1", 1000)
        light = cost(lambda: without_pdf(folder, values, RunFolder(Path(scratch, "light"))))
        whole, _ = every_format(folder, values, target)
        row("1,000 one-value results as HTML, Allure and JUnit", light, whole, "with the PDF too", "about 1 s")
        few, few_size = every_format(folder, repeated(folder, "2.3.1", 200), target)
        print(f"200 results with plots, all formats: {few:.3g} s (target about 3); HTML {few_size:.3g} MB (under 10)")
        more, more_size = every_format(folder, repeated(folder, "2.3.1", many), target)
        row(f"{many:,} results with plots, all formats", more, few, "200", f"about {many / 200:g}")
        row("their HTML", more_size, few_size, "200", f"about {many / 200:g}", "MB")
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        print(f"Most memory held, for {many:,} results: {peak:.0f} MB")


if __name__ == "__main__":
    main()
