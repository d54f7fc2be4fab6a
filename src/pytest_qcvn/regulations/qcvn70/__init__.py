"""QCVN 70:2013/BTTTT: FM wireless public address, 54 to 68 MHz."""

from __future__ import annotations

from pytest_qcvn.api import Regulation, Text, broadcast
from pytest_qcvn.regulations.qcvn70 import clauses, limits
from pytest_qcvn.regulations.qcvn70.declaration import Transmitter
from pytest_qcvn.regulations.qcvn70.interpretations import INTERPRETATIONS
from pytest_qcvn.regulations.qcvn70.steps import STEPS
from pytest_qcvn.regulations.qcvn70.wording import WORDING

REGULATION = Regulation(
    id="70",
    edition=Text("QCVN 70:2013/BTTTT", "QCVN 70:2013/BTTTT"),
    title=Text(
        "Radio spectrum and electromagnetic compatibility of FM wireless public address equipment, 54 to 68 MHz",
        "Phổ tần số và tương thích điện từ đối với thiết bị truyền thanh không dây sử dụng kỹ thuật "
        "điều tần (FM) băng tần từ 54 MHz đến 68 MHz",
    ),
    suite="pytest_qcvn.suites.qcvn70",
    samples="pytest_qcvn.fixtures.qcvn70",
    declaration=Transmitter,
    clauses=clauses.CLAUSES,
    interpretations=INTERPRETATIONS,
    points=clauses.points,
    conditions=limits.conditions,
    named_limits={"70-below-30mhz": "dBm", "70-mask-tail": "dBc"},
    simulation=Transmitter.simulation,
    statements=lambda eut: broadcast.chosen_middle(eut.chosen_frequencies),
    method_steps=STEPS,
    wording=WORDING,
)
