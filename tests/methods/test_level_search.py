"""The bounded search for a threshold."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_qcvn.methods.receiver.level_search import search


@given(st.floats(-200, 100), st.floats(0.01, 256), st.booleans())
def test_any_threshold_is_found_or_bounded_in_ten_readings(true, width, rising):
    low, asked = -150.0, []
    high = min(low + width, 106.0)

    def passes(level):
        asked.append(level)
        return (level >= true) == rising

    found = search(passes, low, high, rising=rising)
    assert found.readings == len(asked) <= 10
    assert all(low <= level <= high for level in asked)
    if true <= low:
        assert (found.level, found.accuracy) == (low, "at-most")
    elif true > high:
        assert (found.level, found.accuracy) == (high, "at-least")
    else:
        assert (found.level, found.accuracy) == (pytest.approx(true, abs=0.2501), "exact")
    assert found.passing is None or passes(found.passing)
