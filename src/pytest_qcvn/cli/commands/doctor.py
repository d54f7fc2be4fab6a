"""Check each instrument that a bench file lists: reach, identity, calibration and range; or measure with it."""

from __future__ import annotations

import argparse
import contextlib
from pathlib import Path

from pytest_qcvn.bench.doctor.examination import examine
from pytest_qcvn.bench.loading import read_bench, simulates
from pytest_qcvn.bench.safety.lock import locked
from pytest_qcvn.cli import inputs
from pytest_qcvn.cli.output import simulated_mark, tell
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.report.language import Language, printable
from pytest_qcvn.rf.errors import Inconclusive, reason_of
from pytest_qcvn.rf.text import Text, about, say
from pytest_qcvn.sources.plan import Plan
from pytest_qcvn.sources.readiness import lacks

_NO_PROBLEM = Text("No problem found.", "Không thấy vấn đề nào.")


def configure(parser: argparse.ArgumentParser) -> None:
    inputs.add_files(parser, bench="the bench file", eut="a declaration: also check that the bench has all it needs")
    parser.add_argument(
        "--qcvn-data", dest="data", metavar="FILE", type=Path, help="a data sheet: what it lists is not needed"
    )
    parser.add_argument("--measure", action="store_true", help="also check the analyser against the generator")
    parser.add_argument("--through", metavar="PATH", default="", help="through this path, and not a bare cable")
    parser.add_argument("--connected", action="store_true", help="the generator is already connected: ask nobody")
    parser.add_argument("--out", metavar="DIR", type=Path, help="for the result (default: beside the bench file)")
    parser.add_argument("--problems-first", action="store_true", help=argparse.SUPPRESS)  # for the page
    parser.add_argument("--replay", metavar="FILE", type=Path, help="play a check's transcript back to the drivers")


def run(arguments: argparse.Namespace) -> int:
    if arguments.replay:
        return _replay(arguments)
    if not arguments.measure and (arguments.through or arguments.connected or arguments.out):
        raise InputError(
            say(
                "--through, --connected and --out go with --measure",
                "--through, --connected và --out chỉ đi kèm --measure",
                remedy=("add it", "hãy thêm tùy chọn đó"),
            )
        )
    if not arguments.bench:
        raise InputError(
            say(
                "there is no bench to check",
                "không có hệ đo để kiểm tra",
                remedy=("add --qcvn-bench=FILE", "hãy thêm --qcvn-bench=FILE"),
            )
        )
    source, said = inputs.bench_document(arguments.bench), Language("vi" if arguments.lang == "vi" else "en").inline
    bench, plan, problems = read_bench(source), None, 0
    if arguments.eut:
        from pytest_qcvn.runner.standalone import plan_of

        plan = plan_of(arguments.eut.expanduser(), None if arguments.bench == "sim" else source.path, arguments.data)
    sound: list[str] = []  # findings that are held back until the problems are printed
    with contextlib.ExitStack() as held:
        held.enter_context(locked(bench.resources))  # a query in mid-run could take another's reply
        if simulates(source):
            laboratory = inputs.simulator(inputs.declaration_path(arguments.eut), source)
            held.callback(laboratory.stop)
            bench = laboratory.start()
        for finding in examine(bench, plan.spans if plan else {}):
            lines = [f"{said(finding.subject)}: {said(finding.where)}"]
            lines += [f"{'!' if bad else ' '} {said(heading):<12} {said(text)}" for heading, text, bad in finding.facts]
            if arguments.problems_first and not finding.problems:
                sound += map(printable, lines)
            else:
                print("\n".join(map(printable, lines)), flush=True)
            problems += finding.problems
        if arguments.measure:
            problems += _measure(arguments, bench, source, plan)
    missing = list(lacks(bench, plan, own_simulator=simulates(source))) if plan else []
    problems += len(missing)
    total = say("Problems: {n}", "Số vấn đề: {n}", n=problems) if problems else _NO_PROBLEM
    print("\n".join([*map(said, [*missing, total]), *sound]))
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
    tell(Text("bench check:", "kiểm tra hệ đo:"), arguments.lang)
    try:
        measured = bench_check.measure(
            bench, plan, recorder, arguments.through, connected=arguments.connected, language=arguments.lang
        )
    except Inconclusive as error:
        tell(say("  {failed} {why}", "  {failed} {why}", failed=bench_check.FAILED, why=error.reason), arguments.lang)
        return 1
    except KeyboardInterrupt:
        tell(Text("  stopped", "  đã dừng"), arguments.lang)
        return 1
    finally:
        if recorder.lines:
            _write(transcript, recorder.text())
            tell(say("Transcript: {file}", "Nhật ký lệnh: {file}", file=transcript), arguments.lang)
        else:
            transcript.unlink()
    result = measured.result
    _write(file, bench_check.as_yaml(result))
    if plan:
        tell(Text("clauses:", "các mục:"), arguments.lang)
        found = obstacles(plan, measured, bench, source, arguments.eut.expanduser())
        for clause, why in found.items():
            outcome = (
                about(Text("CANNOT DECIDE", "KHÔNG KẾT LUẬN ĐƯỢC"), why) if why else Text("can decide", "kết luận được")
            )
            tell(f"  {clause:<12}{outcome.in_language(arguments.lang)}", arguments.lang)
        decides, beyond = [c for c, why in found.items() if not why], {c: why.en for c, why in found.items() if why}
        result = result.model_copy(update={"regulation": plan.regulation, "decides": decides, "cannot_decide": beyond})
        _write(file, bench_check.as_yaml(result))
    else:
        tell(
            Text(
                "Add --qcvn-eut=FILE to learn which clauses this bench can decide.",
                "Hãy thêm --qcvn-eut=FILE để biết hệ đo này kết luận được những mục nào.",
            ),
            arguments.lang,
        )
    tell(
        say(
            "Result{mark}: {file}. Name it under `checked` in the bench file.",
            "Kết quả{mark}: {file}. Hãy ghi tên tệp này vào mục `checked` của tệp hệ đo.",
            mark=simulated_mark(result.simulated),
            file=file,
        ),
        arguments.lang,
    )
    return len(result.failed) + len(result.cannot_decide)


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(
            say(
                "cannot be written ({why})",
                "không ghi được ({why})",
                remedy=("name another folder with --out", "hãy chọn thư mục khác bằng --out"),
                why=reason_of(error),
            ),
            path,
        ) from None


def _replay(arguments: argparse.Namespace) -> int:
    from pytest_qcvn.bench.doctor.transcript import Diverged, replay

    calls = 0
    try:
        for call in replay(arguments.replay.expanduser()):
            calls += 1
            if isinstance(call.result, Inconclusive):
                tell(about(f"{call.role} {call.action}{call.arguments}", call.result.reason), arguments.lang)
    except Diverged as error:
        tell(
            say("After {calls} calls, {why}", "Sau {calls} lần gọi, {why}", calls=calls, why=reason_of(error)),
            arguments.lang,
        )
        return 1
    tell(
        say(
            "The drivers sent the same commands in all {calls} calls.",
            "Các trình điều khiển đã gửi đúng các lệnh cũ trong cả {calls} lần gọi.",
            calls=calls,
        ),
        arguments.lang,
    )
    return 0
