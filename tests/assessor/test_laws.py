"""The assessor's laws, on seeded random evidence. A failure names its seed."""

import math
from collections import Counter
from dataclasses import replace

import pytest
from assessor.physics import Signal
from assessor.worlds import RBW, START, STOP, Setting, Source, World

from pytest_qcvn.rf.acquisition import ScanFacts

SEEDS = range(60)
MOST_STEPS = 15


def findings(assessment):
    """All that a record keeps of it, but for the words."""
    bounds = [*assessment.excesses, *assessment.nearest(3)]
    return (
        assessment.verdict,
        assessment.masked,
        [(doubt.span, doubt.cause, doubt.next) for doubt in assessment.doubts],
        [(bound.seen.frequency, bound.low, bound.high, bound.verdict) for bound in bounds],
    )


def test_the_worlds_hold_every_verdict_and_many_causes():
    assessments = [world.assessed(world.evidence()) for world in map(World, SEEDS)]
    verdicts = Counter(assessment.verdict for assessment in assessments)
    assert min(verdicts[verdict] for verdict in ("pass", "fail", "inconclusive")) >= len(SEEDS) / 20
    causes = {doubt.cause for assessment in assessments for doubt in assessment.doubts}
    assert causes >= {"range", "position", "video", "bandwidth", "detector", "noise", "mixer", "ambient", "crossing"}


def test_the_order_of_acquisitions_changes_nothing():
    for seed in SEEDS:
        world = World(seed)
        traces = world.evidence()
        expected = findings(world.assessed(traces))
        shuffled = [traces[index] for index in world.rng.permutation(len(traces))]
        assert findings(world.assessed(traces[::-1])) == expected, seed
        assert findings(world.assessed(shuffled)) == expected, seed


def renamed(trace, world):
    """With words that would matter, if anything read them."""

    def word():
        return world.one_of("notch filter", "preamplifier", "background", "ambient", "final", "vertical", "bộ lọc")

    return replace(
        trace,
        corrections=tuple(replace(part, name=word()) for part in trace.corrections),
        settings={"remark": word()},
        acquisition=replace(trace.acquisition, file=f"{word()}.csv", path=word()),
    )


def test_renaming_changes_nothing():
    for seed in SEEDS:
        world = World(seed)
        traces = world.evidence()
        others = [renamed(trace, world) for trace in traces]
        assert findings(world.assessed(others)) == findings(world.assessed(traces)), seed


def test_a_further_acquisition_with_the_equipment_on_never_turns_a_fail_into_a_pass():
    fails = 0
    for seed in SEEDS:
        world = World(seed)
        traces = world.evidence()
        if world.assessed(traces).verdict != "fail":
            continue
        fails += 1
        for _ in range(4):
            traces.append(world.further(stages=("prescan", "final")))
            assert world.assessed(traces).verdict != "pass", seed
    assert fails >= len(SEEDS) / 5


def test_nor_does_the_same_scan_again_while_the_emission_pauses():
    """The technician also sweeps each excess again, with more attenuation than most traces had, and finds nothing."""
    fails = 0
    for seed in SEEDS:
        world = World(seed)
        traces = world.evidence()
        if (assessment := world.assessed(traces)).verdict != "fail":
            continue
        fails += 1
        world.sources = []
        traces += world.prescans()
        for bound in assessment.excesses[:3]:
            polarisation = bound.seen.trace.acquisition.polarisation
            about = *bound.seen.about(10 * RBW), 201, RBW, world.scan.detector, "final"
            traces.append(world.take(Setting(*about, attenuation=20.0, polarisation=polarisation)))
        assert world.assessed(traces).verdict != "pass", seed
    assert fails >= len(SEEDS) / 5


def width(assessment, doubt):
    """The dB between its bounds; infinite for a gap, and zero once it has ended."""
    if doubt in assessment.gaps:
        return math.inf
    return max((bound.high - bound.low for bound in assessment.excesses if bound.doubt == doubt), default=0.0)


def test_taking_a_doubts_next_ends_or_narrows_it():
    """The worst doubt's, again and again, until there is a verdict or it asks for other apparatus."""
    settled = 0
    for seed in SEEDS:
        world = World(seed)
        traces = world.evidence()
        before = world.assessed(traces)
        for _ in range(MOST_STEPS):
            if before.verdict != "inconclusive":
                break
            doubt = before.doubts[0]
            doubted = next((bound.seen.trace for bound in before.excesses if bound.doubt == doubt), None)
            if not (taken := world.follow(doubt.next, doubted)):
                break
            traces += taken
            after = world.assessed(traces)
            assert after.verdict == "fail" or width(after, doubt) < width(before, doubt), (seed, doubt)
            settled += after.verdict != "inconclusive"
            before = after
        else:
            pytest.fail(f"seed {seed}: the advice has no end")
    assert settled >= len(SEEDS) / 3


def test_with_no_carrier_on_the_air_attenuation_does_not_explain_a_fall():
    world = World(0)
    world.on_site, world.facts, world.ambients, world.listed = True, ScanFacts(over_the_air=True), [], ()
    world.scan = replace(world.scan, detector="peak")
    world.sources = [Source(Signal(35e6, -24.0), "vertical", 0.0, pauses=True)]
    first = world.take(Setting(START, STOP))
    again = world.take(Setting(START, STOP, attenuation=20.0, paused=True))
    assert world.assessed([first]).verdict == "fail"
    assert {doubt.cause for doubt in world.assessed([first, again]).doubts} == {"crossing"}
