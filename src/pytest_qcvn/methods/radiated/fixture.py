"""Levels through a test fixture, which count only relative to a reading on the site."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.carrier import mean_level
from pytest_qcvn.methods.gauges import LevelGauge
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.radiated.h_field import locate_carrier
from pytest_qcvn.methods.spectrum.sweeps import hear_carrier
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.observation import Reading, Step
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text


@dataclass(frozen=True)
class FixtureLevel(Method[Reading]):
    state: State
    path: str = "fixture"
    measurand: str = "power"

    def need(self) -> Need:
        what = Text("level of the carrier at the test fixture's output", "mức sóng mang tại đầu ra của bộ ghép đo")
        name = named("fixture-level", self.state.id)
        return Need(name, Reading, what, "dBm", self.measurand, self.path, self.state.frequency, role="fixture-level")

    def run(self, bench: Bench) -> Reading:
        chain = Chain(bench, self.path)
        drive = key(chain, self.state)
        self.suit(chain)
        gauge = LevelGauge(chain, replace(self.state, power=None))
        return drive.noted_in(once_settled(gauge, lambda: self.read(chain)))

    def suit(self, chain: Chain) -> None:
        """Choose the attenuation. That for the declared power will do."""

    def read(self, chain: Chain) -> Reading:
        return mean_level(chain, replace(self.state, power=None))  # the fixture's loss is not known


@dataclass(frozen=True)
class FixtureCarrier(FixtureLevel):
    """The level in the fixture, at the frequency where the carrier really is."""

    def need(self) -> Need:
        what = Text(
            "level of the carrier at the test fixture's output, with its measured `frequency`",
            "mức sóng mang tại đầu ra của bộ ghép đo, kèm tần số đo được trong mục `frequency`",
        )
        return replace(super().need(), what=what, with_frequency=True)

    def suit(self, chain: Chain) -> None:
        hear_carrier(chain, self.state)

    def read(self, chain: Chain) -> Reading:
        return replace(super().read(chain), frequency=locate_carrier(chain, self.state))


def relative_to_site(site: Reading, reference: Reading, now: Reading) -> Reading:
    """The site's reading, moved by as much as the fixture's level has moved from its reference.

    `site` and `reference` are taken under the normal condition.
    """
    before, after = reference.to("dBm"), now.to("dBm")
    uncertainty, own = site.uncertainty, now.uncertainty
    if uncertainty and own and uncertainty.unit == own.unit:
        added = own.value / own.coverage * uncertainty.coverage
        uncertainty = replace(uncertainty, value=round(math.hypot(uncertainty.value, added), 2))
    return replace(
        now,
        value=site.value + after - before,
        unit=site.unit,
        accuracy=site.accuracy,
        noise_share=site.noise_share,
        rests_on=site.name,
        measurand=site.measurand if own else now.measurand,
        uncertainty=uncertainty if own else None,
        steps=(
            Step("reading on the site", site.value, site.unit),
            Step("level in the fixture", after, "dBm"),
            Step("level in the fixture, normal condition", -before, "dBm"),
        ),
    )
