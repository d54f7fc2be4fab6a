"""QCVN 55:2023/BTTTT, as drafted: short-range and inductive devices, 9 kHz to 30 MHz."""

from __future__ import annotations

from pytest_qcvn.api import Regulation, Text
from pytest_qcvn.regulations.qcvn55 import clauses, conditions, points
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.interpretations import INTERPRETATIONS
from pytest_qcvn.regulations.qcvn55.named import named_limits
from pytest_qcvn.regulations.qcvn55.statements import statements
from pytest_qcvn.regulations.qcvn55.steps import STEPS
from pytest_qcvn.regulations.qcvn55.wording import WORDING

REGULATION = Regulation(
    id="55",
    edition=Text("QCVN 55:2023/BTTTT (draft)", "QCVN 55:2023/BTTTT (dự thảo)"),
    title=Text(
        "Short range devices: radio equipment to be used in the 9 kHz to 25 MHz frequency range",
        "Thiết bị vô tuyến cự ly ngắn dải tần 9 kHz - 25 MHz",
    ),
    edition_note=Text(
        "This is the 2023 draft. The final text, issued with Circular 17/2023/TT-BTTTT, divides the low-frequency "
        "bands differently, and its limits have not been compared with these.",
        "Đây là bản dự thảo năm 2023. Bản chính thức ban hành kèm Thông tư 17/2023/TT-BTTTT chia các băng tần thấp "
        "khác đi, và các giới hạn của bản đó chưa được đối chiếu.",
    ),
    suite="pytest_qcvn.suites.qcvn55",
    samples="pytest_qcvn.fixtures.qcvn55",
    declaration=Device,
    clauses=clauses.CLAUSES,
    interpretations=INTERPRETATIONS,
    points=points.points,
    conditions=conditions.conditions,
    simulation=Device.simulation,
    uncertainty_caps=conditions.CAPS,
    named_limits=named_limits(),
    statements=statements,
    method_steps=STEPS,
    wording=WORDING,
)
