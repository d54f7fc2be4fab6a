"""TCN 68-246:2006: analogue television broadcast transmitters."""

from __future__ import annotations

from pytest_qcvn.api import Regulation, Text, broadcast
from pytest_qcvn.regulations.tcn68_246 import clauses, limits
from pytest_qcvn.regulations.tcn68_246.declaration import Transmitter
from pytest_qcvn.regulations.tcn68_246.interpretations import INTERPRETATIONS
from pytest_qcvn.regulations.tcn68_246.steps import STEPS
from pytest_qcvn.regulations.tcn68_246.wording import WORDING

REGULATION = Regulation(
    id="68-246",
    edition=Text("TCN 68-246:2006", "TCN 68-246:2006"),
    title=Text(
        "Analogue television broadcast transmitters: radio spectrum and electromagnetic compatibility requirements",
        "Thiết bị phát hình quảng bá sử dụng công nghệ tương tự - Yêu cầu về phổ tần và tương thích điện từ trường",
    ),
    suite="pytest_qcvn.suites.tcn68_246",
    samples="pytest_qcvn.fixtures.tcn68_246",
    declaration=Transmitter,
    clauses=clauses.CLAUSES,
    interpretations=INTERPRETATIONS,
    points=clauses.points,
    conditions=limits.conditions,
    simulation=Transmitter.simulation,
    statements=lambda eut: broadcast.chosen_middle(eut.chosen_frequencies),
    method_steps=STEPS,
    wording=WORDING,
)
