"""A radar's pulse and its emissions, by cable and in its main beam."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import ANALYZER
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.conditions.lab_statements import Distance
from pytest_qcvn.methods.gauges import LevelGauge
from pytest_qcvn.methods.method import Method, Need, named, power_need
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.power.peak_envelope import peak_level
from pytest_qcvn.methods.prepared import Prepared
from pytest_qcvn.methods.procedure import Bookkeeping, Observe, Procedure
from pytest_qcvn.methods.radiated.substitution import ErpScan, field_over_eirp
from pytest_qcvn.methods.scanning.positions import CABLE, Positioners, Site
from pytest_qcvn.methods.scans import RadiatedScan
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.arguments import HERTZ
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.observation import Reading, Spectrum, Step
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, hz, show

PATH = "radar"
MAIN_BEAM = Site(polarisations=("horizontal", "vertical"))
_FOLLOWS_THE_PULSE = 2.5  # reference bandwidths: a Gaussian filter then loses under 0.01 dB of a pulse's peak
_IMPULSE_BANDWIDTH = math.sqrt(2) * NOISE_BANDWIDTH  # of a Gaussian filter, over its 3 dB bandwidth
_MAIN_LOBE = 0.886  # the 3 dB width of a plain pulse's spectrum, times its length
_PULSES_IN_A_BIN, _SLOWEST = 2, 5e-3  # the latter in seconds, for a period that is not known
_MAIN_LOBE_CLEAR = 20.0  # dB over the noise, which then does not widen the lobe
_Scan = TypeVar("_Scan", bound=RadiatedScan)


def _waiting_for_pulses(chain: Chain) -> Chain:
    """Where no period is declared, a quick search would meet one pulse on a flank, and take that for the carrier."""
    chain.seen.given = (1 / chain.can.bandwidths[-1], _SLOWEST)
    return chain


def _main_lobe(chain: Chain, centre: float, reference: float) -> tuple[float, float]:
    """The centre and the 3 dB width of a pulse's spectrum, swept in a filter far narrower than it."""
    span, _ = chain.usable(centre - 2 * reference, centre + 2 * reference)
    plan, (_, period) = chain.plan(span, reference / 10, "peak", reference / 100), chain.burst or (0.0, _SLOWEST)
    trace = chain.trace(replace(plan, time=_PULSES_IN_A_BIN * period * plan.points))
    x, y, top = trace.x, trace.y, int(np.argmax(trace.y))
    half = float(y[top]) - 3.01
    below, above = np.flatnonzero(y[:top] < half), top + np.flatnonzero(y[top:] < half)
    if not (len(below) and len(above)) or y[top] - chain.noise_density - 10 * math.log10(trace.rbw) < _MAIN_LOBE_CLEAR:
        raise Inconclusive(
            say(
                "the pulse's spectrum shows no clear main lobe",
                "phổ của xung không có búp chính rõ ràng",
                remedy=("check `pulse`, or lower the noise floor", "hãy kiểm tra `pulse`, hoặc giảm nền tạp âm"),
            )
        )
    low, high = (
        float(np.interp(half, y[[i, i + step]], x[[i, i + step]])) for i, step in ((below[-1], 1), (above[0], -1))
    )
    return (low + high) / 2, high - low


def _short_pulse(chain: Chain, state: State, reference: float) -> Reading:
    """The peak in the widest filter, plus what that filter loses of a pulse as long as its spectrum shows it to be."""
    centre, width = _main_lobe(chain, chain.carrier(state), reference)
    length = _MAIN_LOBE / width
    if not 0.5 <= length * reference <= 2:
        raise Inconclusive(
            say(
                "the spectrum is that of a pulse of {found}, not of {declared}",
                "phổ đo được ứng với xung {found}, không phải {declared}",
                remedy=("check the radar's setting, and `pulse`", "hãy kiểm tra cài đặt của radar và `pulse`"),
                found=Quantity(length, "s"),
                declared=Quantity(1 / reference, "s"),
            )
        )
    trace = chain.trace(replace(chain.plan((centre, centre), chain.can.bandwidths[-1], "peak"), time=0.2))
    loss = -20 * math.log10(math.erf(math.sqrt(math.pi) / 2 * _IMPULSE_BANDWIDTH * trace.rbw * length))
    return Reading(
        value=float(trace.y[0]) + loss,
        unit=chain.unit,
        frequency=state.frequency,
        steps=(*trace.steps_at(0), Step("pulse desensitisation", loss, "dB")),
        settings={**trace.settings, "measured pulse length": show(float(f"{length:.3g}"), "s")},
    )


