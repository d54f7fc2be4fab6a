"""QCVN 25:2011/BTTTT: 27 MHz citizens' band radios with DSB or SSB modulation."""

from __future__ import annotations

from pytest_qcvn.api import Regulation, Text, say
from pytest_qcvn.regulations.qcvn25 import clauses, general
from pytest_qcvn.regulations.qcvn25.declaration import Radio
from pytest_qcvn.regulations.qcvn25.interpretations import INTERPRETATIONS
from pytest_qcvn.regulations.qcvn25.steps import STEPS
from pytest_qcvn.regulations.qcvn25.wording import WORDING

REGULATION = Regulation(
    id="25",
    edition=Text("QCVN 25:2011/BTTTT", "QCVN 25:2011/BTTTT"),
    title=Text(
        "Double side band and/or single side band amplitude modulated 27 MHz citizens' band radio equipment",
        "Thiết bị vô tuyến điều chế đơn biên và/hoặc song biên băng tần dân dụng 27 MHz",
    ),
    edition_note=say(
        "The copy used lacks its cover, so no source at hand confirms the edition's number.",
        "Bản được dùng thiếu trang bìa, nên số hiệu quy chuẩn chưa được nguồn nào xác nhận.",
        remedy=(
            "Check that this regulation still applies to the equipment.",
            "Hãy kiểm tra xem quy chuẩn này còn áp dụng cho thiết bị không.",
        ),
    ),
    suite="pytest_qcvn.suites.qcvn25",
    samples="pytest_qcvn.fixtures.qcvn25",
    declaration=Radio,
    clauses=clauses.CLAUSES,
    interpretations=INTERPRETATIONS,
    points=clauses.points,
    conditions=general.conditions,
    simulation=Radio.simulation,
    uncertainty_caps=general.CAPS,
    statements=general.statements,
    method_steps=STEPS,
    wording=WORDING,
)
