"""QCVN 47:2011/BTTTT: any transmitter from 9 kHz to 40 GHz."""

from __future__ import annotations

from pytest_qcvn.api import Regulation, Text
from pytest_qcvn.regulations.qcvn47 import clauses, conformity
from pytest_qcvn.regulations.qcvn47.declaration import Transmitter
from pytest_qcvn.regulations.qcvn47.interpretations import INTERPRETATIONS
from pytest_qcvn.regulations.qcvn47.steps import STEPS
from pytest_qcvn.regulations.qcvn47.wording import WORDING

REGULATION = Regulation(
    id="47",
    edition=Text("QCVN 47:2011/BTTTT", "QCVN 47:2011/BTTTT"),
    title=Text(
        "Radio spectrum and radiation of radio telecommunications equipment",
        "Phổ tần số và bức xạ vô tuyến điện áp dụng cho các thiết bị thu phát vô tuyến điện",
    ),
    edition_note=Text(
        "Third-party copies of the 2026 product list cite QCVN 47:2015, which this suite does not implement.",
        "Các bản sao không chính thức của danh mục sản phẩm năm 2026 dẫn QCVN 47:2015; bộ đo này không theo bản đó.",
    ),
    suite="pytest_qcvn.suites.qcvn47",
    samples="pytest_qcvn.fixtures.qcvn47",
    declaration=Transmitter,
    clauses=clauses.CLAUSES,
    interpretations=INTERPRETATIONS,
    points=clauses.points,
    conditions=lambda eut, environment: {},  # the text sets none
    simulation=Transmitter.simulation,
    named_limits={"47-note-29": "Hz", "47-note-5": "dBm", "47-cabinet": "dBm", "47-eirp": "dBm"},
    statements=conformity.statements,
    method_steps=STEPS,
    wording=WORDING,
)