@dataclass(frozen=True)
class PulsePower(Method[Reading]):
    """The power during the pulse. `reference` is the bandwidth matched to it."""

    state: State
    reference: float = field(metadata=HERTZ)
    path: str = "conducted"
    site: Site = CABLE
    plain: bool = field(default=False, kw_only=True)  # with no chirp or code, a narrow filter's loss is known

    def need(self) -> Need:
        what = Text("power during the pulse at the antenna port", "công suất trong thời gian xung tại cổng ăng ten")
        return power_need("pulse-power", what, self.state, self.path, "carrier-peak")

    def run(self, bench: Bench) -> Reading:
        chain, positioners = _waiting_for_pulses(Chain(bench, self.path)), Positioners(bench, self.site)
        follows = chain.can.bandwidths[-1] >= _FOLLOWS_THE_PULSE * self.reference
        if not (follows or self.plain):
            raise Inconclusive(
                say(
                    "the pulse needs a filter of {b}",
                    "xung này cần bộ lọc {b}",
                    remedy=(
                        "use an analyser that has one, or give the level in a data sheet",
                        "hãy dùng máy phân tích phổ có bộ lọc đó, hoặc ghi mức vào bảng số liệu",
                    ),
                    b=hz(_FOLLOWS_THE_PULSE * self.reference),
                )
            )
        drive, readings, errors = key(chain, self.state), [], []
        for position in positioners.coarse():
            positioners.move(position)
            try:
                if chain.unit != "dBm":  # nothing declared says what an antenna will pick up
                    chain.suit(float(chain.look_for_carrier(self.state).raw.max()))
                state = replace(self.state, bandwidth=self.reference / 2)
                read = partial(peak_level, chain, state)
                if not follows:
                    read = partial(_short_pulse, chain, state, self.reference)
                reading = once_settled(LevelGauge(chain, state), read)
                readings.append(replace(reading, settings={**reading.settings, **position.settings()}))
            except InstrumentError:
                raise
            except Inconclusive as error:  # the other polarisation may hold the pulse
                errors.append(error)
        if not readings:
            raise errors[0]
        return drive.noted_in(max(readings, key=lambda reading: reading.value))


@dataclass(frozen=True)
class RadiatedPulse(PulsePower):
    """The field during the pulse, in the main beam."""

    path: str = PATH
    site: Site = MAIN_BEAM

    def need(self) -> Need:
        what = Text("field strength during the pulse, in the main beam", "cường độ trường của xung, ở búp sóng chính")
        name = named("pulse-field", self.state.id)
        return Need(name, Reading, what, "dBuV/m", "radiated_emission", self.path, self.state.frequency)


@dataclass(frozen=True)
class PulseEirp(Procedure[Reading]):
    """The e.i.r.p. during the pulse, from the field in the main beam. So narrow a beam misses the ground."""

    pulse: Prepared[Reading]  # a RadiatedPulse, once the operator has aimed it
    path: str = PATH

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> Reading:
        metres = measure(Distance(self.path)).to("m")
        spread = field_over_eirp(metres)
        return self.pulse.carry_out(measure, judge).less(f"field at {metres:g} m to e.i.r.p.", spread, "dBm")


def _never_narrower(method: _Scan, bench: Bench) -> _Scan:
    """A reference bandwidth seldom is one of the analyser's. The next wider can pass pulses; a narrower cannot."""
    can = bench.use(ANALYZER).capabilities
    bands = tuple(replace(band, rbw=can.bandwidth_at_least(band.rbw)) for band in method.scan.bands)
    return replace(method, scan=replace(method.scan, bands=bands))


@dataclass(frozen=True)
class RadarScan(RadiatedScan):
    path: str = PATH
    site: Site = MAIN_BEAM

    def chain(self, bench: Bench) -> Chain:
        return _waiting_for_pulses(super().chain(bench))

    def run(self, bench: Bench) -> Spectrum:
        return RadiatedScan.run(_never_narrower(self, bench), bench)


@dataclass(frozen=True)
class RadarCabinetScan(ErpScan):
    def run(self, bench: Bench) -> Spectrum:
        return ErpScan.run(_never_narrower(self, bench), bench)
