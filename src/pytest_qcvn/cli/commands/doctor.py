"""Check each instrument that a bench file lists: reach, identity, calibration and range; or measure with it."""

from __future__ import annotations

import argparse
import contextlib
from pathlib import Path

from pytest_qcvn.bench.doctor.examination import examine
from pytest_qcvn.bench.loading import read_bench, simulates
from pytest_qcvn.bench.safety.lock import locked
from pytest_qcvn.cli import inputs
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.translation import in_vietnamese
from pytest_qcvn.report.language import Language, printable
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.sources.plan import Plan
from pytest_qcvn.sources.readiness import lacks

_NO_PROBLEM = Text("No problem found.", "Không thấy vấn đề nào.")


def configure(parser: argparse.ArgumentParser) -> None:
    inputs.add_files(parser, bench="the bench file", eut="a declaration: also check that the bench has all it needs")
    parser.add_argument(
        "--qcvn-data", dest="data", metavar="FILE", type=Path, help="a data sheet: what it lists is not needed"
    )
    parser.add_argument("--lang", choices=("vi", "en"), default="en", help="of the findings; --measure prints English")
    parser.add_argument("--measure", action="store_true", help="also check the analyser against the generator")
    parser.add_argument("--through", metavar="PATH", default="", help="through this path, and not a bare cable")
    parser.add_argument("--connected", action="store_true", help="the generator is already connected: ask nobody")
    parser.add_argument("--out", metavar="DIR", type=Path, help="for the result (default: beside the bench file)")
    parser.add_argument("--replay", metavar="FILE", type=Path, help="play a check's transcript back to the drivers")


def run(arguments: argparse.Namespace) -> int:
    if arguments.replay:
        return _replay(arguments.replay.expanduser())
    if not arguments.measure and (arguments.through or arguments.connected or arguments.out):
        raise InputError("--through, --connected and --out go with --measure: add it")
    if not arguments.bench:
        raise InputError("there is no bench to check: add --qcvn-bench=FILE")
    source, said = inputs.bench_document(arguments.bench), Language(arguments.lang).inline
    bench, plan, problems = read_bench(source), None, 0
    if arguments.eut:
        from pytest_qcvn.cli.planning import plan_of

        plan = plan_of(arguments.eut.expanduser(), None if arguments.bench == "sim" else source.path, arguments.data)
    with contextlib.ExitStack() as held:
        held.enter_context(locked(bench.resources))  # a query in mid-run could take another's reply
        if simulates(source):
            laboratory = inputs.simulator(inputs.declaration_path(arguments.eut), source)
            held.callback(laboratory.stop)
            bench = laboratory.start()
        for finding in examine(bench, plan.spans if plan else {}):
            lines = [f"{said(finding.subject)}: {said(finding.where)}"]
            lines += [f"{'!' if bad else ' '} {said(heading):<12} {said(text)}" for heading, text, bad in finding.facts]
            print("\n".join(map(printable, lines)), flush=True)
            problems += finding.problems
        if arguments.measure:
            problems += _measure(arguments, bench, source, plan)
    missing = list(lacks(bench, plan, own_simulator=simulates(source))) if plan else []
    problems += len(missing)
    total = say("Problems: {n}", "Số vấn đề: {n}", n=problems) if problems else _NO_PROBLEM
    print("\n".join(map(said, [*(Text(line, in_vietnamese(line)) for line in missing), total])))
    return 1 if problems else 0


def _measure(arguments: argparse.Namespace, bench: BenchFile, source: Document, plan: Plan | None) -> int:
    """The number of problems."""
    from pytest_qcvn.bench.doctor.transcript import Recorder
    from pytest_qcvn.cli import bench_check
    from pytest_qcvn.cli.decidable import obstacles

    bench_check.refuse_unfit(bench, arguments.through)
    file, transcript = bench_check.free_names((arguments.out or source.path.parent).expanduser())
    _write(transcript, "")  # before anybody waits for a result that cannot be kept
    recorder = Recorder()
    print("bench check:", flush=True)
    try:
        measured = bench_check.measure(bench, plan, recorder, arguments.through, connected=arguments.connected)
    except Inconclusive as error:
        print(printable(f"  FAILED {error}"))
        return 1
    except KeyboardInterrupt:
        print("  stopped")
        return 1
    finally:
        if recorder.lines:
            _write(transcript, recorder.text())
            print(f"Transcript: {transcript}")
        else:
            transcript.unlink()
    result = measured.result
    _write(file, bench_check.as_yaml(result))
    if plan:
        print("clauses:", flush=True)
        found = obstacles(plan, measured, bench, source, arguments.eut.expanduser())
        for clause, why in found.items():
            print(printable(f"  {clause:<12}" + (f"CANNOT DECIDE: {why}" if why else "can decide")))
        decides, beyond = [c for c, why in found.items() if not why], {c: why for c, why in found.items() if why}
        result = result.model_copy(update={"regulation": plan.regulation, "decides": decides, "cannot_decide": beyond})
        _write(file, bench_check.as_yaml(result))
    else:
        print("Add --qcvn-eut=FILE to learn which clauses this bench can decide.")
    print(f"Result{' (SIMULATED)' * result.simulated}: {file}. Name it under `checked` in the bench file.")
    return len(result.failed) + len(result.cannot_decide)


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror}): name another folder with --out", path) from None


def _replay(path: Path) -> int:
    from pytest_qcvn.bench.doctor.transcript import Diverged, replay

    calls = 0
    try:
        for call in replay(path):
            calls += 1
            if isinstance(call.result, Inconclusive):
                print(printable(f"{call.role} {call.action}{call.arguments}: {call.result}"))
    except Diverged as error:
        print(printable(f"After {calls} calls, {error}"))
        return 1
    print(f"The drivers sent the same commands in all {calls} calls.")
    return 0
