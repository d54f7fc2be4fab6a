"""What a bench knows of a scan besides its traces."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.instruments.roles import ANALYZER
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.rf.acquisition import ScanFacts
from pytest_qcvn.rf.assessor.case import added_at


def facts_on_the_bench(declared: ScanFacts, chain: Chain) -> ScanFacts:
    """With the analyser's stated figures, and the first carrier as it was found. What is measured outranks the rest."""
    facts, seen = chain.bench.rack.entry(ANALYZER).noted_in(declared), chain.seen
    if not facts.carriers or not seen.frequency:
        return facts
    level, (first, *others) = seen.arriving + added_at(chain.corrections, seen.frequency), facts.carriers
    found = replace(first, frequency=seen.frequency, level=round(level, 2), burst=seen.burst)
    return replace(facts, carriers=(found, *others))
