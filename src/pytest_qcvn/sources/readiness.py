"""What a bench file lacks for a planned run."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.methods.scanning.filtered_path import SUFFIX
from pytest_qcvn.rf.text import Text, as_text, join, say
from pytest_qcvn.rf.units import frequency_id, hz
from pytest_qcvn.sources.plan import Plan, PlannedTest


def lacks(bench: BenchFile, plan: Plan, *, own_simulator: bool) -> Iterator[Text]:
    strict = bench.purpose == "compliance"
    wanted = {
        "instruments": [role for role in plan.roles if role not in bench.instruments and not own_simulator],
        "paths": [setup for setup in plan.setups if setup not in bench.paths],
        "uncertainty": [key for key in plan.measurands if key not in bench.uncertainty and strict],
    }
    for section, keys in wanted.items():
        if keys:
            yield say(
                "Missing under `{s}`: {keys}", "Còn thiếu trong mục `{s}`: {keys}", s=section, keys=", ".join(keys)
            )
    real = not own_simulator and simulated_lab.KEY not in bench.instruments
    if plan.uses_noise and bench.noise.source == "built-in" and real and strict:
        yield Text(
            "Missing under `noise`: a source, since the built-in noise only approximates the regulation's",
            "Còn thiếu trong mục `noise`: nguồn tạp âm, vì tạp âm có sẵn chỉ gần đúng với quy chuẩn",
        )
    yield from foreseen_doubts(plan, bench.paths)


def foreseen_doubts(plan: Plan, paths: Collection[str]) -> Iterator[Text]:
    """What leaves even healthy equipment inconclusive on this bench."""
    yield from _missing_filters(plan, paths)
    slow = [(needed.too_slow, test) for test in plan.tests for needed in test.needs if needed.too_slow]
    if slow:
        yield say(
            "This bench cannot give every frequency the time that it needs, so even healthy equipment is "
            "inconclusive in {tests}. In the first of them: {why}",
            "Hệ đo này không dành đủ thời gian cho mọi tần số, nên ngay cả thiết bị tốt cũng chưa thể kết luận ở "
            "{tests}. Ở bài đo đầu tiên: {why}",
            tests=_named([test for _, test in slow]),
            why=slow[0][0],
        )


def _missing_filters(plan: Plan, listed: Collection[str]) -> Iterator[Text]:
    """Each filter without which healthy equipment ends inconclusive, under a name that no listed path has."""
    filters = plan.carrier_filters
    for wanted, tests in filters:
        name = wanted.path + SUFFIX
        if len(filters) > 1 or name in listed:
            name += "_" + frequency_id(wanted.carriers[0])
        bands = [
            say("{a} to {b}", "từ {a} đến {b}", a=hz(band[0]), b=hz(band[1]))
            for band in (wanted.below, wanted.above)
            if band
        ]
        yield say(
            "Missing under `paths`: {name}, like `{path}` but with a filter that rejects {carriers} by about {db} dB "
            "or more and passes {bands}. Without it, this analyser leaves even healthy equipment inconclusive "
            "in {tests}",
            "Còn thiếu trong mục `paths`: {name}, như `{path}` nhưng dùng bộ lọc chặn {carriers} từ khoảng {db} dB "
            "trở lên và cho qua dải {bands}. Thiếu nó, với máy phân tích phổ này, ngay cả thiết bị tốt cũng chưa thể "
            "kết luận ở {tests}",
            name=name,
            path=wanted.path,
            carriers=join([as_text(hz(carrier)) for carrier in wanted.carriers], ", "),
            db=f"{wanted.rejection:g}",
            bands=join(bands, ", "),
            tests=_named(tests),
        )


def _named(tests: list[PlannedTest]) -> str:
    """Each clause and function once, with its points: `2.2.3 test_x[a, b]`."""
    points: dict[str, dict[str, None]] = {}
    for test in tests:
        function, _, point = test.id.partition("::")[2].partition("[")
        points.setdefault(f"{test.clause} {function}", {})[point.removesuffix("]")] = None
    return "; ".join(f"{name}[{', '.join(each)}]".removesuffix("[]") for name, each in points.items())
