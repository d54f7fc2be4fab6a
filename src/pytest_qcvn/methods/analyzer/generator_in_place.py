"""A generator in the equipment's place, while the measuring path stays as it is."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from pytest_qcvn.bench.bench import PUT_BACK, Bench
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import ANALYZER, GENERATOR, Generator, TestSignal
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.state import OFF
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import STEADY_LINE
from pytest_qcvn.rf.units import hz

_STEP = 6.0  # dB by which the generator is moved, to show that what is read is its signal


@contextmanager
def standing_in(
    bench: Bench, name: str, instruction: Text, afterwards: Text = PUT_BACK, *, bare_cable: bool = False
) -> Iterator[Generator]:
    """After an error the set-up counts as unknown, so that it is made again."""
    generator, setup = bench.use(GENERATOR), bench.setup
    path = bench.spec.paths.get(setup)
    bench.operate(OFF)
    bench.setup = ""
    bench.recable(name, instruction, None if bare_cable else path)
    try:
        yield generator
    finally:
        generator.off()
    bench.recable(setup, afterwards, path)
    bench.setup = setup


@contextmanager
def left_standing_in(bench: Bench, name: str, instruction: Text) -> Iterator[Generator]:
    """The same for an antenna, which stays there until the equipment is needed on this site again."""
    generator, setup = bench.use(GENERATOR), bench.setup
    if not bench.displaced:
        bench.operate(OFF)
    bench.setup, bench.displaced = "", True
    bench.recable(name, instruction, bench.spec.paths.get(setup))
    try:
        yield generator
    finally:
        generator.off()
    bench.setup = setup


def heard(chain: Chain, frequency: float) -> Trace:
    """A narrow sweep about a generator's line."""
    rbw = chain.can.bandwidth_at_most(min(frequency / 1000, 10e3))
    span, _ = chain.usable(frequency - 3 * rbw, frequency + 3 * rbw)
    sweep = chain.plan(span, rbw, "peak")
    return chain.corrected(sweep, chain.sweep(sweep))  # which sends no bursts


def followed(chain: Chain, generator: Generator, signal: TestSignal) -> float:
    """The corrected level of a generator's signal, once a step in its level has shown that it is that signal."""
    levels = []
    for level in (signal.level - _STEP, signal.level):
        generator.send(replace(signal, level=level))
        trace = heard(chain, signal.frequency)
        levels.append(float(trace.y[trace.raw.argmax()]))  # a notch's correction may raise the noise above the signal
    if abs(levels[1] - levels[0] - _STEP) > STEADY_LINE:
        raise InstrumentError(
            ANALYZER.key,
            say(
                "does not follow the generator's signal at {f}",
                "không bám theo tín hiệu của máy tạo tín hiệu tại {f}",
                remedy=("check the cables and the noise floor", "hãy kiểm tra cáp và nền tạp âm"),
                f=hz(signal.frequency),
            ),
        )
    return levels[1]
