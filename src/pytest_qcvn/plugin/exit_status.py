"""The exit status: zero only if the check that was asked for was made, and passed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import pytest

from pytest_qcvn.plugin import options
from pytest_qcvn.regulations.regulation import is_under
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.runner.assessment import Assessment

INCONCLUSIVE, LOST_MARGIN, UNSAFE = 7, 8, 9
# On the command line, each asks for a check. As ini settings they also stand while a team runs only its unit tests.
_ASKING = ("eut", "bench", "data", "require", "clause", "baseline", "max-loss", "guard", "limits", "resume")
NOTHING_JUDGED = say(
    "no test with a qcvn marker ran, so the --qcvn options checked nothing",
    "không có bài đo nào mang dấu qcvn được chạy, nên các tùy chọn --qcvn không kiểm tra gì",
    remedy=("add a suite, as in `qcvn run 70`", "hãy thêm bộ bài đo, ví dụ `qcvn run 70`"),
)


def asks_for_a_check(config: pytest.Config) -> bool:
    return any(options.on_command_line(config, name) for name in _ASKING)


def unmet(config: pytest.Config, assessments: Sequence[Assessment]) -> Iterator[Text]:
    """Each option that had nothing to act on in a run that has results."""
    results = [result for assessment in assessments for result in assessment.results.values()]
    expected = [test for assessment in assessments for test in assessment.run.expected]
    narrowed = any(config.getoption(name, None) for name in ("keyword", "markexpr", "deselect", "lf", "maxfail"))
    for heading in options.clauses(config) if options.on_command_line(config, "clause") and not narrowed else ():
        if any(is_under(t.clause, heading) for t in expected) and not any(is_under(r.clause, heading) for r in results):
            yield say(
                "no test of clause {c} ran, although --qcvn-clause names it",
                "không có bài đo nào của mục {c} được chạy, dù --qcvn-clause có nêu mục này",
                c=heading,
            )
    if options.text(config, "require") and not any(map(_measured_something, assessments)):
        yield Text(
            "--qcvn-require=measured is not met: no test used a measurement",
            "không thỏa mãn --qcvn-require=measured: không có bài đo nào dùng kết quả đo",
        )


def _measured_something(assessment: Assessment) -> bool:
    files = (file for result in assessment.results.values() for file in result.evidence)
    return assessment.lent_bench or any(assessment.folder.observation(file, arrays=False).measurand for file in files)


def of_run(status: int, assessments: Sequence[Assessment], *, other_failures: bool, unmet: bool) -> int:
    """`status` is pytest's own. A fail outranks a bench left unsafe, and that outranks all else."""
    verdicts = {result.verdict for assessment in assessments for result in assessment.results.values()}
    failed = "fail" in verdicts or other_failures
    if any(assessment.run.unsafe for assessment in assessments):
        return pytest.ExitCode.TESTS_FAILED if failed else UNSAFE
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        return status
    if failed:
        return pytest.ExitCode.TESTS_FAILED
    out_of_scope = any(a.run.out_of_scope and not all(r.own for r in a.results.values()) for a in assessments)
    return INCONCLUSIVE if unmet or out_of_scope or "inconclusive" in verdicts or "pass" not in verdicts else status
