"""The e.i.r.p. of equipment that has no antenna port."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Need, named
from pytest_qcvn.methods.power.peak_envelope import peak_level
from pytest_qcvn.methods.radiated.substitution import DIPOLE, Erp
from pytest_qcvn.methods.spectrum.density import highest_density
from pytest_qcvn.rf.arguments import HERTZ
from pytest_qcvn.rf.observation import Reading, Step
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import frequency_id, hz


@dataclass(frozen=True)
class Eirp(Erp):
    """The carrier's e.i.r.p. in its best direction, by substitution: the mean, the PEP, or the most in a bandwidth."""

    measurand: str = "radiated_emission"
    peak: bool = field(default=False, kw_only=True)
    bandwidth: float | None = field(default=None, kw_only=True, metadata=HERTZ)  # hertz

    def need(self) -> Need:
        name, what = "eirp", Text("mean e.i.r.p.", "e.i.r.p. trung bình")
        if self.peak:
            name, what = "peak-eirp", Text("e.i.r.p. at the envelope's peak", "e.i.r.p. tại đỉnh đường bao")
        elif self.bandwidth:
            name = f"eirp-in-{frequency_id(self.bandwidth)}"
            what = say("highest e.i.r.p. in any {b}", "e.i.r.p. lớn nhất trong {b} bất kỳ", b=hz(self.bandwidth))
        return replace(super().need(), name=named(name, self.state.id), what=what)

    def read(self, chain: Chain, state: State) -> Reading:
        if self.peak:
            return peak_level(chain, state)
        return highest_density(chain, state, self.bandwidth) if self.bandwidth else super().read(chain, state)

    def run(self, bench: Bench) -> Reading:
        erp = super().run(bench)
        return replace(erp, value=erp.value + DIPOLE, steps=(*erp.steps, Step("e.r.p. to e.i.r.p.", DIPOLE, "dB")))
