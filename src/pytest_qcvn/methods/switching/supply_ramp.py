"""The carrier while the supply falls to zero."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.tolerances import CARRIER_CLEAR

STEPS = 40  # down to 0 V, each 2.5 % of the normal voltage
REACH = 0.25  # of the carrier's frequency, within which a carrier that leaves its channel is followed
_SETTLING = 1.0  # seconds at each voltage


@dataclass(frozen=True)
class SupplyRamp(Method[Waveform]):
    state: State
    path: str = "fixture"

    def need(self) -> Need:
        what = Text(
            "against the supply voltage, from normal to zero: the series `frequency` in Hz, 0 where there is no "
            "carrier, and `level` in dB, that of the noise where there is none",
            "theo điện áp nguồn, từ bình thường về không: dãy `frequency` tính bằng Hz, ghi 0 khi không có sóng mang, "
            "và dãy `level` tính bằng dB, ghi mức tạp âm khi không có sóng mang",
        )
        name = named("supply-ramp", self.state.id)
        return Need(name, Waveform, what, "", "frequency", self.path, self.state.frequency)

    def run(self, bench: Bench) -> Waveform:
        chain, normal = Chain(bench, self.path), bench.climate.nominal_voltage
        drive, rows = key(chain, self.state), []
        chain.carrier(self.state)
        try:
            for volts in np.linspace(normal, 0, STEPS + 1).round(3).tolist():
                bench.climate.supply(volts)
                bench.clock.wait(_SETTLING, "dwells")
                rows.append((bench.climate.readings()["supply_voltage"].value, *self._strongest(chain)))
        finally:
            bench.climate.supply(normal)
        bench.operate(OFF)  # it may have latched off
        key(chain, self.state)
        chain.carrier(self.state)  # so the silence was the equipment's, and not a cable's
        x, frequency, level = np.array(sorted(rows)).T
        series, units = {"frequency": frequency, "level": level}, {"frequency": "Hz", "level": chain.unit}
        return drive.noted_in(Waveform(x=x, x_unit="V", series=series, units=units))

    def _strongest(self, chain: Chain) -> tuple[float, float]:
        frequency = self.state.frequency
        span, rbw = chain.usable(frequency * (1 - REACH), frequency * (1 + REACH))[0], frequency / 2000
        trace = chain.trace(chain.plan(span, rbw, "peak", rbw / 2))
        top = int(np.argmax(trace.y))
        level, near = float(trace.y[top]), float(trace.x[top])
        if level < float(np.median(trace.y)) + CARRIER_CLEAR:
            return 0.0, level
        about = chain.usable(near - 2 * rbw, near + 2 * rbw)[0]
        if chain.burst:  # a counter's gate would span the pauses
            close = chain.trace(chain.plan(about, rbw / 2, "peak", rbw / 50))
            return float(close.x[np.argmax(close.y)]), level
        return chain.analyzer.count(chain.plan(about, rbw / 2, "peak")), level
