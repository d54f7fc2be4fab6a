"""Where no more attenuation can be added, a step down tells the analyser's own harmonic."""

import contextlib

from lab_support import serving
from pytest_qcvn.methods.analyzer.bench_floor import settle
from support import write

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.bench.loading import read_bench
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.rf.state import State

KEYED = State("operating", 61e6, 44.77)  # the sample's 30 W


def test_the_step_down_is_really_taken(tmp_path):
    with serving(analyzer="tinysa") as served:
        spec = read_bench(load_document(write(tmp_path / "bench.yaml", served.bench)))
        with contextlib.closing(Bench(spec, 220.0)) as bench:
            chain = Chain(bench, "conducted")
            chain.expect(KEYED)
            bench.operate(KEYED)
            steps = []
            bench.clock.on_step = steps.append
            harmonic = chain.plan((121.9e6, 122.1e6), 100e3, "peak", 10e3)
            settled = settle(chain, harmonic, lambda trace: -30 - float(trace.y.max()))
    assert (harmonic.attenuation, steps[-1].arguments[0].attenuation, chain.attenuation) == (30, 25, 30)
    assert "the analyser makes part of it" in settled.trace.problems[0].en
