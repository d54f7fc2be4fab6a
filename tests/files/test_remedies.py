"""An error's remedy fits its cause."""

from pathlib import Path

import pytest

from pytest_qcvn.files.datasheet.model import read_sheet
from pytest_qcvn.files.document import parse
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.regulations.qcvn47 import designator


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("observations: {mean-power/61MHz: {value: 30 W, instruments: [x]}}", "add it there"),
        ("observations: {frequency/61MHz: sáu mốt}", "in figures with its unit"),
        ('operator: "D:\\Phòng\\x"', "single quotes"),
        ('operator: "D:\\Users"', "single quotes"),
        ("operator: [a", "close brackets"),
    ],
)
def test_of_a_data_sheet(text, remedy):
    with pytest.raises(InputError, match=remedy):
        read_sheet(parse(text, Path("data.yaml")))


def test_a_short_designator_is_told_which_part_is_short():
    with pytest.raises(ValueError, match="class of emission, 'Z'"):
        designator.parse("16K0Z")
