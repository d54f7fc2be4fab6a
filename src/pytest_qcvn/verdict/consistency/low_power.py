"""An attenuator that is missing from a path lowers the power and the traces alike, so that they still agree.

Only the declaration then contradicts them, and some regulations never judge the power itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.observation import Reading, Spectrum
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.tolerances import SMALLEST_ATTENUATOR
from pytest_qcvn.rf.units import Quantity, db, hz
from pytest_qcvn.verdict.consistency.declared_level import OR_THE_DECLARATION
from pytest_qcvn.verdict.consistency.evidence import Discrepancy, Evidence


def discrepancies(new: Evidence, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    spectrum, scan = new.observation, new.scan
    if not isinstance(spectrum, Spectrum) or scan is None or not spectrum.unit == scan.limit.unit == "dBm":
        return
    for other in earlier:
        power = other.observation
        if other.declared is None or other.path != new.path or new.over_the_air or not isinstance(power, Reading):
            continue
        short = other.declared - power.value
        if power.unit != "dBm" or not other.environment.is_normal or short <= SMALLEST_ATTENUATOR:
            continue
        seen = (bound.seen for bound in assess(spectrum, scan).nearest(1, standing_out=True))
        if near := next((emission for emission in seen if 0 <= emission.margin < short), None):
            text = say(
                "{name} is {gap} below the declared {rated}, and the emission at {f} is only {m} inside its limit: "
                "is an attenuator missing from the path `{p}`?",
                "{name} thấp hơn mức công bố {rated} một khoảng {gap}, mà phát xạ tại {f} chỉ cách giới hạn {m}: "
                "có phải đường `{p}` thiếu một bộ suy hao?",
                remedy=OR_THE_DECLARATION,
                name=glossary.observation(power.name),
                gap=db(short),
                rated=Quantity(other.declared, "dBm"),
                f=hz(near.frequency),
                m=db(near.margin),
                p=new.path,
            )
            yield Discrepancy(text, "no-pass")
            return
