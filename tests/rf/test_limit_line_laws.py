from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_qcvn.rf.limits import Basis, LimitLine, Segment
from pytest_qcvn.rf.plot import thin
from pytest_qcvn.rf.scan import subtract
from pytest_qcvn.rf.text import NOTHING

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
BASIS = Basis(NOTHING)


@st.composite
def staircases(draw):
    edges = sorted(draw(st.sets(st.integers(1, 1000), min_size=3, max_size=8)))
    steps = [Segment(a, b, draw(st.integers(-90, 0)), BASIS) for a, b in pairwise(edges)]
    return LimitLine(NOTHING, "dBm", tuple(steps))


@seeded
@given(staircases())
def test_no_ramp_across_a_step_and_the_stricter_side_has_the_edge(line):
    for below, above in pairwise(line.segments):
        edge = below.stop
        assert line.beside(edge) == (below.level, above.level)
        assert line.at(edge).value == min(below.level, above.level)
        assert (edge in line.steps()) == (below.level != above.level)


@seeded
@given(staircases(), st.integers(-500, 500), st.integers(-20, 20))
def test_the_array_the_point_and_the_shifted_line_agree(line, dx, dy):
    x = np.arange(0, 1002, 0.5)
    assert line.levels(x).tolist() == [limit.value if (limit := line.at(v)) else np.inf for v in x]
    assert np.array_equal(line.shifted(x=dx, level=dy).levels(x + dx), line.levels(x) + dy)


def test_an_edge_that_the_text_assigns_is_not_the_stricter_sides():
    line = LimitLine(NOTHING, "dBm", (Segment(1, 2, -50, BASIS, open_stop=True), Segment(2, 3, -10, BASIS)))
    assert line.at(2).value == line.levels(np.array([2.0]))[0] == -10


def test_slopes():
    assert Segment(1e3, 4e3, 0, BASIS, -6, log=True).level_at(2e3) == pytest.approx(-3)
    assert Segment(50, 100, 0, BASIS, -80).level_at(75) == pytest.approx(-40)


@seeded
@given(st.lists(st.tuples(st.integers(-5, 25), st.integers(1, 9)), max_size=5))
def test_what_is_left_of_a_span_is_all_that_no_hole_covers(starts_and_widths):
    holes = [(start, start + width) for start, width in starts_and_widths]
    left = subtract((0, 20), holes)
    for x in np.arange(0.5, 20):
        assert any(a < x < b for a, b in left) != any(a < x < b for a, b in holes)


@seeded
@given(st.integers(0, 49_999), st.booleans())
def test_thinning_keeps_a_one_bin_peak(at, log_x):
    x, y = np.linspace(1e4, 1e9, 50_000), np.zeros(50_000)
    y[at] = 1
    assert thin(x, y, (1e4, 1e9), log_x=log_x)[1].max() == 1
