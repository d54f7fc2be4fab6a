"""The libraries of the extra `lab`, which Word files, signatures and the scaling of photographs need."""

from __future__ import annotations

from importlib.util import find_spec

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import Text, say


class MissingExtra(BadValue):
    pass


def has(module: str) -> bool:
    return find_spec(module) is not None


def require(module: str, purpose: Text | str) -> None:
    if not has(module):
        raise MissingExtra(
            say(
                "{purpose} needs the extra `lab`",
                "{purpose} cần gói bổ sung `lab`",
                remedy=(
                    'in your copy of pytest-qcvn, run pip install ".[lab]"',
                    'hãy chạy pip install ".[lab]" trong thư mục pytest-qcvn của bạn',
                ),
                purpose=purpose,
            )
        )
