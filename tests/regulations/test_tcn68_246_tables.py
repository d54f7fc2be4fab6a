"""The tables of TCN 68-246 against its text."""

import re

import numpy as np
import pytest
from support import SHARED

from pytest_qcvn import limit
from pytest_qcvn.regulations.broadcast import most_lenient
from pytest_qcvn.regulations.tcn68_246.channels import CHANNELS
from pytest_qcvn.rf.limits import Basis, LimitLine, Segment
from pytest_qcvn.rf.text import NOTHING


@pytest.fixture(scope="module")
def text():
    path = SHARED / "regulations" / "tcn68-246-2006.txt"
    if not path.exists():
        pytest.skip("the text of TCN 68-246 is not at hand")
    return re.sub(r"\s+", " ", path.read_text(encoding="utf-8")).replace(",", ".")


def test_every_channel_of_annex_b(text):
    rows = re.findall(r"(\d+) (\d+) - (\d+) (\d+\.25) (\d+\.75)", text)
    printed = {int(number): [float(figure) * 1e6 for figure in figures] for number, *figures in rows}
    assert len(printed) == 50
    assert {number: [*c.edges, c.vision, c.sound] for number, c in CHANNELS.items()} == printed


def test_every_break_point_of_table_4_2(text):
    """Its end points are those for 39 to 50 dBW."""
    figures = re.search(r"\(dB\) (-17\.25 [-\d. ]+)", text)[1].split()
    rows = np.array(figures, dtype=float).reshape(18, 3)
    found = [limit("68-246", "4.2.2", offset=offset * 1e6, power="20 kW").value for _, offset, _ in rows]
    assert found == pytest.approx(rows[:, 2].tolist(), abs=1e-6)


@pytest.mark.parametrize(("frequency", "level"), [(107.9e6, -5), (108e6, -16), (137e6, -16), (137.1e6, -5)])
def test_the_aeronautical_band_holds_its_edges(frequency, level):
    for clause in ("4.2.1", "4.2.3"):
        assert limit("68-246", clause, frequency=frequency, power="200 kW").value == level


@pytest.mark.parametrize(
    ("clause", "facts"),
    [("4.2.1", {"frequency": "4.6 GHz"}), ("4.2.2", {"offset": "21 MHz"}), ("4.3", {"frequency": "29 MHz"})],
)
def test_beyond_a_clause_there_is_no_answer(clause, facts):
    with pytest.raises(ValueError, match="outside the clause's range"):
        limit("68-246", clause, power="1 kW", **facts)


def test_the_most_lenient_line_is_the_highest_segment_everywhere():
    chance = np.random.default_rng(1)
    ends, levels = np.sort(chance.uniform(0, 100, (8, 2))), chance.uniform(-90, 0, (8, 2))
    segments = [Segment(a, b, p, Basis(NOTHING), q) for (a, b), (p, q) in zip(ends, levels, strict=True)]
    x = np.linspace(0, 100, 1001)
    each = [np.interp(x, e, v, left=-np.inf, right=-np.inf) for e, v in zip(ends, levels, strict=True)]
    expected = np.where(np.isinf(np.max(each, axis=0)), np.inf, np.max(each, axis=0))
    assert LimitLine(NOTHING, "dB", most_lenient(segments)).levels(x) == pytest.approx(expected)
