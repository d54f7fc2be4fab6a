"""The words that QCVN 70 adds to a report and to its form. The translations are model-written."""

from __future__ import annotations

from pytest_qcvn.api import Wording

_VOCABULARY = {
    "mono": "đơn kênh",
}
WORDING = Wording(vocabulary=_VOCABULARY)
